"""Primitives that treat each item on its own."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.array import bulk
from funcbfs.array.values import as_values
from funcbfs.checks import Array, frozen, require_memory, whole_number
from funcbfs.cost import Cost, Costed
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.seq.nested import Nested, Pairs, nested_of, pairs_of
from funcbfs.seq.operands import each, expect_function, pack, read, read_array, read_nested


def map(
    function: Callable[..., Any], *xs: Any, vectorized: bool = False, n_jobs: int | None = None
) -> Costed[Array]:
    """`function` of each item, or of each tuple of items of several sequences.

    A NumPy ufunc, or any function if `vectorized`, is called once on the whole arrays. Any other
    is called for each item through joblib. If it returns a `Costed`, its costs run in parallel.

    >>> map(np.negative, [1, 2]).value.tolist(), map(str, [1, 2]).value.tolist()
    ([-1, -2], ['1', '2'])
    """
    expect_function(function, "map")
    operands, costs = zip(*(read(x) for x in xs), strict=True) if xs else ((), ())
    lengths = {len(items) for items in operands}
    if len(lengths) != 1:
        raise InvalidValueError(f"seq.map needs sequences of one length, not {sorted(lengths)}")
    count = lengths.pop()
    cost = sum(costs, each(count))
    with parallel.configured(n_jobs):
        if vectorized or isinstance(function, np.ufunc):
            values = as_values(function(*operands))
            if len(values) != count:
                raise InvalidValueError(
                    f"the function gave {len(values)} results for {count} items"
                )
            # A user's function may have returned an array that it goes on to change.
            return Costed(frozen(values if isinstance(function, np.ufunc) else values.copy()), cost)
        arguments = list(zip(*(items.tolist() for items in operands), strict=True))
        results = parallel.map_items(functools.partial(_apply, function), arguments)
    inner = [result.cost for result in results if isinstance(result, Costed)]
    cost += Cost(sum(c.work for c in inner), max((c.span for c in inner), default=0))
    plain = [result.value if isinstance(result, Costed) else result for result in results]
    return Costed(frozen(as_values(plain)), cost)


def _apply(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    return function(*arguments)


def tabulate(
    function: Callable[..., Any], n: int, *, vectorized: bool = False, n_jobs: int | None = None
) -> Costed[Array]:
    """`function` of 0 to n - 1, called as in `map`."""
    expect_function(function, "tabulate")
    require_memory(16 * whole_number(n, "n"), f"a sequence of {n:,} items")
    return map(function, np.arange(n), vectorized=vectorized, n_jobs=n_jobs)


def filter(
    keep: Callable[..., Any] | Iterable[bool],
    xs: Any,
    *,
    vectorized: bool = False,
    n_jobs: int | None = None,
) -> Costed[Any]:
    """The items that pass, in order. `keep` is a test, called as in `map`, or a flag for each.

    >>> filter(lambda x: x % 2, [1, 2, 3]).value.tolist()
    [1, 3]
    """
    items, cost = read(xs)
    if callable(keep):
        tested = map(keep, items, vectorized=vectorized, n_jobs=n_jobs)
        flags, cost = tested.value, cost + tested.cost
    else:
        flags, reading = read_array(keep)
        cost += reading + each(len(items))
        if len(flags) and flags.dtype != bool:
            raise InvalidTypeError(f"seq.filter takes a test or Boolean flags, not {flags.dtype}")
        if len(flags) != len(items):
            raise InvalidValueError(f"seq.filter got {len(flags)} flags for {len(items)} items")
    return Costed(pack(items, flags.astype(bool, copy=False)), cost)


def tag(rows: Nested | Iterable[Iterable[Any]], tags: Iterable[Any]) -> Costed[Nested]:
    """Pair every item with the tag of its row.

    >>> tag([[0, 2], [5]], [1, 4]).value
    Nested([[(0, 1), (2, 1)], [(5, 4)]])
    """
    (nested, cost), (marks, reading) = read_nested(rows), read_array(tags)
    if len(marks) != len(nested):
        raise InvalidValueError(f"seq.tag got {len(marks)} tags for {len(nested)} rows")
    items = read_array(nested.values)[0]
    pairs = pairs_of(items, bulk.repeat(marks, nested.offsets))
    return Costed(nested_of(pairs, nested.offsets), cost + reading + each(len(pairs)))


def flatten(rows: Nested | Iterable[Iterable[Any]]) -> Costed[Array | Pairs]:
    """The rows' items, one row after another."""
    nested, cost = read_nested(rows)
    return Costed(nested.values, cost + each(len(nested) + len(nested.values)))
