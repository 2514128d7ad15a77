"""Blelloch's sequence primitives. Each returns a `Costed`; docs/costs.md gives the charges.

They take any sequence. They return read-only NumPy arrays, `Pairs` and `Nested`, except that
`update` and `inject` return a `PArray`.

>>> from funcbfs import seq
>>> seq.tag([[0, 2], [5]], [1, 4]).bind(seq.flatten)
Costed(value=Pairs([(0, 1), (2, 1), (5, 4)]), cost=Cost(work=8, span=7))
"""

from funcbfs.seq.access import get, inject, update
from funcbfs.seq.elementwise import filter, flatten, map, tabulate, tag
from funcbfs.seq.folds import reduce, scan
from funcbfs.seq.nested import Nested, Pairs
from funcbfs.seq.ordered import difference, sort, unique

__all__ = [
    "Nested",
    "Pairs",
    "difference",
    "filter",
    "flatten",
    "get",
    "inject",
    "map",
    "reduce",
    "scan",
    "sort",
    "tabulate",
    "tag",
    "unique",
    "update",
]
