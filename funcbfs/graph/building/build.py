"""Sorted rows from edges, or from someone else's rows, on the active configuration's threads."""

import itertools

import numpy as np

from funcbfs import parallel
from funcbfs.array import bulk
from funcbfs.array.values import kernel_input, read_only
from funcbfs.checks import Array
from funcbfs.errors import InvalidValueError
from funcbfs.graph.building import kernels as building
from funcbfs.graph.building.block import BlockPlan
from funcbfs.graph.building.buckets import rows_by_buckets
from funcbfs.graph.building.row_kernels import copy_rows, drop_loops, new_owners
from funcbfs.graph.scan_index import (
    ScanIndex,
    fill_index,
    filled,
    frozen_index,
    in_pieces,
    indexed_at_once,
)
from funcbfs.graph.topology import Rows, Topology, require_room
from funcbfs.jit.hashing import KEY

MALFORMED_OFFSETS = "the matrix is malformed: indptr must rise from 0 to its entries"


def build_topology(vertices: int, tails: Array, heads: Array, directed: bool) -> Topology:
    """The graph with edges `tails[i] -> heads[i]`, which the caller has checked are in range."""
    require_room(vertices, len(tails) * (1 if directed else 2))
    tails, heads = _as_int32(tails), _as_int32(heads)
    if not directed:
        return Topology(_sorted_rows(vertices, tails, heads, mirrored=True))
    return Topology(_sorted_rows(vertices, tails, heads), _sorted_rows(vertices, heads, tails))


def directed_unless_symmetric(
    vertices: int, tails: Array, heads: Array, directed: bool | None
) -> Topology:
    if directed is not None:
        return build_topology(vertices, tails, heads, directed)
    require_room(vertices, len(tails))
    tails, heads = _as_int32(tails), _as_int32(heads)
    out, into = _sorted_rows(vertices, tails, heads), _sorted_rows(vertices, heads, tails)
    return Topology(out, None if all(map(np.array_equal, out, into)) else into)


def topology_from_rows(
    offsets: Array, given: Array, directed: bool | None, incoming: bool = False
) -> Topology:
    """The graph with someone else's rows, which are copied and checked."""
    vertices, arcs = len(offsets) - 1, max(min(int(offsets[-1]), len(given)), 0)
    require_room(vertices, arcs)
    layout = BlockPlan(vertices, arcs, 1, indexed := indexed_at_once(vertices, arcs))
    blank, (rows,) = layout.carve(layout.new_block(), arcs)
    index = blank if indexed else None
    rows.offsets[:] = offsets
    require_rising(rows.offsets, arcs)
    in_range, falls, loops, asymmetry = _copy_and_index(kernel_input(given[:arcs]), rows, index)
    if not in_range:
        raise InvalidValueError(f"the matrix has an index outside 0 to {vertices - 1}")
    symmetric = not asymmetry % 2**64
    if (falls or directed is False) and not symmetric:
        tails, heads = (rows.targets, _owners(rows)) if incoming else (_owners(rows), rows.targets)
        return directed_unless_symmetric(vertices, tails, heads, directed)
    if falls:
        rows = _sorted_rows(vertices, _owners(rows), rows.targets)
        return Topology(rows, rows if directed else None)
    if loops:
        drop_loops(*rows)
        rows = Rows(rows.offsets, rows.targets[: rows.offsets[-1]])
    out = into = rows
    if not symmetric:
        turned = _sorted_rows(vertices, rows.targets, _owners(rows), heads_ascend=True)
        out, into = (turned, rows) if incoming else (rows, turned)
    if index:
        index = filled(index, *into) if loops or into is not rows else frozen_index(index)
    return Topology(out, into if directed or not symmetric else None, index or False)


def require_rising(offsets: Array, entries: int) -> None:
    if offsets[0] != 0 or offsets[-1] > entries or (offsets[1:] < offsets[:-1]).any():
        raise InvalidValueError(MALFORMED_OFFSETS)


def _copy_and_index(
    given: Array, rows: Rows, index: ScanIndex | None
) -> tuple[bool, int, int, int]:
    """What `copy_rows` finds in all. Most matrices are then ready, so they are indexed too."""
    offsets, copied = read_only(rows.offsets), rows.targets.view(np.uint32)

    def piece(low: int, high: int) -> tuple[bool, int, int, int]:
        found = copy_rows(offsets, given, copied, new_owners(), KEY, low, high)
        if index:
            fill_index(index, *rows, low, high)
        return found

    in_range, falls, loops, asymmetry = zip(*in_pieces(piece, offsets), strict=True)
    return all(in_range), sum(falls), sum(loops), sum(asymmetry)


def _owners(rows: Rows) -> Array:
    vertices = np.arange(len(rows.offsets) - 1, dtype=np.int32)
    if _fits_in_cache(len(vertices), len(rows.targets)):
        return vertices.repeat(np.diff(rows.offsets))
    return bulk.repeat(vertices, rows.offsets)


def _as_int32(indices: Array) -> Array:
    if indices.dtype == np.int32 and indices.flags.c_contiguous:
        return indices
    out = np.empty(len(indices), np.int32)
    parts = [slice(*span) for span in itertools.pairwise(parallel.cuts(len(out), quick=True))]
    parallel.on_threads(np.copyto, [(out[part], indices[part], "unsafe") for part in parts])
    return out


def _fits_in_cache(vertices: int, arcs: int) -> bool:
    return vertices + arcs <= 8 * parallel.GRAIN.get()


def _sorted_rows(
    vertices: int, tails: Array, heads: Array, mirrored: bool = False, heads_ascend: bool = False
) -> Rows:
    """Of these arcs, and of their reverses if `mirrored`. Without loops or repeats."""
    arcs = len(tails) * (2 if mirrored else 1)
    if not _fits_in_cache(vertices, arcs):
        lists = [(tails, heads), (heads, tails)] if mirrored else [(tails, heads)]
        offsets, targets = rows_by_buckets(vertices, lists, heads_ascend)
    else:
        offsets, targets = np.empty(vertices + 1, np.int64), np.empty(arcs, np.int32)
        ends = read_only(tails.view(np.uint32)), read_only(heads.view(np.uint32))
        room = np.zeros((2, vertices), np.uint32), np.empty(arcs, np.uint32)
        building.sort_directly(*ends, mirrored, offsets, targets, *room)
    kept = targets[: offsets[-1]]
    return Rows(offsets, kept if 8 * len(kept) > 7 * arcs else kept.copy())
