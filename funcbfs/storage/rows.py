"""A graph's rows on a block device, and the neighbours of a sorted list of vertices."""

from collections.abc import Iterator

import numpy as np

from funcbfs import progress
from funcbfs.checks import Array
from funcbfs.cost import charges
from funcbfs.errors import StoreError
from funcbfs.graph.topology import Topology
from funcbfs.jit.bits import words_for
from funcbfs.storage import streams
from funcbfs.storage.cache import BlockCache
from funcbfs.storage.device import Device, Extent, File
from funcbfs.storage.media import StoredSection
from funcbfs.storage.reader import StoredTopology
from funcbfs.storage.store import rising
from funcbfs.storage.streams import PAIR_SHIFT


def _files(topology: Topology, device: Device) -> list[File]:
    if not isinstance(topology, StoredTopology):
        return [device.holding(array) for array in topology.out_rows]
    store = topology.store
    store.audit()
    side = topology.side(incoming=False)
    sections = (store.sections[name] for name in (f"{side}_offsets", side))
    return [File(device, StoredSection(store, s), s.dtype, s.length) for s in sections]


class DeviceRows:
    """`examined` counts the edges that have been read."""

    def __init__(self, topology: Topology, device: Device, bitmap: bool) -> None:
        self._device, self._topology = device, topology
        offsets, targets = _files(topology, device)
        self._offsets = BlockCache(offsets, device.budget.memory // 16)
        self._targets = BlockCache(targets, device.budget.memory // 8)
        self.examined = 0
        words = words_for(topology.num_vertices)
        fits = bitmap and words <= device.budget.memory // 8
        self._seen = device.allocate(words if fits else 0, np.uint64)
        self._seen.fill(0)

    def offers(self, level: Extent) -> Iterator[Array]:
        """A (neighbour, vertex) pair for each edge out of `level`, by ascending vertex.

        With a `bitmap`, where one fits in M / 8, pairs are dropped whose neighbour an earlier
        buffer had, as the sort would drop them. `finish_level` must then be shown the sorted rest.
        """
        # Half a transfer of vertices at a time, since each needs two bounds.
        half = max(self._device.budget.transfer // 2, 1)
        for chunk in level.scan():
            chunk >>= PAIR_SHIFT
            for low in range(0, len(chunk), half):
                yield from self._offers_from(chunk[low : low + half])
            progress.report("reading edges", self.examined, self._topology.num_arcs)

    def _offers_from(self, vertices: Array) -> Iterator[Array]:
        device = self._device
        with device.buffer(2 * len(vertices)) as bounds:
            starts, ends = self._bounds(vertices, bounds)
            with device.buffer(min(int((ends - starts).sum()), device.budget.transfer)) as out:
                for count in self._targets.fetch(starts, ends, out, vertices):
                    yield self._first_offers(out[:count])

    def _bounds(self, vertices: Array, bounds: Array) -> tuple[Array, Array]:
        with self._device.buffer(len(vertices)) as beyond:
            np.add(vertices, 2, out=beyond)
            for _ in self._offsets.fetch(vertices, beyond, bounds):
                # A row is fetched, and then counts once more as it is flattened.
                self._device.charge("gather", charges.twice(len(vertices)))
            vertices -= 2  # `fetch` has moved each start to its end
        # The file was audited, but is read again here and may have changed since.
        if not rising(bounds, self._topology.num_arcs):
            raise changed_under_search()
        return bounds[0::2], bounds[1::2]

    def _first_offers(self, pairs: Array) -> Array:
        if int(pairs.view(np.uint64).max()) >> PAIR_SHIFT >= self._topology.num_vertices:
            raise changed_under_search()
        self.examined += len(pairs)
        self._device.charge("gather", charges.twice(len(pairs)))  # tag and flatten
        if not len(self._seen):
            return pairs
        kept = pairs[: streams.drop_seen(pairs, self._seen)]
        streams.mark_seen(kept, self._seen)
        self._device.charge(
            "bitmap", charges.then(charges.twice(len(pairs)), charges.each(len(kept)))
        )
        return kept

    def finish_level(self, pairs: Iterator[Array]) -> Iterator[Array]:
        """Pass on a level's sorted offers, clearing their bits for the next level."""
        for chunk in pairs:
            if len(self._seen):
                streams.forget_seen(chunk, self._seen)
                self._device.charge("bitmap", charges.each(len(chunk)))
            yield chunk


def changed_under_search() -> StoreError:
    return StoreError("the graph's file changed during the search")
