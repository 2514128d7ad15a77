"""Sums under an associative function, which is a NumPy ufunc or any function of two items.

Sums of integers are exact. Where one outgrows its dtype, the result has a wider one.
"""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from funcbfs.array.exact import without_wrapping
from funcbfs.array.values import as_values
from funcbfs.checks import Array, frozen
from funcbfs.cost import FREE, Costed, beside, each
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.seq.calls import expect_function
from funcbfs.seq.nested import joined
from funcbfs.seq.operands import UNSET, read_array, read_nested


def reduce(function: Callable[[Any, Any], Any], xs: Any, identity: Any = UNSET) -> Costed[Any]:
    """Sum a sequence under an associative function.

    Parameters
    ----------
    function
        A NumPy ufunc, or any function of two items, which may return a `Costed`. Sums of
        integers are exact.
    xs
        A sequence of k items.
    identity
        The sum of no items. A ufunc's own is the default.

    Returns
    -------
    Costed
        The sum. Work k and span O(log k). A costed function adds its total work, and its longest
        span in each of the log k rounds.

    Examples
    --------
    >>> reduce(np.add, [1, 2, 3, 4])
    Costed(value=10, cost=Cost(work=4, span=3))
    """
    expect_function(function, "reduce")
    items, cost = read_array(xs)
    total = _sum(function, items, identity)
    return Costed(total.value, cost + each(len(items)) + total.cost)


def _sum(function: Callable[[Any, Any], Any], items: Array, identity: Any) -> Costed[Any]:
    """With only what a costed function adds."""
    if not len(items):
        return Costed(_identity(function, identity))
    if not isinstance(function, np.ufunc):
        total = _tree_sum(function, items.tolist())
        if identity is not UNSET:
            total = total.bind(lambda rest: _tree_sum(function, [identity, rest]))
        return total.map(lambda value: value.item() if isinstance(value, np.generic) else value)
    if identity is not UNSET:
        items = _after(identity, items)
    return Costed(
        without_wrapping(function, lambda xs: function.reduce(xs, keepdims=True), items).item()
    )


def _after(first: Any, items: Array) -> Array:
    """`items` with one more in front, in their own dtype if it can hold that one."""
    try:
        return np.concatenate([as_values([first], items.dtype), items])
    except InvalidValueError:
        both: Array = joined([as_values([first]), items])
        return both


def reduce_rows(
    function: Callable[[Any, Any], Any], rows: Any, identity: Any = UNSET
) -> Costed[Array]:
    """Sum each row, as `reduce` does.

    Parameters
    ----------
    function
        An associative function of two items.
    rows
        A sequence of sequences.
    identity
        The sum of no items. A ufunc's own is the default.

    Returns
    -------
    Costed[ndarray]
        The sums. For k rows and items in all, work k and span O(log k).

    Examples
    --------
    >>> reduce_rows(np.add, [[1, 2], [], [4]])
    Costed(value=array([3, 0, 4]), cost=Cost(work=6, span=4))
    """
    expect_function(function, "reduce_rows")
    nested, cost = read_nested(rows)
    items, offsets = read_array(nested.values)[0], nested.offsets
    cost += each(len(nested) + len(items))
    if not isinstance(function, np.ufunc) or not len(items):
        bounds = itertools.pairwise(offsets.tolist())
        totals = [_sum(function, items[low:high], identity) for low, high in bounds]
        sums = as_values(total.value for total in totals)
        return Costed(frozen(sums), cost + beside(total.cost for total in totals))
    starts = offsets[:-1]
    if identity is not UNSET or not np.diff(offsets).all():
        led = _after(_identity(function, identity), items)
        items, starts = np.insert(led[1:], starts, led[:1]), starts + np.arange(len(starts))
    sums = without_wrapping(function, lambda xs: function.reduceat(xs, starts), items)
    return Costed(frozen(sums), cost)


def scan(
    function: Callable[[Any, Any], Any], xs: Any, identity: Any = UNSET
) -> Costed[tuple[Array, Any]]:
    """Find the sum of the items before each item.

    Parameters
    ----------
    function
        An associative function of two items.
    xs
        A sequence of k items.
    identity
        The sum of no items. A ufunc's own is the default.

    Returns
    -------
    Costed[tuple]
        Those sums, and the total. Work 2k and span O(log k).

    Examples
    --------
    >>> before, total = scan(np.add, [3, 1, 4]).value
    >>> before.tolist(), total
    ([0, 3, 4], 8)
    """
    expect_function(function, "scan")
    (items, cost), first = read_array(xs), _identity(function, identity)
    if isinstance(function, np.ufunc):
        # NumPy would join uint64 items and a signed identity as floats.
        start = as_values([first], items.dtype if items.dtype == np.uint64 else None)
        sums = without_wrapping(function, function.accumulate, np.concatenate([start, items]))
    else:
        sums = as_values(
            itertools.accumulate(items.tolist(), free(function, "scan"), initial=first)
        )
    return Costed((frozen(sums)[:-1], sums.item(-1)), cost + each(len(items)) + each(len(items)))


def _identity(function: Any, identity: Any) -> Any:
    if identity is not UNSET:
        return identity
    if isinstance(function, np.ufunc) and function.identity is not None:
        return function.identity
    raise InvalidValueError("this function has no known identity, so pass `identity`")


def free(function: Callable[[Any, Any], Any], primitive: str) -> Callable[[Any, Any], Any]:
    def combine(left: Any, right: Any) -> Any:
        combined = function(left, right)
        if isinstance(combined, Costed):
            raise InvalidTypeError(f"{primitive} charges 1 a call, and takes no costed function")
        return combined

    return combine


def _tree_sum(function: Callable[[Any, Any], Any], items: list[Any]) -> Costed[Any]:
    cost = FREE
    while len(items) > 1:
        odd = items[-1:] if len(items) % 2 else []
        sums = [*map(function, items[0::2], items[1::2])]
        if Costed in map(type, sums):
            cost += beside(one.cost for one in sums if isinstance(one, Costed))
            sums = [one.value if isinstance(one, Costed) else one for one in sums]
        items = sums + odd
    return Costed(items[0], cost)
