"""Passing a table's rows on, and then settling what its first row is."""

from collections.abc import Iterator

import numpy as np

from funcbfs.formats.dialect import Dialect, adjlist_advice
from funcbfs.formats.edges import Chunk, Names
from funcbfs.formats.names import as_chunk
from funcbfs.formats.text import columns
from funcbfs.formats.text.cells import Row
from funcbfs.formats.text.lines import Text
from funcbfs.formats.text.numbers import vertex_count
from funcbfs.graph.topology import require_room
from funcbfs.tables.first_row import FirstRowCounts, judge_counts, judge_header


def below_counts(
    chunks: Iterator[Chunk],
    text: Text,
    dialect: Dialect,
    found: tuple[Row, FirstRowCounts],
    header: bool,
    sources: list[tuple[int, int]],
) -> Iterator[Chunk]:
    """The counts' row comes last, as an edge or as the vertices that it declares.

    `sources` gets the line and number of each lone one among the edges, as a source at the end is.
    """
    ((line, cells), counts), rows, named = found, 0, False
    extremes: list[int] = []
    for chunk in chunks:
        rows += len(chunk)
        if isinstance(chunk, Names):
            named = True
        elif len(chunk):
            extremes += int(chunk.min()), int(chunk.max())
        yield chunk
    for number, source in sources:
        if len(sources) > 2 or counts.numbers[1] not in (rows, rows / 2):
            advice = adjlist_advice([(line, cells), *dialect.rows])
            raise text.error(number, f"too few fields: the file is ragged or cut short{advice}")
        extremes += [source] * (0 <= source <= counts.numbers[0])
    header = header or "=" in dict(text.sample).get(line, "")  # named counts may be a mere title
    counts = counts._replace(could_be_edge=counts.could_be_edge and not sources)
    ids = None if named else range(min(extremes, default=0), max(extremes, default=-1) + 1)
    doubt, refused, vertices = judge_counts(counts, rows, ids, header)
    if refused:
        raise text.error(line, f"{doubt}{adjlist_advice([(line, cells), *dialect.rows])}")
    if doubt:
        text.warn(line, doubt)
    if vertices is None:
        yield as_chunk([cells[k] for k in dialect.ends])
    elif vertices:
        require_room(vertex_count(text, line, str(counts.numbers[0])), 0)
        for low in range(vertices.start, vertices.stop, text.block):
            yield np.arange(low, min(low + text.block, vertices.stop)).repeat(2).reshape(-1, 2)


def below_no_header(chunks: Iterator[Chunk], text: Text, dialect: Dialect) -> Iterator[Chunk]:
    """The first row may be a header after all, unless one of its ends occurs again."""
    line, cells = dialect.rows[0]
    ends = [row[k] for _, row in dialect.rows for k in dialect.ends if k < len(row)]
    doubt, refused, _ = judge_header(cells, ends, dialect.delimiter == ",")
    mentions = 0
    for chunk in chunks:
        if doubt and mentions <= 2 and isinstance(chunk, Names):
            mentions += sum(columns.equal(s, name).sum() for s in chunk.sides for name in ends[:2])
        yield chunk
    if doubt and mentions <= 2:
        if refused:
            raise text.error(line, doubt)
        text.warn(line, doubt)
