"""What the fused steps of betweenness are charged. See docs/costs.md."""

from funcbfs.cost.charges import Charge, each, offers, then, times, twice
from funcbfs.jit import helper


@helper
def level_counted(found: int) -> Charge:
    """Add a level's lanes to those that its vertices had, and test its counts for overflow."""
    return times(5, each(found))


@helper
def level_left(found: int, edges: int, arcs: int) -> Charge:
    """Offer counts along each edge, keep the `arcs` that lead on, and add those up by head."""
    return then(then(offers(found, edges), twice(edges)), twice(arcs))


@helper
def level_repaid(found: int, arcs: int, gains: int) -> Charge:
    """Fetch the shares of the arcs' heads, add them up by tail, and write this level's."""
    return then(then(times(4, each(arcs)), twice(found)), each(gains))
