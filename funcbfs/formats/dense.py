"""An adjacency matrix as text, perhaps with names above and beside it. Not zero is an edge."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.formats.dialect import top_rows
from funcbfs.formats.edges import EdgeStream, Options, listed_edges
from funcbfs.formats.names import labels_in
from funcbfs.formats.text import columns
from funcbfs.formats.text.cells import Row, is_comment, split_line
from funcbfs.formats.text.lines import Text
from funcbfs.tables import headers
from funcbfs.tables.evidence import CORNER, could_be_matrix
from funcbfs.tables.matrix import matched
from funcbfs.tables.spelling import is_number, quoted, value_of

_WORDS = {"": "0", "false": "0", "true": "1"}


class _Layout(NamedTuple):
    delimiter: str | None
    after: int  # the last line before the numbers
    size: int
    header: list[str] | None
    named_rows: bool


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.lower() in _WORDS


def _rows(text: Text, layout: _Layout) -> Iterator[Row]:
    for number, line in text.lines(layout.after):
        if line.strip(" \t,;") and not is_comment(line):
            yield number, split_line(line, layout.delimiter)


def _unpadded(rows: list[Row]) -> list[Row]:
    """Without titles, and without the empty last cell that some programs write on every row."""
    for _ in range(headers.MOST_TITLES):
        top = rows[0][1] if rows else ["0"]
        if _is_value(top[0]) or not sum(map(bool, top)) < 2 < len(rows[-1][1]):
            break
        rows = rows[1:]
    padded = not any(cells[-1] for _, cells in rows)
    return [(number, cells[:-1]) for number, cells in rows] if padded else rows


def _corner(layout: _Layout, body: list[list[str]]) -> list[list[str]]:
    return [cells[layout.named_rows :][:CORNER] for cells in body[:CORNER]]


def _fits(layout: _Layout, body: list[list[str]]) -> bool:
    return (
        len(body) <= layout.size
        and all(len(cells) == layout.size + layout.named_rows for cells in body)
        and all(_is_value(cell) for cells in _corner(layout, body) for cell in cells)
    )


def _is_plausible(layout: _Layout, top: list[str], body: list[list[str]]) -> bool:
    """Whether to take it for a matrix unasked."""
    header, names = layout.header or [], [cells[0] for cells in body]
    numbered = bool(header) and headers.is_default(header)
    if header and layout.named_rows:
        echoed = not numbered and len(set(names) & set(header)) == len(names)
        if echoed and layout.size > (2 if top[0] else 1):
            return True
    elif (header and all(map(is_number, header)) and not numbered) or (
        layout.named_rows and any(map(is_number, names))
    ):
        return False  # numbers on one side alone are more cells, and not names
    elif not top[0] and all(map(all, [top[1:], *body[1:]])):
        return False  # the one empty cell is the corner between names
    return (
        len(body) > 2 and not headers.named_ends(header) and could_be_matrix(_corner(layout, body))
    )


def _layout(text: Text, options: Options) -> _Layout | None:
    """The first arrangement of names in which the numbers make a square."""
    delimiter, rows, _ = top_rows(text, options)
    if len(rows := _unpadded(rows)) < (1 if options.format else 2):
        return None
    (line, top), width = rows[0], len(rows[-1][1])
    for above, beside in ((True, True), (False, False), (True, False), (False, True)):
        size, body = width - beside, [cells for _, cells in rows[above:]]
        if options.header not in (None, above) or size < 1 or len(top) not in (size, width):
            continue
        if above and beside and len(top) == width and is_number(top[0]):
            continue  # names leave the corner empty
        layout = _Layout(
            delimiter, line - (not above), size, top[-size:] if above else None, beside
        )
        if _fits(layout, body) and (options.format or _is_plausible(layout, top, body)):
            if len(body) < size:  # the sample ends before the matrix would
                body = [[] for _ in itertools.islice(_rows(text, layout), size + 1)]
            if len(body) == size:
                return layout
    return None


def recognises(text: Text) -> bool:
    return _layout(text, Options()) is not None


def read(text: Text, options: Options) -> EdgeStream:
    layout = _layout(text, options._replace(format=None)) or _layout(
        text, options._replace(format="matrix")
    )
    if layout is None:
        raise text.error(
            None, "expected a square block of numbers, perhaps with names above and beside it"
        )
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
        spelled = (_WORDS.get(cell.lower(), cell) for cell in cells)
        values = np.array([value_of(cell) if is_number(cell) else np.nan for cell in spelled])
    for at in np.flatnonzero(~np.isfinite(values))[:1]:
        raise text.error(
            line,
            f"{quoted(cells[at])} may or may not mean an edge; make it a finite number, with "
            "0 for none",
        )
    return values
