"""What users call vertices, and the way from those names to indices and back."""

from __future__ import annotations

import bisect
import contextlib
import datetime
import itertools
import weakref
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from funcbfs.array.values import as_values, objects, read_only
from funcbfs.checks import Array, frozen
from funcbfs.errors import InvalidTypeError, InvalidValueError, UnknownVertexError
from funcbfs.graph.labels.ids import code_ids
from funcbfs.graph.labels.values import as_integer, in_order, is_missing, plain_label, plain_labels
from funcbfs.jit.hashing import KEY
from funcbfs.lazy import lazy

_SHOWN = 3
_FEWEST_HASHED = 500  # ids
_PLAIN_TYPES = (str, int, float, tuple, frozenset, range, type(None))
_AT_A_TIME = 1 << 16  # labels
_ONE_BY_ONE = 16  # labels, up to which NumPy's calls cost more than they save


class Labels:
    """Distinct labels in sorted order: a `range`, an integer array or an object array."""

    _grown_from: tuple[weakref.ref[Labels], Array] | None = None  # with the indices of the new ones

    def __init__(self, names: range | Array) -> None:
        self.names = names if isinstance(names, range) else frozen(names)

    def __len__(self) -> int:
        return len(self.names)

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.names,)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Labels):
            return NotImplemented
        if isinstance(self.names, range) and isinstance(other.names, range):
            return self.names == other.names
        return np.array_equal(self.array, other.array)

    @lazy
    def array(self) -> Array:
        if isinstance(self.names, range):
            return frozen(np.arange(len(self.names), dtype=np.int64) + self.names.start)
        return self.names

    @lazy
    def _positions(self) -> dict[Hashable, int]:
        return {name: index for index, name in enumerate(self.array.tolist())}

    def of(self, indices: Any) -> list[Any]:
        """The labels of `indices`, as Python values."""
        labels: list[Any] = self.column(indices).tolist()
        return labels

    def column(self, indices: Any) -> Array:
        """The labels of `indices`, as a new array."""
        indices, names = np.asarray(indices, np.int64), self.names
        found: Array = indices + names.start if isinstance(names, range) else names[indices]
        return found

    @property
    def kind(self) -> type | None:
        """`int` or `str`, if all are of that type. Other types would sort before or after them."""
        names = self.names
        if isinstance(names, range) or names.dtype == np.int64:
            return int
        return str if len(names) and type(names[0]) is type(names[-1]) is str else None

    def find(self, label: object) -> int | None:
        """The index of `label`, or None."""
        names = self.names
        if type(label) is int and type(names) is range:
            return label - names.start if label in names else None
        if not isinstance(names, range) and names.dtype.kind == "O":
            return self._find_object(plain_label(label))
        number = as_integer(label)
        if number is None or not len(names) or not int(names[0]) <= number <= int(names[-1]):
            return None
        if isinstance(names, range):
            return number - names.start
        index = int(names.searchsorted(names.dtype.type(number)))
        return index if int(names[index]) == number else None

    def _find_object(self, label: object) -> int | None:
        if not isinstance(label, Hashable):
            return None
        # A few look-ups among names need not index them all.
        if "_positions" not in vars(self) and self.kind is str and type(label) in _PLAIN_TYPES:
            if type(label) is not str:
                return None
            at = bisect.bisect_left(names := self.array, label)
            return at if at < len(names) and names[at] == label else None
        try:
            index = self._positions.get(label)
        except TypeError:  # unhashable
            return None
        if index is None and type(label) is datetime.date:  # NumPy's dates are their midnights
            return self._positions.get(datetime.datetime.combine(label, datetime.time()))
        if (
            index is None
            and isinstance(label, datetime.datetime)
            and label.timetz() == datetime.time()
        ):
            return self._positions.get(label.date())
        # True equals 1, but a flag is not that vertex.
        return (
            None
            if index is not None and isinstance(label, bool) and self.names[index] is not label
            else index
        )

    def index(self, label: object) -> int:
        index = self.find(label)
        if index is None:
            shown = plain_label(label)
            if isinstance(shown, bool):
                raise UnknownVertexError(
                    f"{shown} is not a vertex of this graph; for a Boolean mask, pass "
                    "graph.labels[mask]"
                )
            raise UnknownVertexError(f"{shown!r} is not a vertex of this graph; {self._hint()}")
        return index

    def indices(self, names: Array | list[Any]) -> Array:
        """The int64 index of each label in a list or a flat array."""
        if len(names) > _ONE_BY_ONE and (found := self._integers_at_once(names)) is not None:
            return found
        listed = names if isinstance(names, list) else plain_labels(names).tolist()
        if self.kind is str and len(listed) * len(self).bit_length() > len(self):
            with contextlib.suppress(KeyError, TypeError):  # which `index` will explain
                return np.fromiter(map(self._positions.__getitem__, listed), np.int64, len(listed))
        return np.array([self.index(name) for name in listed], np.int64)

    def _integers_at_once(self, names: Array | list[Any]) -> Array | None:
        """The indices, if all the names and all the labels are integers and none is unknown."""
        if isinstance(names, list):
            names = as_values(names) if set(map(type, names)) == {int} else objects([])
        known = self.names
        if names.dtype.kind not in "iu" or not len(known) or names.max() >= 2**63:
            return None
        names = names.astype(np.int64)
        if isinstance(known, range):
            inside = known.start <= names.min() and names.max() < known.stop
            return names - known.start if inside else None
        if known.dtype != np.int64:
            return None
        found = known.searchsorted(names)
        return found if np.array_equal(known.take(found, mode="clip"), names) else None

    def roots(self, source: object) -> Array:
        """The distinct indices, ascending, that a `source` argument names. At least one."""
        indices = self.distinct(source)
        if not len(indices):
            raise InvalidValueError("a search needs at least one source")
        return indices

    def distinct(self, source: object) -> Array:
        indices = self.listed(source)
        return indices if len(indices) < 2 else np.unique(indices)

    def listed(self, source: object) -> Array:
        """The indices of one label, or of several in their order."""
        # A tuple or frozenset can be a label itself, and then it means that one vertex.
        index = self.find(source)
        if index is not None:
            return np.array([index], np.int32)
        if type(source) is np.ndarray and source.ndim == 1:
            return self.indices(source).astype(np.int32)
        if isinstance(source, np.ndarray):
            return self.listed(plain_labels(source).tolist())
        indices = [np.empty(0, np.int64)]
        # In pieces, so that an endless iterator or a huge range ends at its first unknown label.
        names = iter(self.several(source))
        while piece := list(itertools.islice(names, _AT_A_TIME)):
            indices.append(self.indices(piece))
        found = np.concatenate(indices, dtype=np.int32)
        return np.sort(found) if isinstance(source, set | frozenset) else found

    def several(self, given: Any) -> Iterable[Any]:
        """The labels that an argument names, whether it is one or a collection of them."""
        if hasattr(given, "columns") or hasattr(given, "nnz"):  # these iterate over names or rows
            raise InvalidTypeError(
                f"a {type(given).__name__} is no vertex and no list of them; pass one of its "
                "columns, as a plain array of labels"
            )
        if hasattr(given, "to_pylist"):
            given = given.to_pylist()
        if isinstance(given, str | bytes) or not np.iterable(given):
            return [given]
        first = self.names[0] if len(self) else None
        if isinstance(given, tuple) and isinstance(first, tuple):
            return [given]
        if isinstance(given, frozenset) and isinstance(first, frozenset):
            given = [given] if None in map(self.find, given) else given
        return [given] if self.find(given) is not None else given

    def grown(self, new: Labels) -> tuple[Labels, Array]:
        """These and the `new` labels, which are others, and where each of these now stands."""
        if self.kind is None or self.kind is not new.kind:
            joined, indices = number_labels(np.concatenate([self.array, new.array], dtype=object))
            return joined, indices[: len(self)]
        before = self.array.searchsorted(new.array)
        names = np.insert(self.array, before, new.array)
        joined = _integer_labels(names) if self.kind is int else Labels(names)
        joined._grown_from = weakref.ref(self), before + np.arange(len(new))
        return joined, self.places_in(joined)

    def places_in(self, other: Labels) -> Array:
        """The index that each of these has among `other`, or -1."""
        if other._grown_from and other._grown_from[0]() is self:
            return np.delete(np.arange(len(other), dtype=np.int32), other._grown_from[1])
        if self._grown_from and self._grown_from[0]() is other:
            places: Array = np.full(len(self), -1, np.int32)
            places[other.places_in(self)] = np.arange(len(other), dtype=np.int32)
            return places
        if self.kind is other.kind is int and len(other):
            places = other.array.searchsorted(self.array)
            return np.where(other.array.take(places, mode="clip") == self.array, places, -1)
        found = map(other._positions.get, self.array.tolist(), itertools.repeat(-1))
        return np.fromiter(found, np.int32, len(self))

    def _hint(self) -> str:
        if not len(self):
            return "it has no vertices"
        if isinstance(self.names, range):
            return f"its vertices are the integers {self.names[0]} to {self.names[-1]}"
        first = ", ".join(map(repr, self.names[:_SHOWN].tolist()))
        return f"its vertices are {first}{', ...' if len(self) > _SHOWN else ''}"


def number_labels(mentions: Array) -> tuple[Labels, Array]:
    """The distinct labels in an integer or object array, and each mention's index among them."""
    if mentions.dtype.kind in "iu":
        return _number_integers(mentions)
    items = mentions.tolist()
    try:
        distinct = dict.fromkeys(items)
    except TypeError as error:
        raise InvalidTypeError(f"vertex labels must be hashable: {error}") from None
    if any(map(is_missing, distinct)):
        raise InvalidValueError("NaN, NaT or NA cannot label a vertex; is an endpoint missing?")
    plain = {name: plain_label(name) for name in distinct}
    names = in_order(dict.fromkeys(plain.values()))
    places = {name: index for index, name in enumerate(names)}
    positions = {name: places[label] for name, label in plain.items()}
    indices = np.fromiter(map(positions.__getitem__, items), np.int32, len(items))
    inferred = as_values(names)
    if inferred.dtype.kind in "iu":
        return _integer_labels(inferred), indices
    labels = Labels(objects(names))
    if labels.kind is None:  # these can be found no other way
        vars(labels)["_positions"] = places
    return labels, indices


def _number_integers(mentions: Array) -> tuple[Labels, Array]:
    if not len(mentions):
        return Labels(range(0)), np.empty(0, np.int32)
    low, high = int(mentions.min()), int(mentions.max())
    mentions = mentions.astype(np.int64 if high < 2**63 else np.uint64, copy=False)
    if high - low > 2 * len(mentions):
        return _number_sparse(mentions)
    # Ids this dense are numbered faster through a table than by sorting.
    shifted = (mentions - low if low else mentions).view(np.int64)
    present = np.zeros(high - low + 1, bool)
    present[shifted] = True
    names = np.flatnonzero(present).astype(mentions.dtype) + low
    if present.all():
        return _integer_labels(names), shifted.astype(np.int32)
    return _integer_labels(names), (np.cumsum(present, dtype=np.int32) - 1)[shifted]


def _number_sparse(mentions: Array) -> tuple[Labels, Array]:
    """Hashing finds the distinct ids, so that only those are sorted."""
    if not _FEWEST_HASHED <= len(mentions) < 2**31:
        names, indices = np.unique(mentions, return_inverse=True)
        return _integer_labels(names), indices.astype(np.int32)
    ids = read_only(np.ascontiguousarray(mentions).view(np.uint64))
    slots, codes = np.zeros(len(ids) * 3 // 2, np.int32), np.empty(len(ids), np.int32)
    distinct = np.empty(len(ids), np.uint64)
    names = distinct[: code_ids(ids, KEY[0], slots, distinct, codes)].view(mentions.dtype)
    order, ranks = names.argsort(), np.empty(len(names), np.int32)
    ranks[order] = np.arange(len(names), dtype=np.int32)
    return _integer_labels(names[order]), ranks.take(codes)


def _integer_labels(names: Array) -> Labels:
    if not len(names):
        return Labels(range(0))
    low, high = int(names[0]), int(names[-1])
    if high >= 2**63:
        return Labels(names)
    return Labels(range(low, high + 1) if high - low + 1 == len(names) else names.astype(np.int64))
