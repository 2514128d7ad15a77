"""A whole search as a fold of a costed step."""

from collections.abc import Callable

from funcbfs import progress
from funcbfs.checks import Array, whole_number
from funcbfs.cost import Costed
from funcbfs.graph import labels_of
from funcbfs.graph.topology import MAX_VERTICES
from funcbfs.run.result import MOST_DRAWN, BFSResult, in_memory
from funcbfs.run.state import SearchState, counts_of, stretches_of
from funcbfs.run.trace import IOCounts, Trace

Step = Callable[[SearchState], Costed[SearchState]]


def depth_limit(max_depth: int | None) -> int:
    """`max_depth`, checked, as a number that no search can exceed if there is none."""
    if max_depth is None:
        return MAX_VERTICES
    return min(whole_number(max_depth, "max_depth"), MAX_VERTICES)


def fold(step: Step, run: Costed[SearchState], last_depth: int) -> Costed[SearchState]:
    """Bind `step` until the frontier is empty or lies at `last_depth`."""
    while (counts := counts_of(run.value)).frontier and counts.depth < last_depth:
        if counts.depth:
            progress.report("searching", counts.depth)
        run = run.bind(step)
    return run


def result_of(
    name: str,
    setup: Costed[SearchState],
    run: Costed[SearchState],
    io: IOCounts | None = None,
    allocate: Callable[[int], Array] = in_memory,
) -> BFSResult:
    """The one way to a result: from the state that a fold began with, and the one it ended in."""
    last = run.value
    trace, labels = Trace(stretches_of(last)), labels_of(last.graph)
    graph = last.graph if len(last.parents) <= MOST_DRAWN else None
    return BFSResult(name, run.cost, setup.cost, trace, last.parents, labels, io, allocate, graph)
