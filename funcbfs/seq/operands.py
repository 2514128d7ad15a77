"""How primitives read their operands, and what reading them costs."""

from typing import Any

import numpy as np

from funcbfs.array import PArray, bulk, charging
from funcbfs.array.values import as_values, read_only
from funcbfs.checks import Array, frozen
from funcbfs.cost import FREE, Cost
from funcbfs.errors import InvalidTypeError
from funcbfs.seq.nested import Nested, Pairs, by_column, columns_of, laid_out, layout_of, pairs_of

Items = Array | Pairs | Nested

UNSET: Any = object()


def read(xs: Any) -> tuple[Items, Cost]:
    """All of `xs`. An old version of a `PArray` is charged for undoing its history."""
    if type(xs) is Pairs or isinstance(xs, (Nested, Pairs)):
        return xs, FREE
    return read_array(xs)


def read_array(xs: Any) -> tuple[Array, Cost]:
    """`read`, with pairs and rows as Python objects."""
    if type(xs) is np.ndarray and xs.ndim == 1:
        return read_only(xs), FREE
    if isinstance(xs, (Pairs, Nested)):
        return as_values(xs.tolist(), object), FREE
    if isinstance(xs, PArray):
        return np.asarray(xs), charging.undoing(xs)
    return read_only(as_values(xs)), FREE


def read_nested(rows: Any) -> tuple[Nested, Cost]:
    if isinstance(rows, Nested):
        return rows, FREE
    items, cost = read(rows) if isinstance(rows, PArray) else (rows, FREE)
    return Nested(items), cost


def read_pairs(xs: Any, what: str) -> tuple[Pairs, Cost]:
    if isinstance(xs, Pairs):
        return xs, FREE
    items, cost = read(xs.tolist() if isinstance(xs, np.ndarray) else xs)
    listed = items.tolist()
    for item in listed:
        if not isinstance(item, tuple | list | np.ndarray) or len(item) != 2:
            raise InvalidTypeError(f"{what} takes pairs, and {item!r} is not one")
    return Pairs([first for first, _ in listed], [second for _, second in listed]), cost


def select(items: Items, positions: Array) -> Any:
    """The items at `positions`, in the form that `items` has."""
    if not isinstance(items, Nested):
        return by_column(bulk.take, items, positions)
    source, starts, offsets, _ = layout_of(items)
    return laid_out(source, *bulk.place_rows(starts, offsets, positions))


def pack(items: Items, keep: Array) -> Any:
    """The items whose flag is set, in the form that `items` has."""
    if isinstance(items, Pairs):
        return pairs_of(*bulk.pack(columns_of(items), keep))
    if isinstance(items, Nested):
        return select(items, keep.nonzero()[0])
    return frozen(bulk.pack([items], keep)[0])
