"""A worker's part of a level: the threaded search's kernels, on one range of rows.

Tasks are pure. They get the visited bitmap and return what they found, so one that is lost with its
worker can simply run again.
"""

from typing import Any, NamedTuple

import numpy as np

from funcbfs.algorithms.fast.workspace import new_cursors, new_pending
from funcbfs.algorithms.kernels.bottom_up import scan
from funcbfs.algorithms.kernels.top_down_threads import expand_into
from funcbfs.array import bulk
from funcbfs.array.values import read_only
from funcbfs.checks import Array, frozen
from funcbfs.graph import topology_of
from funcbfs.graph.scan_index import ScanIndex, scan_index_of
from funcbfs.graph.scan_kernels import HEADS
from funcbfs.graph.topology import Rows
from funcbfs.jit.bits import words_for
from funcbfs.lazy import lazy
from funcbfs.run.frontier import FILLED, NEXT_WORD, Edges, Workspace
from funcbfs.storage.reader import Address, graph_at

NO_INDEX = ScanIndex(frozen(np.empty((HEADS, 0), np.uint32)), frozen(np.empty((0, 0), np.uint64)))


class Reply(NamedTuple):
    """The arguments of `replies.adopt`, and the level's counts."""

    first_word: int
    children: Array
    parents: Array
    tested: int
    wasted: int
    longest: int


class RowRange:
    """`rows` are those from `low`, a multiple of 64.

    Kernels index by vertex, so arrays span the whole graph, but only the pages in use are resident.
    """

    def __init__(self, rows: Rows, low: int, vertices: int) -> None:
        self._own, self._low, self._vertices = rows, low, vertices
        self._high = low + len(rows.offsets) - 1
        self._spare_arrays: list[Array] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return RowRange, (self._own, self._low, self._vertices)

    @lazy
    def _rows(self) -> Rows:
        offsets = np.zeros(self._vertices + 1, np.int64)
        offsets[self._low : self._high + 1] = self._own.offsets
        return Rows(frozen(offsets), read_only(np.asarray(self._own.targets)))

    @lazy
    def _index(self) -> ScanIndex:
        return scan_index_of(*self._rows, self._low, self._high)

    def level(self, visited: Array, frontier: Array | None) -> Reply:
        """Top-down from the ascending `frontier`, which lies in these rows; or else bottom-up."""
        offsets, targets = self._rows.offsets, self._rows.targets.view(np.uint32)
        index = self._index if frontier is None else NO_INDEX
        edges = Edges(offsets, targets, offsets, targets, *index, False)
        first, last = (
            (self._low // 64, words_for(self._high)) if frontier is None else (0, len(visited))
        )
        try:
            arrays = self._spare_arrays.pop()
        except IndexError:
            arrays = np.empty((2, self._vertices), np.uint32)
        space = Workspace(arrays[0], arrays[1], np.array(visited), np.empty(last, np.uint64))
        cursors, wasted, longest = new_cursors(0), 0, 0
        if frontier is None:
            cursors[NEXT_WORD] = first
            tested, wasted, longest = scan(edges, space, cursors, new_pending())
        else:
            tested = expand_into(edges, space, cursors, np.array(frontier), first, last)[0]
        children = space.spare[first:] ^ visited[first:last]
        parents = bulk.gather(
            space.parents.view(np.int32), space.order[: cursors[FILLED]].view(np.int32)
        )
        self._spare_arrays.append(arrays)
        return Reply(first, children, parents, tested, wasted, longest)


class StoredRange(NamedTuple):
    """Rows that a worker reads from a file. `parts` is how many ranges the graph is cut into."""

    address: Address
    low: int
    high: int
    incoming: bool
    parts: int

    def opened(self) -> RowRange:
        """Verified when first asked for, and kept until the graph is cut another way."""
        topology = topology_of(graph_at(*self.address))
        if self.parts not in topology.row_ranges:
            topology.row_ranges.clear()
        kept = topology.row_ranges.setdefault(self.parts, {})
        if self not in kept:
            rows = topology.share(self.low, self.high, self.incoming)
            kept[self] = RowRange(rows, self.low, topology.num_vertices)
        return kept[self]  # type: ignore[no-any-return]


def run_level(holder: RowRange | StoredRange, visited: Array, frontier: Array | None) -> Reply:
    rows = holder.opened() if isinstance(holder, StoredRange) else holder
    return rows.level(np.asarray(visited), frontier)
