"""A whole search as a fold of a costed step."""

from collections.abc import Callable, Generator
from typing import Any, NamedTuple, Protocol, TypeVar

from pyrsistent.typing import PVector

from funcbfs import progress
from funcbfs.algorithms.result import BFSResult
from funcbfs.algorithms.trace import NO_STRETCHES, Stretch, Trace
from funcbfs.array import PArray, write_once
from funcbfs.checks import Array, whole_number
from funcbfs.cost import FREE, Cost, Costed, do
from funcbfs.graph import Graph
from funcbfs.graph.topology import MAX_VERTICES


class Steppable(Protocol):
    @property
    def depth(self) -> int: ...
    @property
    def done(self) -> bool: ...


S = TypeVar("S", bound=Steppable)


def depth_limit(max_depth: int | None) -> int:
    """`max_depth`, checked, as a number that no search can exceed if there is none."""
    limit = MAX_VERTICES if max_depth is None else whole_number(max_depth, "max_depth")
    return min(limit, MAX_VERTICES)


def fold(step: Callable[[S], Costed[S]], run: Costed[S], last_depth: int) -> Costed[S]:
    """Bind `step` until the frontier is empty or lies at `last_depth`."""
    while not run.value.done and run.value.depth < last_depth:
        run = run.bind(step)
        progress.report("searching", run.value.depth)
    return run


class Progress(NamedTuple):
    """The state of a search that keeps its frontier as an array of its own."""

    parents: PArray[int]
    frontier: Array
    depth: int = 0
    stretches: PVector[Stretch] = NO_STRETCHES

    @staticmethod
    def at_roots(parents: PArray[int]) -> "Progress":
        return Progress(parents, write_once.fill_order(parents))

    @property
    def done(self) -> bool:
        return not len(self.frontier)

    def then(self, parents: PArray[int], frontier: Array, levels: Stretch) -> "Progress":
        return Progress(parents, frontier, self.depth + len(levels), self.stretches.append(levels))


def composed_result(
    name: str, graph: Graph, setup: Costed[Any], run: Costed[Progress]
) -> BFSResult:
    trace = Trace(run.value.stretches)
    return BFSResult(name, run.cost, setup.cost, trace, run.value.parents, graph._labels)


Line = tuple[str, Costed[Any]]
Named = Generator[Line, Any, Any]
"""A `do` block that yields `name, costed`, so that its cost can be told by name."""


@do
def run_named(block: Named) -> Generator[Costed[Any], Any, tuple[Any, list[Line]]]:
    """Bind a block's lines in order. Gives what it returns, and the lines."""
    lines: list[Line] = []
    value = None
    while True:
        try:
            lines.append(block.send(value))
        except StopIteration as stop:
            return stop.value, lines
        value = yield lines[-1][1]


def phases_of(lines: list[Line]) -> dict[str, Cost]:
    phases: dict[str, Cost] = {}
    for name, line in lines:
        phases[name] = phases.get(name, FREE) + line.cost
    return phases
