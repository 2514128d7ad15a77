"""From edges and lists of neighbours to checked rows and labels."""

import contextlib
import itertools
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.array.values import as_values, objects
from funcbfs.checks import Array, flag, optional_flag, whole_number
from funcbfs.errors import InvalidTypeError, InvalidValueError, doubt
from funcbfs.graph.building.build import build_topology, directed_unless_symmetric
from funcbfs.graph.inputs import mix_ups
from funcbfs.graph.inputs.frames import (
    Frame,
    as_objects,
    checked_columns,
    ends_of,
    library_of,
    position_of,
)
from funcbfs.graph.inputs.matrices import Parts
from funcbfs.graph.labels import Labels, number_labels
from funcbfs.graph.labels.strings import number_strings
from funcbfs.graph.labels.values import is_missing, plain_label, plain_labels
from funcbfs.graph.topology import MAX_VERTICES, require_room

_IN_CACHE = 1 << 16  # items


def from_edges(
    pairs: Any,
    directed: bool,
    num_vertices: int | None,
    relabel: bool | None,
    columns: Any = None,
    allow_blank: bool = False,
) -> Parts:
    directed, relabel = flag(directed, "directed"), optional_flag(relabel, "relabel")
    if num_vertices is not None:
        num_vertices = whole_number(num_vertices, "num_vertices")
    ends = endpoints(pairs, checked_columns(columns), directed, flag(allow_blank, "allow_blank"))
    unasked = False
    if isinstance(ends, tuple):
        names, indices = number_strings([chunk for column in ends for chunk in column.chunks])
        labels, (tails, heads) = Labels(objects(names.to_pylist())), indices.reshape(2, -1)
    elif relabel or not _all_numbers(ends):
        labels, indices = number_labels(_as_labels(ends))
        mix_ups.check_numbers_beside_text(labels)
        tails, heads = indices[0::2], indices[1::2]
    else:
        unasked = relabel is None and num_vertices is None
        indices, num_vertices = _as_indices(ends, num_vertices)
        labels, tails, heads = Labels(range(num_vertices)), indices[0::2], indices[1::2]
    if num_vertices not in (None, len(labels)):
        raise InvalidValueError(
            f"num_vertices is {num_vertices}, but the edges name {len(labels)} labels; "
            "Graph.from_adjacency can add labelled vertices that have no edge"
        )
    if labels.find("") is not None:
        doubt("'' is read as one vertex; pass allow_blank=True if it means that there is none")
    topology = build_topology(len(labels), tails, heads, directed)
    if unasked:
        mix_ups.check_indices_are_used(topology, indices)
    return topology, labels


def endpoints(
    pairs: Any, columns: tuple[Any, Any] | None, directed: bool, allow_blank: bool = False
) -> Array | tuple[Any, Any]:
    """Tail, head, tail, head and so on; or two Arrow columns of strings."""
    mix_ups.refuse_other_graphs(pairs)
    if not columns and are_our_columns(pairs):
        pairs = np.column_stack([pairs["source"], pairs["target"]])
    mix_ups.check_for_dict(pairs)
    if getattr(pairs, "nlevels", 0) > 2:  # pandas' index of keyed edges, as OSMnx makes it
        pairs = pairs.to_frame(index=False)
    elif not columns and type(pairs).__module__ == "networkx.classes.reportviews":
        columns = (0, 1) if "Edge" in type(pairs).__name__ else None  # keys and data follow
    if is_table(pairs):
        table = pairs if library_of(pairs) else pairs.to_frame()
        frame = Frame(table, str(library_of(table))).with_index()
        chosen = ends_of(frame, columns, directed)
        if allow_blank:
            rows = zip(*map(frame.listed, chosen), strict=True)
            return endpoints(rows, None, directed, allow_blank)
        ends = _side_by_side(*map(frame.column, chosen))
        if not isinstance(ends, tuple) and ends.dtype.kind == "O":
            mix_ups.refuse_merged_instants(ends)
        return ends
    if hasattr(pairs, "__array__") and np.ndim(pairs) == 2:
        blanks = allow_blank and np.ma.is_masked(pairs)
        ends = _of_array(
            objects(pairs.ravel().tolist()).reshape(pairs.shape) if blanks else pairs, columns
        )
    elif isinstance(pairs, Iterable) and not isinstance(pairs, str | bytes):
        ends = as_values(
            [end for k, pair in enumerate(pairs) for end in _of_pair(k, pair, columns, directed)]
        )
    else:
        raise InvalidTypeError(f"edges must be an iterable of pairs, not {mix_ups.kind_of(pairs)}")
    return _present(_as_loops(ends) if allow_blank else ends, lambda at: f"edge {at // 2}")


def _as_loops(ends: Array) -> Array:
    """With each blank end replaced by the other, since a loop names a vertex and no edge."""
    if ends.dtype.kind in "iu":
        return ends
    listed = plain_labels(ends).tolist()
    blank = np.array(
        [e is None or is_missing(e) or (isinstance(e, str) and not e.strip()) for e in listed], bool
    )
    for row in np.flatnonzero(blank[0::2] & blank[1::2])[:1]:
        raise InvalidValueError(f"both ends of edge {row} are blank; drop such rows")
    filled = (listed[at] for at in np.arange(len(listed)) ^ blank)
    # pandas makes floats of a column of integers that has a blank.
    return as_values([int(e) if isinstance(e, float) and e.is_integer() else e for e in filled])


def are_our_columns(given: Any) -> bool:
    """As `Graph.to_columns` gives them. A dict of neighbours with those keys would hold lists."""
    if type(given) is not dict or given.keys() != {"source", "target"}:
        return False
    tails, heads = given.values()
    both = type(tails) is type(heads) is np.ndarray
    return both and tails.ndim == 1 and (tails.shape, tails.dtype) == (heads.shape, heads.dtype)


def is_table(given: Any) -> bool:
    """A frame, or the series of numbers that pandas' groupby makes, with the ends in its index."""
    grouped = getattr(getattr(given, "index", None), "nlevels", 0) > 1
    return bool(library_of(given)) or (grouped and given.dtype.kind != "O")


def _of_array(pairs: Any, columns: tuple[Any, Any] | None) -> Array:
    table = np.asarray(pairs)
    if np.ma.is_masked(pairs):
        raise InvalidValueError(f"edge {np.argwhere(pairs.mask)[0, 0]} has a masked end")
    if columns:
        return table[
            :, [position_of(column, list(range(table.shape[1]))) for column in columns]
        ].reshape(-1)
    if table.shape[1] != 2:
        rows, width = table.shape
        advice = (
            "pass its .T"
            if rows == 2
            else "use Graph.from_matrix for an adjacency matrix"
            if rows == width
            else "pass columns="
        )
        raise InvalidValueError(
            f"an array of edges needs shape (m, 2), not {table.shape}; {advice}"
        )
    return table.reshape(-1)


def as_pair(pair: Any, directed: bool) -> Sequence[Any] | None:
    """Its two items, or None if it has no such two."""
    if type(pair) in (tuple, list) and len(pair) == 2:
        return pair  # type: ignore[no-any-return]
    if type(pair) is tuple and len(pair) in (3, 4) and type(pair[-1]) is dict:
        return pair[:2]  # as NetworkX lists an edge with its data
    # "ab" is no pair, a record would give its keys, and a set has no first item.
    if isinstance(pair, str | bytes | Mapping) or (directed and isinstance(pair, Set)):
        return None
    try:
        tail, head = pair
    except (LookupError, TypeError, ValueError):
        return None
    return tail, head


def _of_pair(
    position: int, pair: Any, columns: tuple[Any, Any] | None, directed: bool
) -> Sequence[Any]:
    if not columns:
        if ends := as_pair(pair, directed):
            return ends
    elif not isinstance(pair, str | bytes):
        with contextlib.suppress(LookupError, TypeError, ValueError):
            return pair[columns[0]], pair[columns[1]]
    cause = (
        f"has no items {columns}"
        if columns
        else (
            "is not a pair; for longer rows and records pass columns=, and for a matrix use "
            "Graph.from_matrix"
        )
    )
    raise InvalidValueError(f"edge {position} is {pair!r:.80}, which {cause}")


def _side_by_side(tails: Any, heads: Any) -> Array | tuple[Any, Any]:
    kinds = {
        side.dtype.kind if isinstance(side, np.ndarray) else "string" for side in (tails, heads)
    }
    if kinds == {"string"} and len(tails):
        return tails, heads
    if kinds <= set("iuf"):
        for dtype in [tails.dtype] if tails.dtype == heads.dtype else [np.int64, np.uint64]:
            with contextlib.suppress(InvalidValueError):
                return np.column_stack([as_values(side, dtype) for side in (tails, heads)]).reshape(
                    -1
                )
    return np.column_stack([as_objects(tails), as_objects(heads)]).reshape(-1)


def _present(ends: Array, place: Callable[[int], str]) -> Array:
    """`ends`, with dates as objects, once none is found missing."""
    missing = None
    if ends.dtype.kind in "fcmM":
        missing = np.flatnonzero(np.isnan(ends))
    elif ends.dtype.kind == "O" and not (kinds := set(map(type, ends))) <= {str, int, tuple}:
        missing = np.flatnonzero(list(map(is_missing, ends)))
        if type(None) in kinds:
            at = next(at for at, end in enumerate(ends) if end is None)
            doubt(
                f"{place(at)} has None as an end, which is read as one vertex; drop such "
                "edges if it means a missing value, or pass allow_blank=True"
            )
        mix_ups.refuse_merged_instants(ends)
        if kinds & {np.datetime64, np.timedelta64}:
            ends = objects(list(map(plain_label, ends)))
    if missing is not None and len(missing):
        raise InvalidValueError(
            f"{place(missing[0])} has a missing end (NaN, NaT or NA), which is not an integer "
            "or a label; pass allow_blank=True to keep the other end"
        )
    return plain_labels(ends)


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
    low, high = _extremes(ends) if len(ends) else (0, -1)
    if low < 0:
        raise InvalidValueError(f"vertex id {low} is negative; {advice}")
    if vertices is not None and high >= vertices:
        raise InvalidValueError(f"vertex id {high} is out of range for {vertices} vertices")
    if high >= MAX_VERTICES:
        raise InvalidValueError(f"vertex id {high} is too large for an index; {advice}")
    vertices = high + 1 if vertices is None else vertices
    require_room(vertices, len(ends))
    return ends if ends.dtype.kind in "iu" else ends.astype(np.int32), vertices


def _extremes(ends: Array) -> tuple[int, int]:
    def of_share(low: int, high: int) -> tuple[int, int]:
        parts = [ends[at : min(at + _IN_CACHE, high)] for at in range(low, high, _IN_CACHE)]
        lows, highs = zip(*((part.min(), part.max()) for part in parts), strict=True)
        return int(min(lows)), int(max(highs))

    if len(ends) <= _IN_CACHE:
        return int(ends.min()), int(ends.max())
    cuts = parallel.cuts(len(ends), quick=True)
    spans = [span for span in itertools.pairwise(cuts) if span[0] < span[1]]
    lows, highs = zip(*parallel.on_threads(of_share, spans), strict=True)
    return min(lows), max(highs)


def from_adjacency(rows: Any, directed: bool | None) -> Parts:
    mix_ups.refuse_other_graphs(rows)
    if library_of(rows):
        raise InvalidTypeError(
            "a table is no list of rows; use Graph.from_matrix or Graph.from_edges"
        )
    if not isinstance(rows, Iterable) or isinstance(rows, str | bytes | Set):
        raise InvalidTypeError(f"expected a list or dict of rows, not {mix_ups.kind_of(rows)}")
    keyed = hasattr(rows, "items")  # a dict, or a pandas Series
    owners, lengths, targets, zeros = [], [], [], False
    for owner, row in rows.items() if hasattr(rows, "items") else enumerate(rows):
        if not isinstance(row, Iterable) or isinstance(row, str | bytes):
            raise InvalidTypeError(f"the neighbours of {owner!r} must be a list, not {row!r}")
        neighbours = list(row)
        zeros = zeros or (
            isinstance(row, Mapping)
            and any(type(v) in (int, float, bool) and not v for v in row.values())
        )
        owners.append(owner)
        lengths.append(len(neighbours))
        targets += neighbours
    if len(owners) > 1 and set(lengths) == {len(owners)}:
        mix_ups.check_for_matrix(targets, len(owners), zeros)
    if keyed:
        ends = np.cumsum(lengths)
        found = _present(
            objects(targets), lambda at: f"the row of {owners[ends.searchsorted(at, 'right')]!r}"
        )
        labels, indices = number_labels(np.concatenate([objects(owners), found]))
        mix_ups.check_numbers_beside_text(labels)
        tails, heads = indices[: len(owners)], indices[len(owners) :]
    else:
        ends = as_values(targets)
        if not _all_numbers(ends):
            raise InvalidTypeError("a list of rows holds indices; use a dict for labelled vertices")
        labels, tails = Labels(range(len(owners))), np.arange(len(owners))
        heads, _ = _as_indices(ends, len(owners))
    tails = np.repeat(tails, np.array(lengths, np.int64))
    return directed_unless_symmetric(
        len(labels), tails, heads, optional_flag(directed, "directed")
    ), labels
