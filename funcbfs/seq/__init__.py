"""Blelloch's sequence primitives. Each returns a `Costed`; docs/costs.md gives the charges.

They take any sequence. They return read-only NumPy arrays, `Pairs` and `Nested`, except that
`full`, `update` and `inject` return a `PArray`.

>>> from funcbfs import seq
>>> seq.tag([[0, 2], [5]], [1, 4]).bind(seq.flatten)
Costed(value=Pairs([(0, 1), (2, 1), (5, 4)]), cost=Cost(work=8, span=7))
"""

from funcbfs.seq.access import full, get, inject, update
from funcbfs.seq.elementwise import append, filter, map, tabulate, zip
from funcbfs.seq.folds import reduce, reduce_rows, scan
from funcbfs.seq.keyed import reduce_by_key
from funcbfs.seq.nested import Nested, Pairs
from funcbfs.seq.ordered import difference, sort, unique
from funcbfs.seq.rows import find, flatten, lengths, tag

__all__ = [
    "Nested",
    "Pairs",
    "append",
    "difference",
    "filter",
    "find",
    "flatten",
    "full",
    "get",
    "inject",
    "lengths",
    "map",
    "reduce",
    "reduce_by_key",
    "reduce_rows",
    "scan",
    "sort",
    "tabulate",
    "tag",
    "unique",
    "update",
    "zip",
]
