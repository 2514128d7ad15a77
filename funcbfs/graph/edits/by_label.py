"""From the labels that an edit names to indices, and the edits that change the vertices."""

from typing import Any

import numpy as np

from funcbfs.array.values import as_values, objects
from funcbfs.checks import Array
from funcbfs.errors import InvalidTypeError, InvalidValueError, UnknownVertexError
from funcbfs.graph.building.build import build_topology
from funcbfs.graph.edits.version import Version
from funcbfs.graph.inputs.convert import as_pair, endpoints, is_table
from funcbfs.graph.inputs.frames import as_objects
from funcbfs.graph.inputs.matrices import Parts
from funcbfs.graph.inputs.networkx import is_networkx
from funcbfs.graph.labels import Labels, number_labels

_ADVICE = "with_vertices adds vertices"


def pairs_of(labels: Labels, pairs: Any, directed: bool) -> Array:
    """The indices of the ends, as an int64 array of shape (k, 2)."""
    ends: Array | list[Any]
    if type(pairs) is np.ndarray and pairs.shape[1:] == (2,):
        ends = pairs.reshape(-1)
    elif type(pairs) is not list and is_table(pairs):
        found = endpoints(pairs, None, directed)
        ends = (
            np.column_stack([*map(as_objects, found)]).ravel()
            if isinstance(found, tuple)
            else found
        )
    elif type(pairs) is list or _may_hold_pairs(pairs):
        ends = [end for at, pair in enumerate(pairs) for end in _ends_of(at, pair, directed)]
    else:
        raise InvalidTypeError(
            f"an edit takes a list of pairs of labels, not {pairs!r:.80}; {_ADVICE}"
        )
    return _indices(labels, ends).reshape(-1, 2)


def _may_hold_pairs(given: object) -> bool:
    """A dict or a whole graph would give its keys or its vertices, which may look like pairs."""
    return np.iterable(given) and not (isinstance(given, str | bytes | dict) or is_networkx(given))


def _ends_of(position: int, pair: Any, directed: bool) -> Any:
    if (ends := as_pair(pair, directed)) is not None:
        return ends
    raise InvalidValueError(
        f"edge {position} is {pair!r:.80}, which is not a pair of labels; write even one edge as "
        f"[(a, b)], and note that {_ADVICE}"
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


def more_labels(labels: Labels, names: Any) -> tuple[Labels, Array]:
    """All the labels, and where each of the old ones now stands."""
    if hasattr(names, "columns"):
        raise InvalidTypeError("a table is no vertex and no list of them; pass one of its columns")
    among_tuples = isinstance(names, tuple) and len(labels) and isinstance(labels.names[0], tuple)
    if isinstance(names, str | bytes) or not np.iterable(names) or among_tuples:
        names = [names]
    given = names.to_pylist() if hasattr(names, "to_pylist") else names
    old, new = labels.array, _as_mentions([name for name in given if labels.find(name) is None])
    if not len(new):
        return labels, np.arange(len(old))
    if old.dtype != new.dtype:
        old, new = old.astype(object), new.astype(object)
    joined, indices = number_labels(np.concatenate([old, new]))
    if len(joined) < len(old) + len(set(new.tolist())):
        raise InvalidValueError("True and False cannot label vertices beside 1 and 0")
    return joined, indices[: len(old)]


def _as_mentions(names: list[Any]) -> Array:
    return as_values(names) if set(map(type, names)) == {int} else objects(names)
