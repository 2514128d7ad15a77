"""A graph's rows and scan index, carved from one block of memory.

Touching a new page takes longer than filling it. Separate arrays would each begin and end in small
pages, and one block is mostly huge ones.
"""

import numpy as np

from funcbfs.checks import Array
from funcbfs.graph.scan_index import ScanIndex
from funcbfs.graph.topology import Rows
from funcbfs.kernels.bits import words_for
from funcbfs.kernels.bottom_up import HEADS

_LINE = 64  # bytes


def bytes_for(vertices: int, room: int, sides: int) -> int:
    """With `room` for so many arcs in the rows of each side."""
    return _starts(vertices, room, sides)[-1]


def carved(
    memory: Array, vertices: int, room: int, arcs: int, sides: int
) -> tuple[ScanIndex, list[Rows]]:
    starts, words = _starts(vertices, room, sides), words_for(vertices)
    heads = np.ndarray((HEADS, vertices), np.uint32, memory, starts[0])
    longer = np.ndarray((HEADS + 1, words), np.uint64, memory, starts[1])
    rows = [
        Rows(
            np.ndarray(vertices + 1, np.int64, memory, starts[at]),
            np.ndarray(arcs, np.int32, memory, starts[at + 1]),
        )
        for at in range(2, 2 + 2 * sides, 2)
    ]
    return ScanIndex(heads, longer), rows


def blank(vertices: int, arcs: int) -> tuple[ScanIndex, Rows]:
    """An index and one side's rows, yet to be filled."""
    memory = np.empty(bytes_for(vertices, arcs, 1), np.uint8)
    index, (rows,) = carved(memory, vertices, arcs, arcs, 1)
    return index, rows


def _starts(vertices: int, room: int, sides: int) -> list[int]:
    index = 4 * HEADS * vertices, 8 * (HEADS + 1) * words_for(vertices)
    starts = [0]
    for size in index + (8 * (vertices + 1), 4 * room) * sides:
        starts.append(starts[-1] - size // -_LINE * _LINE)
    return starts
