"""Cytoscape's SIF: a vertex alone, or a vertex, a relation and the vertices that it relates to.

Tabs separate the fields if there are any, and otherwise spaces do.
"""

from collections.abc import Iterator

from funcbfs.formats.edges import Chunk, EdgeStream, Options
from funcbfs.formats.names import as_chunk
from funcbfs.formats.text.cells import refuse_if_too_wide
from funcbfs.formats.text.lines import Text
from funcbfs.tables.spelling import quoted


def recognises(text: Text, options: Options) -> bool:
    return text.suffix == ".sif"


def read(text: Text, options: Options) -> EdgeStream:
    return EdgeStream("sif", _pairs(text, bool(options.header)))


def _pairs(text: Text, header: bool) -> Iterator[Chunk]:
    delimiter = "\t" if any("\t" in block.text for block in text.blocks()) else None
    for block in text.blocks(text.sample[0][0] if header and text.sample else 0):
        ends: list[str] = []
        for number, line in block.lines():
            refuse_if_too_wide(text, (number, line))
            cells = [cell for cell in map(str.strip, line.split(delimiter)) if cell]
            if not cells or line.startswith("# "):
                continue
            if len(cells) == 2:
                cause = (
                    f"expected a vertex, a relation and another vertex, not {quoted(line)}; for "
                    'pairs, pass format="edgelist"'
                )
                raise text.error(number, cause)
            for other in cells[2:] or cells:
                ends += cells[0], other
        yield as_chunk(ends)
