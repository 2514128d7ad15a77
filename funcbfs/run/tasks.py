"""A long job as stages of independent tasks, which show progress and stop when the caller goes."""

import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from funcbfs import parallel, progress
from funcbfs.graph import Graph, topology_of
from funcbfs.run.graph_workers import GraphWorkers

WORK_A_CALL = 1 << 25  # of a kernel: some milliseconds, after which Ctrl-C and progress get a turn

Checkpoint = Callable[[int], None]
"""What a task calls between kernels, with how many of its items are done. It may raise."""


class AbandonedError(Exception):
    """Ends a task whose caller has gone, so that nobody sees it."""


def unwatched(done: int) -> None:
    """The `Checkpoint` of a task in another process."""


class Stages(GraphWorkers):
    """Workers that have a graph, though perhaps not its labels."""

    def __init__(self, graph: Graph, team: parallel.Workers) -> None:
        topology = topology_of(graph)
        super().__init__(graph if topology.travels_by_path else Graph(topology), team)
        self._caller, self._abandoned = threading.get_ident(), False
        self.enter_context(progress.shown())
        self.callback(setattr, self, "_abandoned", True)

    def run(
        self,
        stage: str,
        task: Callable[..., Any],
        calls: Sequence[Sequence[Any]],
        sizes: list[int],
        in_order: bool = False,
    ) -> Iterator[tuple[int, Any]]:
        """The position and result of each `task(graph, checkpoint, *args)`.

        `sizes` says how many items each call has, which is what progress counts.
        """
        finished, shown, total = 0, 0, sum(sizes)
        running: dict[int, int] = {}  # by thread, the items done of its task

        def checkpoint(items: int) -> None:
            nonlocal shown
            if self._abandoned:
                raise AbandonedError
            running[threading.get_ident()] = items
            if threading.get_ident() == self._caller:
                shown = max(shown, min(finished + sum(running.copy().values()), total))
                progress.report(stage, shown, total)

        checkpoint(0)
        given = unwatched if self.team.remote else checkpoint
        results = self.in_order if in_order else self.as_finished
        for position, outcome in results(task, [(given, *args) for args in calls]):
            finished += sizes[position]
            running.clear()
            checkpoint(0)
            yield position, outcome
