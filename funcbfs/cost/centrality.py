"""What the fused steps of betweenness and of eccentricities are charged. See docs/costs.md."""

from funcbfs.cost.charges import Charge, each, offers, then, times, twice
from funcbfs.kernels.jit import helper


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


def bounds_tightened(vertices: int, components: int) -> Charge:
    """Fetch a search's depths both ways, find how far it went in each component, and bound."""
    return then(times(7, each(vertices)), twice(components + vertices))


def sources_picked(vertices: int, components: int) -> Charge:
    """Rank the vertices twice, take each component's best, and weigh what is still open."""
    return then(times(5, each(vertices)), times(4, each(components + vertices)))
