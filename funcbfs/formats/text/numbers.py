"""Rows of numbers: PyArrow parses a clean block, and Python a block that it refuses."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.errors import TooLargeError
from funcbfs.formats.text import columns, plain
from funcbfs.formats.text.cells import refuse_if_too_wide
from funcbfs.formats.text.lines import Block, Line, Text, content
from funcbfs.graph.topology import MAX_VERTICES
from funcbfs.tables.spelling import is_number, quoted

_WHOLE = re.compile(r"\+?[0-9]{1,19}")


def fields(line: str) -> list[str]:
    """A numeric line's fields, even after a spreadsheet has saved it."""
    cells = line.replace('"', " ").replace(";", " ").split()
    # A comma inside a later field is a decimal comma.
    return " ".join(cells).replace(",", " ").split() if cells and "," in cells[0] else cells


def whole(text: Text, line: int, cell: str, what: str) -> int:
    if not _WHOLE.fullmatch(cell):
        raise text.error(line, f"{what} must be a whole number, not {quoted(cell)}")
    return int(cell)


def vertex_count(text: Text, line: int, cell: str) -> int:
    count = int(cell) if cell.isascii() and cell.isdigit() and len(cell) < 99 else -1
    if count > MAX_VERTICES:
        cause = f"it declares {count:,} vertices, and a graph has at most {MAX_VERTICES:,}"
        raise TooLargeError(str(text.error(line, cause)))
    return whole(text, line, cell, "the number of vertices")


def check_count(
    text: Text, line: int, declared: int, found: int, what: str, hint: str = ""
) -> None:
    if declared != found:
        guess = "is it truncated?" if found < declared else "correct the header"
        cause = f"the header declares {declared:,} {what}, but the file has {found:,}; {guess}"
        raise text.error(line, f"{cause}{hint}")


class RowShape(NamedTuple):
    """Rows of an optional `letter`, two ids from 1 up to their `limits`, and other fields."""

    limits: tuple[int, int]
    comments: str
    letter: str = ""
    least_width: int = 2
    hint: str = ""


def id_pairs(text: Text, after: int, shape: RowShape) -> Iterator[Array]:
    """The ids of the rows after line `after`. All rows must be as wide as the first."""
    skip, width = len(shape.letter), 0
    for block in text.blocks(after):
        if not width:
            if (first := next(content(block.lines(), shape.comments), None)) is None:
                continue
            refuse_if_too_wide(text, first)
            width = max(len(fields(first[1])), shape.least_width + skip)
        pairs = _clean_pairs(block, shape, width)
        if pairs is not None:
            yield pairs
            continue
        lines = content(block.lines(), shape.comments)
        yield np.array([_ids(text, line, shape, width) for line in lines], np.int64).reshape(-1, 2)


def _clean_pairs(block: Block, shape: RowShape, width: int) -> Array | None:
    pairs = None if shape.letter else plain.ends_in(block, None, width, (0, 1))
    if isinstance(pairs, np.ndarray):
        return pairs if pairs.min() >= 1 and (pairs.max(axis=0) <= shape.limits).all() else None
    found = columns.split_columns(block.text, None, width, range(len(shape.letter) + 2))
    if found is None or (shape.letter and columns.texts(found[0].unique()) != [shape.letter]):
        return None
    sides = [columns.integers(column) for column in found[-2:]]
    for ids, limit in zip(sides, shape.limits, strict=True):
        if ids is None or not 1 <= ids.min() <= ids.max() <= limit:
            return None
    return np.column_stack(sides)  # type: ignore[arg-type]


def _ids(text: Text, line: Line, shape: RowShape, width: int) -> list[int]:
    number, cells = line[0], fields(line[1])
    if shape.letter and cells[:1] != [shape.letter]:
        cause = f"expected a line that begins {shape.letter!r}, not {quoted(line[1])}"
        raise text.error(number, cause)
    if len(cells) != width:
        cause = f"expected {width} fields, not {len(cells)}, in {quoted(line[1])}"
        raise text.error(number, f"{cause}; the row is ragged or cut short{shape.hint}")
    ids = [whole(text, number, cell, "a vertex id") for cell in cells[len(shape.letter) :][:2]]
    for vertex, limit in zip(ids, shape.limits, strict=True):
        if not 1 <= vertex <= limit:
            cause = f"vertex {vertex} is out of range: ids run from 1 to {limit}{shape.hint}"
            raise text.error(number, cause)
    return ids


def counted(
    chunks: Iterator[Array], text: Text, line: int, declared: int, hint: str = ""
) -> Iterator[Array]:
    """Pass `chunks` on, and then check their rows against the header on `line`."""
    found = 0
    for chunk in chunks:
        found += len(chunk)
        yield chunk
    check_count(text, line, declared, found, "entries", hint)


def all_numbers(text: Text, lines: list[Line]) -> Array:
    """Every field of some lines, in order, as floats: exact for any id or offset."""
    joined = " ".join(line for _, line in lines)
    if not joined.strip():
        return np.empty(0)
    if (values := columns.numbers(joined)) is not None:
        return values
    for number, line in lines:
        for cell in line.split():
            if not is_number(cell) or set(cell) & set(",dD"):
                raise text.error(number, f"expected a number, not {quoted(cell)}")
    return np.array(joined.split(), np.float64)


def line_of(lines: list[Line], position: int) -> int:
    """The line on which field `position` of `all_numbers` stands."""
    ends = np.cumsum([len(line.split()) for _, line in lines])
    return lines[int(ends.searchsorted(position, side="right"))][0]


def first_outside(values: Array, low: int, high: int) -> int | None:
    """The position of the first value that is not a whole number from `low` to `high`."""
    wrong = ~((values >= low) & (values <= high) & (values == np.floor(values)))
    return int(wrong.argmax()) if wrong.any() else None
