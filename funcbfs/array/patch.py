"""`Patch`, a sparse persistent array of integers that kernels can read as it is."""

from __future__ import annotations

import itertools
import threading
import weakref

import numpy as np

from funcbfs.array.kernels import trie
from funcbfs.checks import Array
from funcbfs.lazy import hold_across_forks

LAST_KEY = 2**63 - 1
NO_ENTRIES = np.empty((0, 2), np.int64)

SPARE_CELLS = 1 << 12
_NO_CELLS = np.array([trie.RESERVED, 0])

_writing = threading.RLock()
hold_across_forks(_writing)
_serials = itertools.count(1)


class _Heap:
    """The nodes of all patches that descend from one blank patch.

    `state` is the cells, and each patch's root by its serial. It is replaced in one step, and no
    cell that a root leads to ever changes, so readers need no lock and Ctrl-C can tear nothing.
    """

    __slots__ = ("patches", "state")

    def __init__(self) -> None:
        self.state: tuple[Array, dict[int, int]] = _NO_CELLS.copy(), {0: 0}
        self.patches: list[weakref.ref[Patch]] = []

    def collect(self) -> None:
        """Move the patches that are still held to an array in which they fill under half."""
        cells, roots = self.state
        held = [patch for reference in self.patches if (patch := reference())]
        serials = [0, *(patch.serial for patch in held)]
        links, used = np.array([roots[serial] for serial in serials]), cells.item(trie.USED)
        kept = np.empty(used, np.int64)
        trie.collect(cells, links, np.zeros(used, np.int64), trie.new_stack().reshape(-1), kept)
        used = kept.item(trie.USED)
        cells = np.empty(2 * used + SPARE_CELLS, np.int64)
        cells[:used] = kept[:used]
        self.patches = list(map(weakref.ref, held))
        self.state = cells, dict(zip(serials, links.tolist(), strict=True))


class Patch:
    """An integer for each key below `size`, nearly all of them 0.

    Any version is read or written in O(log size) a key, and shares all the rest with the one that
    it was made from. Entries come and go as tables with a row of (key, value) for each.

    >>> old = Patch(100).written(np.array([[7, 1], [40, 2]]))
    >>> new = old.written(np.array([[7, 5]]))
    >>> old.entries().tolist(), new.entries().tolist(), new.since(old).tolist()
    ([[7, 1], [40, 2]], [[7, 5], [40, 2]], [[7, 4]])
    """

    __slots__ = (
        "__weakref__",
        "_heap",
        "_top",
        "fingerprint",
        "keys",
        "nonzero",
        "serial",
        "total",
    )

    def __init__(self, size: int) -> None:
        self._heap = _Heap()
        self._top = (max(size - 1, 1).bit_length() - 1) // trie.BITS * trie.BITS
        self.serial = 0
        self.keys = 0  # that have been written, if only back to 0
        self.nonzero = self.total = 0  # the number of values that are not 0, and their sum
        self.fingerprint = 0  # the sum of each value times its key's `mark_of`, modulo 2**64

    def fields(self) -> tuple[Array, int, int]:
        """Those of the `Trie` that kernels read."""
        cells, roots = self._heap.state
        return cells, roots[self.serial], self._top

    def written(self, entries: Array, adding: bool = False) -> Patch:
        """With each key set to its value, or with the values added to the keys'."""
        patch, heap = self, self._heap
        with _writing:
            while len(entries):
                root, done, *changes = trie.write(fields := patch.fields(), entries, adding)
                if root != fields[1]:
                    patch = patch._next(root, *changes)
                if done == len(entries):
                    break
                entries = entries[done:]
                heap.collect()
        return patch

    def _next(self, root: int, keys: int, nonzero: int, total: int, fingerprint: int) -> Patch:
        patch = object.__new__(Patch)
        patch._heap, patch._top, patch.serial = self._heap, self._top, next(_serials)
        patch.keys, patch.nonzero = self.keys + keys, self.nonzero + nonzero
        patch.total = self.total + total
        patch.fingerprint = (self.fingerprint + fingerprint) % 2**64
        self._heap.state[1][patch.serial] = root
        self._heap.patches.append(weakref.ref(patch))
        return patch

    def entries(self, low: int = 0, last: int = LAST_KEY) -> Array:
        """Those from `low` to `last` that are not 0, ascending."""
        found = self.since(None, low, last)
        assert found is not None
        return found

    def since(
        self, other: Patch | None, low: int = 0, last: int = LAST_KEY, most: int = LAST_KEY
    ) -> Array | None:
        """The entries of this patch less a relative's, or None if there are more than `most`.

        The time follows the writes that lie between the two.
        """
        (cells, roots), serial = self._heap.state, other.serial if other else 0
        if serial == self.serial:
            return NO_ENTRIES
        room = min(self.nonzero + (other.nonzero if other else 0), last - low + 1, most)
        found, mine = np.empty((room, 2), np.int64), (cells, roots[self.serial], self._top)
        count = trie.changes(mine, roots[serial], low, last, trie.new_stack(), found)
        return None if count < 0 else found[:count]
