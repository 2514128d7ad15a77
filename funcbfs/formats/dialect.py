"""Working out from a table's first lines how it is delimited, where it starts, and its header."""

import itertools
import re
from typing import NamedTuple

from funcbfs.formats import headers
from funcbfs.formats.cells import HASHTAG, Row, is_comment, rows_of, trimmed
from funcbfs.formats.delimiters import choose_delimiter
from funcbfs.formats.edges import Column, Options
from funcbfs.formats.text import SAMPLE_LINES, Line, Text, quoted
from funcbfs.formats.top_rows import count_titles, find_header

_TAGGED_HEAD = re.compile(
    r"""\s* (?![-0-9]+[\s,;]) [^\s,;]{2,}  # a first cell that is a name
    (?:\s*[,;]\s*|\s+) [\#%]\w+            # a second that is a tag
    \s* (?:[,;\t]|\s[0-9.]+\s*$|$)         # and then another cell, or nothing""",
    re.VERBOSE,
)
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\w])', re.IGNORECASE)


class Dialect(NamedTuple):
    delimiter: str | None  # None for any white space
    after: int  # the last line before the data
    width: int
    ends: tuple[int, int]
    header: list[str] | None
    rows: list[Row]  # the first rows of data
    hashtags: bool  # names may begin with # or %


def _has_hashtags(lines: list[Line]) -> bool:
    """Whether a second cell begins with # or %, which no comment explains."""
    return any(len(line) < 1000 and _TAGGED_HEAD.match(line) for _, line in lines)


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
    if ends or headers.begins_otherwise(trimmed(header[1])):
        cause = f"which of {quoted(', '.join(header[1]))} hold an edge's ends? Pass columns="
        raise text.error(header[0], cause)
    return 0, 1


def _sample(text: Text, hashtags: bool) -> list[Line]:
    def kept(line: Line) -> bool:
        return not is_comment(line[1]) or (hashtags and bool(HASHTAG.match(line[1])))

    # Comments may outlast the sample.
    further = (line for line in text.lines() if line[1].strip() and kept(line))
    return list(filter(kept, text.sample)) or list(itertools.islice(further, SAMPLE_LINES))


def _split_off_header(
    text: Text, rows: list[Row], delimiter: str | None, options: Options
) -> tuple[Row | None, list[Row]]:
    cells = [row for _, row in rows]
    index = None if options.header is False else find_header(cells, options)
    if index is not None:
        return rows[index], rows[index + 1 :]
    if any(isinstance(column, str) for column in options.columns or ()):
        # SNAP writes its header as the last comment.
        above = [(n, line.lstrip(" #%")) for n, line in text.sample if n < rows[0][0]]
        commented = rows_of(above[-1:], delimiter)
        found = find_header([row for _, row in commented], options) is not None
        return (commented if found else rows)[0], rows
    rows = rows[count_titles(cells, options) :]
    return (rows[0], rows[1:]) if options.header else (None, rows)


def _lacks_row_names(rows: list[Row]) -> bool:
    """Whether the top row is a header as R writes it, with no cell over the rows' numbers."""
    width, below = len(rows[0][1]) + 1, enumerate((cells for _, cells in rows[1:]), 1)
    return len(rows) > 1 and all(len(cells) == width and cells[0] == str(k) for k, cells in below)


def sniff(text: Text, options: Options) -> Dialect:
    hashtags = _has_hashtags(text.sample)
    lines = _sample(text, hashtags)
    if lines and (said := _SEPARATOR_LINE.match(lines[0][1])):
        delimiter, lines = said[1], lines[1:]
    else:
        delimiter = "\t" if options.format == "tsv" else choose_delimiter(lines, text.suffix)
    if not (rows := rows_of(lines, delimiter)):
        raise text.error(text.last_line, "the file has no edges")
    if lines[0][1].startswith('"') and _lacks_row_names(rows):
        rows[0][1].insert(0, "")
    header, rows = _split_off_header(text, rows, delimiter, options)
    line, first = rows[0] if rows else header or (0, [])
    width = len(header[1] if header and delimiter else first)
    # Split at white space, a header's words may outnumber the columns, and then place none.
    ends = _ends(text, header if header and len(header[1]) <= width else None, width, line, options)
    after = header[0] if header else line - 1
    return Dialect(delimiter, after, width, ends, header and header[1], rows, hashtags)
