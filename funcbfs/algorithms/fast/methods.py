"""How to run a level, told from what the level is. No choice here changes a value or a cost."""

from __future__ import annotations

from funcbfs.algorithms.kernels.sieve import MOST_VERTICES
from funcbfs.checks import Array
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, i64, u64, words_for
from funcbfs.jit.machine import larger, smaller
from funcbfs.run.counts import Counts
from funcbfs.run.frontier import Edges, first_step

_FEW = 8  # frontier vertices, below which batching costs more than it saves
_SAMPLES = 16


@helper
def effort_of(bottom_up: bool, counts: Counts, vertices: int) -> int:
    """About how long a level takes, in edges of a graph that fits in a core's cache."""
    effort = counts.frontier + counts.frontier_edges
    if bottom_up:
        # Most scans stop early, and a probe along a row is far cheaper than reaching the row.
        seekers = smaller(vertices - counts.visited, counts.unvisited_edges)
        effort = words_for(vertices) // 8 + seekers + counts.unvisited_edges // 16
    return effort * (4 if vertices > MOST_VERTICES else 1)


@helper
def is_large(bottom_up: bool, effort: int, vertices: int, grain: int) -> bool:
    """Whether a level repays waking threads for it alone, and a walk over the whole bitmap."""
    return effort >= larger(grain, 0 if bottom_up else 2 * words_for(vertices))


@helper
def is_dense(counts: Counts, vertices: int) -> bool:
    """Whether the frontier's edges touch each cache line of a bitmap many times over.

    Its rows then lie close enough to repay sorting it. And two threads gain more by halving it than
    they lose by passing those lines to and fro, however the vertices are numbered.
    """
    return (
        counts.frontier_edges > vertices // 6 and counts.frontier > words_for(vertices) // 2 + 256
    )


@helper
def is_of_hubs(counts: Counts, vertices: int) -> bool:
    """Whether the rows are so long that threads should divide each row, and not the frontier.

    That way also passes over all offers to a vertex but the first, which pays on one thread too if
    there are many. If there are few, a dense frontier does better in batches.
    """
    crowded = smaller(counts.frontier_edges, counts.unvisited_edges) > 4 * vertices
    long_rows = counts.frontier_edges > 48 * counts.frontier
    return long_rows and (crowded or not is_dense(counts, vertices))


@helper
def is_local(edges: Edges, order: Array, low: int, high: int) -> bool:
    """Whether most of a sample of the frontier's edges lead to nearby numbers."""
    near, reach = 0, len(edges.offsets) // 16
    for sample in range(_SAMPLES):
        vertex = u64(order[u64(low + (high - low) * sample // _SAMPLES)])
        start, stop = edges.offsets[vertex], edges.offsets[vertex + ONE]
        edge = u64(start + (stop - start) * (7 * sample % _SAMPLES) // _SAMPLES)  # out of step
        near += start == stop or abs(i64(edges.targets[edge]) - i64(vertex)) <= reach
    return 4 * near >= 3 * _SAMPLES


@helper
def is_predictable(edges: Edges, order: Array, counts: Counts) -> bool:
    """Whether the frontier is tiny, or is that of a flat lattice that is numbered in order."""
    size, total = counts.frontier, counts.frontier_edges
    if size < _FEW or not total:
        return True
    # The mean degree is just under a whole number, as at a rim, and the front is a thin one.
    if -total % size > size // 32 + 8 * (total <= 8 * size) or size * size > 32 * counts.visited:
        return False
    first, second = order[u64(counts.visited - size // 2)], order[u64(counts.visited - size // 4)]
    offsets, targets = edges.offsets, edges.targets
    return bool(first_step(offsets, targets, first) == first_step(offsets, targets, second))


@helper
def repays_sieve(counts: Counts, vertices: int) -> bool:
    """The limit of 16n keeps the sieve's time within a constant of what the level is charged."""
    few_edges = counts.frontier_edges < smaller(counts.unvisited_edges // 2, 16 * vertices)
    return few_edges and vertices <= MOST_VERTICES
