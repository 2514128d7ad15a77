"""Who the workers are, under the active `joblib.parallel_config`."""

import contextlib
import contextvars
import functools
import os
from collections.abc import Iterator
from typing import Any, NamedTuple

import joblib
from joblib.parallel import get_active_backend

from funcbfs.checks import whole_number
from funcbfs.errors import InvalidValueError
from funcbfs.parallel.dask_client import while_open

GRAIN = contextvars.ContextVar("grain", default=1 << 17)
"""Jobs of at most this many edges or items run inline, since waking a thread would cost more."""

_MAX_THREADS = 256
_CORES: contextvars.ContextVar[int | None] = contextvars.ContextVar("cores", default=None)


class Workers(NamedTuple):
    count: int  # type: ignore[assignment]
    remote: bool  # in other processes, so nothing is shared


ALONE = Workers(1, remote=False)


def checked(n_jobs: int | None) -> int | None:
    if n_jobs is not None and whole_number(n_jobs, "n_jobs", None) == 0:
        raise InvalidValueError("n_jobs cannot be 0: use 1 for no threads, or -1 for every core")
    return n_jobs


def workers(n_jobs: int | None = None, remote: bool = True) -> Workers:
    """What `n_jobs` means under the active `joblib.parallel_config`. Threads unless that says.

    A job that cannot be sent away passes `remote=False`, and never waits for a cluster.
    """
    if checked(n_jobs) is None:
        # Asked apart from the backend, because joblib drops n_jobs when it honours `prefer`.
        n_jobs = get_active_backend()[1]
    if n_jobs == 1:
        return ALONE
    backend = get_active_backend(prefer="threads")[0]
    shared = getattr(backend, "supports_sharedmem", False)
    if not (shared or remote):
        return ALONE
    n_jobs = backend.default_n_jobs if n_jobs is None else n_jobs
    if is_dask(backend):  # even one worker is another machine, and more may come
        with while_open(backend.client):
            return Workers(max(int(backend.effective_n_jobs(n_jobs)), 1), remote=True)
    if (count := int(backend.effective_n_jobs(n_jobs))) <= 1:
        return ALONE
    return Workers(min(count, _MAX_THREADS) if shared else count, remote=not shared)


def usable_cores() -> int:
    """Those that this thread may run on, within its container's share."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 0
    return _CORES.get() or _cores_given(allowed)


@functools.cache
def _cores_given(allowed: int) -> int:
    return int(joblib.cpu_count())  # which reads files, so it is asked again only after a change


def is_dask(backend: object) -> bool:
    return hasattr(getattr(backend, "client", None), "scheduler")


def shares_of(size: int, threads: int) -> int:
    """How many of `threads` a job past the grain should wake, so that each has enough to do."""
    return min(threads, max(8 * size // (GRAIN.get() + 1), 2))


def configured(n_jobs: int | None) -> contextlib.AbstractContextManager[Any]:
    """Make `n_jobs` the default inside the block."""
    if checked(n_jobs) is None:
        return contextlib.nullcontext()
    return joblib.parallel_config(n_jobs=n_jobs)  # type: ignore[no-any-return]


@contextlib.contextmanager
def grain(size: int, cores: int | None = None) -> Iterator[None]:
    """Move the threshold between inline and shared jobs, so that tests can cross it.

    They may also pretend to have so many `cores`.
    """
    tokens = GRAIN.set(size), _CORES.set(cores)
    try:
        yield
    finally:
        GRAIN.reset(tokens[0])
        _CORES.reset(tokens[1])
