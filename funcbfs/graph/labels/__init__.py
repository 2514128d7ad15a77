"""What users call vertices, and the way from those names to indices and back."""

from __future__ import annotations

import bisect
import contextlib
import dataclasses
import datetime
import numbers
import re
from collections.abc import Hashable, Iterable, Sequence, Set
from typing import Any

import numpy as np

from funcbfs.array.values import as_values, objects, read_only
from funcbfs.checks import Array, frozen
from funcbfs.errors import InvalidTypeError, InvalidValueError, UnknownVertexError
from funcbfs.graph.labels.ids import code_ids
from funcbfs.jit.hashing import KEY
from funcbfs.lazy import lazy

_SHOWN = 3
_FEWEST_HASHED = 500  # ids
_ONE_BY_ONE = 16  # labels, up to which NumPy's calls cost more than they save


class Labels:
    """Distinct labels in sorted order: a `range`, an integer array or an object array."""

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
        indices = np.asarray(indices, np.int64)
        found = indices + self.names.start if isinstance(self.names, range) else self.names[indices]
        labels: list[Any] = found.tolist()
        return labels

    def find(self, label: object) -> int | None:
        """The index of `label`, or None."""
        names = self.names
        if type(label) is int and type(names) is range:
            return label - names.start if label in names else None
        if not isinstance(names, range) and names.dtype.kind == "O":
            return self._find_object(plain_label(label))
        number = _as_integer(label)
        if number is None or not len(names) or not int(names[0]) <= number <= int(names[-1]):
            return None
        if isinstance(names, range):
            return number - names.start
        index = int(names.searchsorted(names.dtype.type(number)))
        return index if int(names[index]) == number else None

    def _find_object(self, label: object) -> int | None:
        if type(label) is str:  # most are sorted names, and one look-up need not index them all
            with contextlib.suppress(TypeError, IndexError):
                if self.array[at := bisect.bisect_left(self.array, label)] == label:
                    return at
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
        if hasattr(source, "columns"):  # which would be taken for the names of its columns
            raise InvalidTypeError(
                f"a {type(source).__name__} is no vertex and no list of them; pass one of its "
                "columns"
            )
        if hasattr(source, "to_pylist"):
            return self.listed(source.to_pylist())
        if isinstance(source, str | bytes) or not isinstance(source, Iterable):
            return np.array([self.index(source)], np.int32)
        if isinstance(source, tuple) and len(self) and isinstance(self.names[0], tuple):
            return np.array([self.index(source)], np.int32)
        indices = self.indices(list(source)).astype(np.int32)
        return np.sort(indices) if isinstance(source, set | frozenset) else indices

    def _hint(self) -> str:
        if not len(self):
            return "it has no vertices"
        if isinstance(self.names, range):
            return f"its vertices are the integers {self.names[0]} to {self.names[-1]}"
        first = ", ".join(map(repr, self.names[:_SHOWN].tolist()))
        return f"its vertices are {first}{', ...' if len(self) > _SHOWN else ''}"


def _as_integer(label: object) -> int | None:
    if type(label) is int:
        return label
    if isinstance(label, numbers.Integral) and not isinstance(label, bool | np.timedelta64):
        return int(label)
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return int(label)
    return None


def is_missing(label: Any) -> bool:
    try:
        return bool(label != label)
    except TypeError:  # pandas' NA will not even say that
        return True
    except ValueError:  # an array, which is refused for having no hash
        return False


def plain_label(label: Any) -> Any:
    """A NumPy scalar as the Python value that it stands for."""
    if not isinstance(label, np.generic):
        return label
    if isinstance(label, np.datetime64 | np.timedelta64):
        if np.isnat(label):
            return label
        # Python has no nanoseconds, and `item` would give a bare number for them.
        coarse = (
            label.astype(f"{label.dtype.char}8[us]")
            if isinstance(label.item(), int) and label.dtype.name.endswith(("ns]", "ps]"))
            else label
        )
        return coarse.item() if coarse == label and not isinstance(coarse.item(), int) else label
    return label.item()


def plain_labels(array: Array) -> Array:
    """`array`, with dates and durations as objects."""
    if array.dtype.kind not in "mM":
        return array
    distinct, mentions = np.unique(array, return_inverse=True)
    return objects([plain_label(label) for label in distinct])[mentions.reshape(-1)].reshape(
        array.shape
    )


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
    names = _sorted(dict.fromkeys(plain.values()))
    places = {name: index for index, name in enumerate(names)}
    positions = {name: places[label] for name, label in plain.items()}
    indices = np.fromiter(map(positions.__getitem__, items), np.int32, len(items))
    inferred = as_values(names)
    if inferred.dtype.kind in "iu":
        return _integer_labels(inferred), indices
    return Labels(objects(names)), indices


def _sorted(labels: Iterable[Any]) -> list[Any]:
    """Labels that Python cannot order are grouped by type, and ordered within each."""
    names = list(labels)
    if set(map(type, names)) <= {str, int, float} or not any(map(_holds_a_set, names)):
        try:
            return sorted(names)
        except TypeError:
            pass
    return sorted(names, key=_rank)


def _parts(label: Any) -> Sequence[Any]:
    if dataclasses.is_dataclass(label) and not isinstance(label, type):
        return [getattr(label, field.name) for field in dataclasses.fields(label) if field.compare]
    return label if isinstance(label, tuple) else ()


def _holds_a_set(label: Any) -> bool:
    """`<` on sets is no total order, and their `repr` changes with PYTHONHASHSEED."""
    return isinstance(label, Set) or any(map(_holds_a_set, _parts(label)))


def _rank(label: Any) -> tuple[str, Any]:
    if isinstance(label, numbers.Real):
        return "", label
    if isinstance(label, tuple):
        return "tuple", [_rank(part) for part in label]
    if isinstance(label, Set):
        return "frozenset", sorted(map(_rank, label))
    if isinstance(label, str):
        return type(label).__name__, label
    # Objects that show only their address stay in the order in which they came.
    shown = repr([_rank(part) for part in _parts(label)]) if _holds_a_set(label) else repr(label)
    return type(label).__name__, re.sub(" at 0x[0-9a-fA-F]+", "", shown)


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
