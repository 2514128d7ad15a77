"""Choosing the delimiter that best explains a table's first lines."""

import collections
from typing import NamedTuple

from funcbfs.formats.text.cells import rows_of
from funcbfs.formats.text.lines import Line
from funcbfs.tables import headers
from funcbfs.tables.spelling import is_integer

_DELIMITERS = ("\t", ";", ",", "|", None)  # None is any white space; the earlier wins a tie
_BY_SUFFIX = {".csv": ",", ".tsv": "\t"}


class _Fitness(NamedTuple):
    """The evidence for a delimiter, strongest first."""

    integer_rows: float = -1  # the share that begin with two integers
    is_a_mark: bool = False  # found on most rows, and not mere white space
    reveals_header: bool = False
    even_rows: float = 0  # the share that have the commonest width
    columns: float = 0


def _fitness(lines: list[Line], delimiter: str | None) -> _Fitness:
    rows = [cells for _, cells in rows_of(lines, delimiter)]
    wide = [cells for cells in rows if len(cells) > 1]
    if not wide:
        return _Fitness()
    integers = sum(is_integer(cells[0]) and is_integer(cells[1]) for cells in wide) / len(rows)
    width, alike = collections.Counter(map(len, wide)).most_common(1)[0]
    # A name may well hold ", " and hardly ever holds a tab.
    prose = delimiter == "," and all(", " in line for _, line in lines[-3:])
    return _Fitness(
        integers if integers >= 0.3 else 0,
        delimiter is not None and (2 * len(wide) >= len(rows) or len(rows[-1]) > 1),
        any(headers.named_ends(cells) for cells in wide[: headers.MOST_TITLES]),
        round(alike / len(rows), 1),
        0 if prose else float("inf") if delimiter == "\t" else width,
    )


def choose_delimiter(lines: list[Line], suffix: str) -> str | None:
    preferred = _BY_SUFFIX.get(suffix)
    best = max(_DELIMITERS, key=lambda mark: (_fitness(lines, mark), mark == preferred))
    tabbed = rows_of(lines, "\t")
    if best == "\t" and tabbed and tabbed == rows_of(lines, None) and is_integer(tabbed[-1][1][0]):
        return None  # files of integers mix tabs and spaces freely
    return best
