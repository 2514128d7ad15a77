"""Munagala and Ranade's external-memory search (SODA 1999), in O(n + sort(n + m)) I/Os.

A level is a list of (vertex, parent) pairs on the device, sorted by vertex. The levels are
appended to one log, which is the history of the parent array; its latest version is built from
the log by one more sort. See docs/external.md.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from pyrsistent import pvector
from pyrsistent.typing import PVector

from funcbfs import charges, parallel
from funcbfs.algorithms.fold import depth_limit, fold
from funcbfs.algorithms.result import BFSResult
from funcbfs.algorithms.trace import TOP_DOWN, IOCounts, Level, OneLevel, Trace, level_of
from funcbfs.array import write_once
from funcbfs.checks import Array
from funcbfs.cost import FREE, Cost, Costed
from funcbfs.files import PathLike, os_errors
from funcbfs.graph.graph import Graph, expect_graph
from funcbfs.kernels.streams import PAIR_SHIFT
from funcbfs.storage.budget import budget_of
from funcbfs.storage.device import Device, Extent
from funcbfs.storage.rows import DeviceRows, changed_under_search
from funcbfs.storage.scratch import result_allocator, scratch_folders, to_array
from funcbfs.storage.sorting import Sorter, subtract


class _State(NamedTuple):
    level: Extent
    earlier: Extent  # the level before; in a directed graph, all the levels before
    rows: PVector[Level]

    @property
    def depth(self) -> int:
        return len(self.rows)

    @property
    def done(self) -> bool:
        return not self.level.length


class _Search:
    def __init__(self, graph: Graph, device: Device, last_depth: int) -> None:
        self._graph, self._device, self._last_depth = graph, device, last_depth
        self._rows = DeviceRows(graph._topology, device)
        longest = max(graph.num_vertices, graph._topology.num_arcs)
        self._sorter = Sorter(device, longest, PAIR_SHIFT)
        self._log = device.create()
        self._counted = IOCounts()

    def start(self, roots: Array) -> Costed[_State]:
        nothing = self._log.whole()
        level = self._log.append([roots.astype(np.int64) << PAIR_SHIFT | roots])
        self._device.charge("roots", charges.each(len(roots)))
        if not self._last_depth:
            self._build_parents()
        return Costed(_State(level, nothing, pvector()), sum(self._settle()[0].values(), FREE))

    def step(self, state: _State) -> Costed[_State]:
        """Gather, sort, drop duplicates, and subtract what was visited."""
        examined = self._rows.examined
        offers = self._rows.finish_level(self._sorter.sort(self._rows.offers(state.level)))
        level = self._log.append(subtract(subtract(offers, state.level), state.earlier))
        if self._log.length > self._graph.num_vertices:
            raise changed_under_search()
        earlier = state.level
        if not level.length or state.depth + 1 == self._last_depth:
            self._build_parents()
        elif self._graph.directed:  # an arc can lead back to any level
            earlier = self._device.create().append(self._sorter.merge([state.earlier, state.level]))
            if state.earlier.file is not self._log:
                state.earlier.file.close()
        counts = state.level.length, self._rows.examined - examined, level.length
        row = level_of(TOP_DOWN, *counts, *self._settle())
        return Costed(_State(level, earlier, state.rows.append(row)), row.cost)

    def _settle(self) -> tuple[dict[str, Cost], IOCounts]:
        """The charges and transfers since the last call."""
        device, before = self._device, self._counted
        phases = {name: Cost(*charge) for name, charge in device.charged.items()}
        device.charged.clear()
        now = self._counted = IOCounts(device.reads, device.writes, device.steps, device.peak)
        reads, writes = now.reads - before.reads, now.writes - before.writes
        return phases, replace(now, reads=reads, writes=writes, steps=now.steps - before.steps)

    def _build_parents(self) -> None:
        self._order, self._parents = (
            self._device.create(np.int32, striped=False) for _ in range(2)
        )
        log = self._log.whole()
        self._order.append(np.right_shift(pairs, PAIR_SHIFT, out=pairs) for pairs in log.scan())
        self._parents.append(self._spread(self._sorter.sort(log.scan())))
        self._device.charge("parents", charges.each(log.length + self._graph.num_vertices))

    def _spread(self, pairs: Iterator[Array]) -> Iterator[Array]:
        """Sorted pairs as the dense parent array, a window at a time."""
        vertices, chunk = self._graph.num_vertices, next(pairs, None)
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

    def result(self, setup: Costed[_State], run: Costed[_State]) -> BFSResult:
        del self._rows, self._sorter  # their memory may be needed for the arrays
        vertices = self._graph.num_vertices
        parents, order = (to_array(file, vertices) for file in (self._parents, self._order))
        return BFSResult(
            "external",
            run.cost,
            setup.cost,
            Trace(pvector(map(OneLevel, run.value.rows))),
            write_once.adopt(parents, order, len(order)),
            self._graph._labels,
            self._counted,
            result_allocator(self._device, vertices),
        )


def external_bfs(
    graph: Graph,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    memory: int | str | None = None,
    block: int | str | None = None,
    disks: int | None = None,
    scratch: PathLike | Sequence[PathLike] | None = None,
) -> BFSResult:
    """Search within `memory`, moving `block`s over `disks` striped disks. `result.io` counts them.

    An integer size counts 8-byte items, and a string such as "256MB" counts bytes. The defaults
    are 256MB, 4KiB and one disk for each scratch folder. The disks are simulated, unless the graph
    is stored or `scratch` names a folder, or one for each disk. It runs on one thread.

    >>> from funcbfs.generators import grid
    >>> external_bfs(grid(10), 0, memory=64, block=4).io
    IOCounts(reads=..., writes=..., steps=..., peak_memory=...)
    """
    parallel.checked(n_jobs)
    last_depth, roots = depth_limit(max_depth), expect_graph(graph)._labels.roots(source)
    folders, disks = scratch_folders(scratch, disks, required=graph._topology.travels_by_path)
    with (
        os_errors("use scratch space in", ", ".join(map(str, folders))),
        Device(budget_of(memory, block, disks), folders) as device,
    ):
        search = _Search(graph, device, last_depth)
        setup = search.start(roots)
        return search.result(setup, fold(search.step, setup, last_depth))
