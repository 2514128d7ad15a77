"""Reading scattered ranges of a file through a direct-mapped cache of its blocks."""

from collections.abc import Iterator

import numpy as np

from funcbfs.checks import Array
from funcbfs.storage.device import File
from funcbfs.storage.streams import copy_ranges, find_misses

_NO_TAGS = np.empty(0, np.int64)
_MOST_MISSES = 1024  # blocks asked for in one batch


class BlockCache:
    """Ranges that ascend read each block at most once, however small the cache."""

    def __init__(self, file: File, room: int) -> None:
        device, block = file.device, file.device.budget.block
        # A slot is a block, and an item that says which.
        slots = max(min(room // (block + 1), -(-file.length // block)), 1)
        self._file, self._wrap = file, slots * block
        self._items = device.allocate(min(self._wrap, file.length), file.dtype)
        self._held = device.allocate(slots)
        self._held.fill(-1)
        self._misses = np.empty(min(slots, _MOST_MISSES), np.int64)

    def fetch(
        self, starts: Array, ends: Array, out: Array, tags: Array = _NO_TAGS
    ) -> Iterator[int]:
        """Fill `out` with the items of the ranges, again and again, yielding how many each time.

        With `tags`, each item becomes a pair with its range's tag. `starts` is used up.
        """
        block, row, count = self._file.device.budget.block, 0, 0
        while True:
            room = len(out) - count
            items, misses = find_misses(starts, ends, row, block, self._held, room, self._misses)
            if misses:
                self._file.read_blocks(self._misses[:misses], self._items, self._wrap)
            if items:
                part = out[count : count + items]
                row = copy_ranges(self._items, self._wrap, starts, ends, tags, row, part)
                count += items
            finished = not items or row == len(starts)
            if count and (finished or count == len(out)):
                yield count
                count = 0
            if finished:
                return
