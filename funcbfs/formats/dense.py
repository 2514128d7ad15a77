"""An adjacency matrix as text, perhaps with names above and beside it. Not zero is an edge."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.formats.dialect import first_rows
from funcbfs.formats.edges import EdgeStream, Options, listed_edges
from funcbfs.formats.names import labels_in
from funcbfs.formats.text import columns
from funcbfs.formats.text.cells import Row, is_comment, split_line
from funcbfs.formats.text.lines import Text
from funcbfs.tables import matrix
from funcbfs.tables.matrix import CORNER, WORDS, Odds, is_value, matched
from funcbfs.tables.spelling import is_number, quoted, trimmed, value_of
from funcbfs.tables.top_rows import MOST_TITLES


class _Margins(NamedTuple):
    delimiter: str | None
    after: int  # the last line before the numbers
    size: int
    header: list[str] | None
    named_rows: bool


def _rows(text: Text, layout: _Margins) -> Iterator[Row]:
    for number, line in text.lines(layout.after):
        if line.strip(" \t,;") and not is_comment(line):
            yield number, split_line(line, layout.delimiter)


def _unpadded(rows: list[Row]) -> list[Row]:
    """Without titles or the size, and the empty last cell that some programs write on every row."""
    for _ in range(MOST_TITLES):
        top, last = rows[0][1], rows[-1][1]
        sizes = trimmed(top) in ([size := str(len(trimmed(last)))], [size, size])
        title = not is_value(top[0]) and sum(map(bool, top)) < 2
        if len(last) < 3 or len(rows) < 2 or not (sizes or title):
            break
        rows = rows[1:]
    padded = not any(cells[-1] for _, cells in rows)
    return [(number, cells[:-1]) for number, cells in rows] if padded else rows


def _layouts(text: Text, options: Options) -> Iterator[tuple[_Margins, Odds]]:
    """Each arrangement of names in which the numbers make a square."""
    delimiter, rows, _ = first_rows(text, options)
    rows = _unpadded(rows)
    (line, top), width = rows[0], len(rows[-1][1])
    for above, beside in ((True, True), (False, False), (True, False), (False, True)):
        size, body = width - beside, [cells for _, cells in rows[above:]]
        if options.header not in (None, above) or size < 1 or len(top) not in (size, width):
            continue
        if above and beside and len(top) == width and is_number(top[0]):
            continue  # names leave the corner empty
        corner = (cell for cells in body[:CORNER] for cell in cells[beside:CORNER])
        if len(body) > size or any(len(c) != width for c in body) or not all(map(is_value, corner)):
            continue
        layout = _Margins(
            delimiter, line - (not above), size, top[-size:] if above else None, beside
        )
        # The sample may end before the matrix would.
        if size in (len(body), sum(1 for _ in itertools.islice(_rows(text, layout), size + 1))):
            yield layout, matrix.odds_with_names(layout.header or [], top, body, beside)


def recognises(text: Text, options: Options) -> bool:
    lines = (line for _, line in reversed(text.sample) if not is_comment(line))
    most = len(next(lines, "")) + MOST_TITLES + 2  # rows, of a square as wide as the last
    if next(itertools.islice(lines, most, None), None):
        return False
    return any(odds >= Odds.LIKELY for _, odds in _layouts(text, options))


def read(text: Text, options: Options) -> EdgeStream:
    found = list(_layouts(text, options))
    if not found:
        cause = "expected a square block of numbers, perhaps with names above and beside it"
        raise text.error(None, cause)
    layout, odds = next((each for each in found if each[1] >= Odds.LIKELY), found[0])
    if options.format is None and odds < Odds.PROVEN:
        cause = "this square block is read as an adjacency matrix, but its rows could be edges"
        text.warn(layout.after + 1, f'{cause}; pass format="matrix" to confirm, or columns=(0, 1)')
    pairs, beside = [], []
    for row, (number, cells) in enumerate(_rows(text, layout)):
        width = layout.size + layout.named_rows
        if row >= layout.size or len(cells) < width or any(cells[width:]):
            raise text.error(
                number,
                f"a matrix of {layout.size} rows has no room for this one of {len(cells)} fields",
            )
        beside.append(cells[0])
        heads = np.flatnonzero(_values(text, number, cells[layout.named_rows : width]))
        pairs.append(np.column_stack([np.full(len(heads), row), heads]))
    above = layout.header or (beside if layout.named_rows else list(map(str, range(layout.size))))
    rows, names = matched(beside if layout.named_rows else above, above)
    places = {name: row for row, name in enumerate(rows)}
    if len(places) < layout.size or set(names) != set(places):
        odd = next((name for name in names if name not in places), None)
        cause = "a name is given twice" if odd is None else f"column {quoted(odd)} has no row"
        raise text.error(
            layout.after, f"a matrix's rows and columns must name the same vertices, but {cause}"
        )
    edges = np.concatenate(pairs)
    edges[:, 1] = np.array([places[name] for name in names])[edges[:, 1]]
    return listed_edges("matrix", labels_in(text, rows), edges, True, unless_symmetric=True)


def _values(text: Text, line: int, cells: list[str]) -> Array:
    values = columns.numbers(" ".join(cells))
    if values is None or len(values) != len(cells):
        spelled = (WORDS.get(cell.lower(), cell) for cell in cells)
        values = np.array([value_of(cell) if is_number(cell) else np.nan for cell in spelled])
    for at in np.flatnonzero(~np.isfinite(values))[:1]:
        cause = f"{quoted(cells[at])} may or may not mean an edge"
        raise text.error(line, f"{cause}; make it a finite number, with 0 for none")
    return values
