"""A level spread over worker processes, each of which holds one range of rows.

Only the caller writes the parents. Of a stored graph it holds the offsets, and no edges.
"""

import itertools
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.algorithms.fast.workspace import Expanded
from funcbfs.algorithms.remote.replies import adopt
from funcbfs.algorithms.remote.row_range import NO_INDEX, Reply, RowRange, StoredRange, run_level
from funcbfs.array.values import read_only
from funcbfs.checks import Array, frozen
from funcbfs.graph.topology import Topology
from funcbfs.jit.bits import set_bits, u64
from funcbfs.jit.hashing import KEY
from funcbfs.lazy import lazy
from funcbfs.run.counts import Counts
from funcbfs.run.frontier import UNSEEN, Workspace, count_edges
from funcbfs.storage.reader import StoredTopology, audit_range

_EDGES_A_READ = 16  # reading a row from the file takes as long as this many edges do


class RemoteLevels:
    """A graph cut into ranges of rows with about equal work, one for each worker."""

    def __init__(self, topology: Topology, cluster: parallel.Cluster) -> None:
        self._topology, self._cluster = topology, cluster
        self._holders: dict[tuple[int, bool], Any] = {}

    def close(self) -> None:
        self._cluster.close()

    def audit(self) -> None:
        """Have each worker verify its own rows of a stored graph, once."""
        topology = self._topology
        assert isinstance(topology, StoredTopology)
        if not topology.store.believed:
            sides = (False, True) if topology.directed else (False,)
            calls = (
                [(topology.address, *span, incoming, KEY) for span in self._ranges(incoming)]
                for incoming in sides
            )
            topology.store.accept([self._cluster.map(audit_range, side) for side in calls])

    @lazy
    def edges_without_rows(self) -> tuple[Any, ...]:
        """The fields of an `Edges` that serves to sum degrees, and for nothing else."""
        topology, none = self._topology, frozen(np.empty(0, np.uint32))
        out, into = topology.offsets(incoming=False), topology.offsets(incoming=True)
        return out, none, into, none, *NO_INDEX, topology.directed

    def _ranges(self, incoming: bool) -> list[tuple[int, int]]:
        """With about equally many edges. They begin at whole words of a bitmap."""
        topology, count = self._topology, self._cluster.count
        cuts = topology.offsets(incoming).searchsorted(
            np.arange(count) * topology.num_arcs // count
        )
        inside = (cut // 64 * 64 for cut in cuts.tolist() if cut < topology.num_vertices)
        return list(itertools.pairwise(sorted({0, *inside, topology.num_vertices})))

    def _holder(self, low: int, high: int, incoming: bool) -> Any:
        """What a task finds its rows in: a stored graph's path, or rows that are sent once."""
        topology, incoming = self._topology, incoming and self._topology.directed
        if isinstance(topology, StoredTopology):
            return StoredRange(topology.address, low, high, incoming, self._cluster.count)
        if (low, incoming) not in self._holders:
            rows = RowRange(topology.share(low, high, incoming), low, topology.num_vertices)
            self._holders[low, incoming] = self._cluster.share(rows)
        return self._holders[low, incoming]

    def level(self, bottom_up: bool, counts: Counts, space: Workspace) -> Expanded:
        frontier = None
        if not bottom_up:
            frontier = np.sort(space.order[counts.visited - counts.frontier : counts.visited])
        quick = _EDGES_A_READ * counts.frontier + counts.frontier_edges < 2 * parallel.GRAIN.get()
        topology, end, wasted, longest = self._topology, counts.visited, 0, 0
        if frontier is not None and quick and topology.travels_by_path:
            end, tested = self._from_file(frontier, end, space)
        else:
            replies = self._replies(frontier, space)
            # They come in ascending order of parent, so the first offer is the smallest.
            for found in replies:
                offers = read_only(found.children), read_only(found.parents)
                end = adopt(space, end, found.first_word, *offers)
            tested, wasted = sum(f.tested for f in replies), sum(f.wasted for f in replies)
            longest = max(found.longest for found in replies)
        new = space.order, u64(counts.visited), u64(end)
        if bottom_up:  # whoever stays unvisited has just scanned its whole row, in vain
            in_edges = counts.unvisited_edges - wasted
        else:
            in_edges = count_edges(topology.offsets(True), *new)
        out_edges = count_edges(topology.offsets(False), *new) if topology.directed else in_edges
        return Expanded(end - counts.visited, out_edges, in_edges, tested, longest)

    def _replies(self, frontier: Array | None, space: Workspace) -> list[Reply]:
        visited = space.visited.copy()  # joblib may keep a large array, and knows it by identity
        calls: list[Any] = []
        for low, high in self._ranges(incoming=frontier is None):
            if frontier is None:
                calls.append((self._holder(low, high, incoming=True), visited, None))
            elif len(own := frontier[frontier.searchsorted(low) : frontier.searchsorted(high)]):
                calls.append((self._holder(low, high, incoming=False), visited, own))
            else:
                calls.append(None)
        return self._cluster.map(run_level, calls)

    def _from_file(self, frontier: Array, filled: int, space: Workspace) -> tuple[int, int]:
        """A top-down level of a few rows, which are quicker to read than to ask for."""
        assert isinstance(self._topology, StoredTopology)
        lengths, children = self._topology.copy_rows(frontier)
        fresh = space.parents[children] == UNSEEN
        children, first = np.unique(children[fresh], return_index=True)
        space.parents[children] = frontier.repeat(lengths)[fresh][first]
        space.order[filled : (end := filled + len(children))] = children
        set_bits(space.visited, space.order[filled:end])
        return end, int(fresh.sum())
