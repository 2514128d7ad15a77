"""Which two columns of a table hold an edge's ends. Files and frames share this one rule.

The header decides if it names them. Otherwise the first two are taken, unless the data speaks
against them: an edge's ends are of one kind and draw on one set of values, which weights, times and
row numbers do not.
"""

import collections
import itertools
import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from funcbfs.tables import headers
from funcbfs.tables.spelling import is_number, is_time, quoted, value_of

FIRST_ROWS, MORE_ROWS = 200, 20_000
CORNER = 25  # rows and columns of a square block that are looked at

Rows = Sequence[Sequence[str]]
Ends = tuple[int, int]

_MOST_COLUMNS = 24  # that are compared
_ARROWS = {"->": True, "-->": True, "=>": True, "→": True, "--": False, "<->": False, "↔": False}
_CLEAR = 0.3  # the kinship that settles a pair on the first rows
_PLAIN = 0.7  # that unseats two columns of ids which fill one range
_FAINT = 0.2  # below which a rival is mere chance


class Choice(NamedTuple):
    """With a `doubt`, the caller warns; or refuses, if there are no `ends`."""

    ends: Ends | None
    doubt: str | None = None
    directed: bool | None = None


class _Column:
    def __init__(self, cells: list[str]) -> None:
        self.cells, self.values = cells, set(cells) - {""}
        self.unique = len(self.values) == len(cells)
        self.numbers = [value_of(cell) for cell in self.values if is_number(cell)]
        self.numbers = [number for number in self.numbers if math.isfinite(number)]
        if not self.values:
            self.kind = "empty"
        elif len(self.numbers) > 0.9 * len(self.values):
            self.kind = "integer" if all(map(float.is_integer, self.numbers)) else "fraction"
        else:
            self.kind = "time" if all(map(is_time, self.values)) else "name"

    @property
    def rises(self) -> bool:
        """Whether it goes up on every row, as a row number does."""
        numbers = [value_of(cell) for cell in self.cells if is_number(cell)]
        return len(numbers) > 2 and all(a < b for a, b in itertools.pairwise(numbers))

    @property
    def shape(self) -> str:
        """What most of its names look like: Ann and Bo are both "Aa", and e1 and e22 "e0"."""
        shapes = (re.sub("[0-9]+", "0", cell[:40]) for cell in self.cells[:FIRST_ROWS])
        plain = (s if "0" in s else re.sub("[A-Z]+", "A", re.sub("[a-z]+", "a", s)) for s in shapes)
        return collections.Counter(plain).most_common(1)[0][0]


def _kinship(left: _Column, right: _Column) -> float:
    """The share of their values that both have. Loops count for nothing."""
    pairs = [(a, b) for a, b in zip(left.cells, right.cells, strict=True) if a != b and a and b]
    first, second = {a for a, _ in pairs}, {b for _, b in pairs}
    return len(first & second) / max(len(first | second), 1)


def _overlap(left: _Column, right: _Column) -> float:
    """The share of their range that two columns of integers have in common."""
    lows, highs = (min(left.numbers), min(right.numbers)), (max(left.numbers), max(right.numbers))
    return max(min(highs) - max(lows) + 1, 0) / (max(highs) - min(lows) + 1)


def _alike(left: _Column, right: _Column) -> bool:
    """Whether they could be of one set, though the rows are too few to share a value."""
    if left.kind != right.kind or min(len(left.values), len(right.values)) < 2:
        return False
    return (
        left.shape == right.shape
        if left.kind == "name"
        else left.kind == "integer" and _overlap(left, right) > 0.5
    )


def _are_strangers(first: _Column, second: _Column) -> bool:
    """Whether nothing at all suggests that they are of one set."""
    if _alike(first, second):
        return False
    if first.kind == second.kind == "integer":  # a list sorted by source begins with few of them
        return first.rises or not _overlap(first, second)
    return not _kinship(first, second)


def _could_replace(columns: list[_Column], ends: Ends, pair: Ends) -> bool:
    first, second = (columns[k] for k in ends)
    left, right = (columns[k] for k in pair)
    if pair == ends or left.kind != right.kind or left.kind not in ("integer", "name"):
        return False
    if left.kind == "integer" and first.kind == second.kind == "name":
        return False  # two measures
    newcomers = [columns[k] for k in pair if k not in ends]
    if len(newcomers) == 2:
        return _kinship(first, second) < _CLEAR
    # One more column is a weight, unless it is as varied as an end.
    least = len(second.values) if ends[0] in pair else len(second.values) / 2
    compact = left.kind == "integer" and _is_one_range(first, second) and not first.rises
    return len(newcomers[0].values) > least and not (compact and _kinship(left, right) < _PLAIN)


def _rival(columns: list[_Column], ends: Ends) -> Ends | None:
    """Two columns that are clearly more alike than `ends`."""
    first, second = (columns[k] for k in ends)
    strangers = _are_strangers(first, second)
    best, most = None, max(1.2 * _kinship(first, second), _FAINT - 0.01)
    for pair in itertools.combinations(range(len(columns)), 2):
        if _could_replace(columns, ends, pair):
            left, right = (columns[k] for k in pair)
            score = max(_kinship(left, right), _FAINT * (strangers and _alike(left, right)))
            if score > most:
                best, most = pair, score
    return best


def _is_one_range(left: _Column, right: _Column) -> bool:
    numbers = {*left.numbers, *right.numbers}
    return bool(numbers) and max(numbers) - min(numbers) < 2 * len(numbers)


def _objection(columns: list[_Column], ends: Ends) -> str | None:
    """What speaks against `ends`, though no other pair is better."""
    first, second = (columns[k] for k in ends)
    others = [
        column for k, column in enumerate(columns) if k not in ends and column.kind != "empty"
    ]
    rows, related = len(first.cells), bool(_kinship(first, second))
    if {first.kind, second.kind} == {"integer", "name"} and not related and rows > 1:
        if first.unique and rows > 2:
            return "this could be a node table, with a row for each vertex and no edges"
        return "one end is numbers and the other names" if others else None
    if not others:
        return None
    if "time" in (first.kind, second.kind):
        return "one of them holds times"
    if not related and any(
        c.kind == second.kind == "name" and len(c.values) > len(second.values) for c in others
    ):
        return "the second could say how the others are related"
    if all(column.kind in ("integer", "fraction") for column in [first, second, *others]):
        if rows == 2 and len(columns) > 4:
            return "the two rows could be the tails and the heads"
        if rows > 2 and len(set().union(*(column.values for column in columns))) <= 2:
            return "this could be a matrix, though it is not square"
        if (
            first.rises
            and rows > 4
            and not _overlap(first, second)
            and not _is_one_range(first, second)
        ):
            return "the first could number the rows, or hold times"
    arcs = {(a, b) for c in [second, *others] for a, b in zip(first.cells, c.cells, strict=True)}
    if (
        first.unique
        and len(arcs) == rows * (1 + len(others))
        and all(a != b and (b, a) in arcs for a, b in arcs)
    ):
        return 'each row could list a vertex and its neighbours, as format="adjlist" does'
    return None


def _columns_of(rows: Rows, width: int) -> list[_Column]:
    return [
        _Column([row[k] if k < len(row) else "" for row in rows])
        for k in range(min(width, _MOST_COLUMNS))
    ]


def _by_arrows(rows: Rows) -> Choice | None:
    marks = {row[1] for row in rows if len(row) > 2}
    if len(marks) != 1 or len(rows[0]) < 3:
        return None
    if (mark := marks.pop()) in ("<-", "<--"):
        return Choice((2, 0), directed=True)
    return Choice((0, 2), directed=_ARROWS[mark]) if mark in _ARROWS else None


def choose_ends(
    header: list[str] | None, width: int, rows_up_to: Callable[[int], Rows], commented: bool = False
) -> Choice:
    """`rows_up_to(k)` gives the first k rows as text. A `commented` header may be mere prose."""
    rows, ends, unsure = rows_up_to(FIRST_ROWS), (0, 1), False
    named = headers.named_ends(header) if header else None
    if rows and not named and _is_flawed_matrix(header or rows[0], rows[not header :]):
        cause = "this looks like an adjacency matrix with a stray row, column or cell"
        return Choice(None, f"{cause}: {_shown(header, rows)}. Mend it, or pass columns=")
    if header and width > 2 and headers.is_row_number(header[0]):
        rest = choose_ends(
            header[1:], width - 1, lambda count: [row[1:] for row in rows_up_to(count)], commented
        )
        return rest._replace(ends=rest.ends and (rest.ends[0] + 1, rest.ends[1] + 1))
    if header and named and len(named[0]) == len(named[1]) == 1:
        ends = named[0][0], named[1][0]
        loose = commented or headers.is_loose(header[ends[0]])
        if width == 2 or not loose or max(ends) >= _MOST_COLUMNS:
            return Choice(ends)
    elif header and not commented:
        if headers.lists_vertices(header) and len({row[0] for row in rows}) == len(rows):
            cause = f"this is a node table, with a row for each vertex: {_shown(header, rows)}"
            return Choice(None, f"{cause}. Read the table of edges, or pass columns=")
        unsure = bool(named) or headers.begins_otherwise(header)
    if not header and rows and (arrows := _by_arrows(rows)):
        return arrows
    choice = _by_data(header, width, rows_up_to, ends, bool(named)) if rows else Choice(ends)
    if unsure and (choice.ends == ends or not choice.ends):
        choice = Choice(None, "")
    if choice.doubt is None:
        return choice
    question = f"which columns hold an edge's ends? The first rows are {_shown(header, rows)}"
    return choice._replace(doubt=f"{question}. Pass columns={choice.doubt and '; '}{choice.doubt}")


def _is_flawed_matrix(top: Sequence[str], rows: Rows) -> bool:
    """Whether one column repeats the names in the top row, beside a block of numbers."""
    names = {cell for cell in top[:FIRST_ROWS] if cell and not is_number(cell)}
    cells = [cell for row in rows[:CORNER] for cell in row[:CORNER]]
    if len(names) < 3 or 2 * sum(map(is_number, cells)) <= len(cells):
        return False
    echoes = (len(names.intersection(column)) for column in zip(*rows, strict=False))
    return max(echoes, default=0) >= max(3, 0.6 * len(names))


def _shown(header: list[str] | None, rows: Rows) -> str:
    return "; ".join(quoted(", ".join(row[:12])) for row in [header, *rows[:3]] if row)


def _by_data(
    header: list[str] | None, width: int, rows_up_to: Callable[[int], Rows], ends: Ends, named: bool
) -> Choice:
    pair, rows = (min(ends), max(ends)), rows_up_to(FIRST_ROWS)
    columns = _columns_of(rows, width)
    if width > 2 and len(rows) == FIRST_ROWS and _kinship(*(columns[k] for k in pair)) < _CLEAR:
        columns = _columns_of(rows_up_to(MORE_ROWS), width)
    if not (rival := _rival(columns, pair)):
        return Choice(ends, _objection(columns, pair))
    if header and not named and headers.are_twins(*(header[k] for k in rival)):
        return Choice(rival)
    first, second = (columns[k] for k in pair)
    hopeless = (
        not _kinship(first, second)
        and (first.kind != second.kind or first.kind == "time" or len(second.values) == 1)
        and _kinship(*(columns[k] for k in rival))
    )
    one, other = (quoted(header[k]) if header else k for k in rival)
    doubt = f"columns {one} and {other} look more like them than the pair that would be read"
    return Choice(None if hopeless else ends, doubt)


def could_be_matrix(corner: Rows) -> bool:
    """Whether a square block's top left is an adjacency matrix, and not a few weighted edges."""
    cells = [[cell.lower() or "0" for cell in row[: len(corner)]] for row in corner]
    if not all(is_number(cell) or cell in ("true", "false") for row in cells for cell in row):
        return False
    values = [
        [value_of(cell) if is_number(cell) else float(cell == "true") for cell in row]
        for row in cells
    ]
    return (
        len(values) > 8
        or all(row[k : k + 1] == [0] for k, row in enumerate(values))
        or all(value in (0, 1) for row in values for value in row)
        or not all(value.is_integer() for row in values for value in row[:2])
        or 3 * sum(row[2:].count(0) for row in values) > len(values) ** 2
    )
