"""Blocks of text into columns, by PyArrow.

Each function gives None for a block with anything irregular, which its caller then reads line by
line to allow for it or to explain it.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.graph.labels.strings import arrow, to_numpy

WIDE_SPACES = "\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)

_RARE_SPACES = "\v\f\x1c\x1d\x1e\x1f"
_ZERO, _NINE, _MINUS = b"09-"


def strings(items: Sequence[str]) -> Any:
    """An Arrow array of bytes, since a name may not be UTF-8. `pa.array` would import pandas."""
    pa, _ = arrow()
    encoded = [item.encode("utf-8", "surrogateescape") for item in items]
    offsets = np.zeros(len(encoded) + 1, np.int32)
    np.cumsum(np.fromiter(map(len, encoded), np.int32, len(encoded)), out=offsets[1:])
    return pa.Array.from_buffers(
        pa.binary(), len(encoded), [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    )


def texts(column: Any) -> list[str]:
    pa, _ = arrow()
    try:
        return column.cast(pa.large_string()).to_pylist()  # type: ignore[no-any-return]
    except pa.ArrowInvalid:
        return [item.decode("utf-8", "surrogateescape") for item in column.to_pylist()]


def matches(column: Any, pattern: str) -> Array:
    """Which items the regular expression is found in."""
    pa, pc = arrow()
    return to_numpy(pc.match_substring_regex(column, pattern).cast(pa.uint8()), np.bool_)


def equal(column: Any, name: str) -> Array:
    pa, pc = arrow()
    return to_numpy(
        pc.equal(column.view(pa.binary()), strings([name])[0]).cast(pa.uint8()), np.bool_
    )


def split_columns(
    text: str, delimiter: str | None, width: int, wanted: Sequence[int]
) -> list[Any] | None:
    """The `wanted` columns of rows that all have `width` cells, as trimmed strings."""
    import pyarrow.csv

    pa, pc = arrow()
    quotes = text.count('"') if '"' in text else 0
    if (
        quotes % 2
        or not (delimiter or " ").isascii()
        or (delimiter is None and (text := _single_spaced(text)) == "")
    ):
        return None
    names = list(map(str, range(width)))
    chosen = sorted({names[k] for k in wanted})
    try:
        data = text.encode()
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=len(data) + 1, column_names=names
            ),
            pyarrow.csv.ParseOptions(delimiter=delimiter or " "),
            pyarrow.csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(chosen, pa.string()),
                include_columns=chosen,
            ),
        )
    except (pa.ArrowException, UnicodeError):
        return None
    if not len(table) or (quotes and len(table) != text.count("\n")):  # a cell may span lines
        return None
    columns = [table.column(names[k]).combine_chunks() for k in wanted]
    if (delimiter is None and not quotes) or (
        text.isascii() and not any(space in text for space in " \t\v\f" if space != delimiter)
    ):
        return columns
    return list(map(pc.utf8_trim_whitespace, columns))


def _single_spaced(text: str) -> str:
    """With one space between cells, and none around a row. Empty if other white space is there."""
    if "\t" in text and '"' in text:
        return ""
    if any(space in text for space in _RARE_SPACES + ("" if text.isascii() else WIDE_SPACES)):
        return ""
    text = text.replace("\t", " ")
    data = np.frombuffer(text.encode("utf-8", "surrogateescape"), np.uint8) <= ord(" ")
    if data[0] or (data[1:] & data[:-1]).any():
        if '"' in text:
            return ""
        while "  " in text:
            text = text.replace("  ", " ")
        return text.replace("\n ", "\n").replace(" \n", "\n").lstrip(" ")
    return text


def lengths(column: Any) -> Array:
    return np.diff(_bounds(column))


def _bounds(column: Any) -> Array:
    return np.frombuffer(column.buffers()[1], np.int32, len(column) + 1, 4 * column.offset)


def integers(column: Any) -> Array | None:
    """The column as int64, if each item is written as Python would write it: unlike 007 or +7."""
    pa, _ = arrow()
    if not len(column):
        return np.empty(0, np.int64)
    bounds = _bounds(column)
    if not (sizes := np.diff(bounds)).all():
        return None
    data = np.frombuffer(column.buffers()[2], np.uint8)
    if data[bounds[0]] > _NINE:  # as in most columns of names
        return None
    first = data[bounds[:-1]]
    unusual = np.flatnonzero((first <= _ZERO) | (first > _NINE))
    second = data.take(bounds[unusual] + 1, mode="clip")
    negative = (first[unusual] == _MINUS) & (second != _ZERO)
    if not (negative | ((first[unusual] == _ZERO) & (sizes[unusual] == 1))).all():
        return None
    try:
        return to_numpy(column.view(pa.string()).cast(pa.int64()), np.int64)
    except pa.ArrowInvalid:
        return None


def numbers(text: str) -> Array | None:
    """Every field between white space, as floats."""
    pa, pc = arrow()
    fields = pc.ascii_split_whitespace(strings([text.strip()]).view(pa.string())).flatten()
    try:
        return to_numpy(fields.cast(pa.float64()), np.float64)
    except (pa.ArrowInvalid, UnicodeError):
        return None
