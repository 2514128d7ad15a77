"""Adjacency lists: each line is a vertex and then its neighbours. Guessed only from a colon."""

import re
from collections.abc import Iterator

from funcbfs.formats.edges import Chunk, EdgeStream, Options
from funcbfs.formats.names import as_chunk
from funcbfs.formats.text.cells import is_comment, split_line
from funcbfs.formats.text.lines import Text, content


def recognises(text: Text) -> bool:
    lines = [line for _, line in content(text.sample, "#%")]
    return len(lines) > 1 and all(
        re.match(r'\s*+[^\s,;:"]++:(?:\s[^\[{]|\s*$)', line) for line in lines
    )


def read(text: Text, options: Options) -> EdgeStream:
    return EdgeStream("adjlist", _pairs(text, bool(options.header)))


def _cells(line: str, delimiter: str | None) -> list[str]:
    cells = [cell for cell in split_line(line, delimiter) if cell]
    if delimiter and cells and ": " in cells[0]:  # "1: 2, 3"
        return [part.strip() for part in cells[0].split(": ", 1)] + cells[1:]
    return [cells[0].removesuffix(":") or ":", *cells[1:]] if cells else []


def _pairs(text: Text, header: bool) -> Iterator[Chunk]:
    sample = list(content(text.sample, "#%"))
    delimiter = next((mark for mark in ";," if any(mark in line for _, line in sample)), None)
    tabbed = (line.split("\t") for _, line in sample if "\t" in line)
    if any(" " in cell.strip() and not cell.split()[0].isdigit() for row in tabbed for cell in row):
        delimiter = "\t"
    for block in text.blocks(sample[0][0] if header and sample else 0):
        ends: list[str] = []
        for _, line in block.lines():
            cells = [] if is_comment(line) else _cells(line, delimiter)
            for neighbour in cells[1:] or cells:
                ends += cells[0], neighbour
        yield as_chunk(ends)
