"""Telling a table's titles and header from its first edges."""

import collections
import re

from funcbfs.tables import headers
from funcbfs.tables.first_row import Counts, find_counts
from funcbfs.tables.spelling import Cells, Ends, is_number, trimmed

MOST_TITLES = 8  # rows in which a header is looked for


def split_top(
    rows: list[Cells], columns: Ends | None, header: bool | None
) -> tuple[int, bool, Counts | None]:
    """The first row below any titles, whether it is a header, and the counts that it may hold."""
    ends = columns or (0, 1)
    if header is not False and (index := _find_header(rows, ends)) is not None:
        return index, True, None
    index = _count_titles(rows, ends, False)
    for start in () if header is False else sorted({0, index}):
        counts = find_counts(rows[start:], columns in ((0, 1), (1, 0)))
        # If header=True stands for the title, an edge must not be skipped as well.
        unfit = max(ends) >= len(rows[start]) or (start and header)
        if counts and not (counts.could_be_edge and unfit):
            return start, False, counts
    return _count_titles(rows, ends, True) if header else index, bool(header), None


def _find_header(rows: list[Cells], ends: Ends) -> int | None:
    """Which row proves to name the columns, by what it says or by what stands under it."""
    if _is_pandas_header(rows[0], rows[1:]):
        return 0
    for index, cells in enumerate(rows[:MOST_TITLES]):
        if _begins_with_numbers(cells):
            return None
        if any(map(is_number, cells)) or len(trimmed(cells)) < 2:
            continue
        below = [row for row in rows[index + 1 :] if row != cells]
        if _could_be_titles(rows[:index], cells, below) and (
            (len(cells) > 2 and not cells[0] and all(cells[1:]) and all(row[0] for row in below))
            or (headers.lists_vertices(cells) and len(cells[0]) > 1 and len(cells[1]) > 1)
            or _names_the_ends(cells, below)
            or _heads_numbers(cells, below, ends)
        ):
            return index
    return None


def _count_titles(rows: list[Cells], ends: Ends, header: bool) -> int:
    """How many rows at the top are prose, in a table without a proven header."""
    common = collections.Counter(len(trimmed(cells)) for cells in reversed(rows)).most_common(1)
    # Over names, only a lone phrase is safely a title; anything else may be a ragged edge.
    sure = header or any(is_number(rows[-1][k]) for k in ends if k < len(rows[-1]))
    for index, whole in enumerate(rows[:MOST_TITLES]):
        cells = trimmed(whole)
        fits = len(cells) == common[0][0] or (len(cells) > 1 and len(whole) == len(rows[-1]))
        if fits or is_number(cells[0]) or not (sure or (len(cells) == 1 and " " in cells[0])):
            # A header that was promised is never an edge, which would be lost.
            return index if not header or _could_be_header(cells, rows[index + 1 :]) else 0
    return 0


def _could_be_header(cells: Cells, below: list[Cells]) -> bool:
    recurs = any(cell in row[:2] for row in below if row != cells for cell in cells[:2] if cell)
    return not recurs and (headers.is_default(cells) or not any(map(is_number, cells[:2])))


def lacks_row_names(rows: list[Cells], in_quotes: bool) -> bool:
    """Whether the top row is a header as R writes it, with no cell over the rows' names."""
    top, *below = rows
    if not below or any(len(cells) != len(top) + 1 for cells in below):
        return False
    names = [cells[0] for cells in below]
    if in_quotes and names == [str(k + 1) for k in range(len(below))]:
        return True
    worded = len(top) > 1 and not any(map(is_number, top)) and len(set(names)) == len(names)
    return worded and (in_quotes or bool(headers.named_ends(top)) or headers.is_default(top))


def _is_pandas_header(cells: Cells, below: list[Cells]) -> bool:
    """Whether this is 0, 1 and so on, after an index or above names. It could then be no edge."""
    indexed = not cells[0]
    if len(cells) < 2 + indexed or cells[indexed:] != [str(k) for k in range(len(cells) - indexed)]:
        return False
    return indexed or (bool(below) and not any(is_number(c) for row in below for c in row[:2]))


def _begins_with_numbers(cells: Cells) -> bool:
    return len(cells) > 1 and is_number(cells[0]) and is_number(cells[1])


def _could_be_titles(above: list[Cells], header: Cells, below: list[Cells]) -> bool:
    """A row above that is as wide as the header is an edge, unless it is clearly not."""
    alike = sum(len(trimmed(cells)) == len(trimmed(header)) for cells in above)
    if alike == 1 and below:
        numeric, named = all(map(_begins_with_numbers, below)), bool(headers.named_ends(header))
        return headers.is_unmistakable(header) or (numeric and (named or len(below) > 1))
    return not alike


def _names_the_ends(cells: Cells, below: list[Cells]) -> bool:
    named = headers.named_ends(cells)
    if not named or (below and len(trimmed(below[0])) > len(cells)):
        return False
    # It is an edge if names like these stand below, as node7 is like node1, and w like u.
    own = (re.sub("[0-9]+", "[0-9]+", re.escape(cells[k])) for k in named.ends)
    like = re.compile("|".join(r"[^\W\d]" if len(name) == 1 else name for name in own))
    others = [row[k] for k in named.ends for row in below if k < len(row)]
    return not any(map(like.fullmatch, others))


def _heads_numbers(cells: Cells, below: list[Cells], ends: Ends) -> bool:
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
