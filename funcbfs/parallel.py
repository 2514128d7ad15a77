"""The one module that talks to joblib: who the workers are, and maps over them.

`joblib.Parallel` polls for results every 10 ms, which is longer than most searches. So on threads
we submit to joblib's threading backend and wait on the tasks directly. Processes and clusters,
whose round trips take that long anyway, go through `joblib.Parallel`.
"""

from __future__ import annotations

import atexit
import collections
import contextlib
import contextvars
import functools
import itertools
import os
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

import joblib
from joblib.parallel import ThreadingBackend, get_active_backend

from funcbfs.checks import whole_number
from funcbfs.errors import InvalidValueError

T = TypeVar("T")

GRAIN = contextvars.ContextVar("grain", default=1 << 17)
"""Jobs of at most this many edges or items run inline, since waking a thread would cost more."""

_MAX_THREADS = 256
_TASKS_AHEAD = 2  # for each worker of a lazy map


class Workers(NamedTuple):
    count: int  # type: ignore[assignment]
    remote: bool  # in other processes, so nothing is shared


ALONE = Workers(1, remote=False)


def checked(n_jobs: int | None) -> int | None:
    if n_jobs is not None and whole_number(n_jobs, "n_jobs", None) == 0:
        raise InvalidValueError("n_jobs cannot be 0: use 1 for no threads, or -1 for every core")
    return n_jobs


def workers(n_jobs: int | None = None) -> Workers:
    """What `n_jobs` means under the active `joblib.parallel_config`. Threads unless that says."""
    if checked(n_jobs) is None:
        # Asked apart from the backend, because joblib drops n_jobs when it honours `prefer`.
        n_jobs = get_active_backend()[1]
    if n_jobs == 1:
        return ALONE
    backend = get_active_backend(prefer="threads")[0]
    count = int(backend.effective_n_jobs(backend.default_n_jobs if n_jobs is None else n_jobs))
    if count <= 1:
        return ALONE
    remote = not getattr(backend, "supports_sharedmem", False)
    return Workers(count if remote else min(count, _MAX_THREADS), remote)


def configured(n_jobs: int | None) -> contextlib.AbstractContextManager[Any]:
    """Make `n_jobs` the default inside the block."""
    if checked(n_jobs) is None:
        return contextlib.nullcontext()
    return joblib.parallel_config(n_jobs=n_jobs)  # type: ignore[no-any-return]


@contextlib.contextmanager
def grain(size: int) -> Iterator[None]:
    """Move the threshold between inline and shared jobs, so that tests can cross it."""
    token = GRAIN.set(size)
    try:
        yield
    finally:
        GRAIN.reset(token)


class _Task(Generic[T]):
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

    def submit(self, tasks: Sequence[_Task[Any]]) -> None:
        with self._lock:
            if len(tasks) > self._size:
                self._size = max(len(tasks), 2 * self._size)
                self._pools.append(_threading_backend(self._size))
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
    others = [_Task(function, args) for args in calls[1:]]
    _helpers.submit(others)
    return [function(*calls[0]), *(task.result() for task in others)]


def cuts(size: int) -> list[int]:
    """Where to cut `size` items into a share for each thread of the active configuration."""
    team = workers() if size > GRAIN.get() else ALONE
    shares = 1 if team.remote else team.count
    return [size * share // shares for share in range(shares + 1)]


def over_ranges(kernel: Callable[..., None], shared: Sequence[Any], edges: list[int]) -> None:
    """`kernel(*shared, low, high)` between each two `edges`, on threads."""
    on_threads(kernel, [(*shared, low, high) for low, high in itertools.pairwise(edges)])


def map_items(function: Callable[[Any], T], items: list[Any]) -> list[T]:
    """A user's function over `items`, a few batches for each worker."""
    team = workers()
    if team == ALONE or len(items) < 2:
        return _map_batch(function, items)
    size = -(-len(items) // (4 * team.count))
    calls = [(function, items[low : low + size]) for low in range(0, len(items), size)]
    if team.remote:
        with contextlib.closing(Cluster(team)) as cluster:
            batches = cluster.map(_map_batch, calls)
    else:
        batches = list(lazily_on_threads(_map_batch, calls, team.count))
    return list(itertools.chain.from_iterable(batches))


def _map_batch(function: Callable[[Any], T], items: list[Any]) -> list[T]:
    return [function(item) for item in items]


def lazily_on_threads(
    function: Callable[..., T], calls: Iterable[Sequence[Any]], count: int
) -> Iterator[T]:
    """Results in order, computed a bounded number ahead of the reader.

    `joblib.Parallel`'s generator runs ahead without limit when its reader is slow.
    """
    pool = _threading_backend(count)
    pending: collections.deque[tuple[_Task[T], Any]] = collections.deque()

    def oldest() -> T:
        task, receipt = pending.popleft()
        receipt.wait()
        return task.result()

    try:
        for args in calls:
            task = _Task(functools.partial(contextvars.copy_context().run, function), args)
            pending.append((task, pool.submit(task)))
            if len(pending) > _TASKS_AHEAD * count:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        for task, _ in pending:
            task.cancel()
        pool.terminate()


class Parcel(NamedTuple):
    """A value left in a file for worker processes, which map it and so share one copy."""

    path: str


def unpack(shared: Any) -> Any:
    """On a worker, the value that `Cluster.share` was given."""
    if isinstance(shared, Parcel):
        return _load(shared.path)
    # When a cluster is down to one worker, joblib runs calls here, with Dask's future unresolved.
    return shared.result() if hasattr(shared, "result") else shared


@functools.lru_cache(maxsize=1)
def _load(path: str) -> Any:
    return joblib.load(path, mmap_mode="r")


class Cluster:
    """The active backend's worker processes, kept for a run of maps. Close it after."""

    def __init__(self, team: Workers) -> None:
        self.count = team.count
        self._backend = get_active_backend()[0]
        self._pool = joblib.Parallel(n_jobs=team.count, batch_size=1)
        self._cleanup = contextlib.ExitStack()
        self._started = False

    def close(self) -> None:
        self._cleanup.close()

    def map(self, function: Callable[..., T], calls: Iterable[Sequence[Any]]) -> list[T]:
        if not self._started:
            self._cleanup.enter_context(self._pool)
            self._started = True
        results: list[T] = self._pool(
            joblib.delayed(_call)(function, tuple(args)) for args in calls
        )
        return results

    def lazily(self, function: Callable[..., T], calls: Iterable[Sequence[Any]]) -> Iterator[T]:
        """Results in order, a bounded batch at a time."""
        remaining = iter(calls)
        while batch := list(itertools.islice(remaining, 2 * _TASKS_AHEAD * self.count)):
            yield from self.map(function, batch)

    def share(self, value: object) -> Any:
        """A small stand-in for `value` in any number of calls. A worker fetches it at most once."""
        client = getattr(self._backend, "client", None)
        if client is not None:
            # Scattered data dies with its worker. A task's result is made again by the scheduler.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                return client.submit(_identity, value, pure=False)
        if type(self._backend).__module__.startswith("joblib."):
            folder = self._cleanup.enter_context(tempfile.TemporaryDirectory(prefix="funcbfs-"))
            return Parcel(joblib.dump(value, os.path.join(folder, "parcel"))[0])
        return value  # another library's backend, whose workers may not see our files


def _call(function: Callable[..., T], args: tuple[Any, ...]) -> T:
    # joblib's Dask backend scatters large top-level arguments, which then die with their worker.
    return function(*args)


def _identity(value: T) -> T:
    return value
