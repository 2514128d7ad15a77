"""Tables with an edge on each row: edge lists, CSV and TSV."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from funcbfs.formats import first_row
from funcbfs.formats.conventions import (
    checked_for_snap_count,
    point_out_na,
    quotes_its_names,
    snap_direction,
)
from funcbfs.formats.dialect import Dialect, adjlist_advice, sniff
from funcbfs.formats.edges import Chunk, EdgeStream, Names, Options
from funcbfs.formats.names import as_chunk, chunk_of
from funcbfs.formats.text import columns, plain
from funcbfs.formats.text.cells import HASHTAG, is_comment, rows_of, split_rows
from funcbfs.formats.text.lines import Block, Line, Text
from funcbfs.tables import headers
from funcbfs.tables.spelling import is_integer, is_number, quoted, trimmed

_SPREADSHEET_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]")
_KINDS = {"directed": True, "undirected": False, "mutual": False}


def read(text: Text, options: Options) -> EdgeStream:
    dialect = sniff(text, options)
    rows = _TableRows(text, dialect, options)
    chunks = rows.chunks()
    if dialect.counts:
        said = dialect.counts, bool(options.header), rows.sources
        chunks = first_row.below_counts(chunks, text, dialect, *said)
    elif dialect.header is None and options.header is None:
        chunks = first_row.below_no_header(chunks, text, dialect)
    if options.format is None:
        chunks = checked_for_snap_count(chunks, text)
    name = {None: "edgelist", "\t": "tsv"}.get(dialect.delimiter, "csv")
    if rows.directed is not None:
        return EdgeStream(name, chunks, rows.directed)
    directed = snap_direction(text)
    return EdgeStream(name, chunks, directed, unless_symmetric=bool(directed))


class _TableRows:
    def __init__(self, text: Text, dialect: Dialect, options: Options) -> None:
        self._text, self._dialect, self._options = text, dialect, options
        self._kind_column: int | None = None
        self._plain_blocks = 0  # less the others; it soon shows if trying is a waste
        self.directed = dialect.directed
        self.sources: list[tuple[int, int]] = []
        # A header is repeated where files were joined, but one of numbers may be an edge too.
        numeric = all(is_number(row[0]) for _, row in dialect.rows[:5])
        self._repeat = (
            None if numeric and is_number((dialect.header or [""])[0]) else dialect.header
        )
        # Gephi declares each edge's direction in a column called Type.
        for column in headers.column_named(dialect.header or [], "Type")[:1]:
            said = [cells[column].lower() for _, cells in dialect.rows if column < len(cells)]
            kinds = [_KINDS[kind] for kind in said if kind in _KINDS]
            if kinds and options.directed is None:
                self._kind_column, self.directed = column, kinds[0]

    def chunks(self) -> Iterator[Chunk]:
        text, dialect = self._text, self._dialect
        if dialect.header is None:  # first rows that were passed over as comments
            above = [line for line in text.sample if line[0] <= dialect.after]
            for number, cells in rows_of(above, dialect.delimiter):
                self._refuse_spreadsheet_error(number, cells)
        parsed = text.map_blocks(self._at_once, dialect.after)
        watching_na = quotes_its_names(text, dialect)
        for block, chunk in parsed:
            watching_na = watching_na and not point_out_na(text, block, dialect)
            if chunk is not None:
                yield chunk
            elif not block.text.isspace():
                yield self._row_by_row(block, (later for later, _ in parsed))
        if dialect.doubt:
            text.warn(dialect.after + 1, dialect.doubt)

    def _at_once(self, block: Block) -> Chunk | None:
        """The block's edges, unless a row needs one of `_edge`'s allowances or errors."""
        dialect, found = self._dialect, None
        if self._kind_column is None and self._plain_blocks > -2:
            found = plain.ends_in(block, dialect.delimiter, dialect.width, dialect.ends)
            self._plain_blocks += -1 if found is None else 1
        if isinstance(found, np.ndarray):
            return found
        if not (sides := found or self._in_columns(block.text)):
            return None
        chunk = chunk_of(*sides)
        if isinstance(chunk, Names) and self._repeat and len(self._repeat) == dialect.width:
            tail, head = (self._repeat[k] for k in dialect.ends)
            found = columns.equal(sides[0], tail)
            if found.any() and (found & columns.equal(sides[1], head)).any():
                return None
        return chunk

    def _in_columns(self, text: str) -> list[Any] | None:
        """The tails and the heads, by PyArrow, which also takes quotes and padding."""
        dialect, kinds = self._dialect, [] if self._kind_column is None else [self._kind_column]
        if text.isspace():
            return None
        marked = any(mark in text for mark in ("#", "%", "/", "{"))
        if marked and dialect.delimiter is None and re.search(r"(?:^|\s)(?:[#%{]|//)", text):
            return None
        found = columns.split_columns(
            text, dialect.delimiter, dialect.width, [*dialect.ends, 0, *kinds]
        )
        if found is None:
            return None
        tails, heads, first, *said = found
        if (
            not (columns.lengths(tails).all() and columns.lengths(heads).all())
            or (
                marked
                and (
                    columns.matches(first, "^(?:[#%]|//)").any()
                    or (" #" in text and columns.matches(heads, " #").any())
                )
            )
            or ('"' in text and any(columns.matches(side, '"').any() for side in (tails, heads)))
            or any(
                _KINDS.get(kind.lower(), self.directed) != self.directed
                for column in said
                for kind in columns.texts(column.unique())
            )
        ):
            return None
        return [tails, heads]

    def _row_by_row(self, block: Block, later: Iterator[Block]) -> Chunk:
        """Read to the end of `block`, or of a later one if a quoted cell runs on into it."""
        at_block_end = False

        def lines() -> Iterator[Line]:
            nonlocal at_block_end
            for current in itertools.chain([block], later):
                last = current.first + current.size - 1
                for line in current.lines():
                    at_block_end = line[0] == last
                    yield line

        ends: list[str] = []
        for line, cells in split_rows(self._text, lines(), self._dialect.delimiter):
            ends += self._edge(line, cells)
            if at_block_end:
                break
        return as_chunk(ends)

    def _edge(self, line: Line, cells: list[str]) -> tuple[str, ...]:
        dialect, (tail, head) = self._dialect, self._dialect.ends
        if cells[:1] and cells[0].startswith(("# ", "% ")) and not any(cells[1:]):
            return ()  # a comment that a spreadsheet has quoted
        if not any(cells) or cells == self._repeat or not line[1].strip(" \t,;"):
            return ()
        if is_comment(line[1]) and not self._is_edge_after_all(line, cells):
            return ()
        counted = dialect.counts and dialect.counts[1].numbers[1:] and len(self.sources) < 3
        if counted and len(short := trimmed(cells)) <= max(tail, head) and is_integer(short[0]):
            self.sources.append((line[0], int(short[0])))
            return ()
        if self._options.allow_blank and len(cells) <= max(tail, head):
            cells += [""] * (dialect.width - len(cells))
        if len(cells) != dialect.width:
            self._check_width(line, cells)
        if not cells[tail] or not cells[head]:
            if self._options.allow_blank and (lone := cells[tail] or cells[head]):
                return lone, lone
            cause = f"an end of the edge is empty in {quoted(line[1])}; fill it in, drop the row,"
            raise self._text.error(
                line[0], f"{cause} or pass allow_blank=True to keep the other end"
            )
        if self._kind_column is not None:
            kind = "".join(cells[self._kind_column : self._kind_column + 1]).lower()
            if _KINDS.get(kind, self.directed) != self.directed:
                cause = "the Type column mixes directed and undirected edges; pass directed="
                raise self._text.error(line[0], cause)
        if dialect.delimiter and " #" in cells[head] and is_number(cells[head].split()[0]):
            return cells[tail], cells[head].split()[0]  # a trailing comment
        return cells[tail], cells[head]

    def _is_edge_after_all(self, line: Line, cells: list[str]) -> bool:
        dialect = self._dialect
        if not HASHTAG.match(line[1]) or len(cells) != dialect.width:
            return False
        self._refuse_spreadsheet_error(line[0], cells)
        numeric = all(is_number(row[0]) for _, row in dialect.rows[:5])
        if not (dialect.hashtags or numeric or dialect.ends[0]):
            cause = (
                f"{quoted(line[1])} could be a comment or an edge; quote the name, or add a space"
            )
            raise self._text.error(line[0], f"{cause} after the {line[1].lstrip()[0]}")
        return dialect.hashtags or (bool(dialect.ends[0]) and dialect.header is not None)

    def _refuse_spreadsheet_error(self, line: int, cells: list[str]) -> None:
        is_end = len(cells) == self._dialect.width and 0 in self._dialect.ends
        if is_end and _SPREADSHEET_ERROR.fullmatch(cells[0]):
            cause = f"{quoted(cells[0])} is a spreadsheet's error, not a vertex"
            raise self._text.error(line, cause)

    def _check_width(self, line: Line, cells: list[str]) -> None:
        dialect = self._dialect
        unnamed = dialect.header or (dialect.rows[0][1] if dialect.rows else [])
        padding = not any(cells[dialect.width :]) and not any(unnamed[len(cells) :])
        if (padding or self._options.columns) and len(cells) > max(dialect.ends):
            return
        cause = f"expected {dialect.width} fields, not {len(cells)}, in {quoted(line[1])}"
        raise self._text.error(
            line[0], f"{cause}: the file is ragged or cut short{self._advice(cells)}"
        )

    def _advice(self, cells: list[str]) -> str:
        """For a ragged row: only what would give a sound graph."""
        dialect, rows = self._dialect, [cells, *(row for _, row in self._dialect.rows)]
        if advice := adjlist_advice(dialect.rows):
            return advice
        if min(map(len, rows)) <= max(dialect.ends):
            return ""
        if dialect.delimiter is None and not all(is_number(cells[k]) for k in dialect.ends):
            return "; quote any name that holds a space"
        one_each = len({row[0] for row in rows[1:]}) == len(rows[1:])
        if one_each and dialect.header is None and max(map(len, rows)) > 3:
            return ""  # lists of neighbours, with weights or counts among them
        return f"; if the other fields do not matter, pass columns={dialect.ends}"
