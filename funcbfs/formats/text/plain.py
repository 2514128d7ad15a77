"""The quickest way through a block of a table, for rows that need no care."""

import functools
from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.formats.text import kernels as parsing
from funcbfs.formats.text.columns import WIDE_SPACES
from funcbfs.formats.text.lines import Block
from funcbfs.graph.labels.strings import arrow
from funcbfs.tables.spelling import Ends


@functools.cache
def _byte_kinds(delimiter: str | None, wide_spaces: bool) -> Array:
    """In a text with `wide_spaces`, any byte that is not ASCII may be part of one."""
    kinds = np.full(256, parsing.INNER if delimiter else parsing.FORBIDDEN, np.uint8)
    kinds[ord("!") : ord("~") + 1] = parsing.ORDINARY
    kinds[128:] = kinds[0] if wide_spaces else parsing.ORDINARY
    kinds[ord("/")] = parsing.INNER
    kinds[list(b'"#%{')] = parsing.FORBIDDEN
    kinds[list((delimiter or " \t").encode() + b"\n")] = parsing.SEPARATOR
    return kinds


def _with_words(data: Array) -> parsing.Bytes:
    return data, np.ndarray(len(data) - 7, "<u8", data, strides=(1,))


def ends_in(
    block: Block, delimiter: str | None, width: int, ends: Ends
) -> Array | list[Any] | None:
    """A (k, 2) array of ids; or else two Arrow arrays of bytes; or None, if a row is not plain."""
    data, rows = np.frombuffer(block.data, np.uint8), block.size
    if not (delimiter or " ").isascii() or not max(2 * rows * width, 9) <= len(data) < 2**31:
        return None
    wide_spaces = not block.text.isascii() and any(space in block.text for space in WIDE_SPACES)
    kinds, starts = _byte_kinds(delimiter, wide_spaces), np.empty(rows * width + 1, np.int32)
    if not parsing.find_cells(data, kinds, width, starts):
        return None
    ids, source = np.empty((2, rows), np.int64), _with_words(data)
    if all(parsing.read_ids(source, starts, width, ends[k], ids[k]) for k in (0, 1)):
        return ids.T
    pa, sides = arrow()[0], []
    for column in ends:
        offsets, names = np.empty(rows + 1, np.int32), np.empty(len(data), np.uint8)
        if not parsing.copy_names(
            source, kinds, starts, width, column, offsets, _with_words(names)
        ):
            return None
        names.resize(offsets[-1], refcheck=False)
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(names)]
        sides.append(pa.Array.from_buffers(pa.binary(), rows, buffers))
    return sides
