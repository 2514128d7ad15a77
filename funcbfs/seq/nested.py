"""Sequences of pairs and of sequences, held as flat arrays so that primitives run on them whole."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from funcbfs.array.values import as_index, as_values
from funcbfs.checks import Array, frozen
from funcbfs.errors import InvalidTypeError, InvalidValueError

_SHOWN = 10


class _Columnar:
    """What the two share: they read like the lists that they stand for."""

    __slots__ = ()

    def __len__(self) -> int:
        raise NotImplementedError

    def __getitem__(self, index: int) -> Any:
        raise NotImplementedError

    def tolist(self) -> list[Any]:
        raise NotImplementedError

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Columnar):
            other = other.tolist()
        return self.tolist() == other if isinstance(other, list) else NotImplemented

    def __repr__(self) -> str:
        first = itertools.islice(self, _SHOWN)
        shown = [repr(item if isinstance(item, tuple) else item.tolist()) for item in first]
        if len(self) > _SHOWN:
            shown.append(f"... {len(self) - _SHOWN:,} more")
        return f"{type(self).__name__}([{', '.join(shown)}])"


class Pairs(_Columnar):
    """A sequence of pairs, as two read-only columns.

    >>> Pairs([2, 3], [1, 1])
    Pairs([(2, 1), (3, 1)])
    """

    __slots__ = ("_first", "_second")

    def __init__(self, first: Iterable[Any], second: Iterable[Any]) -> None:
        self._first, self._second = (frozen(as_values(side).copy()) for side in (first, second))
        if len(self._first) != len(self._second):
            raise InvalidValueError(f"cannot pair {len(self)} items with {len(self._second)}")

    @property
    def first(self) -> Array:
        return self._first.view()

    @property
    def second(self) -> Array:
        return self._second.view()

    def __len__(self) -> int:
        return len(self._first)

    def __getitem__(self, index: int) -> tuple[Any, Any]:
        position = as_index(index, len(self))
        return self._first.item(position), self._second.item(position)

    def tolist(self) -> list[tuple[Any, Any]]:
        return list(zip(self._first.tolist(), self._second.tolist(), strict=True))

    def __reduce__(self) -> tuple[Any, ...]:
        return Pairs, (self._first, self._second)


Flat = Array | Pairs


class Nested(_Columnar):
    """A sequence of rows: row i is `values[offsets[i]:offsets[i + 1]]`.

    >>> Nested([[1, 4], [], [2]]).offsets.tolist()
    [0, 2, 2, 3]
    """

    __slots__ = ("_offsets", "_values")
    _offsets: Array
    _values: Flat

    def __init__(self, rows: Iterable[Iterable[Any]]) -> None:
        try:
            lists = [row.tolist() if isinstance(row, np.ndarray) else list(row) for row in rows]
        except TypeError:
            raise InvalidTypeError("expected a sequence of sequences") from None
        self._values = frozen(as_values(itertools.chain.from_iterable(lists)))
        self._offsets = offsets_of(np.array([len(row) for row in lists], np.int64))

    @property
    def values(self) -> Flat:
        return self._values if isinstance(self._values, Pairs) else self._values.view()

    @property
    def offsets(self) -> Array:
        return self._offsets.view()

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __getitem__(self, index: int) -> Flat:
        row = as_index(index, len(self))
        part = slice(self._offsets[row], self._offsets[row + 1])
        if isinstance(self._values, Pairs):
            return pairs_of(self._values.first[part], self._values.second[part])
        return self._values[part]

    def tolist(self) -> list[list[Any]]:
        items = self._values.tolist()
        return [items[low:high] for low, high in itertools.pairwise(self._offsets.tolist())]

    def __reduce__(self) -> tuple[Any, ...]:
        return nested_of, (self._values, self._offsets)


def offsets_of(lengths: Array) -> Array:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return frozen(offsets)


def pairs_of(first: Array, second: Array) -> Pairs:
    """Pair two columns that we own, without a copy."""
    pairs = object.__new__(Pairs)
    pairs._first, pairs._second = frozen(first), frozen(second)
    return pairs


def nested_of(values: Flat, offsets: Array) -> Nested:
    """Nest values that we own, without a copy or a check."""
    nested = object.__new__(Nested)
    nested._values = values if isinstance(values, Pairs) else frozen(values)
    nested._offsets = frozen(offsets)
    return nested
