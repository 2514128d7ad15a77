"""A graph's rows and scan index, carved from one block of memory.

Touching a new page takes longer than filling it. Separate arrays would each begin and end in small
pages, and one block is mostly huge ones.
"""

import numpy as np

from funcbfs.checks import Array
from funcbfs.graph.scan_index import ScanIndex
from funcbfs.graph.scan_kernels import HEADS
from funcbfs.graph.topology import Rows
from funcbfs.jit.bits import words_for

_LINE = 64  # bytes


class BlockPlan:
    """For the rows of one side or two, each with `room` for so many arcs, and perhaps an index."""

    def __init__(self, vertices: int, room: int, sides: int, indexed: bool) -> None:
        self.room, self._vertices, self._indexed = room, vertices, vertices if indexed else 0
        index = 4 * HEADS * self._indexed, 8 * (HEADS + 1) * words_for(self._indexed)
        self._starts, self.size = [], 0
        for size in index + (8 * (vertices + 1), 4 * room) * sides:
            self._starts.append(self.size)
            self.size += -(-size // _LINE) * _LINE

    def new_block(self) -> Array:
        return np.empty(self.size, np.uint8)

    def carve(self, block: Array, arcs: int) -> tuple[ScanIndex, list[Rows]]:
        starts = self._starts
        heads = np.ndarray((HEADS, self._indexed), np.uint32, block, starts[0])
        longer = np.ndarray((HEADS + 1, words_for(self._indexed)), np.uint64, block, starts[1])
        rows = [
            Rows(
                np.ndarray(self._vertices + 1, np.int64, block, starts[at]),
                np.ndarray(arcs, np.int32, block, starts[at + 1]),
            )
            for at in range(2, len(starts), 2)
        ]
        return ScanIndex(heads, longer), rows
