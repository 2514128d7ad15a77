"""Multi-way merge sort and merge difference over a block device, as streams of chunks.

A chunk is valid until the next is asked for, and whoever receives it may overwrite it.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from funcbfs import parallel
from funcbfs.checks import Array
from funcbfs.cost import charges
from funcbfs.storage import streams
from funcbfs.storage.device import Device, Extent

Stream = Iterator[Array]

# Items that a merge takes at a time, and that are worth a sort of their own.
_LONGEST_BATCH, _SHORTEST_PART = 1 << 20, 1 << 14


def distinct(items: Array, shift: int, borders: Sequence[int] = ()) -> Array:
    """Sort in place, on the active configuration's threads. Gives the least item of each key.

    No item need cross any of the ascending `borders`.
    """

    def halves(part: Array) -> list[Array]:
        sample = np.sort(part[:: len(part) // _SHORTEST_PART + 1])
        below = streams.split_at(part, sample[len(sample) // 2])
        return [part[:below], part[below:]] if below else [part]

    def sort(part: Array) -> Array:
        part.sort()
        return part[: streams.drop_repeats(part, shift)]

    parts = [part for part in np.split(items, borders) if len(part)] if borders else [items]
    shares = len(parallel.cuts(len(items))) - 1
    for _ in range(((shares - 1) // max(len(parts), 1)).bit_length()):  # until each has a part
        parts = [
            half for two in parallel.on_threads(halves, [(part,) for part in parts]) for half in two
        ]
    if len(parts) < 2:
        return sort(items)
    done = dict(parallel.as_finished(sort, [(part,) for part in parts], shares))
    end = len(done[0])
    for at in range(1, len(parts)):
        repeated = int(done[at][0] >> shift == items[end - 1] >> shift)
        items[end : (end := end + len(done[at]) - repeated)] = done[at][repeated:]
    return items[:end]


class Sorter:
    """Sorts streams of at most `longest` items, keeping the least item of each key."""

    def __init__(self, device: Device, longest: int, shift: int) -> None:
        self._device, self._shift = device, shift
        # Twice the longest stream is room enough to merge any two extents whole.
        self.area = device.allocate(min(device.budget.sorting, 2 * max(longest, 1)))

    def sort(self, chunks: Iterable[Array]) -> Stream:
        runs: list[Extent] = []
        count = 0
        for chunk in chunks:
            while len(chunk):
                if count == len(self.area):
                    file = runs[0].file if runs else self._device.create()
                    runs.append(file.append([self._run(count)]))
                    count = 0
                part, chunk = chunk[: len(self.area) - count], chunk[len(self.area) - count :]
                self.area[count : count + len(part)] = part
                count += len(part)
        if not runs:  # it all fits in memory
            run, step = self._run(count), self._device.budget.transfer
            yield from (run[low : low + step] for low in range(0, len(run), step))
            return
        runs.append(runs[0].file.append([self._run(count)]))
        runs = self._merge_down(runs)
        yield from self.merge(runs)
        runs[0].file.close()

    def _run(self, count: int) -> Array:
        self._device.charge("sort", charges.then(charges.sort(count), charges.each(count)))
        return distinct(self.area[:count], self._shift)

    def _merge_down(self, runs: list[Extent]) -> list[Extent]:
        """Merge runs into longer ones until one more merge can take them all."""
        budget = self._device.budget
        ways = max(len(self.area) // min(budget.transfer, budget.block * budget.disks), 2)
        while len(runs) > ways:
            source, target = runs[0].file, self._device.create()
            groups = (runs[low : low + ways] for low in range(0, len(runs), ways))
            runs = [target.append(self.merge(group)) for group in groups]
            source.close()
        return runs

    def merge(self, runs: list[Extent]) -> Stream:
        """Sorted extents as one sorted stream. Each gets a part of the area as its buffer."""
        device, budget = self._device, self._device.budget
        room = len(self.area) // len(runs)
        share = min(budget.blocks_in(room), budget.transfer, room)
        readers = [run.chunks(self.area[k * share :][:share]) for k, run in enumerate(runs)]
        cursors, last = np.zeros((len(runs), 2), np.int64), None

        def refill(run: int) -> None:
            count = len(next(readers[run], ()))
            cursors[run] = (run * share, run * share + count) if count else -1

        total, spare = sum(run.length for run in runs), self.area[len(runs) * share :]
        with device.buffer(
            0 if len(spare) >= budget.transfer else min(total, budget.transfer)
        ) as own:
            out, count = own if len(own) else spare[:_LONGEST_BATCH], 0
            borders: list[int] = []
            while total:
                count, emptied = streams.take_least(self.area, cursors, out, count)
                if emptied >= 0:
                    refill(emptied)
                    borders += [count] * (count >= max(borders, default=0) + _SHORTEST_PART)
                    continue
                # As a tree of merges of two, each of which is a parallel pass.
                device.charge("merge", charges.times(len(runs).bit_length(), charges.each(count)))
                batch, total, count = distinct(out[:count], self._shift, borders), total - count, 0
                borders.clear()
                batch, last = (
                    batch[int(batch[0] >> self._shift == last) :],
                    batch[-1] >> self._shift,
                )
                yield from (
                    batch[low : low + budget.transfer]
                    for low in range(0, len(batch), budget.transfer)
                )


def subtract(pairs: Iterable[Array], others: Extent) -> Stream:
    """The sorted `pairs` whose vertex is not among those of the sorted `others`."""
    reader, device = others.scan(), others.file.device
    right: Array | None = np.empty(0, np.int64)
    other = 0
    for left in pairs:
        at = kept = 0
        compared = len(left)
        while right is not None and at < len(left):
            if other == len(right):
                right, other = next(reader, None), 0
                compared += 0 if right is None else len(right)
            else:
                at, kept, other = streams.drop_common(left, at, kept, right, other)
        rest = len(left) - at
        left[kept : kept + rest] = left[at:]
        device.charge("subtract", charges.each(compared))
        if kept + rest:
            yield left[: kept + rest]
    reader.close()
