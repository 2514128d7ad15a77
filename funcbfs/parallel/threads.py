"""Calls on the threads of joblib's threading backend.

`joblib.Parallel` polls for results every 10 ms, which is longer than most searches. So tasks are
submitted to the backend, and waited on directly.
"""

from __future__ import annotations

import atexit
import collections
import contextlib
import contextvars
import functools
import itertools
import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, Generic, TypeVar

from joblib.parallel import ThreadingBackend

from funcbfs.errors import InvalidValueError

T = TypeVar("T")

TASKS_AHEAD = 2  # for each worker of a lazy map

_SHORT_CALL = 600e-6  # seconds; below this, threads mostly wait for each other to hand over the GIL
_PATIENCE = 2e-3


class _Call(Generic[T]):
    """A call that runs once, on whichever thread reaches it first.

    A caller that needs the result and finds the task unclaimed runs it, so a busy pool can delay
    nobody and nested maps cannot deadlock.
    """

    def __init__(self, function: Callable[..., T], args: Sequence[Any]) -> None:
        self._call: Callable[[], T] | None = functools.partial(function, *args)
        self._running = threading.Lock()
        self._outcome: list[T] = []
        self._error: BaseException | None = None

    def __call__(self) -> None:
        with self._running:
            call, self._call = self._call, None
            if call is not None:
                try:
                    self._outcome.append(call())
                except BaseException as error:
                    self._error = error

    def result(self) -> T:
        self()
        if self._error is not None:
            raise self._error
        return self._outcome.pop()

    def cancel(self) -> None:
        self._call = None


def _threading_backend(count: int) -> Any:
    backend = ThreadingBackend(nesting_level=0)
    backend.configure(n_jobs=max(count, 2))
    return backend


class _Helpers:
    """The process's idle daemon threads. Starting them for each search would cost a tenth of it.

    Tasks go through the pool's own dispatcher. A thread woken directly by the caller starts
    sooner, but on a busy host Linux tends to put it on the caller's core.
    """

    def __init__(self) -> None:
        self._pools: list[Any] = []
        self.forget()

    def forget(self) -> None:
        """A forked child has the pools but not their threads."""
        self._lock = threading.Lock()
        self._size = 0
        self._first_own = len(self._pools)

    def submit(self, tasks: Sequence[_Call[Any]], at_least: int = 0) -> None:
        """To a pool with a thread for each, and `at_least` so many in all."""
        with self._lock:
            if max(len(tasks), at_least) > self._size:
                size = max(len(tasks), at_least, 2 * self._size)
                self._pools.append(_threading_backend(size))
                self._size = size  # last, since Ctrl-C may come before there is a pool
            # With no thread to be had, as at interpreter exit, the caller runs every task.
            with contextlib.suppress(RuntimeError, ValueError):
                for task in tasks:
                    self._pools[-1].submit(task)

    def stop(self) -> None:
        for pool in self._pools[self._first_own :]:
            pool.terminate()


_helpers = _Helpers()
atexit.register(_helpers.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_helpers.forget)


def on_threads(function: Callable[..., T], calls: Sequence[Sequence[Any]]) -> list[T]:
    """`function(*args)` for each of `calls`, a thread each. The caller makes the first."""
    if len(calls) == 1:
        return [function(*calls[0])]
    others = [_Call(function, args) for args in calls[1:]]
    _helpers.submit(others)
    return [function(*calls[0]), *(task.result() for task in others)]


@contextlib.contextmanager
def meanwhile(function: Callable[..., Any], args: Sequence[Any], wait: bool) -> Iterator[None]:
    """Offer a call to another thread during the block. Without `wait`, it may never be made."""
    call = _Call(function, args)
    try:
        _helpers.submit([call])
        yield
        if wait:
            call.result()
    finally:
        call.cancel()


def as_finished(
    function: Callable[..., T], calls: Iterable[Sequence[Any]], count: int, in_all: int = 0
) -> Generator[tuple[int, T], None, None]:
    """Each call's position and result, from `count` threads that claim calls until none is left.

    The caller is one of them. An error, or closing the iterator, drops the unclaimed calls.
    `in_all` is how many threads this map and those that run beside it may want.
    """
    waiting = collections.deque(enumerate(calls))
    finished: collections.deque[tuple[int, T]] = collections.deque()

    def run_one() -> bool:
        try:
            position, args = waiting.popleft()
        except IndexError:
            return False
        finished.append((position, function(*args)))
        return True

    def run_all() -> None:
        try:
            while run_one():
                pass
        finally:
            waiting.clear()

    helpers = min(count, len(waiting)) - 1
    others = [_Call(contextvars.copy_context().run, [run_all]) for _ in range(helpers)]
    try:
        _helpers.submit(others, in_all - 1)
        while run_one():
            while finished:
                yield finished.popleft()
        for task in others:
            task.result()
        yield from finished
    finally:
        waiting.clear()


def lazily_on_threads(
    function: Callable[..., T], calls: Iterable[Sequence[Any]], count: int
) -> Iterator[T]:
    """Results in order, computed a bounded number ahead of the reader.

    `joblib.Parallel`'s generator runs ahead without limit when its reader is slow.
    """
    pool, process = None, os.getpid()
    pending: collections.deque[tuple[_Call[T], Any]] = collections.deque()

    def oldest() -> T:
        if os.getpid() != process:
            raise InvalidValueError("this iterator's threads stayed behind when the process forked")
        task, receipt = pending.popleft()
        receipt.wait()
        return task.result()

    try:
        for args in calls:
            task = _Call(functools.partial(contextvars.copy_context().run, function), args)
            # The first task starts the threads, which nobody could stop if that were cut short.
            with contextlib.nullcontext() if pool else _uninterrupted():
                pool = pool or _threading_backend(count)
                pending.append((task, pool.submit(task)))
            if len(pending) > TASKS_AHEAD * count:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        for task, _ in pending:
            task.cancel()
        if pool:
            pool.terminate()


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C until the block ends."""
    handler, caught = signal.getsignal(signal.SIGINT), []
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda *args: caught.append(args))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if caught:
            handler(*caught[0])


def lazily_where_quicker(
    function: Callable[..., T], calls: Iterable[Sequence[Any]], count: int, trial: int
) -> Iterator[T]:
    """`lazily_on_threads`, but in the caller for as long as the calls are too short to hand over.

    The first `trial` calls go to threads whatever they take. So do a few more whenever the caller
    has been slow, and only if all of those are long too does it give up: one stall proves nothing.
    """
    remaining, on_threads_took = iter(calls), []

    def timed(*args: Any) -> T:
        started = time.perf_counter()
        try:
            return function(*args)
        finally:
            on_threads_took.append(time.perf_counter() - started)

    yield from lazily_on_threads(timed, itertools.islice(remaining, trial), count)
    while min(on_threads_took, default=0) < _SHORT_CALL:
        lead = 0.0  # of the time taken over the time allowed
        for args in remaining:
            started = time.perf_counter()
            outcome = function(*args)
            lead = max(lead + time.perf_counter() - started - _SHORT_CALL, 0)
            yield outcome
            if lead > _PATIENCE:
                break
        else:
            return
        on_threads_took.clear()
        yield from lazily_on_threads(timed, itertools.islice(remaining, 3 * count), count)
    yield from lazily_on_threads(function, remaining, count)
