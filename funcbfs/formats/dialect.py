"""From a table's first lines: how it is split, where its edges start, and which are their ends."""

import re
from typing import NamedTuple

from funcbfs.formats.edges import Column, Options
from funcbfs.formats.text.cells import Row, is_comment, rows_of
from funcbfs.formats.text.delimiters import split_sample
from funcbfs.formats.text.lines import Text
from funcbfs.tables import headers, top_rows
from funcbfs.tables.ends import ARROWS, PLAIN, choose_ends
from funcbfs.tables.first_row import FirstRowCounts
from funcbfs.tables.spelling import Cells, Ends, is_number
from funcbfs.tables.statistics import Sample, lists_neighbours

_EQUALS = r" *= *[0-9]+"
_NAMED_COUNTS = re.compile(rf"(?:n|\|?v\|?|nodes|vertices){_EQUALS}", re.IGNORECASE)  # as in N = 4


class Dialect(NamedTuple):
    delimiter: str | None  # None for any white space
    hashtags: bool  # names may begin with # or %
    header: Cells | None
    counts: tuple[Row, FirstRowCounts] | None
    after: int  # the last line before the data
    rows: list[Row]  # the first rows of data
    width: int
    ends: Ends = PLAIN
    directed: bool | None = None  # as an arrow between the ends says
    doubt: str | None = None  # about the ends


def first_rows(text: Text, options: Options) -> tuple[str | None, list[Row], bool]:
    """The delimiter, the first rows, and whether names may begin with # or %."""
    delimiter, rows, hashtags = split_sample(text, "\t" if options.format == "tsv" else None)
    for line, cells in rows[:2] if _NAMED_COUNTS.match(" ".join(rows[0][1])) else ():
        if re.fullmatch(rf"(?:[a-zA-Z|]+{_EQUALS}[ ,;]*)+", said := " ".join(cells)):
            at = rows.index((line, cells))
            rows[at : at + 1] = [(line, [count]) for count in re.findall("[0-9]+", said)]
    in_quotes = any(line.startswith('"') for number, line in text.sample if number == rows[0][0])
    if options.header is not False and top_rows.lacks_row_names(_cells(rows), in_quotes):
        rows[0][1].insert(0, "")
    return delimiter, rows, hashtags


def sniff(text: Text, options: Options) -> Dialect:
    delimiter, rows, hashtags = first_rows(text, options)
    asked = options.columns, options.header, options.allow_blank
    start, is_header, counts = top_rows.split_top(_cells(rows), *asked)
    top, data = rows[start], rows[start + (counts.rows if counts else is_header) :]
    header, (line, first) = top[1] if is_header else None, data[0] if data else top
    first = max([first, *_cells(data)], key=len) if options.allow_blank else first
    # A header's cells may outnumber the columns, as words split at white space do, or fall short.
    width = max(len(header), len(first) * bool(options.header)) if header else 0
    width = width if width and delimiter else len(first)
    after = top[0] if header else line - bool(data)
    dialect = Dialect(delimiter, hashtags, header, counts and (top, counts), after, data, width)
    edges = rows[start:] if counts and counts.could_be_edge else data
    sample = Sample([c for c in _cells(edges) if len(c) > 1 and c != header], width)
    names = header if header and len(header) <= width else []
    line = top[0] if names else line
    words = names or _commented_header(text, dialect, line, 2 if options.columns else width)
    if options.columns:
        tail, head = (_resolve(text, column, words, width, line) for column in options.columns)
        if tail == head:
            raise text.error(line, f"columns= asks for column {tail} twice")
        return dialect._replace(ends=(tail, head))
    if width < 2:
        raise text.error(line, f"a row needs two vertices{adjlist_advice(rows)}")
    sure = counts and (options.header or (counts.numbers[1:] and not counts.could_be_edge))
    if sure and ARROWS.keys().isdisjoint(first):
        return dialect  # the textbooks' layout, in which the ends come first
    named = headers.named_ends(words)  # a comment may be mere prose
    if names or (not sample.pair(named).holds_measures if named else headers.twins(words)):
        names = words + [str(k) for k in range(len(words), width)]
    reading = choose_ends(names, sample, bool(options.directed))
    doubt = reading.doubt and reading.message([names, *sample.rows])
    if reading.ends is None:
        raise text.error(line, str(doubt))
    return dialect._replace(ends=reading.ends, directed=reading.directed, doubt=doubt)


def adjlist_advice(rows: list[Row]) -> str:
    """Nothing, unless that format would give a sound graph."""
    alike = len({is_number(cells[0]) for _, cells in rows if cells}) < 2  # unlike a footer's word
    sound = alike and lists_neighbours(_cells(rows))
    return '; for lists of neighbours, pass format="adjlist"' if sound else ""


def _cells(rows: list[Row]) -> list[Cells]:
    return [cells for _, cells in rows]


def _commented_header(text: Text, dialect: Dialect, line: int, least: int) -> Cells:
    """The last comment with a word for each column, or for the `least` first ones."""
    above = [(n, comment) for n, comment in text.sample if n < line and is_comment(comment)]
    comments = [(n, re.sub(r"^[\s#%/]+(?:\w+:\s)?", "", comment)) for n, comment in above[:-4:-1]]
    splits = (row for mark in (dialect.delimiter, None, ",") for _, row in rows_of(comments, mark))
    fitting = (words for words in splits if least <= len(words) <= dialect.width)
    return next((words for words in fitting if not any(map(is_number, words))), [])


def _resolve(text: Text, column: Column, header: Cells, width: int, line: int) -> int:
    found = headers.column_named(header, column) if isinstance(column, str) else [column]
    if len(found) != 1 or found[0] >= width:
        cause = f"the last is {width - 1}" if len(found) == 1 else f"{len(found)} have that name"
        raise text.error(line, f"columns= asks for column {column!r}, but {cause}")
    return found[0]
