"""Levels as the kernels count them: a table with a row for each level, or each run of alike ones.

A million-level search thus builds no Python object per level. Costs come from the counts, through
the same `charges` whether one level or all of them are asked for.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable

import numpy as np

from funcbfs import charges
from funcbfs.algorithms.trace import BOTTOM_UP, TOP_DOWN, Level, level_of
from funcbfs.charges import bottom_up, queue, top_down
from funcbfs.checks import Array
from funcbfs.cost import Cost
from funcbfs.kernels.jit import helper, kernel

# DETAIL is the offers made by a top-down step, or the longest scan of a bottom-up one.
STEP, FRONTIER, EDGES, DETAIL, DISCOVERED, REPEATS = range(6)
DOWN, UP, QUEUE = range(3)

_PHASES = (charges.TOP_DOWN_PHASES, charges.BOTTOM_UP_PHASES, charges.QUEUE_PHASES)
_MOST_PHASES = max(map(len, _PHASES))
_MOST_ROWS = 2048
_NARROW_FROM = 256  # rows


def empty_table(levels: int) -> Array:
    """Room for `levels` levels, or for as many as one kernel call should run."""
    return np.empty((min(levels, _MOST_ROWS), REPEATS + 1), np.int64)


def one_row(*counts: int) -> Array:
    """The table of a single level, given its counts from STEP to DISCOVERED."""
    return np.array([[*counts, 1]], np.int64)


@helper
def record(
    table: Array,
    row: int,
    step: int,
    frontier: int,
    edges: int,
    detail: int,
    discovered: int,
    repeats: int,
) -> int:
    """Fill in a row, and return the number of the next."""
    table[row, STEP], table[row, FRONTIER], table[row, EDGES] = step, frontier, edges
    table[row, DETAIL], table[row, DISCOVERED], table[row, REPEATS] = detail, discovered, repeats
    return row + 1


@helper
def _add_up(phases: tuple[charges.Charge, ...], out: Array, row: int) -> charges.Charge:
    work = span = 0
    for phase in range(len(phases)):
        work, span = work + phases[phase][0], span + phases[phase][1]
        if len(out):
            out[row, phase, 0], out[row, phase, 1] = phases[phase]
    return work, span


@kernel
def _price(table: Array, vertices: int, out: Array) -> charges.Charge:
    """The table's total charge. If `out` has rows, each gets its level's charge by phase."""
    work = span = 0
    for row in range(len(table)):
        frontier, edges = table[row, FRONTIER], table[row, EDGES]
        detail, discovered = table[row, DETAIL], table[row, DISCOVERED]
        if table[row, STEP] == DOWN:
            charge = _add_up(top_down(frontier, edges, detail), out, row)
        elif table[row, STEP] == UP:
            charge = _add_up(bottom_up(vertices, edges, detail, discovered), out, row)
        else:
            charge = _add_up((queue(frontier, edges, discovered),), out, row)
        work += table[row, REPEATS] * charge[0]
        span += table[row, REPEATS] * charge[1]
    return work, span


_TOTAL_ONLY = np.empty((0, _MOST_PHASES, 2), np.int64)


class Tally:
    """A stretch of a trace, made from the used rows of a table."""

    def __init__(self, table: Array, vertices: int) -> None:
        self.cost = Cost(*_price(table, vertices, _TOTAL_ONLY))
        self._vertices = vertices
        # On a deep graph the trace would otherwise outweigh the parents several times over.
        self._columns: Array | list[Array] = (
            table.T.copy()
            if len(table) < _NARROW_FROM
            else [column.astype(np.min_scalar_type(column.max())) for column in table.T]
        )

    @functools.cached_property
    def _ends(self) -> Array:
        return np.cumsum(self._columns[REPEATS], dtype=np.int64)

    def _priced(self, rows: slice = slice(None)) -> tuple[Array, Array]:
        table = np.stack([column[rows] for column in self._columns], axis=1, dtype=np.int64)
        prices = np.zeros((len(table), _MOST_PHASES, 2), np.int64)
        _price(table, self._vertices, prices)
        return table, prices

    def __len__(self) -> int:
        return int(self._columns[REPEATS].sum())

    def level(self, index: int) -> Level:
        row = int(self._ends.searchsorted(index, side="right"))
        (counts,), (prices,) = (part.tolist() for part in self._priced(slice(row, row + 1)))
        names = _PHASES[counts[STEP]]
        phases = {name: Cost(*price) for name, price in zip(names, prices, strict=False)}
        direction = BOTTOM_UP if counts[STEP] == UP else TOP_DOWN
        return level_of(direction, counts[FRONTIER], counts[EDGES], counts[DISCOVERED], phases)

    def columns(self) -> Array:
        table, prices = self._priced()
        counts = table[:, [FRONTIER, EDGES, DISCOVERED]]
        rows = np.column_stack([table[:, STEP] == UP, counts, prices.sum(axis=1)])
        return np.repeat(rows.T, table[:, REPEATS], axis=1)

    def phases(self) -> Iterable[tuple[str, Cost]]:
        table, prices = self._priced()
        prices *= table[:, REPEATS, None, None]
        for step in np.unique(table[:, STEP]):
            totals = prices[table[:, STEP] == step].sum(axis=0).tolist()
            for name, total in zip(_PHASES[step], totals, strict=False):
                yield name, Cost(*total)
