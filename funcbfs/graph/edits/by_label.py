"""From the labels that an edit names to indices, and the edits that change the vertices."""

from itertools import starmap
from typing import Any

import numpy as np

from funcbfs.array import bulk
from funcbfs.array.values import as_values, objects
from funcbfs.checks import Array
from funcbfs.errors import InvalidTypeError, InvalidValueError, UnknownVertexError, doubt
from funcbfs.graph.building.build import build_topology
from funcbfs.graph.edits.version import Version
from funcbfs.graph.inputs.convert import are_our_columns, as_pair, endpoints, is_table
from funcbfs.graph.inputs.frames import as_objects, checked_columns
from funcbfs.graph.inputs.matrices import Parts
from funcbfs.graph.inputs.mix_ups import check_numbers_beside_text
from funcbfs.graph.inputs.networkx import is_networkx
from funcbfs.graph.labels import Labels, number_labels
from funcbfs.graph.topology import Rows, Topology, require_room

_SAMPLED = 64  # pairs
_ADVICE = "with_vertices adds vertices"


def pairs_of(labels: Labels, pairs: Any, directed: bool, columns: Any = None) -> Array:
    """The indices of the ends, as an int64 array of shape (k, 2)."""
    ends: Array | list[Any]
    if type(pairs) in (list, tuple) and columns is None:  # the commonest edit, of a few edges
        ends = [end for at, pair in enumerate(pairs) for end in _ends_of(at, pair, directed)]
    elif not _may_hold_pairs(pairs):
        raise InvalidTypeError(
            f"an edit takes a list of pairs of labels, not {pairs!r:.80}; {_ADVICE}"
        )
    elif isinstance(found := endpoints(pairs, checked_columns(columns), directed), tuple):
        ends = np.column_stack([*map(as_objects, found)]).ravel()
    else:
        ends = found
    return _indices(labels, ends).reshape(-1, 2)


def _may_hold_pairs(given: Any) -> bool:
    """A whole graph or a dict of rows would give its vertices."""
    if isinstance(given, dict):
        return are_our_columns(given) or all(isinstance(key, tuple) for key in given)
    whole = isinstance(given, str | bytes) or is_networkx(given)
    return is_table(given) or (np.iterable(given) and not whole)


def _ends_of(position: int, pair: Any, directed: bool) -> Any:
    if (ends := as_pair(pair, directed)) is not None:
        return ends
    raise InvalidValueError(
        f"edge {position} is {pair!r:.80}, which is not a pair of labels; write even one edge as "
        f"[(a, b)], pass columns= for longer rows, and note that {_ADVICE}"
    )


def check_for_indices(version: Version, given: Any, pairs: Array) -> None:
    """Rows of `edges()` are int32, as labels never are. `pairs` is `given`, read as labels."""
    rows = given[0] if type(given) is list and given else given
    if type(rows) is not np.ndarray or rows.dtype != np.int32:
        return
    if np.shape(given) != pairs.shape or np.array_equal(given, pairs):
        return
    step = len(pairs) // _SAMPLED + 1
    by_index, by_label = (
        all(starmap(version.has_arc, np.asarray(ends)[::step].tolist())) for ends in (given, pairs)
    )
    if by_index and not by_label:
        doubt(
            "these pairs are edges only as indices, which edges() gives, but an edit takes labels; "
            "pass keys of by_edge(...), or rows of to_columns()"
        )


def _indices(labels: Labels, names: Array | list[Any]) -> Array:
    try:
        return labels.indices(names)
    except UnknownVertexError as error:
        raise _with_advice(error) from None


def _with_advice(error: UnknownVertexError) -> UnknownVertexError:
    return UnknownVertexError(f"{error}; {_ADVICE}")


def vertices_of(labels: Labels, names: object) -> Array:
    """The distinct indices, ascending, of one label or of several."""
    try:
        return labels.distinct(names)
    except UnknownVertexError as error:
        raise _with_advice(error) from None


def subgraph(version: Version, labels: Labels, names: object) -> Parts:
    vertices = vertices_of(labels, names)
    arcs = version.arcs_from(vertices)
    places = vertices.searchsorted(arcs)
    inside = vertices.take(places[:, 1], mode="clip") == arcs[:, 1]
    # Labels of mixed kinds may sort another way once some are gone.
    kept, indices = number_labels(_as_mentions(labels.of(vertices)))
    tails, heads = indices[places[inside].T]
    return build_topology(len(kept), tails, heads, version.directed), kept


def with_vertices(version: Version, labels: Labels, names: object) -> Parts | None:
    """None if no label is new."""
    new = _new_labels(labels, names)
    if not len(new):
        return None
    joined, places = labels.grown(new)
    if len(joined) < len(labels) + len(new):
        raise InvalidValueError("True and False cannot label vertices beside 1 and 0")
    check_numbers_beside_text(joined, labels)
    old = version.flat()
    if (places[1:] > places[:-1]).all():
        incoming = _spread(old.in_rows, places, len(joined)) if old.directed else None
        return Topology(_spread(old.out_rows, places, len(joined)), incoming, index=False), joined
    offsets, targets = old.out_rows
    tails = places.repeat(np.diff(offsets))
    return build_topology(len(joined), tails, places[targets], old.directed), joined


def _new_labels(labels: Labels, names: Any) -> Labels:
    given = labels.several(names)
    unclear = given is names and isinstance(names, tuple | frozenset) and labels.kind is None
    if unclear and type(names) in set(map(type, labels.array)):
        doubt(f"{names!r:.80} is read as several vertices; to add it as one, put it in a list")
    if isinstance(given, range):
        require_room(max((given.stop - given.start) // given.step, 0), 0)
        given = as_values(given)
    if labels.kind is int and type(given) is np.ndarray and given.dtype.kind == "i":
        listed = number_labels(as_values(given))[0]
        return number_labels(listed.array[listed.places_in(labels) < 0])[0]
    unknown = [name for name in given if labels.find(name) is None]
    return number_labels(_as_mentions(unknown))[0]


def _spread(rows: Rows, places: Array, vertices: int) -> Rows:
    """The same rows, where the old vertices keep their order at `places` among the new."""
    offsets = np.zeros(vertices + 1, np.int64)
    offsets[1:][places] = rows.offsets[1:]
    np.maximum.accumulate(offsets, out=offsets)
    moved = len(places) and places[-1] >= len(places)
    # Rows that may lie in a file are copied even if none has moved.
    return Rows(offsets, bulk.gather(places, rows.targets) if moved else rows.targets.copy())


def _as_mentions(names: list[Any]) -> Array:
    return as_values(names) if set(map(type, names)) == {int} else objects(names)
