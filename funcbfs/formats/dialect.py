"""Working out from a table's first lines how it is delimited, where it starts, and its header."""

import collections
import re
from collections.abc import Iterator
from typing import NamedTuple

from funcbfs.formats import headers
from funcbfs.formats.cells import HASHTAG, is_comment, split_line
from funcbfs.formats.edges import Column, Options
from funcbfs.formats.names import is_integer
from funcbfs.formats.numbers import is_number
from funcbfs.formats.text import Line, Text, quoted

Row = tuple[int, list[str]]

_DELIMITERS = (None, "|", ",", ";", "\t")  # the later wins a tie
_SEPARATOR_LINE = re.compile(r'"?sep=(.)', re.IGNORECASE)
_MOST_TITLES = 8


class Dialect(NamedTuple):
    delimiter: str | None  # None for any white space
    after: int  # the last line before the data
    width: int
    ends: tuple[int, int]
    header: list[str] | None
    rows: list[Row]  # the first rows of data
    hashtags: bool  # names may begin with # or %
    doubtful: bool  # the first row of data could be a header


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells = cells[:-1]
    return cells


def _rows(lines: list[Line], delimiter: str | None) -> list[Row]:
    rows = ((number, split_line(line, delimiter)) for number, line in lines)
    return [(number, cells) for number, cells in rows if any(cells)]


def _fitness(lines: list[Line], delimiter: str | None) -> tuple[float, ...]:
    rows = [cells for _, cells in _rows(lines, delimiter)] or [[]]
    wide = [cells for cells in rows if len(cells) > 1]
    if not wide:
        return (-1,)
    integers = sum(is_integer(cells[0]) and is_integer(cells[1]) for cells in wide) / len(rows)
    width, alike = collections.Counter(map(len, wide)).most_common(1)[0]
    covers = len(wide) >= len(rows) / 2 or len(rows[-1]) > 1
    # ", " is as likely to be inside a name, and 0,5 a number, as they are to be two cells.
    prose = delimiter == "," and all(", " in line for _, line in lines[-3:])
    named = any(headers.named_ends(cells) for cells in wide[:_MOST_TITLES])
    marked = covers and delimiter is not None
    columns = 0 if prose else 99 if delimiter == "\t" else width
    return integers if integers >= 0.3 else 0, marked, named, round(alike / len(rows), 1), columns


def _delimiter(text: Text, lines: list[Line], forced: str | None) -> str | None:
    if forced == "tsv":
        return "\t"
    if not lines:
        return None
    preferred = {".csv": ",", ".tsv": "\t"}.get(text.suffix)
    best = max(reversed(_DELIMITERS), key=lambda mark: (*_fitness(lines, mark), mark == preferred))
    # Files of integers mix tabs and spaces freely.
    tabbed = _rows(lines, "\t")[-20:]
    if (
        best == "\t"
        and tabbed
        and tabbed == _rows(lines, None)[-20:]
        and is_integer(tabbed[-1][1][0])
    ):
        return None if len(_rows(lines, "\t")[0][1]) == len(_rows(lines, None)[0][1]) else best
    return best


def _has_hashtags(lines: list[Line]) -> bool:
    """Whether a second cell begins with # or %, which no comment explains."""
    second = re.compile(
        r"""\s*[^\s,;]*[^\s,;\d#%][^\s,;]*(?:\s*[,;]\s*|\s+)[#%]\w+\s*(?:[,;\t]|\s[\d.]+\s*$|$)"""
    )
    return any(len(line) < 1000 and second.match(line) for _, line in lines)


def _is_text(cells: list[str], ends: tuple[int, int]) -> bool:
    return not any(k < len(cells) and is_number(cells[k]) for k in ends)


def _find_header(rows: list[Row], options: Options) -> int | None:
    """Which of the first rows names the columns, by what it says or what stands under it."""
    names = [column for column in options.columns or () if isinstance(column, str)]
    for index, (_, cells) in enumerate(rows[:_MOST_TITLES]):
        below = [row for _, row in rows[index + 1 :] if row != cells]
        if names:
            if all(headers.column_named(cells, name) for name in names):
                return index
            continue
        if (ends := headers.named_ends(cells)) and not any(map(is_number, cells)):
            words = {cells[ends[0][0]], cells[ends[1][0]]}
            fits = not below or len(_trimmed(below[0])) <= len(cells) or len(below[0]) == len(cells)
            if fits and not any(words & set(row) for row in below):
                return index
        if len(cells) > 1 and is_number(cells[0]) and is_number(cells[1]):
            return None
        if below and len(cells) == len(below[0]) and _heads_numbers(cells, below, options):
            return index
    return None


def _positions(options: Options) -> tuple[int, int]:
    first, second = options.columns or (0, 1)
    return (first, second) if isinstance(first, int) and isinstance(second, int) else (0, 1)


def _heads_numbers(cells: list[str], below: list[list[str]], options: Options) -> bool:
    """Whether the row is all text, and some column under it holds nothing but numbers."""
    if any(map(is_number, cells)) or len(_trimmed(cells)) < 2:
        return False
    ends = _positions(options)
    if any(cells[k] in row[:2] for k in ends if k < len(cells) and cells[k] for row in below):
        return False
    full = [row for row in below if len(row) == len(cells)]
    numeric = [
        k for k in range(len(cells)) if sum(is_number(row[k]) for row in full) > 0.9 * len(full)
    ]
    numeric = [k for k in numeric if is_number(below[0][k]) and (cells[k] or k == 0)]
    if set(numeric) - set(ends):
        return True
    # In the ends' own columns a number can be a name among names, as 007 is.
    plain = [k for k in numeric if not re.match("0[0-9]", below[0][k])]
    return len(plain) == 2 or (len(plain) == 1 and len(full) > 2)


def _titles(rows: list[Row], options: Options) -> int:
    """How many rows at the top are prose, in a table that has no header that we know."""
    common = collections.Counter(len(_trimmed(cells)) for _, cells in rows[::-1]).most_common(1)[0][
        0
    ]
    ends = _positions(options)
    numeric = not any(_is_text(cells, ends) for _, cells in rows[-1:])
    for index, (_, cells) in enumerate(rows[:_MOST_TITLES]):
        filled = _trimmed(cells)
        prose = not is_number(filled[0]) and (numeric or options.header or " " in filled[0])
        if (
            not prose
            or len(filled) == common
            or (len(filled) > 1 and not numeric and not options.header)
        ):
            return index
    return 0


def _resolve(text: Text, column: Column, header: Row | None, width: int, line: int) -> int:
    if isinstance(column, int):
        if column >= width:
            cause = f"columns= asks for column {column}, but they run from 0 to {width - 1}"
            raise text.error(line, cause)
        return column
    found = headers.column_named(header[1], column) if header else []
    if len(found) != 1:
        cause = f"columns= asks for {column!r}, which names {len(found)} of the columns"
        raise text.error(header[0] if header else line, cause)
    return found[0]


def _ends(
    text: Text, header: Row | None, width: int, line: int, options: Options
) -> tuple[int, int]:
    if options.columns:
        first, second = (_resolve(text, column, header, width, line) for column in options.columns)
        return first, second
    if width < 2:
        cause = 'a row needs two vertices; for other layouts pass format=, such as "adjlist"'
        raise text.error(line, cause)
    if header is None:
        return 0, 1
    ends = headers.named_ends(header[1])
    if ends and len(ends[0]) == len(ends[1]) == 1:
        return ends[0][0], ends[1][0]
    if not ends and width > 2 and not header[1][0]:
        return 1, 2
    if ends or headers.begins_otherwise(_trimmed(header[1])):
        cause = f"which of {quoted(', '.join(header[1]))} hold an edge's ends? Pass columns="
        raise text.error(header[0], cause)
    return 0, 1


def sniff(text: Text, options: Options) -> Dialect:
    hashtags = _has_hashtags(text.sample)
    lines = [
        at for at in text.sample if not is_comment(at[1]) or (hashtags and HASHTAG.match(at[1]))
    ]
    if not lines:  # the comments outlast the sample
        lines = [at for _, at in zip(range(200), _uncommented(text), strict=False)]
    if lines and (said := _SEPARATOR_LINE.match(lines[0][1])):
        delimiter, lines = said[1], lines[1:]
    else:
        delimiter = _delimiter(text, lines, options.format)
    rows = _rows(lines, delimiter)
    if not rows:
        raise text.error(text.last_line, "the file has no edges")
    index = None if options.header is False else _find_header(rows, options)
    if index is None and options.header:
        index = _titles(rows, options)
    header = None if index is None else rows[index]
    if header is None and any(isinstance(column, str) for column in options.columns or ()):
        header = _commented_header(text, delimiter, rows, options)
    else:
        rows = rows[_titles(rows, options) if index is None else index + 1 :]
    first = rows[0] if rows else header or (0, [])
    width = len(first[1])
    if header and delimiter is not None:
        width = len(header[1])
    ends = _ends(text, header, width, first[0], options)
    doubtful = header is None and options.header is None and not any(map(is_number, first[1]))
    after = header[0] if header else first[0] - 1
    return Dialect(delimiter, after, width, ends, header and header[1], rows, hashtags, doubtful)


def _uncommented(text: Text) -> Iterator[Line]:
    return (line for line in text.lines() if line[1].strip() and not is_comment(line[1]))


def _commented_header(text: Text, delimiter: str | None, rows: list[Row], options: Options) -> Row:
    """The header for `columns=` names in a comment, as SNAP writes it, or else the first row."""
    above = [(n, line.lstrip(" #%")) for n, line in text.sample if n < rows[0][0]]
    candidates = _rows(above[-1:], delimiter)
    return candidates[0] if _find_header(candidates, options) == 0 else rows[0]
