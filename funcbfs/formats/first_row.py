"""Whether a table's first row is an edge, which only all the other rows can show."""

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
from funcbfs.tables.counts import Counts, Tally, interpret
from funcbfs.tables.spelling import is_number, quoted, shape_of

_SETTLE = "pass header=True or header=False"


def settled(
    chunks: Iterator[Chunk], text: Text, dialect: Dialect, header: bool | None
) -> Iterator[Chunk]:
    """The rows, passed through whichever check the first one calls for."""
    if dialect.counts:
        return _below_counts(chunks, text, dialect, *dialect.counts, bool(header))
    if header is not None or dialect.header is not None or not dialect.rows:
        return chunks
    line, cells = dialect.rows[0]
    if dialect.delimiter == "," and cells == list(map(str, range(len(cells)))):
        return _below_column_numbers(chunks, text, line)
    return chunks if any(map(is_number, cells)) else _below_words(chunks, text, dialect)


def _below_counts(
    chunks: Iterator[Chunk], text: Text, dialect: Dialect, row: Row, counts: Counts, header: bool
) -> Iterator[Chunk]:
    (line, cells), tally = row, Tally()
    for chunk in chunks:
        tally.rows += len(chunk)
        if isinstance(chunk, Names):
            counts = counts if counts.could_be_edge else counts._replace(named=True)
        elif len(chunk):
            tally.least = min(tally.least, int(chunk.min()))
            tally.largest = max(tally.largest, int(chunk.max()))
        yield chunk
    vertices, is_edge, doubt = interpret(counts, tally, header)
    if vertices is None and not is_edge:
        raise text.error(line, f"{doubt}{adjlist_advice([row, *dialect.rows])}")
    if doubt:
        text.warn(line, doubt)
    if is_edge:
        yield as_chunk([cells[k] for k in dialect.ends])
    if vertices:
        require_room(vertex_count(text, line, str(len(vertices))), 0)
        for low in range(0, len(vertices), text.block):
            part = vertices[low : low + text.block]
            yield np.arange(part.start, part.stop).repeat(2).reshape(-1, 2)


def _below_column_numbers(chunks: Iterator[Chunk], text: Text, line: int) -> Iterator[Chunk]:
    """Above ids that all start further on, 0,1 is likely to be pandas' header."""
    rows = low_ids = 0
    for chunk in chunks:
        rows += len(chunk)
        if low_ids <= 2:
            low_ids += 3 if isinstance(chunk, Names) else int((chunk <= 2).sum())
        yield chunk
    if rows > 1 and low_ids <= 2:
        text.warn(
            line, f"read as an edge, but it could be the header that pandas writes; {_SETTLE}"
        )


def _below_words(chunks: Iterator[Chunk], text: Text, dialect: Dialect) -> Iterator[Chunk]:
    """Object if the first row's two names occur nowhere else, as is true of a header's."""
    ends = [cells[k] for _, cells in dialect.rows for k in dialect.ends if k < len(cells)]
    line, first, others = dialect.rows[0][0], set(ends[:2]), ends[2:]
    shapes = set(map(shape_of, first))
    like_others = bool(others) and shapes <= set(map(shape_of, others[:40]))
    codes = like_others and len(set(map(len, ends))) == 1
    numbered = like_others and all("0" in shape for shape in shapes)
    if len(first) < 2 or not first.isdisjoint(others) or (others and codes) or numbered:
        yield from chunks
        return
    mentions = 0
    for chunk in chunks:
        if isinstance(chunk, Names) and mentions <= 2:
            mentions += sum(
                int(columns.equal(side, n).sum()) for side in chunk.sides for n in first
            )
        yield chunk
    if mentions == 2:
        cause = f"{quoted(' '.join(ends[:2]))} could be a header or an edge"
        if len(set(others)) < len(others) and not like_others:
            raise text.error(line, f"{cause}; {_SETTLE}")
        text.warn(line, f"{cause}, and is read as an edge; {_SETTLE}")
