"""Sums by key."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from funcbfs.array.values import as_values, objects
from funcbfs.cost import Costed, twice
from funcbfs.errors import InvalidTypeError
from funcbfs.seq.calls import expect_function
from funcbfs.seq.folds import free, reduce_rows
from funcbfs.seq.nested import Pairs, nested_of, offsets_of
from funcbfs.seq.operands import UNSET, read_pairs


def reduce_by_key(
    function: Callable[[Any, Any], Any], pairs: Any, identity: Any = UNSET
) -> Costed[Pairs]:
    """Sum the values of each key.

    Parameters
    ----------
    function
        An associative function of two values.
    pairs
        A sequence of k (key, value) pairs.
    identity
        The sum of no values. If it is given, a key whose sum equals it is left out.

    Returns
    -------
    Costed[Pairs]
        Each key with its sum, in order of first mention. Work 2k, to combine and to pack, and span
        O(log k).

    Examples
    --------
    >>> reduce_by_key(max, [(7, 1), (2, 4), (7, 3), (5, 0)])
    Costed(value=Pairs([(7, 3), (2, 4), (5, 0)]), cost=Cost(work=8, span=6))
    """
    expect_function(function, "reduce_by_key")
    pairs, cost = read_pairs(pairs, "seq.reduce_by_key")
    places: dict[Any, int] = {}
    try:
        owners = [places.setdefault(key, len(places)) for key in pairs.first.tolist()]
    except TypeError as error:
        raise InvalidTypeError(f"the keys must be hashable: {error}") from None
    if isinstance(function, np.ufunc) and owners:
        rows = nested_of(
            pairs.second[np.argsort(owners, kind="stable")], offsets_of(np.bincount(owners))
        )
        sums = reduce_rows(function, rows, identity).value.tolist()
    else:
        sums, add = [identity] * len(places), free(function, "reduce_by_key")
        for owner, item in zip(owners, pairs.second.tolist(), strict=True):
            sums[owner] = item if sums[owner] is UNSET else add(sums[owner], item)
    kept = {
        key: total
        for key, total in zip(places, sums, strict=True)
        if identity is UNSET or total != identity
    }
    gather = objects if pairs.second.dtype == object else as_values
    return Costed(Pairs(list(kept), gather(list(kept.values()))), cost + twice(len(pairs)))
