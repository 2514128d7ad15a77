"""From sparse and dense adjacency matrices."""

import numbers
import sys
from typing import Any

import numpy as np

from funcbfs.array.values import INDEX_TYPES, objects
from funcbfs.checks import Array, optional_flag
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.graph.building.build import (
    MALFORMED_OFFSETS,
    directed_unless_symmetric,
    require_rising,
    topology_from_rows,
)
from funcbfs.graph.inputs.frames import Frame, as_objects, library_of
from funcbfs.graph.labels import Labels, number_labels
from funcbfs.graph.labels.values import plain_label
from funcbfs.graph.topology import Topology, require_room
from funcbfs.tables.matrix import matched

Parts = tuple[Topology, Labels]


def from_scipy(matrix: Any, directed: bool | None) -> Parts:
    if not is_sparse(matrix):
        raise InvalidTypeError(
            f"expected a SciPy sparse matrix, not {type(matrix).__name__}; Graph.from_matrix "
            "takes a dense one"
        )
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InvalidValueError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    vertices, directed = int(matrix.shape[0]), optional_flag(directed, "directed")
    require_room(vertices, 0)
    if matrix.format in ("csr", "csc"):
        rows = _row_offsets(matrix, vertices), _index_array(matrix.indices)
        return topology_from_rows(*rows, directed, matrix.format == "csc"), Labels(range(vertices))
    tails, heads = map(_index_array, _stored_entries(matrix))
    if len(tails) != len(heads):
        raise InvalidValueError("the matrix is malformed: its index arrays differ in length")
    for side in (tails, heads):
        if len(side) and not 0 <= side.min() <= side.max() < vertices:
            raise InvalidValueError(f"the matrix has an index outside 0 to {vertices - 1}")
    return directed_unless_symmetric(vertices, tails, heads, directed), Labels(range(vertices))


def is_sparse(matrix: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")  # whoever holds such a matrix has imported it
    return sparse is not None and bool(sparse.issparse(matrix))


def _index_array(indices: Any) -> Array:
    array = np.asarray(indices)
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise InvalidValueError("the matrix is malformed: its indices must be a list of integers")
    return array if array.dtype in INDEX_TYPES else array.astype(np.int64)


def _row_offsets(matrix: Any, rows: int) -> Array:
    offsets = _index_array(matrix.indptr)
    if len(offsets) != rows + 1:
        raise InvalidValueError(MALFORMED_OFFSETS)
    return offsets


def _stored_entries(matrix: Any) -> tuple[Array, Array]:
    if matrix.format != "bsr":
        entries = matrix if matrix.format == "coo" else matrix.tocoo()
        return entries.row, entries.col
    offsets = _row_offsets(matrix, matrix.shape[0] // matrix.blocksize[0])
    require_rising(offsets, len(matrix.indices))  # SciPy's own conversions would crash
    major = np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))
    minor = matrix.indices[: offsets[-1]]
    if matrix.blocksize != (1, 1):
        # Zeros that fill out a block are padding, as SciPy takes those in a diagonal to be.
        block, down, across = np.nonzero(matrix.data[: len(minor)])
        major = major[block].astype(np.int64) * matrix.blocksize[0] + down
        minor = minor[block].astype(np.int64) * matrix.blocksize[1] + across
    return major, minor


def from_matrix(matrix: Any, directed: bool | None) -> Parts:
    if is_sparse(matrix):
        return from_scipy(matrix, directed)
    if library := library_of(matrix):
        return _from_frame(Frame(matrix, library), optional_flag(directed, "directed"))
    try:
        cells = np.asarray(np.ma.filled(matrix, 0))
    except ValueError:
        raise InvalidValueError(
            "an adjacency matrix must have rows of one length; Graph.from_adjacency takes "
            "lists of neighbours"
        ) from None
    if cells.ndim != 2 or cells.shape[0] != cells.shape[1]:
        raise InvalidValueError(f"an adjacency matrix must be square, not of shape {cells.shape}")
    tails, heads = _edges_in(cells, "")
    return directed_unless_symmetric(
        len(cells), tails, heads, optional_flag(directed, "directed")
    ), Labels(range(len(cells)))


def _edges_in(cells: Array, column: str) -> tuple[Array, ...]:
    if cells.dtype.kind == "O":
        numeric = all(isinstance(cell, numbers.Number | np.bool_) for cell in cells.flat)
        cells = cells.astype(complex) if numeric else cells
    if cells.dtype.kind not in "biufc":
        raise InvalidTypeError(f"an adjacency matrix must hold numbers, not {cells.dtype}{column}")
    if cells.dtype.kind in "fc" and not np.isfinite(cells).all():
        at = np.argwhere(~np.isfinite(cells))[0].tolist()
        raise InvalidValueError(
            f"cell {at}{column} is {cells[tuple(at)]}, which may or may not mean an edge; "
            "make it 0 or 1"
        )
    return np.nonzero(cells)


def _from_frame(frame: Frame, directed: bool | None) -> Parts:
    """Rows are named by pandas' index, by one more column in front, or as the columns are."""
    size, names = len(frame.table), frame.names
    first = len(names) - size
    if first not in (0, 1):
        raise InvalidValueError(
            f"an adjacency matrix must be square, not of shape {(size, len(names))}"
        )
    rows = (
        as_objects(frame.column(0)).tolist()
        if first
        else list(getattr(frame.table, "index", names))
    )
    rows, columns = matched(list(map(plain_label, rows)), list(map(plain_label, names[first:])))
    labels, indices = number_labels(objects([*rows, *columns]))
    if len(labels) != size or len(set(rows)) < size or len(set(columns)) < size:
        raise InvalidValueError(
            "the rows and the columns must name the same vertices once each, unlike "
            f"{rows[:5]} and {columns[:5]}"
        )
    found = [np.empty(0, np.int64)]
    for k in range(first, len(names)):
        cells = frame.column(k)
        found += _edges_in(
            cells if isinstance(cells, np.ndarray) else as_objects(cells),
            f" in column {names[k]!r}",
        )
    heads = indices[size:].repeat([len(tails) for tails in found[1:]]) if size else indices
    return directed_unless_symmetric(size, indices[np.concatenate(found)], heads, directed), labels
