"""How primitives read their operands, and what reading them costs."""

from typing import Any

import numpy as np

from funcbfs import charges
from funcbfs.array import PArray, bulk
from funcbfs.array.values import as_values, read_only
from funcbfs.checks import Array, frozen
from funcbfs.cost import FREE, Cost
from funcbfs.errors import InvalidTypeError
from funcbfs.seq.nested import Nested, Pairs, nested_of, offsets_of, pairs_of

Items = Array | Pairs | Nested


def each(count: int) -> Cost:
    return Cost(*charges.each(count))


def read(xs: Any) -> tuple[Items, Cost]:
    """All of `xs`. An old version of a `PArray` is charged the history that must be undone."""
    if isinstance(xs, Pairs | Nested):
        return xs, FREE
    if isinstance(xs, PArray):
        return np.asarray(xs), each(xs.history_size - xs._version)
    return read_only(as_values(xs)), FREE


def read_array(xs: Any) -> tuple[Array, Cost]:
    """`read`, with pairs and rows as Python objects."""
    items, cost = read(xs)
    return (items if isinstance(items, np.ndarray) else as_values(items.tolist(), object)), cost


def read_nested(rows: Any) -> tuple[Nested, Cost]:
    if isinstance(rows, Nested):
        return rows, FREE
    items, cost = read(rows) if isinstance(rows, PArray) else (rows, FREE)
    return Nested(items), cost


def select(items: Items, positions: Array) -> Any:
    """The items at checked `positions`, in the form that `items` has."""
    if isinstance(items, Pairs):
        return pairs_of(bulk.gather(items.first, positions), bulk.gather(items.second, positions))
    if not isinstance(items, Nested):
        return frozen(bulk.gather(items, positions))
    starts = bulk.gather(items.offsets, positions)
    offsets = offsets_of(bulk.gather(items.offsets[1:], positions) - starts)
    values = items.values
    if isinstance(values, Pairs):
        columns = (
            bulk.gather_rows(side, starts, offsets) for side in (values.first, values.second)
        )
        return nested_of(pairs_of(*columns), offsets)
    return nested_of(bulk.gather_rows(values, starts, offsets), offsets)


def pack(items: Items, keep: Array) -> Any:
    """The items whose flag is set, in the form that `items` has."""
    if isinstance(items, Pairs):
        return pairs_of(bulk.pack(items.first, keep), bulk.pack(items.second, keep))
    if isinstance(items, Nested):
        return select(items, np.flatnonzero(keep))
    return frozen(bulk.pack(items, keep))


def expect_function(function: object, primitive: str) -> None:
    if not callable(function):
        raise InvalidTypeError(
            f"seq.{primitive} takes the function first, and got {type(function).__name__}"
        )
