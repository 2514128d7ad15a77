"""A `Cluster` of Dask's workers, through the client of joblib's backend.

`joblib.Parallel` would wait for ever on a future that fails outside its task's own code, and cannot
send a task back to the worker that holds its rows.
"""

import collections
import contextlib
import pickle
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from funcbfs.errors import WorkerError
from funcbfs.parallel.dask_client import while_open
from funcbfs.parallel.threads import TASKS_AHEAD

T = TypeVar("T")

PATIENCE = 30.0  # seconds without any worker, at least, which is time for a lost one to restart

_POLL_SECONDS = 1.0


class _Shared(NamedTuple):
    future: Any


class DaskCluster:
    def __init__(self, backend: Any, count: int) -> None:
        self.count, self._backend, self._client = count, backend, backend.client
        self._futures: set[Any] = set()
        self._places: list[str] = []
        self._counted = time.monotonic()

    def close(self) -> None:
        """Free what is left at once, since a traceback may keep this object for long."""
        futures, self._futures = list(self._futures), set()
        if futures and self._client.status == "running":
            with contextlib.suppress(OSError, RuntimeError):
                self._client.cancel(futures)

    def share(self, value: object) -> Any:
        # Scattered data dies with its worker. A task's result is made again by the scheduler.
        return _Shared(self._submit(_first, [value]))

    def map(self, function: Callable[..., T], calls: Sequence[Sequence[Any] | None]) -> list[T]:
        if not self._places:
            self._count_workers()
        places = self._places or [None]  # type: ignore[list-item]
        futures = [
            self._submit(function, args, places[k % len(places)])
            for k, args in enumerate(calls)
            if args is not None
        ]
        return self._results(futures)

    def lazily(self, function: Callable[..., T], calls: Iterable[Sequence[Any]]) -> Iterator[T]:
        pending: collections.deque[Any] = collections.deque()
        for args in calls:
            pending.append(self._submit(function, args))
            if time.monotonic() > self._counted + _POLL_SECONDS:  # the cluster may have grown
                self._count_workers()
            while len(pending) >= 2 * TASKS_AHEAD * max(len(self._places) or self.count, 1):
                yield from self._results([pending.popleft()])
        while pending:
            yield from self._results([pending.popleft()])

    def _count_workers(self) -> None:
        with while_open(self._client):
            threads = sorted(self._client.nthreads().items())
        self._places = [address for address, count in threads for _ in range(count)]
        self._counted = time.monotonic()

    def _submit(
        self, function: Callable[..., Any], args: Sequence[Any], place: str | None = None
    ) -> Any:
        import cloudpickle

        shared = [args[0].future] if isinstance(args[0], _Shared) else []
        # As bytes, so that nothing is unpickled by the scheduler, or outside the task.
        task = cloudpickle.dumps((function, *args[len(shared) :]))
        options = {"workers": [place], "allow_other_workers": True} if place else {}
        options = {"pure": False, **options, **getattr(self._backend, "submit_kwargs", {})}
        with while_open(self._client), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._client.submit(_run_funcbfs_task, task, *shared, **options)
        self._futures.add(future)
        return future

    def _results(self, futures: list[Any]) -> list[Any]:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        try:
            # The second frees our thread, if this is itself a task.
            with while_open(self._client), self._backend.retrieval_context():
                self._wait_for(futures)
                results: list[Any] = self._client.gather(futures, direct=self._all_here() or None)
        except KilledWorker as error:
            raise WorkerError(
                "a task killed each worker that ran it, as running out of memory would; see the "
                f"log of {error.last_worker.address}"
            ) from error
        except CancelledError as error:
            raise WorkerError(f"the cluster dropped a task: {error}") from error
        self._futures.difference_update(futures)
        return results

    def _all_here(self) -> bool:
        """Whether results can skip the scheduler, as they may not on a cluster behind a gateway."""
        return type(self._client.cluster).__name__ == "LocalCluster"

    def _wait_for(self, futures: list[Any]) -> None:
        patience = max(getattr(self._backend, "wait_for_workers_timeout", 0) or 0, PATIENCE)
        staffed = time.monotonic()
        while waiting := [future for future in futures if not future.done()]:
            try:
                waiting[0].exception(_POLL_SECONDS)  # waits, and fetches no result
            except TimeoutError:
                self._count_workers()
                staffed = self._counted if self._places else staffed
                if self._counted > staffed + patience:
                    raise WorkerError(
                        f"the cluster has had no worker for {patience:.0f} seconds; to wait "
                        "longer, pass wait_for_workers_timeout= to joblib.parallel_config"
                    ) from None


def _run_funcbfs_task(task: bytes, *shared: Any) -> Any:
    function, *args = pickle.loads(task)
    return function(*shared, *args)


def _first(value: T) -> T:
    return value
