"""From the forms in which users hold a graph to checked edges and labels."""

import itertools
import numbers
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from funcbfs.array.values import as_values, objects
from funcbfs.checks import Array, flag, whole_number
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.graph.labels import Labels, number_labels
from funcbfs.graph.topology import MAX_VERTICES, Topology, build_topology, require_room

Parts = tuple[Topology, Labels]


def from_edges(pairs: Any, directed: bool, num_vertices: int | None, relabel: bool) -> Parts:
    ends = _endpoints(pairs)
    if num_vertices is not None:
        num_vertices = whole_number(num_vertices, "num_vertices")
    if flag(relabel, "relabel") or not _all_numbers(ends):
        labels, indices = number_labels(_as_labels(ends))
        if num_vertices not in (None, len(labels)):
            raise InvalidValueError(
                f"num_vertices is {num_vertices}, but the edges name {len(labels)} labels; "
                "Graph.from_adjacency can add labelled vertices that have no edge"
            )
    else:
        indices, vertices = _as_indices(ends, num_vertices)
        labels = Labels(range(vertices))
    directed = flag(directed, "directed")
    return build_topology(len(labels), indices[0::2], indices[1::2], directed), labels


def _endpoints(pairs: Any) -> Array:
    """Tail, head, tail, head and so on."""
    if hasattr(pairs, "__array__") and np.ndim(pairs) == 2:
        table = np.asarray(pairs)
        if table.shape[1] != 2:
            raise InvalidValueError(f"an array of edges needs shape (m, 2), not {table.shape}")
        return table.reshape(-1)
    if not isinstance(pairs, Iterable) or isinstance(pairs, str | bytes):
        raise InvalidTypeError(f"edges must be an iterable of pairs, not {type(pairs).__name__}")
    ends: list[Any] = []
    for position, pair in enumerate(pairs):
        try:
            tail, head = list(
                pair[:0] if isinstance(pair, str | bytes) else pair
            )  # "ab" is no pair
        except (TypeError, ValueError):
            raise InvalidValueError(f"edge {position} is {pair!r}, which is not a pair") from None
        ends += tail, head
    return as_values(ends)


def _all_numbers(ends: Array) -> bool:
    if ends.dtype.kind == "O":
        return all(isinstance(end, numbers.Real) for end in ends)
    return ends.dtype.kind in "iuf"


def _as_labels(ends: Array) -> Array:
    if ends.dtype.kind == "f" and (np.abs(ends) < 2**53).all() and (ends % 1 == 0).all():
        return ends.astype(np.int64)
    return ends if ends.dtype.kind in "iu" else ends.astype(object, copy=False)


def _as_indices(ends: Array, vertices: int | None) -> tuple[Array, int]:
    advice = "pass relabel=True to use ids as labels"
    if ends.dtype.kind not in "iu":
        with np.errstate(invalid="ignore"):
            fractional = ends % 1 != 0
        if fractional.any():
            raise InvalidValueError(f"vertex id {ends[fractional][0]} is not an integer; {advice}")
    low, high = (int(ends.min()), int(ends.max())) if len(ends) else (0, -1)
    if low < 0:
        raise InvalidValueError(f"vertex id {low} is negative; {advice}")
    if vertices is not None and high >= vertices:
        raise InvalidValueError(f"vertex id {high} is out of range for {vertices} vertices")
    if high >= MAX_VERTICES:
        raise InvalidValueError(f"vertex id {high} is too large for an index; {advice}")
    vertices = high + 1 if vertices is None else vertices
    require_room(vertices, len(ends))
    return ends.astype(np.int32, copy=False), vertices


def from_adjacency(rows: Any, directed: bool | None) -> Parts:
    if not isinstance(rows, Iterable) or isinstance(rows, str | bytes | Set):
        raise InvalidTypeError(f"expected a list or dict of rows, not {type(rows).__name__}")
    keyed = isinstance(rows, Mapping)
    owners, lengths, targets = [], [], []
    for owner, row in rows.items() if isinstance(rows, Mapping) else enumerate(rows):
        if not isinstance(row, Iterable) or isinstance(row, str | bytes):
            raise InvalidTypeError(f"the neighbours of {owner!r} must be a list, not {row!r}")
        neighbours = list(row)
        owners.append(owner)
        lengths.append(len(neighbours))
        targets += neighbours
    if keyed:
        labels, indices = number_labels(objects(owners + targets))
        tails, heads = indices[: len(owners)], indices[len(owners) :]
    else:
        ends = as_values(targets)
        if not _all_numbers(ends):
            raise InvalidTypeError("a list of rows holds indices; use a dict for labelled vertices")
        labels, tails = Labels(range(len(owners))), np.arange(len(owners))
        heads, _ = _as_indices(ends, len(owners))
    tails = np.repeat(tails, np.array(lengths, np.int64))
    return directed_unless_symmetric(len(labels), tails, heads, directed), labels


def from_scipy(matrix: Any, directed: bool | None) -> Parts:
    import scipy.sparse

    if not scipy.sparse.issparse(matrix):
        raise InvalidTypeError(f"expected a SciPy sparse matrix, not {type(matrix).__name__}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InvalidValueError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    vertices = int(matrix.shape[0])
    require_room(vertices, 0)
    tails, heads = _stored_entries(matrix)
    if len(tails) != len(heads):
        raise InvalidValueError("the matrix is malformed: its index arrays differ in length")
    for side in (tails, heads):
        if len(side) and not 0 <= side.min() <= side.max() < vertices:
            raise InvalidValueError(f"the matrix has an index outside 0 to {vertices - 1}")
    return directed_unless_symmetric(vertices, tails, heads, directed), Labels(range(vertices))


def _stored_entries(matrix: Any) -> tuple[Array, Array]:
    if matrix.format not in ("csr", "csc", "bsr"):
        entries = matrix if matrix.format == "coo" else matrix.tocoo()
        return entries.row, entries.col
    # SciPy's own conversions trust these arrays, and crash on a matrix that was edited badly.
    starts, lengths = matrix.indptr, np.diff(matrix.indptr)
    if not len(starts) or starts[0] != 0 or (lengths < 0).any() or starts[-1] > len(matrix.indices):
        raise InvalidValueError("the matrix is malformed: indptr must rise from 0 to its entries")
    major = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
    minor = matrix.indices[: starts[-1]]
    if matrix.format == "bsr" and matrix.blocksize != (1, 1):
        # Zeros that fill out a block are padding, as SciPy takes those in a diagonal to be.
        block, down, across = np.nonzero(matrix.data[: len(minor)])
        major = major[block].astype(np.int64) * matrix.blocksize[0] + down
        minor = minor[block].astype(np.int64) * matrix.blocksize[1] + across
    return (minor, major) if matrix.format == "csc" else (major, minor)


def directed_unless_symmetric(
    vertices: int, tails: Array, heads: Array, directed: bool | None
) -> Topology:
    if directed is not None:
        return build_topology(vertices, tails, heads, flag(directed, "directed"))
    topology = build_topology(vertices, tails, heads, directed=True)
    if all(map(np.array_equal, topology.out_rows, topology.in_rows)):
        return Topology(topology.out_rows)
    return topology


def from_networkx(graph: Any) -> Parts:
    if not all(hasattr(graph, name) for name in ("is_directed", "nodes", "adjacency")):
        raise InvalidTypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    nodes = list(graph.nodes)
    labels, indices = number_labels(objects([*nodes, *itertools.chain(*graph.edges())]))
    ends = indices[len(nodes) :]
    return build_topology(len(labels), ends[0::2], ends[1::2], graph.is_directed()), labels
