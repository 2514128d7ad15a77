"""Independent tasks on one graph, on whatever workers there are."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from funcbfs import parallel
from funcbfs.graph import Graph, topology_of
from funcbfs.storage.reader import Address, address_of, graph_at

_WAVE = 16  # tasks for each thread


class GraphWorkers(contextlib.ExitStack):
    """Workers that have `graph`. A remote one gets it once, however many maps it serves."""

    def __init__(self, graph: Graph, team: parallel.Workers) -> None:
        super().__init__()
        self._graph, self.team = graph, team
        self._remote: tuple[parallel.Cluster, Any] | None = None

    def map(self, task: Callable[..., Any], calls: Iterable[Sequence[Any]]) -> Iterator[Any]:
        """`task(graph, *args)` for each of `calls`, in order, a few ahead of the reader."""
        graph, team = self._graph, self.team
        if team.remote:
            if self._remote is None:
                cluster = self.enter_context(contextlib.closing(parallel.cluster_of(team)))
                stored = topology_of(graph).travels_by_path
                self._remote = cluster, address_of(graph) if stored else cluster.share(graph)
            cluster, shared = self._remote
            return cluster.lazily(_on_worker, ((shared, task, *args) for args in calls))
        if team.count == 1:
            return (task(graph, *args) for args in calls)
        running: Any = parallel.lazily_on_threads(
            task, ((graph, *args) for args in calls), team.count
        )
        return self.enter_context(contextlib.closing(running))  # type: ignore[no-any-return]

    def as_finished(
        self, task: Callable[..., Any], calls: Sequence[Sequence[Any]]
    ) -> Iterator[tuple[int, Any]]:
        """`map` with positions, in any order. For results so small that none need wait."""
        if self.team.remote:
            return enumerate(self.map(task, calls) if calls else ())
        on_graph = ((self._graph, *args) for args in calls)
        running = parallel.as_finished(task, on_graph, self.team.count)
        return self.enter_context(contextlib.closing(running))

    def in_order(
        self, task: Callable[..., Any], calls: Sequence[Sequence[Any]]
    ) -> Iterator[tuple[int, Any]]:
        """`as_finished`, in order. Threads work in waves, so few results wait for a slow one."""
        wave = max(len(calls), 1) if self.team.remote else _WAVE * self.team.count
        for low in range(0, len(calls), wave):
            early, due = {}, 0
            for position, outcome in self.as_finished(task, calls[low : low + wave]):
                early[position] = outcome
                while due in early:
                    yield low + due, early.pop(due)
                    due += 1


def _on_worker(graph: Graph | Address, task: Callable[..., Any], *args: Any) -> Any:
    return task(graph_at(*graph) if isinstance(graph, Address) else graph, *args)
