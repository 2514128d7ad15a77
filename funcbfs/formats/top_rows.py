"""Telling a table's titles and header from its first edges."""

import collections
import re

from funcbfs.formats.edges import Options
from funcbfs.formats.text.cells import trimmed
from funcbfs.tables import headers
from funcbfs.tables.spelling import is_number

Cells = list[str]


def find_header(rows: list[Cells], options: Options) -> int | None:
    """Which row names the columns, by what it says or by what stands under it."""
    names = [column for column in options.columns or () if isinstance(column, str)]
    for index, cells in enumerate(rows[: headers.MOST_TITLES]):
        if names:
            if all(headers.column_named(cells, name) for name in names):
                return index
            continue
        if index == 0 and _is_pandas_header(cells, rows[1:]):
            return index
        if _begins_with_numbers(cells):
            return None
        if any(map(is_number, cells)) or len(trimmed(cells)) < 2:
            continue
        below = [row for row in rows[index + 1 :] if row != cells]
        if _could_be_titles(rows[:index], cells, below) and (
            (len(cells) > 2 and not cells[0] and all(cells[1:]) and all(row[0] for row in below))
            or (headers.lists_vertices(cells) and len(cells[0]) > 1 and len(cells[1]) > 1)
            or _names_the_ends(cells, below)
            or _heads_numbers(cells, below, _ends(options))
        ):
            return index
    return None


def count_titles(rows: list[Cells], options: Options) -> int:
    """How many rows at the top are prose, in a table that has no header that we know."""
    widths = collections.Counter(len(trimmed(cells)) for cells in reversed(rows))
    common = widths.most_common(1)[0][0]
    # Over names, only a lone phrase is safely a title; anything else may be a ragged edge.
    sure = options.header or any(
        is_number(rows[-1][k]) for k in _ends(options) if k < len(rows[-1])
    )
    for index, cells in enumerate(map(trimmed, rows[: headers.MOST_TITLES])):
        phrase = len(cells) == 1 and " " in cells[0]
        if len(cells) == common or is_number(cells[0]) or not (sure or phrase):
            return index
    return 0


def _ends(options: Options) -> tuple[int, int]:
    first, second = options.columns or (0, 1)
    return (first, second) if isinstance(first, int) and isinstance(second, int) else (0, 1)


def _is_pandas_header(cells: Cells, below: list[Cells]) -> bool:
    """Whether this is 0, 1 and so on, after an index or above names. It could then be no edge."""
    indexed = not cells[0]
    if len(cells) < 2 + indexed or cells[indexed:] != [str(k) for k in range(len(cells) - indexed)]:
        return False
    return indexed or (
        bool(below) and not any(is_number(cell) for row in below for cell in row[:2])
    )


def _begins_with_numbers(cells: Cells) -> bool:
    return len(cells) > 1 and is_number(cells[0]) and is_number(cells[1])


def _could_be_titles(above: list[Cells], header: Cells, below: list[Cells]) -> bool:
    """A row above that is as wide as the header is an edge, unless it is clearly not."""
    alike = sum(len(trimmed(cells)) == len(trimmed(header)) for cells in above)
    if alike == 1 and below:
        numeric = all(map(_begins_with_numbers, below))
        evident = len(below) > 1 or headers.named_ends(header) is not None
        return headers.is_unmistakable(header) or (numeric and evident)
    return not alike


def _shape(cell: str) -> str:
    """What node1 shares with node2, and u with v."""
    return "a letter" if len(cell) == 1 and cell.isalpha() else re.sub(r"[0-9]+", "0", cell)


def _names_the_ends(cells: Cells, below: list[Cells]) -> bool:
    ends = headers.named_ends(cells)
    if not ends or (below and len(trimmed(below[0])) > len(cells)):
        return False
    columns = ends[0][0], ends[1][0]
    shapes = {_shape(cells[k]) for k in columns}
    return not any(_shape(row[k]) in shapes for row in below for k in columns if k < len(row))


def _heads_numbers(cells: Cells, below: list[Cells], ends: tuple[int, int]) -> bool:
    if not below or len(below[0]) != len(cells):
        return False
    if any(cells[k] in row[:2] for k in ends if k < len(cells) and cells[k] for row in below):
        return False
    columns = zip(*(row for row in below if len(row) == len(cells)), strict=True)
    numeric = {
        k: column
        for k, column in enumerate(columns)
        if (cells[k] or k == 0)
        and is_number(column[0])
        and sum(map(is_number, column)) > 0.9 * len(column)
    }
    if set(numeric) - set(ends):
        return True
    # In the ends' own columns a number can be a name among names, as 007 is.
    plain = [column for column in numeric.values() if not re.match("0[0-9]", column[0])]
    return len(plain) == 2 or (len(plain) == 1 and len(plain[0]) > 2)
