"""Reads and writes by index."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from funcbfs.array import PArray, charging
from funcbfs.array.values import as_index
from funcbfs.cost import FREE, Cost, Costed, each
from funcbfs.cost.audit import note_copies
from funcbfs.seq.operands import UNSET, read, read_array, read_pairs, select


def get(xs: Any, where: int | Iterable[int]) -> Costed[Any]:
    """Read the item at an index, or the items at several.

    Parameters
    ----------
    xs
        A sequence.
    where
        An index, or a sequence of k of them.

    Returns
    -------
    Costed
        The item or items. Work k and span O(log k). An old version of a `PArray` adds log n to the
        work of each.

    Examples
    --------
    >>> get([10, 20, 30], [2, 0]).value.tolist()
    [30, 10]
    """
    items: Any = xs if type(xs) is PArray else read(xs)[0]
    found: Any
    if type(where) is np.ndarray or isinstance(where, Iterable):
        indices, reading = (where, FREE) if type(where) is np.ndarray else read_array(where)
        found = items.gather(indices) if type(items) is PArray else select(items, indices)
        count = len(indices)
    else:
        count, reading, index = 1, FREE, as_index(where, len(items))
        found = items.item(index) if isinstance(items, np.ndarray) else items[index]
    extra = charging.looking_up(items, count) if type(items) is PArray else FREE
    return Costed(found, each(count) if reading is extra is FREE else each(count) + reading + extra)


def full(n: int, value: Any, dtype: DTypeLike | None = None) -> Costed[PArray[Any]]:
    """Make a `PArray` of equal items.

    Parameters
    ----------
    n
        Its length.
    value
        Each item.
    dtype
        None takes it from `value`.

    Returns
    -------
    Costed[PArray]
        Work n and span O(log n).

    Examples
    --------
    >>> full(4, -1)
    Costed(value=PArray([-1, -1, -1, -1]), cost=Cost(work=4, span=3))
    """
    array = PArray.full(n, value, dtype)
    return Costed(array, each(len(array)))


def update(xs: Any, index: int, value: Any) -> Costed[PArray[Any]]:
    """Make a version with one item replaced.

    Parameters
    ----------
    xs
        A `PArray`, or any other sequence, which is copied.
    index
        The item's place.
    value
        The new item.

    Returns
    -------
    Costed[PArray]
        Work and span 1. A copy, as of an old version, adds work n.

    Examples
    --------
    >>> update(PArray([1, 2]), 0, 9)
    Costed(value=PArray([9, 2]), cost=Cost(work=1, span=1))
    """
    array, cost = _persistent(xs)
    after = array.set(index, value)
    return Costed(after, cost + charging.copying(array, after) + each(1))


def inject(
    xs: Any,
    indices: Iterable[Any],
    values: Iterable[Any] = UNSET,
    combine: str | None = None,
    *,
    include_old: bool = False,
) -> Costed[PArray[Any]]:
    """Make one version with many items replaced.

    Parameters
    ----------
    xs
        A `PArray`, or any other sequence, which is copied.
    indices
        The k places, or k (index, value) pairs.
    values
        The new item for each place, unless `indices` has pairs.
    combine
        What several values for one index give: their "min", their "max" or, with "add", their sum.
        With None the later stays.
    include_old
        Whether the item that was there takes part in `combine`.

    Returns
    -------
    Costed[PArray]
        Work k and span O(log k). A copy, as of an old version, adds work n.

    Examples
    --------
    >>> inject(PArray.full(4, 0), [1, 3], [7, 8])
    Costed(value=PArray([0, 7, 0, 8]), cost=Cost(work=2, span=2))
    >>> inject(PArray.full(4, 0), [(1, 7), (1, 8)], combine="add").value
    PArray([0, 15, 0, 0])
    """
    array, cost = _persistent(xs)
    if values is UNSET:
        pairs, reading = read_pairs(indices, "seq.inject without `values`")
        targets, values = pairs.first, pairs.second
    else:
        targets, reading = read_array(indices)
        if type(values) is PArray:
            reading += charging.undoing(values)
    after = array.inject(targets, values, combine, include_old=include_old)
    return Costed(after, cost + reading + charging.copying(array, after) + each(len(targets)))


def _persistent(xs: Any) -> tuple[PArray[Any], Cost]:
    if type(xs) is PArray:
        return xs, FREE
    array: PArray[Any] = PArray(xs)
    note_copies(1, len(array))
    return array, each(len(array))
