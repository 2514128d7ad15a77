"""What a fused level is charged, by phase: the sum of its definition's `seq` calls."""

from funcbfs.cost.charges import Charge, each, scans, then, twice
from funcbfs.jit import helper

TOP_DOWN_PHASES = ("tag", "flatten", "filter", "inject", "winners")
BOTTOM_UP_PHASES = ("unvisited", "scan", "filter", "inject", "winners")
DIRECTION_PHASE = "direction"
QUEUE_PHASES = ("queue",)


@helper
def top_down(frontier: int, edges: int, candidates: int) -> tuple[Charge, ...]:
    """Blelloch's step by phase. `candidates` counts the edges that lead to unvisited vertices."""
    return (
        then(each(frontier), each(edges)),
        each(frontier + edges),
        twice(edges),
        each(candidates),
        twice(candidates),
    )


@helper
def bottom_up(
    vertices: int, unvisited: int, probes: int, longest: int, discovered: int
) -> tuple[Charge, ...]:
    """The bottom-up step by phase."""
    return (
        twice(vertices),
        then(each(unvisited), scans(unvisited, probes, longest)),
        each(unvisited),
        each(discovered),
        twice(discovered),
    )


@helper
def direction(frontier: int, unweighed: int) -> Charge:
    """Hybrid's two degree sums, each a pass for the lengths and a pass to add them."""
    return then(twice(frontier if unweighed else 0), twice(unweighed))
