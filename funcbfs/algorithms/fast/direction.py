"""`algorithms.hybrid`'s rule in the form that kernels compile, and the two fixed directions."""

import numbers
from typing import NamedTuple

from funcbfs.errors import InvalidValueError
from funcbfs.jit import helper
from funcbfs.jit.bits import words_for
from funcbfs.run.counts import Counts

ALPHA, BETA = 15.0, 128.0
_HUGE = 1e300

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
