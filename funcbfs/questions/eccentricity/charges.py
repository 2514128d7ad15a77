"""What the fused steps of a round are charged. See docs/costs.md."""

from funcbfs.cost.charges import Charge, each, then, times, twice


def bounds_tightened(vertices: int, components: int) -> Charge:
    """Fetch a search's depths both ways, find how far it went in each component, and bound."""
    return then(times(7, each(vertices)), twice(components + vertices))


def sources_picked(vertices: int, components: int) -> Charge:
    """Rank the vertices twice, take each component's best, and weigh what is still open."""
    return then(times(5, each(vertices)), times(4, each(components + vertices)))
