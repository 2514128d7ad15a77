"""A table that is an adjacency matrix."""

import enum
import operator
import re
import unicodedata
from typing import Any

from funcbfs.tables import headers
from funcbfs.tables.spelling import Cells, is_number, value_of

CORNER = 25  # rows and columns that are looked at
WORDS = {"true": "1"} | dict.fromkeys(["", "false", "-", "--", "\u2013", "\u2014"], "0")


class Odds(enum.IntEnum):
    NONE = 0
    POSSIBLE = 1
    LIKELY = 2
    PROVEN = 3


def is_value(cell: str) -> bool:
    return is_number(cell) or cell.lower() in WORDS


def odds(block: list[Cells], ids: int = 2) -> Odds:
    """That a square block is a matrix. It is proven one only if it makes no sense as edges.

    Read as edges, its first `ids` columns would hold vertices.
    """
    size = min(len(block), CORNER)
    corner = [cells[:size] for cells in block[:size]]
    if size < 3 or not all(len(cells) == size and all(map(is_value, cells)) for cells in corner):
        return Odds.NONE
    rows = [tuple(value_of(WORDS.get(cell.lower(), cell)) for cell in cells) for cells in corner]
    hollow = not any(row[k] for k, row in enumerate(rows))  # on the diagonal
    symmetric = rows == (columns := list(zip(*rows, strict=True)))
    wasted = size - len({row[:2] for row in rows if row[0] != row[1]})  # on loops and repeats
    fractional = [not all(map(float.is_integer, column)) for column in columns[:ids]]
    if (
        all(fractional)
        or {value for row in rows for value in row} <= {0, 1}
        or (hollow and (symmetric or wasted > 0 or any(fractional)))
        or (size > 8 and (hollow or symmetric or 2 * wasted > size))
    ):
        return Odds.PROVEN
    sparse = 3 * sum(column.count(0) for column in columns[2:]) > size**2
    # A matrix's columns are of one scale, where a table has ids and then flags, counts or times.
    peaks = [max(map(abs, column)) for column in columns]
    even = 3 * min(peaks) >= max(peaks)
    flags = max(peaks[2:]) <= 1 and not wasted
    if hollow or any(fractional) or (sparse and not flags) or (even and size > 8):
        return Odds.LIKELY
    meet = set(columns[0]) & set(columns[1])
    sound = not (sparse or wasted or symmetric) and (meet and size == 3 if even else size <= 8)
    return Odds.NONE if sound else Odds.POSSIBLE


def odds_with_names(header: Cells, top: Cells, body: list[Cells], named_rows: bool) -> Odds:
    """The same, for a square `body` under a `header`, or beside names. `top` is the first row."""
    names, numbered = [cells[0] for cells in body], headers.is_default(header)
    numeric = bool(header) and all(map(is_number, header))
    if header and named_rows:
        echoed = len(set(names) & set(header)) == len(names)
        if echoed and (len(header) > 2 if top[0] else len(header) > 1 and not numbered):
            return Odds.PROVEN
    elif any(map(is_number, names)) if named_rows else numeric and not numbered:
        return Odds.NONE  # numbers on one side alone are more cells, and not names
    elif not top[0] and all(map(all, [top[1:], *body[1:]])):
        return Odds.NONE  # the one empty cell is the corner between names
    block, ids = [cells[named_rows:] for cells in body], 1 if named_rows and top[0] else 2
    return Odds.NONE if headers.declares_ends(header) else odds(block, ids)


def is_flawed(rows: list[Cells]) -> bool:
    """Whether one column repeats the names in the top row, beside a block of numbers."""
    names, below = set(rows[0][:200]) - {""}, rows[1:]
    echoes = (len(names.intersection(column)) for column in zip(*below, strict=False))
    if any(map(is_number, names)) or max(echoes, default=0) < max(3, 0.6 * len(names)):
        return False
    numeric = [is_number(cell) for row in below[:CORNER] for cell in row[:CORNER]]
    return 2 * sum(numeric) > len(numeric)


def matched(rows: list[Any], columns: list[Any]) -> tuple[list[Any], list[Any]]:
    """A matrix's names, restored where one side lost them to text, R's spelling or numbers."""
    row_texts, column_texts = list(map(str, rows)), list(map(str, columns))
    if set(rows) == set(columns):
        return rows, columns
    if set(row_texts) == set(column_texts):
        by_text = dict(zip(row_texts, rows, strict=True))
        return rows, [by_text[text] for text in column_texts]
    spelled = (list(map(_bare, side)) for side in (row_texts, column_texts))
    if headers.is_default(column_texts) or operator.eq(*spelled):
        return rows, rows
    return (columns, columns) if headers.is_default(row_texts) else (rows, columns)


def _bare(name: str) -> str:
    return re.sub(r"^X(?=[\W\d])|[\W_]", "", unicodedata.normalize("NFC", name)).casefold()
