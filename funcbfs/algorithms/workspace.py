"""A graph and an open draft of the parents, in the unsigned form that the kernels take."""

from typing import NamedTuple

import numpy as np

from funcbfs.algorithms.direction import Counts, after_level
from funcbfs.checks import Array
from funcbfs.graph.topology import Topology
from funcbfs.kernels.bits import copy_bits, u64
from funcbfs.kernels.bottom_up import BLOCK_WORDS
from funcbfs.kernels.frontier import CURSORS, FILLED, count_edges
from funcbfs.kernels.jit import helper


class Edges(NamedTuple):
    offsets: Array
    targets: Array
    in_offsets: Array
    sources: Array
    heads: Array
    longer: Array
    directed: bool


class Workspace(NamedTuple):
    parents: Array
    order: Array
    visited: Array
    spare: Array


def edges_of(topology: Topology) -> Edges:
    out, into, index = topology.out_rows, topology.in_rows, topology.scan_index
    targets, sources = out.targets.view(np.uint32), into.targets.view(np.uint32)
    return Edges(out.offsets, targets, into.offsets, sources, *index, topology.directed)


def edges_at(topology: Topology, order: Array, low: int, high: int) -> tuple[int, int]:
    """The out-edges and the in-edges of the vertices `order[low:high]`."""
    span = (order, u64(low), u64(high))
    out_edges = count_edges(topology.out_rows.offsets, *span)
    if not topology.directed:
        return out_edges, out_edges
    return out_edges, count_edges(topology.in_rows.offsets, *span)


def new_pending(vertices: int) -> Array:
    """Room for one thread's block of a bottom-up scan."""
    return np.empty(min(vertices, 64 * BLOCK_WORDS), np.uint32)


def new_cursors(counts: Counts) -> Array:
    cursors = np.zeros(CURSORS, np.int64)
    cursors[FILLED] = counts.visited
    return cursors


@helper
def after_scan(
    edges: Edges, counts: Counts, space: Workspace, cursors: Array, probes: int, wasted: int
) -> Counts:
    """Finish a bottom-up level once all its blocks are scanned."""
    copy_bits(space.spare, space.visited)
    discovered = int(cursors[FILLED]) - counts.visited
    # Whoever stays unvisited has just scanned its whole row, so `wasted` is their in-edges.
    out_edges = in_edges = counts.unvisited_edges - wasted
    if edges.directed:
        ends = u64(counts.visited), u64(counts.visited + discovered)
        out_edges = count_edges(edges.offsets, space.order, *ends)
    return after_level(counts, discovered, out_edges, in_edges, len(space.visited) + probes)
