"""What the fused steps of a round are charged. See docs/costs.md."""

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost.charges import Charge, each, then, times, twice


def bounds_tightened(vertices: int, components: int) -> Charge:
    """Fetch a search's depths both ways, find how far it went in each component, and bound."""
    return then(times(7, each(vertices)), twice(components + vertices))


def sources_picked(vertices: int, components: int) -> Charge:
    """Rank the vertices twice, take each component's best, and weigh what is still open."""
    return then(times(5, each(vertices)), times(4, each(components + vertices)))


def forest_swept(vertices: int, level_sizes: Array) -> Charge:
    """Three blank arrays, eight passes over each level in each of two sweeps, and the answer."""
    spans = np.frexp(level_sizes - 1)[1] + 1  # those of `each`
    return then(times(4, each(vertices)), times(16, (int(level_sizes.sum()), int(spans.sum()))))
