"""Sums by key, for the library's own definitions."""

from collections.abc import Callable
from typing import Any

import numpy as np

from funcbfs.array.values import objects
from funcbfs.cost import Costed, twice
from funcbfs.seq.nested import Pairs


def reduce_by_key(
    function: Callable[[Any, Any], Any], pairs: Pairs, identity: Any
) -> Costed[Pairs]:
    """Each index among the first items, with the sum of its second items unless that is `identity`.

    They come in order of first mention. It is charged a pass to combine and a pass to pack.

    >>> reduce_by_key(max, Pairs([7, 2, 7, 5], [1, 4, 3, 0]), 0)
    Costed(value=Pairs([(7, 3), (2, 4)]), cost=Cost(work=8, span=6))
    """
    sums: dict[int, Any] = {}
    for key, item in pairs.tolist():
        sums[key] = function(sums.get(key, identity), item)
    kept = {key: total for key, total in sums.items() if total != identity}
    summed = Pairs(np.array(list(kept), np.int64), objects(list(kept.values())))
    return Costed(summed, twice(len(pairs)))
