"""`algorithms.hybrid`'s rule in the form that kernels compile, and the two fixed directions."""

import numbers
from typing import NamedTuple

from funcbfs.errors import InvalidValueError
from funcbfs.jit import helper
from funcbfs.jit.bits import words_for
from funcbfs.run.counts import Counts

ALPHA, BETA = 15.0, 128.0
_HUGE = 1e300

WARY = 8
"""A search that `grows_slowly` needs this many times the edges to turn bottom-up."""

BUDGET = 2
"""All bottom-up levels together may read BUDGET * (n + m) edges and bitmap words."""

ALWAYS_TOP_DOWN, ALWAYS_BOTTOM_UP, SWITCHING = range(3)


class Policy(NamedTuple):
    mode: int
    alpha: float = ALPHA
    beta: float = BETA


_DEFAULT = Policy(SWITCHING)


def switching(alpha: float, beta: float) -> Policy:
    if alpha is ALPHA and beta is BETA:
        return _DEFAULT
    for name, value in (("alpha", alpha), ("beta", beta)):
        if isinstance(value, bool) or not isinstance(value, float | numbers.Real) or not value > 0:
            raise InvalidValueError(f"{name} must be a positive number, not {value!r}")
    return Policy(SWITCHING, float(min(alpha, _HUGE)), float(min(beta, _HUGE)))


@helper
def grows_slowly(depth: int, frontier: int, visited: int) -> bool:
    """Whether a search has gone some way, and grows less than fivefold a level, as in a mesh.

    Beamer's threshold counts on the next level being far larger, so that most scans soon hit.
    """
    return depth >= 6 and 5 * frontier < 4 * visited


@helper
def goes_bottom_up(policy: Policy, counts: Counts, vertices: int, arcs: int) -> bool:
    if policy.mode != SWITCHING:
        return policy.mode == ALWAYS_BOTTOM_UP
    if counts.was_bottom_up:
        shrinking = counts.frontier < counts.last_frontier
        wanted = not (shrinking and counts.frontier < vertices / policy.beta)
    else:
        growing = counts.frontier > counts.last_frontier
        bar = counts.unvisited_edges / policy.alpha
        if counts.frontier_edges <= bar:
            return False
        wanted = growing
        if grows_slowly(counts.depth, counts.frontier, counts.visited):
            wide = counts.frontier >= vertices / policy.beta
            wanted = (growing or wide) and counts.frontier_edges > WARY * bar
    at_worst = counts.spent + words_for(vertices) + counts.unvisited_edges
    return wanted and at_worst <= BUDGET * (vertices + arcs)
