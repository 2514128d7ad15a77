"""Working out from a table's first lines how it is delimited, where it starts, and its header."""

import itertools
import re
from typing import NamedTuple

from funcbfs.formats.edges import Column, Options
from funcbfs.formats.text.cells import HASHTAG, Row, is_comment, refuse_if_too_wide, rows_of
from funcbfs.formats.text.delimiters import choose_delimiter
from funcbfs.formats.text.lines import SAMPLE_LINES, Line, Text
from funcbfs.formats.top_rows import count_titles, find_header
from funcbfs.tables import headers
from funcbfs.tables.evidence import FIRST_ROWS, Choice, choose_ends
from funcbfs.tables.spelling import is_number

_TAGGED_HEAD = re.compile(
    r"""\s* (?![-0-9]+[\s,;]) [^\s,;]{2,}  # a first cell that is a name
    (?:\s*[,;]\s*|\s+) [\#%]\w+            # a second that is a tag
    \s* (?:[,;\t]|\s[0-9.]+\s*$|$)         # and then another cell, or nothing""",
    re.VERBOSE,
)
_MOST_CELLS = 200_000  # that are weighed as evidence
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\w])', re.IGNORECASE)


class Dialect(NamedTuple):
    delimiter: str | None  # None for any white space
    after: int  # the last line before the data
    width: int
    ends: tuple[int, int]
    header: list[str] | None
    rows: list[Row]  # the first rows of data
    hashtags: bool  # names may begin with # or %
    directed: bool | None  # as an arrow between the ends says
    doubt: str | None  # about the ends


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


def _chosen_ends(text: Text, dialect: Dialect, named: Row | None, line: int) -> Choice:
    """By the evidence of the header, or of the last comment in its place, and of the rows."""
    if dialect.width < 2:
        cause = 'a row needs two vertices; for other layouts pass format=, such as "adjlist"'
        raise text.error(line, cause)

    def rows_up_to(count: int) -> list[list[str]]:
        rows = dialect.rows
        if len(rows) > SAMPLE_LINES // 2:  # the file may go on
            lines = (
                line
                for line in text.lines(dialect.after)
                if dialect.hashtags or not is_comment(line[1])
            )
            most = min(count, _MOST_CELLS // dialect.width + FIRST_ROWS)
            rows = rows_of(
                ((n, line[:10_000]) for n, line in itertools.islice(lines, most)), dialect.delimiter
            )
        return [cells for _, cells in rows if len(cells) > 1 and cells != dialect.header]

    header = named or _commented_header(text, dialect, line)
    choice = choose_ends(header and header[1], dialect.width, rows_up_to, commented=not named)
    if choice.ends is None:
        raise text.error(named[0] if named else line, str(choice.doubt))
    return choice


def _commented_header(text: Text, dialect: Dialect, line: int) -> Row | None:
    comments = [
        (n, re.sub(r"^[\s#%/]+(?:\w+:\s)?", "", above))
        for n, above in text.sample
        if n < line and is_comment(above)
    ]
    for delimiter in (dialect.delimiter, None, ","):
        for row in rows_of(comments[::-1][:3], delimiter):
            if len(row[1]) == dialect.width and not any(map(is_number, row[1])):
                return row
    return None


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


def _lacks_row_names(rows: list[Row], in_quotes: bool) -> bool:
    """Whether the top row is a header as R writes it, with no cell over the rows' names."""
    top, below = rows[0][1], [cells for _, cells in rows[1:]]
    if (
        not below
        or any(len(cells) != len(top) + 1 for cells in below)
        or len({cells[0] for cells in below}) < len(below)
    ):
        return False
    counted = all(cells[0] == str(k) for k, cells in enumerate(below, 1))
    said = (
        len(top) > 1
        and not any(map(is_number, top))
        and (in_quotes or bool(headers.named_ends(top)) or headers.is_default(top))
    )
    return said or (in_quotes and counted)


def top_rows(text: Text, options: Options) -> tuple[str | None, list[Row], bool]:
    """The delimiter, the first rows, and whether names may begin with # or %."""
    hashtags = _has_hashtags(text.sample)
    lines = _sample(text, hashtags)
    for line in lines:
        refuse_if_too_wide(text, line)
    if lines and (said := _SEPARATOR_LINE.match(lines[0][1])):
        delimiter, lines = said[1], lines[1:]
    else:
        delimiter = (
            "\t"
            if options.format == "tsv"
            else choose_delimiter([(n, line[:20_000]) for n, line in lines], text.suffix)
        )
    if not (rows := rows_of(lines, delimiter)):
        raise text.error(text.last_line, "the file has no edges")
    if options.header is not False and _lacks_row_names(rows, lines[0][1].startswith('"')):
        rows[0][1].insert(0, "")
    return delimiter, rows, hashtags


def sniff(text: Text, options: Options) -> Dialect:
    delimiter, rows, hashtags = top_rows(text, options)
    header, rows = _split_off_header(text, rows, delimiter, options)
    line, first = rows[0] if rows else header or (0, [])
    width = len(header[1] if header and delimiter else first)
    after = header[0] if header else line - 1
    dialect = Dialect(
        delimiter, after, width, (0, 1), header and header[1], rows, hashtags, None, None
    )
    # Split at white space, a header's words may outnumber the columns, and then place none.
    named = header if header and len(header[1]) <= width else None
    if options.columns:
        tail, head = (_resolve(text, column, named, width, line) for column in options.columns)
        return dialect._replace(ends=(tail, head))
    ends, doubt, directed = _chosen_ends(text, dialect, named, line)
    return dialect._replace(ends=ends or (0, 1), directed=directed, doubt=doubt)
