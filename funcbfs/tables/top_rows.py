"""Telling a table's titles and header from its first edges."""

import collections
import re

from funcbfs.tables import headers
from funcbfs.tables.first_row import FirstRowCounts, find_counts
from funcbfs.tables.spelling import Cells, is_number, outline_of, trimmed

MOST_TITLES = 8  # rows in which a header is looked for


def split_top(
    rows: list[Cells], columns: tuple[int | str, int | str] | None, header: bool | None, blank: bool
) -> tuple[int, bool, FirstRowCounts | None]:
    """The first row below any titles, whether it is a header, and the counts that it may hold."""
    names = [column for column in columns or () if isinstance(column, str)]
    ends = [column for column in columns or (0, 1) if isinstance(column, int)]
    for index, cells in enumerate(rows[:MOST_TITLES] if header is not False else ()):
        asked = all(headers.column_named(cells, name) for name in names)
        if asked if names else _is_header(rows, index, ends):
            return index, True, None
    if names or blank:  # names may stand in a comment, and a lone cell may be a vertex
        return 0, bool(header) and not names, None
    index = _count_titles(rows, ends, False)
    for start in () if header is False else sorted({0, index}):
        counts = find_counts(rows[start:], columns in ((0, 1), (1, 0)))
        # If header=True stands for the title, an edge must not be skipped as well.
        unfit = max(ends) >= len(rows[start]) or (start and header)
        if counts and not (counts.could_be_edge and unfit):
            return start, False, counts
    return _count_titles(rows, ends, True) if header else index, bool(header), None


def _is_header(rows: list[Cells], index: int, ends: list[int]) -> bool:
    """Whether a row proves to name the columns, by what it says or by what stands under it."""
    above, cells = rows[:index], rows[index]
    if any(map(_begins_with_numbers, above)) or len(trimmed(cells)) < 2:
        return False
    if any(map(is_number, cells)):
        return not above and _is_pandas_header(cells, rows[1:])
    below = [row for row in rows[index + 1 :] if row != cells]
    return _could_be_titles(above, cells, below) and (
        (len(cells) > 2 and not cells[0] and all(cells[1:]) and all(row[0] for row in below))
        or (headers.lists_vertices(cells) and len(cells[0]) > 1 and len(cells[1]) > 1)
        or _names_the_ends(cells, below)
        or (not above and _are_twins_unlike(cells, below))
        or _heads_numbers(cells, below, ends)
    )


def _count_titles(rows: list[Cells], ends: list[int], header: bool) -> int:
    """How many rows at the top are prose, in a table without a proven header."""
    common = collections.Counter(len(trimmed(cells)) for cells in reversed(rows)).most_common(1)
    # Over names, only a lone phrase is safely a title; anything else may be a ragged edge.
    sure = header or any(is_number(rows[-1][k]) for k in ends if k < len(rows[-1]))
    for index, whole in enumerate(rows[:MOST_TITLES]):
        cells = trimmed(whole)
        fits = len(cells) == common[0][0] or (len(cells) > 1 and len(whole) == len(rows[-1]))
        if fits or is_number(cells[0]) or not (sure or (len(cells) == 1 and " " in cells[0])):
            # A header that was promised is never an edge, which would be lost.
            worded = headers.is_default(cells) or not any(map(is_number, cells[:2]))
            below = [row for row in rows[index + 1 :] if row != cells]
            return index if not header or (worded and not _recurs(cells[:2], below)) else 0
    return 0


def _recurs(names: Cells, below: list[Cells]) -> bool:
    return any(name in row[:2] for row in below for name in names if name)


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
    names = cells[not cells[0] :]
    worded = bool(below) and not any(is_number(cell) for row in below for cell in row[:2])
    return names[:2] == ["0", "1"] and headers.is_default(names) and (worded or not cells[0])


def _begins_with_numbers(cells: Cells) -> bool:
    return len(cells) > 1 and is_number(cells[0]) and is_number(cells[1])


def _could_be_titles(above: list[Cells], header: Cells, below: list[Cells]) -> bool:
    """A row above that is as wide as the header is an edge, unless it is clearly not."""
    alike = sum(len(trimmed(cells)) == len(trimmed(header)) for cells in above)
    if alike != 1 or not below:
        return not alike
    numeric = all(map(_begins_with_numbers, below))
    return (numeric and len(below) > 1) or bool(headers.named_ends(header, bare=not numeric))


def _names_the_ends(cells: Cells, below: list[Cells]) -> bool:
    named = headers.named_ends(cells)
    if not named or (below and len(trimmed(below[0])) > len(cells)):
        return False
    # It is an edge if names like these stand below, as node7 is like node1, and w like u.
    own = (re.sub("[0-9]+", "[0-9]+", re.escape(cells[k])) for k in named)
    like = re.compile("|".join(r"[^\W\d]" if len(name) == 1 else name for name in own))
    return not any(like.fullmatch(row[k]) for k in named for row in below if k < len(row))


def _are_twins_unlike(cells: Cells, below: list[Cells]) -> bool:
    """As station1 and station2 are above Ash and Oak, and AKT1 and AKT2 are not above TP53."""
    if not below or not (twins := headers.twins(cells)):
        return False
    own = {outline_of(cells[k]) for k in twins}
    return own.isdisjoint(outline_of(row[k]) for row in below for k in twins if k < len(row))


def _heads_numbers(cells: Cells, below: list[Cells], ends: list[int]) -> bool:
    names = [cells[k] for k in ends if k < len(cells)]
    if not below or len(below[0]) != len(cells) or _recurs(names, below):
        return False
    # In the ends' own columns a number can be a name among names, as 007 is.
    numeric = {
        k
        for k, column in enumerate(zip(*(r for r in below if len(r) == len(cells)), strict=True))
        if (cells[k] or k == 0) and not (k in ends and re.match("0[0-9]", column[0]))
        if is_number(column[0]) and sum(map(is_number, column)) > 0.9 * len(column)
    }
    return len(numeric) >= (2 if len(below) < 3 and numeric <= set(ends) else 1)
