"""The counts above a textbook's edges: `n`, `n m` or `n m source`, on one line or several."""

import dataclasses
import math
from typing import NamedTuple

from funcbfs.tables.spelling import Cells, is_number, trimmed


@dataclasses.dataclass
class Tally:
    """What the whole table has below its counts."""

    rows: int = 0
    least: float = math.inf  # id
    largest: float = -math.inf


class Counts(NamedTuple):
    rows: int  # that they stand on
    numbers: list[int]
    could_be_edge: bool
    named: bool  # the vertices below have names, and no numbers


class Meaning(NamedTuple):
    """What the counts turn out to be. With neither `vertices` nor `is_edge`, they are refused."""

    vertices: range | None = None
    is_edge: bool = False
    doubt: str | None = None


def find_counts(rows: list[Cells], ragged_from: int | None) -> Counts | None:
    """What may be counts. Where rows may be ragged, `ragged_from` cells can make an edge."""
    lone = next((k for k, cells in enumerate(rows[:4]) if len(trimmed(cells)) > 1), 0)
    top, below = rows[: max(lone, 1)], rows[max(lone, 1) :]
    words = [word for cells in top for cell in cells[:9] for word in cell.split()]
    if not 0 < len(words) <= 3 or not all(
        w.isascii() and w.isdigit() and len(w) < 19 for w in words
    ):
        return None
    numbers, width = list(map(int, words)), len(trimmed(top[0]))
    could_be_edge = width > 1 and (
        not below
        or len(top[0]) == len(below[0])
        or width in (len(trimmed(below[0])), *range(ragged_from or 4, 4))
    )
    if could_be_edge and max(numbers[1:], default=0) < len(below):
        return None
    ids = [cell for cells in below for cell in cells[:2]]
    named = bool(ids) and not any(map(is_number, ids))
    if could_be_edge:
        fits = all(cell.isdecimal() and len(cell) < 19 and int(cell) <= numbers[0] for cell in ids)
        return Counts(1, numbers, True, named) if fits or named else None
    even = len(set(map(len, below))) == 1 or ragged_from
    return Counts(len(top), numbers, False, named) if even and ids[1:] and below[0][1:] else None


def interpret(counts: Counts, tally: Tally, header: bool) -> Meaning:
    """Hold the counts against all the rows. `header` says that they are known to be no edge."""
    n, *rest = counts.numbers
    m = rest[-1] if rest == [n, tally.rows] else rest[0] if rest else None  # a matrix has n n m
    from_zero = tally.least == 0 or (rest[1:] == [0] and tally.largest < n)
    vertices = range(0) if counts.named else range(1 - from_zero, n + 1 - from_zero)
    fits = tally.least >= 0 and tally.largest < vertices.stop if vertices else counts.named
    if counts.could_be_edge and not header:
        if not fits or m != tally.rows:
            return Meaning(is_edge=True)
        if counts.named or m > n:  # as an edge, it would lead to a vertex past all the others
            cause = "read as the counts of vertices and edges, but it could be an edge"
            return Meaning(vertices, doubt=f"{cause}; pass header=True to confirm, or header=False")
        cause = "read as an edge, but it could count the vertices and edges"
        return Meaning(None, True, f"{cause}; pass header=True if it does, or else header=False")
    if fits and (m is None or tally.rows in (m, 2 * m)):  # some list each edge both ways
        # Nothing checks a lone number, which could be a year, or count the edges.
        unused = n - tally.largest - from_zero
        if m is None and not header and vertices and unused and (n == tally.rows or 2 * unused > n):
            cause = f"{n:,} is read as the number of vertices, though the edges reach fewer"
            return Meaning(vertices, doubt=f"{cause}; pass header=True to confirm, or remove it")
        return Meaning(vertices)
    if header or (m is None and n == tally.rows):
        return Meaning(range(0))
    said = f"{n:,} vertices" + ("" if m is None else f" and {m:,} edges")
    ids = f", with ids from {tally.least} to {tally.largest}" if tally.least < math.inf else ""
    cause = f"this row is no edge, and would count {said}, but {tally.rows:,} rows follow{ids}"
    return Meaning(doubt=f"{cause}: the file is ragged or cut short; to skip it, pass header=True")
