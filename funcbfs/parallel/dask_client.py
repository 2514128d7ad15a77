"""One error for a closed Dask client, which by itself fails in many ways or waits for ever."""

import contextlib
from collections.abc import Iterator
from typing import Any

from funcbfs.errors import WorkerError

_CLOSED = (
    "the Dask client is closed; keep it open until the call has ended and its results are read, "
    "and enter joblib.parallel_config anew for another client"
)


def expect_open(client: Any) -> None:
    if client.status in ("closing", "closed"):
        raise WorkerError(_CLOSED)


@contextlib.contextmanager
def while_open(client: Any) -> Iterator[None]:
    """Blame the client for whatever the block raises, if it has been closed meanwhile."""
    expect_open(client)
    try:
        yield
    except Exception:
        expect_open(client)
        raise
