"""Sorting, and the set operations that are linear on sorted input.

`unique` and `difference` sort an operand that is out of order, and are charged for that.
"""

from typing import Any

import numpy as np

from funcbfs.checks import Array, frozen
from funcbfs.cost import Cost, Costed, charges, each
from funcbfs.errors import InvalidTypeError
from funcbfs.seq.nested import Pairs
from funcbfs.seq.operands import pack, read, read_array, read_pairs, select


def sort(xs: Any) -> Costed[Any]:
    """Put the items in ascending order.

    Parameters
    ----------
    xs
        A sequence of k items. Pairs sort by first item, then by second.

    Returns
    -------
    Costed
        The sorted items. Work O(k log k) and span O(log² k).

    Examples
    --------
    >>> sort([3, 1, 2]).value.tolist()
    [1, 2, 3]
    """
    items, cost = (xs, Cost()) if isinstance(xs, Pairs) else read_array(xs)
    try:
        if isinstance(items, Pairs):
            ordered = select(items, np.lexsort((items.second, items.first)))
        else:
            ordered = frozen(np.sort(items, kind="stable" if items.dtype == object else None))
    except TypeError as error:
        raise InvalidTypeError(f"these items cannot be ordered: {error}") from None
    return Costed(ordered, cost + Cost(*charges.sort(len(items))))


def unique(xs: Any, *, by_first: bool = False) -> Costed[Any]:
    """Drop the repeats.

    Parameters
    ----------
    xs
        A sequence of k items.
    by_first
        Take pairs, and keep the least one for each first item.

    Returns
    -------
    Costed
        The distinct items, ascending. Work k and span O(log k), after a `sort` if they were out of
        order.

    Examples
    --------
    >>> unique([1, 1, 2, 5, 5])
    Costed(value=array([1, 2, 5]), cost=Cost(work=5, span=4))
    >>> unique([(1, 7), (1, 8), (2, 0)], by_first=True).value
    Pairs([(1, 7), (2, 0)])
    """
    items: Array | Pairs
    items, cost = (
        read_pairs(xs, "by_first") if by_first or isinstance(xs, Pairs) else read_array(xs)
    )
    ordered = _in_order(items)
    first = np.zeros(len(items), bool)
    first[:1] = True
    for column in _columns(ordered.value)[: 1 if by_first else 2]:
        first[1:] |= column[1:] != column[:-1]
    distinct = pack(ordered.value, first)
    return Costed(distinct, cost + ordered.cost + each(len(items)))


def difference(xs: Any, ys: Any, *, by_first: bool = False) -> Costed[Any]:
    """Drop the items that another sequence has.

    Parameters
    ----------
    xs
        The items, which keep their order and their repeats.
    ys
        The items to drop.
    by_first
        Take pairs as `xs`, and drop those whose first item is in `ys`.

    Returns
    -------
    Costed
        The rest. For k items in all, work k and span O(log k), after a `sort` of each sequence that
        is out of order.

    Examples
    --------
    >>> difference([1, 3, 5, 7], [0, 3, 4]).value.tolist()
    [1, 5, 7]
    """
    items, cost = read_pairs(xs, "by_first") if by_first else read(xs)
    others, reading = read_array(ys)
    keys = items.first if by_first and isinstance(items, Pairs) else read_array(items)[0]
    excluded = _in_order(others)
    cost += reading + _in_order(keys).cost + excluded.cost + each(len(keys) + len(others))
    absent = np.ones(len(keys), bool)
    if len(others):
        try:
            slots = excluded.value.searchsorted(keys)
        except TypeError as error:
            raise InvalidTypeError(f"these items cannot be ordered: {error}") from None
        absent = excluded.value.take(slots, mode="clip") != keys
    return Costed(pack(items, absent), cost)


def _columns(items: Array | Pairs) -> list[Array]:
    return [items.first, items.second] if isinstance(items, Pairs) else [items]


def _in_order(items: Array | Pairs) -> Costed[Any]:
    rising = np.ones(max(len(items) - 1, 0), bool)
    try:
        for column in reversed(_columns(items)):
            rising = (column[:-1] < column[1:]) | ((column[:-1] == column[1:]) & rising)
    except TypeError:
        return sort(items)  # which explains
    return Costed.pure(items) if rising.all() else sort(items)
