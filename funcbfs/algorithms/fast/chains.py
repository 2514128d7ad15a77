"""A run of levels that only move along chains, as one row of the tally."""

from __future__ import annotations

from funcbfs.algorithms.fast.direction import SWITCHING, Policy, goes_bottom_up
from funcbfs.algorithms.fast.tally import DOWN, Row
from funcbfs.algorithms.kernels.chains import MOST_CHAINS, follow_chains
from funcbfs.jit.bits import u64
from funcbfs.run.counts import Counts
from funcbfs.run.frontier import Edges, Workspace


def chain_levels(
    edges: Edges, space: Workspace, counts: Counts, policy: Policy, last_depth: int
) -> tuple[Counts, Row] | None:
    """The levels that only move the frontier along chains, if any come next.

    A narrow frontier that does not grow never turns bottom-up, so the policy is asked once.
    """
    vertices, width = len(space.parents), counts.frontier
    weighed = counts.visited - counts.weighed if policy.mode == SWITCHING else 0
    if (
        weighed > width
        or width > MOST_CHAINS
        or (policy.mode == SWITCHING and width >= vertices / policy.beta)
        or goes_bottom_up(policy, counts, vertices, len(edges.targets))
    ):
        return None
    frontier = u64(counts.visited - width), u64(counts.visited)
    levels, in_edges = follow_chains(edges, space, *frontier, last_depth - counts.depth)
    if not levels:
        return None
    visited = counts.visited + levels * width
    after = counts._replace(
        depth=counts.depth + levels,
        visited=visited,
        last_frontier=width,
        was_bottom_up=0,
        weighed=counts.weighed + levels * weighed,
        summed=visited,
        unvisited_edges=counts.unvisited_edges - in_edges,
    )
    return after, Row(DOWN, width, counts.frontier_edges, width, width, 0, weighed, levels)
