"""Primitives over a sequence of rows."""

import functools
import numbers
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from funcbfs.array import bulk
from funcbfs.array.values import as_values
from funcbfs.checks import Array, frozen
from funcbfs.cost import FREE, Cost, Costed, charges, each
from funcbfs.errors import InvalidValueError
from funcbfs.seq.calls import call_each, call_once, expect_function
from funcbfs.seq.nested import Nested, Pairs, layout_of, nested_of, offsets_of, pairs_of
from funcbfs.seq.operands import read_array, read_nested, select

NestedLike = Nested | Iterable[Iterable[Any]]


def tag(rows: Any, tags: Any) -> Costed[Any]:
    """Pair every item with the tag of its row.

    Parameters
    ----------
    rows
        A sequence of sequences, or one row.
    tags
        A tag for each row, or that row's tag.

    Returns
    -------
    Costed[Nested]
        Rows of (item, tag) pairs, or one such row. For k items, work k and span O(log k).

    Examples
    --------
    >>> tag([[0, 2], [5]], [1, 4]).value, tag([0, 2], 1).value
    (Nested([[(0, 1), (2, 1)], [(5, 4)]]), Pairs([(0, 1), (2, 1)]))
    """
    if not isinstance(rows, Nested):
        items, cost = read_array(rows.tolist() if getattr(rows, "ndim", 1) > 1 else rows)
        if _is_one_row(items, tags):
            pairs = pairs_of(items.copy(), as_values([tags]).repeat(len(items)))
            return Costed(pairs, cost + each(len(pairs)))
        return Costed(Nested(items), cost).bind(lambda nested: tag(nested, tags))
    marks, cost = read_array(tags)
    if len(marks) != len(rows):
        raise InvalidValueError(f"seq.tag got {len(marks)} tags for {len(rows)} rows")
    source, starts, offsets, packed = layout_of(rows)
    if packed or isinstance(source, Pairs):
        items, repeated = _objects(rows.values), bulk.repeat(marks, offsets)
    else:
        items, repeated = bulk.tag_rows(source, starts, offsets, marks)
    return Costed(nested_of(pairs_of(items, repeated), offsets), cost + each(len(items)))


def _is_one_row(items: Array, tags: Any) -> bool:
    if not np.iterable(tags) or (isinstance(tags, str | bytes) and len(tags) != len(items)):
        return True
    return bool(len(items)) and isinstance(items[0], numbers.Number) and not isinstance(tags, list)


def _objects(items: Array | Pairs) -> Array:
    return read_array(items)[0] if isinstance(items, Pairs) else items


def flatten(rows: NestedLike) -> Costed[Any]:
    """Lay rows end to end.

    Parameters
    ----------
    rows
        A sequence of sequences.

    Returns
    -------
    Costed
        Their items. For k rows and items in all, work k and span O(log k).

    Examples
    --------
    >>> flatten([[4, 5], [], [6]]).value.tolist()
    [4, 5, 6]
    """
    nested, cost = read_nested(rows)
    items, offsets = nested.values, layout_of(nested).offsets
    return Costed(items, cost + each(len(offsets) - 1 + offsets.item(-1)))


def lengths(rows: NestedLike, where: Iterable[int] | None = None) -> Costed[Array]:
    """Measure rows, without reading their items.

    Parameters
    ----------
    rows
        A sequence of sequences.
    where
        The indices of the k rows to measure. None means all.

    Returns
    -------
    Costed[ndarray]
        Their lengths. Work k and span O(log k).

    Examples
    --------
    >>> lengths([[4, 5], [], [6]])
    Costed(value=array([2, 0, 1]), cost=Cost(work=3, span=3))
    """
    nested, cost = read_nested(rows)
    if where is None:
        return Costed(frozen(np.diff(nested.offsets)), cost + each(len(nested)))
    indices, reading = read_array(where)
    found = np.diff(select(nested, indices).offsets)
    return Costed(frozen(found), cost + reading + each(len(found)))


class Found(NamedTuple):
    """For each row, the item that `find` stopped at, and how many items it tested."""

    items: Array
    probes: Array


def find(
    test: Callable[..., Any], rows: NestedLike, default: Any = -1, *, vectorized: bool = False
) -> Costed[Found]:
    """Look through each row for its first item that passes a test.

    Parameters
    ----------
    test
        A function of an item. It may return a `Costed`.
    rows
        A sequence of sequences.
    default
        What a row without such an item gives.
    vectorized
        Call the function once, on whole arrays. A NumPy ufunc is always called so.

    Returns
    -------
    Costed[tuple]
        The `items` found, and the `probes`: how many each row tested. The work is 3 for each probe.
        A row is searched in order, so the longest search is part of the span.

    Examples
    --------
    >>> items, probes = find(lambda x: x > 4, [[1, 5, 9], [2, 3]]).value
    >>> items.tolist(), probes.tolist()
    ([5, -1], [2, 2])
    """
    expect_function(test, "find")
    nested, cost = read_nested(rows)
    if isinstance(layout_of(nested).source, Pairs):
        nested = nested_of(_objects(nested.values), nested.offsets)
    if vectorized or isinstance(test, np.ufunc):
        windows = _places_by_windows(test, nested)
        places, cost = windows.value, cost + windows.cost
    else:
        tested = call_each(functools.partial(_place, test), [(row,) for row in nested])
        places, cost = np.array(tested.value, np.int64), cost + tested.cost
    sizes = np.diff(nested.offsets)
    probes, hit = np.minimum(places + 1, sizes), places < sizes
    source, starts, _, _ = layout_of(nested)
    items = _or_default(bulk.gather(_objects(source), (starts + places)[hit]), hit, default)
    scans = charges.scans(len(sizes), int(probes.sum()), int(probes.max(initial=0)))
    return Costed(Found(frozen(items), frozen(probes)), cost + Cost(*scans))


def _place(test: Callable[[Any], Any], row: Array) -> Costed[int]:
    """Where the first hit is, or the row's length."""
    cost = FREE
    for place in range(len(row)):
        passed = test(row.item(place))
        if isinstance(passed, Costed):
            passed, cost = passed.value, cost + passed.cost
        if passed:
            return Costed(place, cost)
    return Costed(len(row), cost)


def _places_by_windows(test: Callable[[Array], Any], rows: Nested) -> Costed[Array]:
    """`_place` for all rows at once. Windows double, so at most twice the probes are made."""
    source, starts, offsets, _ = layout_of(rows)
    places = np.diff(offsets)
    searching, done = np.flatnonzero(places), 0
    cost = FREE
    while len(searching):
        window = offsets_of(np.minimum(places[searching] - done, done + 1))
        items = frozen(bulk.gather_rows(_objects(source), starts[searching] + done, window))
        tested = call_once(test, items)
        hits, cost = np.flatnonzero(tested.value), cost + tested.cost
        owners = window.searchsorted(hits, side="right") - 1
        first = np.diff(owners, prepend=-1) > 0
        places[searching[owners[first]]] = done + hits[first] - window[owners[first]]
        done = 2 * done + 1
        searching = searching[places[searching] > done]
    return Costed(places, cost)


def _or_default(found: Array, hit: Array, default: Any) -> Array:
    try:
        items = as_values([default], found.dtype).repeat(len(hit))
    except InvalidValueError:
        items = as_values([default], object).repeat(len(hit))
    items[hit] = found
    return items
