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
from funcbfs.cost import Costed, each
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.seq.calls import expect_function
from funcbfs.seq.nested import joined
from funcbfs.seq.operands import UNSET, read_array, read_nested


def reduce(function: Callable[[Any, Any], Any], xs: Any, identity: Any = UNSET) -> Costed[Any]:
    """Sum a sequence under an associative function.

    Parameters
    ----------
    function
        A NumPy ufunc, or any function of two items. Sums of integers are exact.
    xs
        A sequence of k items.
    identity
        The sum of no items. A ufunc's own is the default.

    Returns
    -------
    Costed
        The sum. Work k and span O(log k).

    Examples
    --------
    >>> reduce(np.add, [1, 2, 3, 4])
    Costed(value=10, cost=Cost(work=4, span=3))
    """
    expect_function(function, "reduce")
    items, cost = read_array(xs)
    return Costed(_sum(function, items, identity), cost + each(len(items)))


def _sum(function: Callable[[Any, Any], Any], items: Array, identity: Any) -> Any:
    if not len(items):
        return _identity(function, identity)
    if not isinstance(function, np.ufunc):
        total = _tree_sum(_free(function), items.tolist())
        total = total if identity is UNSET else function(identity, total)
        return total.item() if isinstance(total, np.generic) else total
    if identity is not UNSET:
        items = _after(identity, items)
    return without_wrapping(function, lambda xs: function.reduce(xs, keepdims=True), items).item()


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
        sums = as_values(_sum(function, items[low:high], identity) for low, high in bounds)
        return Costed(frozen(sums), cost)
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
        sums = as_values(itertools.accumulate(items.tolist(), _free(function), initial=first))
    return Costed((frozen(sums)[:-1], sums.item(-1)), cost + each(len(items)) + each(len(items)))


def _identity(function: Any, identity: Any) -> Any:
    if identity is not UNSET:
        return identity
    if isinstance(function, np.ufunc) and function.identity is not None:
        return function.identity
    raise InvalidValueError("this function has no known identity, so pass `identity`")


def _free(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def combine(left: Any, right: Any) -> Any:
        combined = function(left, right)
        if isinstance(combined, Costed):
            raise InvalidTypeError("reduce and scan charge 1 a call, and take no costed function")
        return combined

    return combine


def _tree_sum(function: Callable[[Any, Any], Any], items: list[Any]) -> Any:
    while len(items) > 1:
        odd = items[-1:] if len(items) % 2 else []
        items = [*map(function, items[0::2], items[1::2]), *odd]
    return items[0]
