"""Primitives that treat each item on its own."""

import builtins
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.array.values import as_values
from funcbfs.checks import Array, frozen, require_memory, whole_number
from funcbfs.cost import Costed, each
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.seq.calls import call_each, call_once, expect_function, takes_two
from funcbfs.seq.nested import Nested, Pairs, joined, nested_of, offsets_of
from funcbfs.seq.operands import pack, read, read_array, read_pairs

_FLAG = np.dtype(bool)


def map(
    function: Callable[..., Any], *xs: Any, vectorized: bool = False, n_jobs: int | None = None
) -> Costed[Array]:
    """Apply a function to each item, in parallel.

    Parameters
    ----------
    function
        It takes an item of each sequence, or the two items of a pair. It may return a `Costed`.
    *xs
        Sequences of one length, k.
    vectorized
        Call the function once, on whole arrays. A NumPy ufunc is always called so.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[ndarray]
        The results. Work k and span O(log k). A costed function adds its total work and its longest
        span.

    Examples
    --------
    >>> map(np.negative, [1, 2]).value.tolist(), map(str, [1, 2]).value.tolist()
    ([-1, -2], ['1', '2'])
    """
    expect_function(function, "map")
    reads = [read(x) for x in xs]
    operands = [items for items, _ in reads]
    if len(xs) == 1 and _may_be_pairs(operands[0]) and takes_two(function):
        pairs = read_pairs(operands[0], "a function of two arguments over one sequence")[0]
        operands = [pairs.first, pairs.second]
    lengths = {len(items) for items in operands}
    if len(lengths) != 1:
        raise InvalidValueError(f"seq.map needs sequences of one length, not {sorted(lengths)}")
    cost = sum((reading for _, reading in reads), each(len(operands[0])))
    with parallel.configured(n_jobs):
        if vectorized or isinstance(function, np.ufunc):
            whole = call_once(function, *operands)
            return Costed(frozen(whole.value), cost + whole.cost)
        arguments = builtins.zip(*(items.tolist() for items in operands), strict=True)
        called = call_each(function, list(arguments))
    return Costed(frozen(as_values(called.value)), cost + called.cost)


def _may_be_pairs(items: Any) -> bool:
    return isinstance(items, Pairs) or (isinstance(items, np.ndarray) and items.dtype.kind == "O")


def tabulate(
    function: Callable[..., Any], n: int, *, vectorized: bool = False, n_jobs: int | None = None
) -> Costed[Array]:
    """Apply a function to each of 0 to n - 1, in parallel.

    Parameters
    ----------
    function
        It takes an index. It may return a `Costed`.
    n
        How many items to make.
    vectorized
        Call the function once, on whole arrays. A NumPy ufunc is always called so.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[ndarray]
        The results, with the work and span of `map`.

    Examples
    --------
    >>> tabulate(lambda k: k * k, 4).value.tolist()
    [0, 1, 4, 9]
    """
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
    """Keep the items that pass a test, in order.

    Parameters
    ----------
    keep
        A test, which is called as in `map`, or a Boolean flag for each item.
    xs
        A sequence of k items.
    vectorized
        Call the function once, on whole arrays. A NumPy ufunc is always called so.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed
        The items kept, in the form that `xs` has. Work k and span O(log k).

    Examples
    --------
    >>> filter(lambda x: x % 2, [1, 2, 3]).value.tolist()
    [1, 3]
    """
    items, cost = read(xs)
    if type(keep) is np.ndarray and keep.dtype is _FLAG and keep.shape == (len(items),):
        return Costed(pack(items, keep), cost + each(len(keep)))
    if callable(keep):
        tested = map(keep, items, vectorized=vectorized, n_jobs=n_jobs)
        flags, cost = tested.value.astype(bool, copy=False), cost + tested.cost
    else:
        flags, reading = read_array(keep)
        cost += reading + each(len(flags))
        if flags.dtype.kind != "b" and len(flags):
            raise InvalidTypeError(f"seq.filter takes a test or Boolean flags, not {flags.dtype}")
        if len(flags) != len(items):
            raise InvalidValueError(f"seq.filter got {len(flags)} flags for {len(items)} items")
    return Costed(pack(items, flags), cost)


def zip(xs: Any, ys: Any) -> Costed[Pairs]:
    """Pair the items of two sequences, place by place.

    Parameters
    ----------
    xs
        The k first items.
    ys
        The k second items.

    Returns
    -------
    Costed[Pairs]
        Work k and span O(log k).

    Examples
    --------
    >>> zip([1, 2], "ab")
    Costed(value=Pairs([(1, 'a'), (2, 'b')]), cost=Cost(work=2, span=2))
    """
    (first, cost), (second, reading) = read_array(xs), read_array(ys)
    return Costed(Pairs(first, second), cost + reading + each(len(first)))


def append(xs: Any, ys: Any) -> Costed[Any]:
    """Join two sequences end to end.

    Parameters
    ----------
    xs
        The items that come first.
    ys
        The items that follow.

    Returns
    -------
    Costed
        All k items. Work k and span O(log k).

    Examples
    --------
    >>> append([1, 2], [3])
    Costed(value=array([1, 2, 3]), cost=Cost(work=3, span=3))
    """
    (front, cost), (back, reading) = read(xs), read(ys)
    count = len(front) + len(back)
    if isinstance(front, Nested) or isinstance(back, Nested):
        parts = [rows if isinstance(rows, Nested) else Nested(rows) for rows in (front, back)]
        lengths = np.concatenate([np.diff(rows.offsets) for rows in parts])
        both = nested_of(joined([rows.values for rows in parts]), offsets_of(lengths))
        return Costed(both, cost + reading + each(count + len(both.values)))
    return Costed(joined([front, back]), cost + reading + each(count))
