"""Sums under an associative function, which is a NumPy ufunc or any function of two items."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from funcbfs.array.values import as_values
from funcbfs.checks import Array, frozen
from funcbfs.cost import Costed
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.seq.operands import each, expect_function, read_array

_UNSET: Any = object()


def reduce(function: Callable[[Any, Any], Any], xs: Any, identity: Any = _UNSET) -> Costed[Any]:
    """The sum of the items. `identity` is needed only if there may be none.

    >>> reduce(np.add, [1, 2, 3, 4])
    Costed(value=10, cost=Cost(work=4, span=3))
    """
    expect_function(function, "reduce")
    items, cost = read_array(xs)
    if not len(items):
        return Costed(_identity(function, identity), cost)
    if isinstance(function, np.ufunc):
        total = function.reduce(items)
    else:
        total = _tree_sum(_free(function), items.tolist())
    if identity is not _UNSET:
        total = function(identity, total)
    return Costed(total.item() if isinstance(total, np.generic) else total, cost + each(len(items)))


def scan(
    function: Callable[[Any, Any], Any], xs: Any, identity: Any = _UNSET
) -> Costed[tuple[Array, Any]]:
    """The sum before each item, and the total. `identity` defaults to a ufunc's own.

    >>> before, total = scan(np.add, [3, 1, 4]).value
    >>> before.tolist(), total
    ([0, 3, 4], 8)
    """
    expect_function(function, "scan")
    (items, cost), first = read_array(xs), _identity(function, identity)
    if isinstance(function, np.ufunc):
        # NumPy would join uint64 items and a signed identity as floats.
        start = as_values([first], items.dtype if items.dtype == np.uint64 else None)
        sums = function.accumulate(np.concatenate([start, items]))
    else:
        sums = as_values(itertools.accumulate(items.tolist(), _free(function), initial=first))
    return Costed((frozen(sums)[:-1], sums.item(-1)), cost + each(len(items)) + each(len(items)))


def _identity(function: Any, identity: Any) -> Any:
    if identity is not _UNSET:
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
