"""Which way to expand a level: a pure function of a search's counts.

The rule is from Beamer, Asanović and Patterson, "Direction-Optimizing Breadth-First Search"
(SC 2012), with a budget that keeps the work linear on every graph.
"""

import numbers
from typing import NamedTuple

from funcbfs.errors import InvalidValueError
from funcbfs.kernels.bits import words_for
from funcbfs.kernels.jit import helper

ALPHA, BETA = 15.0, 128.0
_HUGE = 1e300

BUDGET = 2
"""All bottom-up levels together may read BUDGET * (n + m) edges and bitmap words."""

ALWAYS_TOP_DOWN, ALWAYS_BOTTOM_UP, SWITCHING = range(3)


class Policy(NamedTuple):
    mode: int
    alpha: float = ALPHA
    beta: float = BETA


def switching(alpha: float, beta: float) -> Policy:
    for name, value in (("alpha", alpha), ("beta", beta)):
        if isinstance(value, bool) or not isinstance(value, float | numbers.Real) or not value > 0:
            raise InvalidValueError(f"{name} must be a positive number, not {value!r}")
    return Policy(SWITCHING, float(min(alpha, _HUGE)), float(min(beta, _HUGE)))


class Counts(NamedTuple):
    """What a search knows between two levels."""

    depth: int
    visited: int
    frontier: int
    last_frontier: int
    frontier_edges: int  # out of the frontier: what a top-down level examines
    unvisited_edges: int  # into unvisited vertices: the most that a bottom-up level examines
    was_bottom_up: int
    spent: int  # of the budget


@helper
def goes_bottom_up(policy: Policy, counts: Counts, vertices: int, arcs: int) -> bool:
    if policy.mode != SWITCHING:
        return policy.mode == ALWAYS_BOTTOM_UP
    if counts.was_bottom_up:
        shrinking = counts.frontier < counts.last_frontier
        wanted = not (shrinking and counts.frontier < vertices / policy.beta)
    else:
        growing = counts.frontier > counts.last_frontier
        wanted = growing and counts.frontier_edges > counts.unvisited_edges / policy.alpha
    at_worst = counts.spent + words_for(vertices) + counts.unvisited_edges
    return wanted and at_worst <= BUDGET * (vertices + arcs)


@helper
def after_level(
    counts: Counts, discovered: int, out_edges: int, in_edges: int, bottom_up_reads: int
) -> Counts:
    """The counts once a level has discovered vertices with these edges."""
    return Counts(
        counts.depth + 1,
        counts.visited + discovered,
        discovered,
        counts.frontier,
        out_edges,
        counts.unvisited_edges - in_edges,
        1 if bottom_up_reads else 0,
        counts.spent + bottom_up_reads,
    )


@helper
def after_alike(counts: Counts, levels: int, in_edges: int) -> Counts:
    """The counts after top-down levels that kept the frontier's size and edges."""
    width = counts.frontier
    depth, visited = counts.depth + levels, counts.visited + levels * width
    unvisited_edges = counts.unvisited_edges - in_edges
    return Counts(
        depth, visited, width, width, counts.frontier_edges, unvisited_edges, 0, counts.spent
    )
