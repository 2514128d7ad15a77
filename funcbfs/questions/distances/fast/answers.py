"""The two answers that many searches can fill in, each a table with a row for each source."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost.charges import Charge
from funcbfs.graph.topology import Topology, borrowed
from funcbfs.jit import helper
from funcbfs.questions.distances.charges import depths_kept, sums_kept
from funcbfs.questions.distances.kernels.records import Records, chain

_NO_SUMS, _NO_DEPTHS = np.empty((0, 4), np.int64), np.empty((0, 0), np.int32)
_NO_CHAINS = np.empty(0, np.int32), np.empty(0, np.int32)


class Sums(NamedTuple):
    """Reached, total, harmonic and farthest. The bits of `harmonic` stand among the integers."""

    def table(self, rows: int) -> Array:
        return np.empty((rows, 4), np.int64)

    @contextlib.contextmanager
    def records(self, topology: Topology, table: Array) -> Iterator[Records]:
        yield Records(table, table.view(np.float64), _NO_DEPTHS, *_NO_CHAINS)


class Matrix(NamedTuple):
    """The depth of each of `targets`, or of every vertex."""

    columns: int
    targets: Array | None

    def table(self, rows: int) -> Array:
        return np.empty((rows, self.columns), np.int32)

    @contextlib.contextmanager
    def records(self, topology: Topology, table: Array) -> Iterator[Records]:
        every = self.targets is None
        with contextlib.nullcontext(_NO_CHAINS) if every else chained(topology, self.targets) as at:
            yield Records(_NO_SUMS, _NO_SUMS.view(np.float64), table, *at)


Answer = Sums | Matrix


def _zeros(vertices: int) -> Array:
    return np.zeros(vertices, np.int32)


@contextlib.contextmanager
def chained(topology: Topology, vertices: Array | None) -> Iterator[tuple[Array, Array]]:
    """The `first` and `later` of `kernels.records.chain`, in time that follows `vertices`."""
    listed = np.array(vertices, np.int32)
    with borrowed(topology, _zeros) as first:
        later = np.empty_like(listed)
        chain(listed, first, later)
        yield first, later
        first[listed] = 0


@helper
def charge_for(records: Records, lanes: int, levels: int, visits: int, written: int) -> Charge:
    """For keeping `levels` levels of `visits` vertices in all, which wrote this many depths."""
    if len(records.sums):
        return sums_kept(lanes, levels)
    return depths_kept(lanes * records.depths.shape[1], levels, visits, written)
