"""Whether the first row is an edge, a header, or a textbook's counts. Only the whole table shows.

The counts are `n`, `n m` or `n m source`, on one line or a line each.
"""

import dataclasses
import math
from typing import NamedTuple

from funcbfs.tables.spelling import Cells, is_integer, is_number, quoted, shape_of, trimmed

_CONFIRM = "pass header=True to confirm"


@dataclasses.dataclass
class Tally:
    """What the rows turn out to hold."""

    rows: int = 0
    least: float = math.inf  # of the integer ids
    largest: float = -math.inf
    named: bool = False  # some ids are not integers


class Counts(NamedTuple):
    rows: int  # that they stand on
    numbers: list[int]
    could_be_edge: bool

    @property
    def are_checked(self) -> bool:
        """Whether the file will be refused unless they are right."""
        return len(self.numbers) > 1 and not self.could_be_edge


class Verdict(NamedTuple):
    doubt: str | None = None
    refused: bool = False
    vertices: range | None = None  # if it is no edge


def find_counts(rows: list[Cells], ragged: bool) -> Counts | None:
    """What may be counts, by the first rows. If edges may be `ragged`, any two cells are one."""
    height = next((k for k, cells in enumerate(rows[:4]) if len(trimmed(cells)) > 1), 0) or 1
    top, below = trimmed(rows[0]), rows[height:]
    words = " ".join(cell for cells in rows[:height] for cell in cells[:9]).split()
    if not 0 < len(words) <= 3 or not all(is_integer(word) and word[0] != "-" for word in words):
        return None
    numbers = list(map(int, words))
    as_wide = not below or len(rows[0]) == len(below[0]) or len(top) == len(trimmed(below[0]))
    if len(top) < 2 or not (as_wide or ragged):
        even = ragged or len(set(map(len, below[:-1]))) < 2  # the last row may be cut short
        return Counts(height, numbers, False) if even and below and below[0][1:] else None
    if max(numbers[1:], default=0) < len(below):
        return None
    ids = [cell for cells in below for cell in cells[:2]]
    fit = all(is_integer(cell) and int(cell) <= numbers[0] for cell in ids)
    return Counts(1, numbers, True) if fit or not any(map(is_number, ids)) else None


def judge_counts(counts: Counts, tally: Tally, header: bool) -> Verdict:
    """`header` says that they are known to be no edge."""
    n, *rest = counts.numbers
    m = rest[-1] if rest == [n, tally.rows] else rest[0] if rest else None  # a matrix has n n m
    first = 0 if tally.least == 0 or (rest[1:] == [0] and tally.largest < n) else 1
    named = tally.named and (tally.largest < 0 or not counts.could_be_edge)
    vertices = range(0) if named else range(first, first + n)
    fits = named or (not tally.named and tally.least >= 0 and tally.largest < first + n)
    if counts.could_be_edge and not header:
        if not fits or m != tally.rows:
            return Verdict()
        if named or m > n:  # as an edge, it would lead to a vertex beyond all the others
            cause = "read as the counts of vertices and edges, but it could be an edge"
            return Verdict(f"{cause}; {_CONFIRM}, or header=False", vertices=vertices)
        cause = "read as an edge, but it could count the vertices and edges"
        return Verdict(f"{cause}; pass header=True if it does, or else header=False")
    if fits and m is None and not (header or named):  # it could be a year, or count the edges
        unused = first + n - 1 - tally.largest
        if unused and (n == tally.rows or 2 * unused > n):
            cause = f"{n:,} is read as the number of vertices, though the edges reach fewer"
            return Verdict(f"{cause}; {_CONFIRM}, or remove it", vertices=vertices)
    if fits and (m is None or tally.rows in (m, 2 * m)):  # some list each edge both ways
        return Verdict(vertices=vertices)
    if header or (m is None and n == tally.rows):
        return Verdict(vertices=range(0))
    said = f"{n:,} vertices" + ("" if m is None else f" and {m:,} edges")
    ids = "" if fits else f", with ids from {tally.least} to {tally.largest}"
    cause = f"this row is no edge, and would count {said}, but {tally.rows:,} rows follow{ids}"
    return Verdict(f"{cause}: the file is ragged or cut short; to skip it, pass header=True", True)


def judge_header(cells: Cells, ends: Cells, commas: bool) -> Verdict:
    """Of a first row whose ends occur nowhere else, as a header's do. `ends` begins with them."""
    first, others, settle = ends[:2], ends[2:], "pass header=True or header=False"
    if len(set(first) - set(others)) < 2:
        return Verdict()
    if commas and cells == list(map(str, range(len(cells)))) and others and "2" not in others:
        return Verdict(f"read as an edge, but it could be the header that pandas writes; {settle}")
    shapes = set(map(shape_of, first))
    alike = shapes <= set(map(shape_of, others[:20]))
    codes = alike and (all("0" in shape for shape in shapes) or len(set(map(len, ends))) == 1)
    if codes or any(map(is_number, cells)):
        return Verdict()
    cause = f"{quoted(' '.join(first))} could be a header or an edge"
    refused = len(set(others)) < len(others) and not alike
    return Verdict(f"{cause}{'' if refused else ', and is read as an edge'}; {settle}", refused)
