"""A `Cluster` of loky's processes, or of any backend's but Dask's, through `joblib.Parallel`."""

import contextlib
import functools
import itertools
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import joblib
from joblib.externals.loky import process_executor
from joblib.parallel import MultiprocessingBackend

from funcbfs.parallel.threads import TASKS_AHEAD

T = TypeVar("T")

# Windows cannot remove a file that is mapped, and loky's workers outlive the call.
_MAY_MAP = sys.platform != "win32"
_LOKY_ALLOWS = getattr(process_executor, "_MAX_MEMORY_LEAK_SIZE", 0)


class _Parcel(NamedTuple):
    """A value left in a file for worker processes, which share one copy if they map it."""

    folder: str
    name: str
    mapped: bool  # or else read, so that each worker has a copy and the file is left closed


class Processes:
    def __init__(self, backend: Any, count: int) -> None:
        self.count, self._backend = count, backend
        self._pool = joblib.Parallel(n_jobs=count, batch_size=1)
        self._cleanup = contextlib.ExitStack()
        self._started = False
        self._folder: str | None = None

    def close(self) -> None:
        self._cleanup.close()

    def share(self, value: object) -> Any:
        if not type(self._backend).__module__.startswith("joblib."):
            return value  # another library's backend, whose workers may not see our files
        if self._folder is None:
            self._folder = self._cleanup.enter_context(
                tempfile.TemporaryDirectory(prefix="funcbfs-")
            )
        parcel = _Parcel(self._folder, str(len(os.listdir(self._folder))), _MAY_MAP)
        joblib.dump(value, os.path.join(parcel.folder, parcel.name))
        return parcel

    def map(self, function: Callable[..., T], calls: Sequence[Sequence[Any] | None]) -> list[T]:
        if not self._started:
            self._cleanup.enter_context(self._pool)
            self._started = True
        tasks: list[Any] = [(function, *args) for args in calls if args is not None]
        if isinstance(self._backend, MultiprocessingBackend):
            tasks = list(map(pickle.dumps, tasks))  # it hangs on a task that it cannot unpickle
        results: list[T] = self._pool(joblib.delayed(_run)(task) for task in tasks)
        return results

    def lazily(self, function: Callable[..., T], calls: Iterable[Sequence[Any]]) -> Iterator[T]:
        remaining = iter(calls)
        while batch := list(itertools.islice(remaining, 2 * TASKS_AHEAD * self.count)):
            yield from self.map(function, batch)


def _run(task: Any) -> Any:
    function, first, *rest = pickle.loads(task) if isinstance(task, bytes) else task
    if isinstance(first, _Parcel):
        opened = _opened_in(first.folder)
        if first.name not in opened:
            opened[first.name] = _open(first)
        first = opened[first.name]
    return function(first, *rest)


def _open(parcel: _Parcel) -> Any:
    path = os.path.join(parcel.folder, parcel.name)
    if parcel.mapped:
        return joblib.load(path, mmap_mode="r")
    expect_growth(sum(entry.stat().st_size for entry in os.scandir(parcel.folder)))
    return joblib.load(path)


@functools.lru_cache(maxsize=1)
def _opened_in(folder: str) -> dict[str, Any]:
    """A worker keeps the parcels of its latest caller."""
    return {}


def expect_growth(size: int) -> None:
    """Say that this process means to keep `size` more bytes.

    Loky takes growth of 300 MB for a leak, and would replace a worker as soon as it had its rows.
    """
    allowed = getattr(process_executor, "_MAX_MEMORY_LEAK_SIZE", 0)
    process_executor._MAX_MEMORY_LEAK_SIZE = max(allowed, _LOKY_ALLOWS + size)  # noqa: SLF001
