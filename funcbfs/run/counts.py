"""What a search knows between two levels."""

from typing import NamedTuple

from funcbfs.jit import helper
from funcbfs.jit.bits import words_for


class Counts(NamedTuple):
    depth: int
    visited: int
    frontier: int
    last_frontier: int
    was_bottom_up: int
    spent: int  # probes and bitmap words, over all bottom-up levels
    weighed: int  # visited vertices whose in-degrees a hybrid step has been charged for
    summed: int  # those whose in-degrees have been taken off `unvisited_edges`
    unvisited_edges: int  # the most that a bottom-up level examines, once all are summed
    frontier_edges: int  # what a top-down level examines, known only once all are summed


@helper
def after_level(counts: Counts, vertices: int, bottom_up: bool, edges: int, found: int) -> Counts:
    """The counts once a level has examined `edges` and `found` vertices, which are not summed."""
    return Counts(
        counts.depth + 1,
        counts.visited + found,
        found,
        counts.frontier,
        1 if bottom_up else 0,
        counts.spent + (words_for(vertices) + edges if bottom_up else 0),
        counts.weighed,
        counts.summed,
        counts.unvisited_edges,
        0,
    )


@helper
def with_sums(counts: Counts, weighed: int, unvisited_edges: int, frontier_edges: int) -> Counts:
    """The counts once every visited vertex's edges are summed."""
    depth, visited, frontier, last, was_up, spent, _, _, _, _ = counts
    return Counts(
        depth,
        visited,
        frontier,
        last,
        was_up,
        spent,
        weighed,
        visited,
        unvisited_edges,
        frontier_edges,
    )
