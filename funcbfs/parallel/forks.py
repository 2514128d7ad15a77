"""Fork and join on threads, however deeply nested and however small the calls are."""

from __future__ import annotations

import contextvars
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from funcbfs.parallel.team import workers
from funcbfs.parallel.threads import as_finished

T = TypeVar("T")

_FUTILE = 1e-3  # seconds; a fork that ends sooner gained nothing from its threads
_REST = 10e-3  # after which nested forks run in turn for so long


class _Crew:
    """The threads that an outermost fork may use, and which of them are idle."""

    def __init__(self, count: int) -> None:
        self.count, self.idle, self.resting_until = count, count - 1, 0.0
        self._lock = threading.Lock()

    def hire(self, wanted: int) -> int:
        with self._lock:
            hired = min(wanted, self.idle)
            self.idle -= hired
        return hired

    def release(self, hired: int) -> None:
        with self._lock:
            self.idle += hired


_crew: contextvars.ContextVar[_Crew | None] = contextvars.ContextVar("crew", default=None)


def forked(function: Callable[[Any], T], items: Sequence[Any], nested: bool) -> list[T]:
    """`function` of each item, on the caller and on any idle threads of the configuration.

    A fork that is `nested` in a task takes only the threads that an outer fork has left idle.
    """
    if (crew := _crew.get()) is None and not nested:
        token = _crew.set(_Crew(workers(remote=False).count))
        try:
            return forked(function, items, nested)
        finally:
            _crew.reset(token)
    if crew is None or not crew.idle or (started := time.monotonic()) < crew.resting_until:
        return [function(item) for item in items]
    hired = crew.hire(max(len(items) - 1, 0))
    try:
        done = dict(as_finished(function, [(item,) for item in items], 1 + hired, crew.count))
    finally:
        crew.release(hired)
    if (ended := time.monotonic()) < started + _FUTILE:
        crew.resting_until = ended + _REST
    return [done[position] for position in range(len(items))]
