"""Munagala and Ranade's level on the block device. See docs/external.md.

The parents' history is kept there as a log of (vertex, parent) pairs, each level sorted by vertex.
A frontier is a stretch of that log, and the array's values are built from it by one more sort.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from funcbfs.array import write_once
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, charges
from funcbfs.graph import Graph, topology_of
from funcbfs.run.counts import after_level
from funcbfs.run.state import SearchState, after_levels, at_roots, counts_of
from funcbfs.run.trace import TOP_DOWN, IOCounts, OneLevel, Phases, total_of
from funcbfs.storage.device import Device, Extent, File
from funcbfs.storage.rows import DeviceRows, changed_under_search
from funcbfs.storage.scratch import to_array
from funcbfs.storage.sorting import Sorter, subtract
from funcbfs.storage.streams import PAIR_SHIFT


class _ParentLog:
    """A `write_once.Log` on a device."""

    def __init__(self, device: Device, sorter: Sorter, vertices: int) -> None:
        self._device, self._sorter, self._vertices = device, sorter, vertices
        self.file = device.create()
        self._dense: tuple[File, File] | None = None

    def __len__(self) -> int:
        return self.file.length

    def append(self, pairs: Iterable[Array]) -> Extent:
        self._dense, added = None, self.file.append(pairs)
        if len(self) > self._vertices:
            raise changed_under_search()
        return added

    def densify(self) -> tuple[File, File]:
        """Write the parent array, and the order in which it was filled, to the device."""
        order, parents = (self._device.create(np.int32, striped=False) for _ in range(2))
        log = self.file.whole()
        order.append(np.right_shift(pairs, PAIR_SHIFT, out=pairs) for pairs in log.scan())
        parents.append(self._spread(self._sorter.sort(log.scan())))
        self._device.charge("parents", charges.each(log.length + self._vertices))
        self._dense = parents, order
        return self._dense

    def _spread(self, pairs: Iterator[Array]) -> Iterator[Array]:
        """Sorted pairs as the dense parent array, a window at a time."""
        vertices, chunk = self._vertices, next(pairs, None)
        with self._device.buffer(min(vertices, self._device.budget.transfer), np.int32) as window:
            for low in range(0, vertices, len(window)):
                window.fill(-1)
                while chunk is not None:
                    inside = int(chunk.searchsorted(min(low + len(window), vertices) << PAIR_SHIFT))
                    window[(chunk[:inside] >> PAIR_SHIFT) - low] = chunk[:inside].astype(np.int32)
                    if inside < len(chunk):
                        chunk = chunk[inside:]
                        break
                    chunk = next(pairs, None)
                yield window[: vertices - low]

    def replay(self) -> tuple[Array, Array]:
        parents, order = self._dense or self.densify()
        return to_array(parents, self._vertices), to_array(order, self._vertices)


class DeviceSearch:
    """One search on `device`: bind `step` to what `start` gives. `io` counts its transfers."""

    def __init__(self, graph: Graph, device: Device, last_depth: int, bitmap: bool) -> None:
        self._graph, self._device, self._last_depth = graph, device, last_depth
        self._rows = DeviceRows(topology_of(graph), device, bitmap)
        longest = max(graph.num_vertices, topology_of(graph).num_arcs)
        self._sorter = Sorter(device, longest, PAIR_SHIFT)
        self._log = _ParentLog(device, self._sorter, graph.num_vertices)
        # An arc can lead back to any level, so a directed search keeps them all in one list.
        self._above_frontier = self._log.file.whole()
        self.io = IOCounts()

    def start(self, roots: Array) -> Costed[SearchState]:
        self._log.append([roots.astype(np.int64) << PAIR_SHIFT | roots])
        self._device.charge("roots", charges.each(len(roots)))
        parents = write_once.logged(self._graph.num_vertices, self._log)
        if not self._last_depth:
            self._finish()
            parents = write_once.caught_up(parents, last=True)
        phases, _ = self._settle()
        return Costed(at_roots(self._graph, parents), total_of(phases))

    def step(self, state: SearchState) -> Costed[SearchState]:
        """Gather, sort, drop duplicates, and subtract what was visited."""
        counts, rows, log = counts_of(state), self._rows, self._log
        frontier = Extent(log.file, counts.visited - counts.frontier, counts.frontier)
        previous = Extent(log.file, frontier.start - counts.last_frontier, counts.last_frontier)
        earlier = self._above_frontier if self._graph.directed else previous
        examined = rows.examined
        offers = rows.finish_level(self._sorter.sort(rows.offers(frontier)))
        discovered = log.append(subtract(subtract(offers, frontier), earlier)).length
        examined, last = (
            rows.examined - examined,
            not discovered or counts.depth + 1 == self._last_depth,
        )
        del rows, offers
        if last:
            self._finish()
        elif self._graph.directed:
            self._above_frontier = self._device.create().append(
                self._sorter.merge([earlier, frontier])
            )
            if earlier.file is not log.file:
                earlier.file.close()
        parents = write_once.caught_up(state.parents, last)
        row = OneLevel(TOP_DOWN, counts.frontier, examined, discovered, *self._settle())
        counts = after_level(counts, len(parents), False, examined, discovered)
        return Costed(after_levels(state, parents, counts, row), total_of(row.spent))

    def _finish(self) -> None:
        self._log.densify()
        del self._rows, self._sorter.area  # their memory may be needed for the arrays

    def _settle(self) -> tuple[Phases, IOCounts]:
        """The charges and transfers since the last call."""
        device, before = self._device, self.io
        phases = tuple((name, Cost(*charge)) for name, charge in device.charged.items())
        device.charged.clear()
        now = self.io = IOCounts(device.reads, device.writes, device.steps, device.peak)
        reads, writes = now.reads - before.reads, now.writes - before.writes
        return phases, replace(now, reads=reads, writes=writes, steps=now.steps - before.steps)
