"""Adjacency lists: each line is a vertex and then its neighbours."""

import re
from collections.abc import Iterator

from funcbfs.formats.edges import Chunk, EdgeStream, Options
from funcbfs.formats.names import as_chunk
from funcbfs.formats.text.cells import is_comment, split_line
from funcbfs.formats.text.lines import Text, content
from funcbfs.tables import headers
from funcbfs.tables.spelling import is_number, quoted

# A colon after the vertex, and none after a neighbour, where it would be part of every name.
_MARKED = re.compile(r'\s*+[^\s,;:"]++:(?:\s++[^\s\[{:]\S*+(?<!:)|\s*$)')
_WEIGHTED = re.compile(r"[0-9]+(?:\s+|[,:])[0-9.]+")


def recognises(text: Text, options: Options) -> bool:
    if text.suffix == ".adjlist":  # unless it is a table all the same
        rows = _first_rows(text)
        named = headers.named_ends(rows[0]) if rows else None
        repeats = len({cells[0] for cells in rows}) < len(rows)
        return len(set(map(len, rows))) > 1 or not (repeats or named)
    lines = content(text.sample, "#%")
    marked = options.header is None and all(_MARKED.match(line) for _, line in lines)
    return marked and len(_first_rows(text)) > 1


def read(text: Text, options: Options) -> EdgeStream:
    rows = _first_rows(text)[bool(options.header) :]
    if options.format is None and text.suffix != ".adjlist" and len(set(map(len, rows))) == 1:
        owners, listed = {row[0] for row in rows}, {cell for row in rows for cell in row[1:]}
        if 2 * len(listed & owners) < len(listed):
            cause = (
                "rows are read as lists of neighbours, but could be edges from names with a colon"
            )
            text.warn(None, f'{cause}; pass format="adjlist" to confirm, or columns=(0, 1)')
    return EdgeStream("adjlist", _pairs(text, bool(options.header)))


def _delimiter(text: Text) -> str | None:
    lines = [line for _, line in content(text.sample, "#%")]
    tabbed = (cell for line in lines if "\t" in line for cell in line.split("\t"))
    if any(" " in cell.strip() and not cell.split()[0].rstrip(",").isdigit() for cell in tabbed):
        return "\t"
    return next((mark for mark in ";," if any(mark in line for line in lines)), None)


def _cells(line: str, delimiter: str | None) -> list[str]:
    cells = [cell for cell in split_line(line, delimiter) if cell]
    if delimiter and cells and ": " in cells[0]:  # "1: 2, 3"
        return [part.strip() for part in cells[0].split(": ", 1)] + cells[1:]
    return [cells[0].removesuffix(":") or ":", *cells[1:]] if cells else []


def _first_rows(text: Text) -> list[list[str]]:
    delimiter = _delimiter(text)
    rows = (_cells(line[:20_000], delimiter) for _, line in content(text.sample, "#%"))
    return [cells for cells in rows if cells]


def _check_for_weights(text: Text, delimiter: str | None, after: int) -> None:
    for number, line in content((line for line in text.sample if line[0] > after), "#%"):
        cells = _cells(line[:20_000], delimiter)
        odd = [cell for cell in cells if _WEIGHTED.fullmatch(cell) or "\t" in cell]
        if any(len(cell.split()) > 1 for cell in odd) or (len(cells) == 1 and " {" in line):
            cause = f"{quoted(line)} holds more than a vertex and its neighbours, such as weights"
            raise text.error(number, f"{cause}; save the graph as a list of edges")
        fractions = [cell for cell in cells[1:] if "." in cell and is_number(cell)]
        if cells and (odd := odd + fractions * (not is_number(cells[0]))):
            text.warn(number, f"{quoted(odd[0])} is read as a vertex; remove it if it is a weight")
            return


def _pairs(text: Text, header: bool) -> Iterator[Chunk]:
    delimiter = _delimiter(text)
    after = next(content(text.sample, "#%"), (0, ""))[0] if header else 0
    _check_for_weights(text, delimiter, after)
    for block in text.blocks(after):
        ends: list[str] = []
        for _, line in block.lines():
            cells = [] if is_comment(line) else _cells(line, delimiter)
            for neighbour in cells[1:] or cells:
                ends += cells[0], neighbour
        yield as_chunk(ends)
