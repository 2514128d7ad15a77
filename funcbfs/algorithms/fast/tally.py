"""Levels as the kernels count them: a table with a row for each level, or each run of alike ones.

A million-level search thus builds no Python object per level. Costs come from the counts, through
the same `charges` whether one level or all of them are asked for.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from funcbfs.algorithms.fast.charges import (
    BOTTOM_UP_PHASES,
    DIRECTION_PHASE,
    QUEUE_PHASES,
    TOP_DOWN_PHASES,
    bottom_up,
    direction,
    top_down,
)
from funcbfs.checks import Array
from funcbfs.cost import Cost
from funcbfs.cost.charges import Charge, queue
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.lazy import lazy
from funcbfs.run.trace import BOTTOM_UP, TOP_DOWN, OneLevel

DOWN, UP, QUEUE = range(3)

_MOST_ROWS = 2048
_NARROW_FROM = 1024  # rows
_PHASES = (TOP_DOWN_PHASES, BOTTOM_UP_PHASES, QUEUE_PHASES)
_MOST_PHASES = max(map(len, _PHASES))


class Row(NamedTuple):
    step: int
    frontier: int
    edges: int
    discovered: int
    candidates: int  # the offers of a top-down step, or the unvisited vertices of a bottom-up one
    longest: int  # scan
    weighed: int
    repeats: int


STEP, FRONTIER, EDGES, DISCOVERED, CANDIDATES, LONGEST, WEIGHED, REPEATS = range(len(Row._fields))


def empty_table(levels: int = _MOST_ROWS) -> Array:
    """Room for `levels` levels, or for as many as one kernel call should run."""
    return np.empty((min(levels, _MOST_ROWS), len(Row._fields)), np.int64)


@helper
def record(table: Array, used: int, row: Row) -> int:
    """Fill in the next row, and return how many are then used."""
    for column in range(len(row)):
        table[used, column] = row[column]
    return used + 1


@helper
def _by_phase(row: Row, vertices: int) -> tuple[Charge, ...]:
    if row.step == DOWN:
        return top_down(row.frontier, row.edges, row.candidates)
    if row.step == UP:
        return bottom_up(vertices, row.candidates, row.edges, row.longest, row.discovered)
    return queue(row.frontier, row.edges, row.discovered), (0, 0), (0, 0), (0, 0), (0, 0)


@helper
def charge_of(row: Row, vertices: int) -> Charge:
    """For all of the row's levels."""
    work, span = direction(row.frontier, row.weighed)
    for phase in _by_phase(row, vertices):
        work, span = work + phase[0], span + phase[1]
    return row.repeats * work, row.repeats * span


@stand_in(lambda table, *_: 5e-5 * len(table))
@kernel
def _price(table: Array, vertices: int, out: Array) -> None:
    """Each row's charge for one level, by phase, with the choice of direction last."""
    for at in range(len(table)):
        step, frontier, edges, discovered, candidates, longest, weighed, _ = table[at]
        row = Row(step, frontier, edges, discovered, candidates, longest, weighed, 1)
        phases = _by_phase(row, vertices)
        for phase in range(_MOST_PHASES):
            out[at, phase, 0], out[at, phase, 1] = phases[phase]
        out[at, _MOST_PHASES, 0], out[at, _MOST_PHASES, 1] = direction(frontier, weighed)


def _named(step: int, prices: Array) -> tuple[tuple[str, Cost], ...]:
    *own, choosing = (Cost(*price) for price in prices.tolist())
    phases = tuple(zip(_PHASES[step], own, strict=False))
    return ((DIRECTION_PHASE, choosing), *phases) if choosing.work else phases


class Tally:
    """A stretch of a trace, made from the used rows of a table."""

    def __init__(self, table: Array, vertices: int) -> None:
        self._vertices = vertices
        # On a deep graph the trace would otherwise outweigh the parents several times over.
        self._columns: Array | list[Array] = (
            table.copy().T
            if len(table) < _NARROW_FROM
            else [column.astype(np.min_scalar_type(column.max())) for column in table.T]
        )

    @lazy
    def _ends(self) -> Array:
        return np.cumsum(self._columns[REPEATS], dtype=np.int64)

    def _priced(self, rows: slice = slice(None)) -> tuple[Array, Array]:
        table = np.stack([column[rows] for column in self._columns], axis=1, dtype=np.int64)
        prices = np.zeros((len(table), _MOST_PHASES + 1, 2), np.int64)
        _price(table, self._vertices, prices)
        return table, prices

    def __len__(self) -> int:
        return int(self._columns[REPEATS].sum())

    def row(self, index: int) -> OneLevel:
        at = int(self._ends.searchsorted(index, side="right"))
        (counts,), (prices,) = self._priced(slice(at, at + 1))
        row = Row(*counts.tolist())
        way = BOTTOM_UP if row.step == UP else TOP_DOWN
        return OneLevel(way, row.frontier, row.edges, row.discovered, _named(row.step, prices))

    def discoveries(self) -> Array:
        found: Array = self._columns[DISCOVERED].repeat(self._columns[REPEATS].astype(np.int64))
        return found

    def columns(self) -> Array:
        table, prices = self._priced()
        counts = table[:, [FRONTIER, EDGES, DISCOVERED]]
        rows = np.column_stack([table[:, STEP] == UP, counts, prices.sum(axis=1)])
        return np.repeat(rows.T, table[:, REPEATS], axis=1)

    def phases(self) -> Iterator[tuple[str, Cost]]:
        table, prices = self._priced()
        prices *= table[:, REPEATS, None, None]
        for step in np.unique(table[:, STEP]):
            yield from _named(step, prices[table[:, STEP] == step].sum(axis=0))
