"""From a table's first lines: how it is split, where its edges start, and which are their ends."""

import itertools
import re
from typing import NamedTuple, cast

from funcbfs.formats.edges import Column, Options
from funcbfs.formats.text.cells import Row, is_comment, rows_of
from funcbfs.formats.text.delimiters import split_sample
from funcbfs.formats.text.lines import Text
from funcbfs.tables import headers, top_rows
from funcbfs.tables.ends import PLAIN, choose_ends, is_commented_header
from funcbfs.tables.first_row import Counts
from funcbfs.tables.spelling import Cells, Ends, is_number
from funcbfs.tables.statistics import Sample, lists_neighbours


class Dialect(NamedTuple):
    delimiter: str | None  # None for any white space
    hashtags: bool  # names may begin with # or %
    header: Cells | None
    counts: tuple[Row, Counts] | None
    after: int  # the last line before the data
    rows: list[Row]  # the first rows of data
    width: int
    ends: Ends = PLAIN
    directed: bool | None = None  # as an arrow between the ends says
    doubt: str | None = None  # about the ends


def first_rows(text: Text, options: Options) -> tuple[str | None, list[Row], bool]:
    """The delimiter, the first rows, and whether names may begin with # or %."""
    delimiter, rows, hashtags = split_sample(text, "\t" if options.format == "tsv" else None)
    in_quotes = any(line.startswith('"') for number, line in text.sample if number == rows[0][0])
    if options.header is not False and top_rows.lacks_row_names(_cells(rows), in_quotes):
        rows[0][1].insert(0, "")
    return delimiter, rows, hashtags


def sniff(text: Text, options: Options) -> Dialect:
    delimiter, rows, hashtags = first_rows(text, options)
    header, counts, data = _split_top(text, rows, delimiter, options)
    line, first = data[0] if data else rows[-1]
    # A header's cells may outnumber the columns, as words split at white space do, or fall short.
    width = max(len(header[1]), len(first) * bool(options.header)) if header else 0
    width = width if width and delimiter else len(first)
    named = header if header and len(header[1]) <= width else None
    after = header[0] if header else line - bool(data)
    dialect = Dialect(delimiter, hashtags, header and header[1], counts, after, data, width)
    if options.columns:
        tail, head = (_resolve(text, column, named, width, line) for column in options.columns)
        if tail == head:
            raise text.error(line, f"columns= asks for column {tail} twice")
        return dialect._replace(ends=(tail, head))
    if width < 2:
        raise text.error(line, f"a row needs two vertices{adjlist_advice(rows)}")
    if counts and (options.header or counts[1].are_checked):
        return dialect  # the textbooks' layout, in which the ends come first
    sample = Sample([c for c in _cells(data) if len(c) > 1 and c != dialect.header], width)
    names = named[1] if named else _commented_header(text, dialect, line, sample)
    names = names and names + [str(k) for k in range(len(names), width)]
    reading = choose_ends(names, sample, bool(options.directed))
    doubt = reading.doubt and reading.message([names, *sample.rows])
    if reading.ends is None:
        raise text.error(named[0] if named else line, str(doubt))
    return dialect._replace(ends=reading.ends, directed=reading.directed, doubt=doubt)


def adjlist_advice(rows: list[Row]) -> str:
    """Nothing, unless that format would give a sound graph."""
    sound = lists_neighbours(_cells(rows))
    return '; for lists of neighbours, pass format="adjlist"' if sound else ""


def _cells(rows: list[Row]) -> list[Cells]:
    return [cells for _, cells in rows]


def _split_top(
    text: Text, rows: list[Row], delimiter: str | None, options: Options
) -> tuple[Row | None, tuple[Row, Counts] | None, list[Row]]:
    """The header or the counts, and the rows below them. Titles are dropped."""
    if names := [column for column in options.columns or () if isinstance(column, str)]:
        return _header_with(text, rows, delimiter, names)
    columns = cast(Ends | None, options.columns)
    start, is_header, counts = top_rows.split_top(_cells(rows), columns, options.header)
    if counts:
        return None, (rows[start], counts), rows[start + counts.rows :]
    return rows[start] if is_header else None, None, rows[start + is_header :]


def _header_with(
    text: Text, rows: list[Row], delimiter: str | None, names: list[str]
) -> tuple[Row, None, list[Row]]:
    """The row that has these names, or the last comment, where SNAP writes its header."""
    above = [(n, line.lstrip(" #%")) for n, line in text.sample if n < rows[0][0]]
    for row in itertools.chain(rows[: top_rows.MOST_TITLES], rows_of(above[-1:], delimiter)):
        if all(headers.column_named(row[1], name) for name in names):
            return row, None, [later for later in rows if later[0] > row[0]]
    return rows[0], None, rows


def _commented_header(text: Text, dialect: Dialect, line: int, sample: Sample) -> Cells:
    above = [(n, comment) for n, comment in text.sample if n < line and is_comment(comment)]
    comments = [(n, re.sub(r"^[\s#%/]+(?:\w+:\s)?", "", comment)) for n, comment in above[:-4:-1]]
    for delimiter in (dialect.delimiter, None, ","):
        for _, words in rows_of(comments, delimiter):
            if len(words) == dialect.width and not any(map(is_number, words)):
                return words if is_commented_header(words, sample) else []
    return []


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
