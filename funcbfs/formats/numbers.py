"""Rows of numbers: NumPy parses a clean block, and Python a block that it refuses."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.errors import TooLargeError
from funcbfs.formats.text import Block, Line, Text, content, quoted
from funcbfs.graph.topology import MAX_VERTICES

_WHOLE = re.compile(r"\+?[0-9]{1,19}")
_NUMBER = re.compile(
    r"[-+]?(?:(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:[ed][-+]?[0-9]+)?|inf\w*|nan)", re.I
)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def load(lines: list[str], dtype: Any, delimiter: str | None = None) -> Array | None:
    """`numpy.loadtxt`, or None if it has any objection."""
    if not any(map(str.strip, lines)):
        return None
    try:
        return np.loadtxt(lines, dtype, comments=None, delimiter=delimiter, ndmin=1)
    except (ValueError, OverflowError):
        return None


def load_columns(block: Block, kinds: list[str], delimiter: str | None = None) -> Array | None:
    """A block whose every row has exactly these columns, as records with fields f0, f1, ..."""
    return load(
        block.text.split("\n"), [(f"f{k}", kind) for k, kind in enumerate(kinds)], delimiter
    )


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
            width = max(len(fields(first[1])), shape.least_width + skip)
        kinds = ["U2"] * skip + ["i8", "i8"] + ["U1"] * (width - 2 - skip)
        rows = load_columns(block, kinds)
        if rows is not None and (not skip or (rows["f0"] == shape.letter).all()):
            pairs = np.column_stack([rows[f"f{skip}"], rows[f"f{skip + 1}"]])
            if pairs.min() >= 1 and all(pairs[:, k].max() <= shape.limits[k] for k in (0, 1)):
                yield pairs
                continue
        lines = content(block.lines(), shape.comments)
        yield np.array([_ids(text, line, shape, width) for line in lines], np.int64).reshape(-1, 2)


def _ids(text: Text, line: Line, shape: RowShape, width: int) -> list[int]:
    number, cells = line[0], fields(line[1])
    if shape.letter and cells[:1] != [shape.letter]:
        raise text.error(
            number, f"expected a line that begins {shape.letter!r}, not {quoted(line[1])}"
        )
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
    values = load([joined], np.float64)
    if values is None:
        cells = ((number, cell) for number, line in lines for cell in line.split())
        number, cell = next((at for at in cells if load([at[1]], np.float64) is None), lines[0])
        raise text.error(number, f"expected a number, not {quoted(cell)}")
    return values


def line_of(lines: list[Line], position: int) -> int:
    """The line on which field `position` of `all_numbers` stands."""
    ends = np.cumsum([len(line.split()) for _, line in lines])
    return lines[int(ends.searchsorted(position, side="right"))][0]


def first_outside(values: Array, low: int, high: int) -> int | None:
    """The position of the first value that is not a whole number from `low` to `high`."""
    wrong = ~((values >= low) & (values <= high) & (values == np.floor(values)))
    return int(wrong.argmax()) if wrong.any() else None
