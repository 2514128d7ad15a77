"""Reads and writes by index."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from funcbfs import charges
from funcbfs.array import PArray
from funcbfs.array.values import as_index, as_indices
from funcbfs.cost import FREE, Cost, Costed
from funcbfs.seq.operands import each, read, read_array, select


def get(xs: Any, where: int | Iterable[int]) -> Costed[Any]:
    """The item at an index, or the items at k indices. Work k, or k log n on an old version.

    >>> get([10, 20, 30], [2, 0]).value.tolist()
    [30, 10]
    """
    items = xs if isinstance(xs, PArray) else read(xs)[0]
    if isinstance(where, Iterable):
        indices, cost = read_array(where)
        count = len(indices)
        if isinstance(items, PArray):
            found: Any = items.gather(indices)
        else:
            found = select(items, as_indices(indices, len(items)))
    else:
        count, cost, index = 1, FREE, as_index(where, len(items))
        found = items.item(index) if isinstance(items, np.ndarray) else items[index]
    if isinstance(items, PArray) and items._version != items.history_size:
        cost += Cost(*charges.look_ups(count, len(items)))
    return Costed(found, cost + each(count))


def update(xs: Any, index: int, value: Any) -> Costed[PArray[Any]]:
    """`PArray.set`. Work 1, and n more when it copies."""
    array, cost = _persistent(xs)
    after = array.set(index, value)
    return Costed(after, cost + _copying(array, after) + each(1))


def inject(
    xs: Any, indices: Iterable[int], values: Iterable[Any], combine: str | None = None
) -> Costed[PArray[Any]]:
    """`PArray.inject`. Work k for k updates, and n more when it copies.

    >>> inject(PArray.full(4, 0), [1, 3], [7, 8])
    Costed(value=PArray([0, 7, 0, 8]), cost=Cost(work=2, span=2))
    """
    array, cost = _persistent(xs)
    targets, reading = read_array(indices)
    if isinstance(values, PArray):
        reading += read(values)[1]
    after = array.inject(targets, values, combine)
    return Costed(after, cost + reading + _copying(array, after) + each(len(targets)))


def _persistent(xs: Any) -> tuple[PArray[Any], Cost]:
    if isinstance(xs, PArray):
        return xs, FREE
    array: PArray[Any] = PArray(xs)
    return array, each(len(array))


def _copying(before: PArray[Any], after: PArray[Any]) -> Cost:
    return FREE if after._buffer is before._buffer else each(len(before))
