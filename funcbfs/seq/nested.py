"""Sequences of pairs and of sequences, held as flat arrays so that primitives run on them whole."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from funcbfs.array import bulk
from funcbfs.array.values import as_index, as_values
from funcbfs.checks import Array, freeze, frozen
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
    """A sequence of pairs, held as two read-only columns.

    Parameters
    ----------
    first
        The first item of each pair.
    second
        The second item of each.

    Examples
    --------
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
        """The first item of each pair."""
        return self._first.view()

    @property
    def second(self) -> Array:
        """The second item of each pair."""
        return self._second.view()

    def __len__(self) -> int:
        return len(self._first)

    def __getitem__(self, index: int) -> tuple[Any, Any]:
        position = as_index(index, len(self))
        return self._first.item(position), self._second.item(position)

    def tolist(self) -> list[tuple[Any, Any]]:
        """Copy the pairs out.

        Returns
        -------
        list
            A tuple for each pair.

        Examples
        --------
        >>> Pairs([2, 3], "ab").tolist()
        [(2, 'a'), (3, 'b')]
        """
        return list(zip(self._first.tolist(), self._second.tolist(), strict=True))

    def __reduce__(self) -> tuple[Any, ...]:
        return Pairs, (self._first, self._second)


Flat = Array | Pairs


class Layout(NamedTuple):
    """Row i begins at `source[starts[i]]`, and is as long as `offsets` says.

    Rows picked from others stay in their source until their items are asked for. Picking one then
    takes constant time, as it is charged.
    """

    source: Flat
    starts: Array
    offsets: Array
    packed: bool


class Nested(_Columnar):
    """A sequence of rows, held end to end.

    Parameters
    ----------
    rows
        A sequence of sequences, which is copied.

    Examples
    --------
    >>> Nested([[1, 4], [], [2]]).offsets.tolist()
    [0, 2, 2, 3]
    """

    __slots__ = ("_layout",)

    def __init__(self, rows: Iterable[Iterable[Any]]) -> None:
        try:
            listed = [row if isinstance(row, Pairs) else _as_list(row) for row in rows]
        except TypeError as error:
            raise InvalidTypeError(f"expected a sequence of sequences, but {error}") from None
        offsets = offsets_of(np.array([len(row) for row in listed], np.int64))
        if listed and all(isinstance(row, Pairs) for row in listed):
            values: Flat = joined(listed)
        else:
            values = frozen(as_values(itertools.chain.from_iterable(listed)))
        self._layout = Layout(values, offsets[:-1], offsets, packed=True)

    @property
    def values(self) -> Flat:
        """The items of all the rows."""
        source, starts, offsets, packed = self._layout
        if not packed:
            source = by_column(bulk.gather_rows, source, starts, offsets)
            self._layout = Layout(source, offsets[:-1], offsets, packed=True)
        return source if isinstance(source, Pairs) else source.view()

    @property
    def offsets(self) -> Array:
        """Where the rows begin: row i is `values[offsets[i]:offsets[i + 1]]`."""
        return self._layout.offsets.view()

    def __len__(self) -> int:
        return len(self._layout.starts)

    def __getitem__(self, index: int) -> Flat:
        (source, starts, offsets, _), row = self._layout, as_index(index, len(self))
        part = slice(starts[row], starts[row] + offsets[row + 1] - offsets[row])
        return by_column(np.ndarray.__getitem__, source, part)

    def tolist(self) -> list[list[Any]]:
        """Copy the rows out.

        Returns
        -------
        list
            A list for each row.

        Examples
        --------
        >>> Nested([[1, 4], []]).tolist()
        [[1, 4], []]
        """
        items = self.values.tolist()
        return [items[low:high] for low, high in itertools.pairwise(self.offsets.tolist())]

    def __reduce__(self) -> tuple[Any, ...]:
        return nested_of, (self.values, self.offsets)


def _as_list(row: Any) -> Any:
    return row.tolist() if isinstance(row, np.ndarray) else list(row)


def offsets_of(lengths: Array) -> Array:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(lengths, out=offsets[1:])
    return frozen(offsets)


def pairs_of(first: Array, second: Array) -> Pairs:
    """Pair two columns that we own, without a copy."""
    pairs = object.__new__(Pairs)
    pairs._first, pairs._second = freeze(first), freeze(second)
    return pairs


def nested_of(values: Flat, offsets: Array) -> Nested:
    """Nest values that we own, without a copy or a check."""
    nested, values = object.__new__(Nested), values if isinstance(values, Pairs) else freeze(values)
    nested._layout = tuple.__new__(Layout, (values, freeze(offsets)[:-1], offsets, True))
    return nested


def laid_out(source: Flat, starts: Array, offsets: Array) -> Nested:
    nested = object.__new__(Nested)
    nested._layout = tuple.__new__(Layout, (source, freeze(starts), freeze(offsets), False))
    return nested


def columns_of(pairs: Pairs) -> tuple[Array, Array]:
    """The arrays themselves, which must not be handed out."""
    return pairs._first, pairs._second


def layout_of(rows: Nested) -> Layout:
    return rows._layout


def by_column(move: Callable[..., Array], items: Flat, *where: Any) -> Flat:
    """`move(column, *where)` of an array, or of both columns of pairs."""
    if isinstance(items, Pairs):
        return pairs_of(move(items._first, *where), move(items._second, *where))
    return frozen(move(items, *where))


def joined(parts: Sequence[Any]) -> Any:
    """Arrays, or pairs, end to end, with no value changed."""
    parts = [part for part in parts if len(part)] or parts[:1]  # [] says nothing of its type
    if all(isinstance(part, Pairs) for part in parts):
        return pairs_of(joined([p._first for p in parts]), joined([p._second for p in parts]))
    kinds = {part.dtype.kind if isinstance(part, np.ndarray) else None for part in parts}
    if len(kinds) == 1 and None not in kinds:
        return frozen(np.concatenate(parts))
    return frozen(as_values([item for part in parts for item in part.tolist()]))
