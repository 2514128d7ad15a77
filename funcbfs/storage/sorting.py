"""Multi-way merge sort and merge difference over a block device, as streams of chunks.

A chunk is valid until the next is asked for, and whoever receives it may overwrite it.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost import charges
from funcbfs.storage import streams
from funcbfs.storage.device import Device, Extent
from funcbfs.storage.streams import AT, END

Stream = Iterator[Array]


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
        run = self.area[:count]
        run.sort()
        self._device.charge("sort", charges.then(charges.sort(count), charges.each(count)))
        return run[: streams.drop_repeats(run, self._shift)]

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
        cursors, last = np.zeros((len(runs), 3), np.int64), np.zeros(2, np.int64)

        def refill(run: int) -> None:
            cursors[run, AT] = run * share
            cursors[run, END] = run * share + len(next(readers[run], ()))

        for run in range(len(runs)):
            refill(run)
        total, count = sum(run.length for run in runs), 0
        # The heap takes items one at a time, so none of this is parallel.
        steps = total * len(runs).bit_length()
        device.charge("merge", (steps, steps))
        with device.buffer(min(total, budget.transfer)) as out:
            while True:
                count, emptied = streams.merge(self.area, cursors, out, count, self._shift, last)
                if emptied >= 0:
                    refill(emptied)
                elif count:
                    yield out[:count]
                    count = 0
                else:
                    return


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
