"""A graph's edges by index, as compressed sparse rows in both directions."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from funcbfs.checks import Array, frozen, require_memory
from funcbfs.errors import TooLargeError
from funcbfs.graph.edits import edited_rows
from funcbfs.graph.scan_index import NO_INDEX, ScanIndex, indexed_at_once, scan_index_of
from funcbfs.graph.spares import Spares
from funcbfs.lazy import lazy

MAX_VERTICES = 2**31 - 1

# Peak bytes while a graph is built and first searched.
_BYTES_PER_VERTEX, _BYTES_PER_ARC = 64, 16


class Rows(NamedTuple):
    """Row v is `targets[offsets[v]:offsets[v + 1]]`: ascending, without repeats or v itself.

    Both arrays are read-only and contiguous; offsets are int64 and targets int32.
    """

    offsets: Array
    targets: Array


class Topology:
    """Edges held in memory. A stored graph overrides the ways to its rows."""

    def __init__(
        self, out_rows: Rows, in_rows: Rows | None = None, index: ScanIndex | bool = True
    ) -> None:
        """`in_rows` is the transpose of a directed graph. An undirected one is its own.

        `index` is their scan index, or whether to build it now if searches are likely to need it.
        """
        self.num_vertices = len(out_rows.offsets) - 1
        self.num_arcs = len(out_rows.targets)
        self.directed = in_rows is not None
        self._out = _frozen(out_rows)
        self._in = self._out if in_rows is None else _frozen(in_rows)
        if isinstance(index, ScanIndex):
            vars(self)["scan_index"] = index
        elif index and indexed_at_once(self.num_vertices, self.num_arcs):
            vars(self)["scan_index"] = scan_index_of(*self._in)

    def __reduce__(self) -> tuple[Any, ...]:
        return Topology, (self._out, self._in if self.directed else None)

    @property
    def travels_by_path(self) -> bool:
        """Whether pickling sends a file's name and not the edges."""
        return False

    @property
    def out_rows(self) -> Rows:
        return self._out

    @property
    def in_rows(self) -> Rows:
        return self._in

    def offsets(self, incoming: bool) -> Array:
        """Where the rows begin, touching none of them."""
        return (self.in_rows if incoming else self.out_rows).offsets

    def share(self, low: int, high: int, incoming: bool) -> Rows:
        """Rows `low` to `high` alone, with offsets from 0, touching no other row."""
        offsets, targets = self.in_rows if incoming else self.out_rows
        part = offsets[low : high + 1]
        return Rows(frozen(part - part[0]), targets[part[0] : part[-1]])

    @lazy
    def spares(self) -> Spares:
        return Spares(self.num_vertices)

    @lazy
    def width(self) -> int:
        """The bits of a vertex in the key of an arc. See `edits.edited_rows`."""
        return max(self.num_vertices - 1, 1).bit_length()

    @lazy
    def first_in_row(self) -> int:
        return self.num_vertices if self.directed else 0

    @lazy
    def fingerprint(self) -> int:
        """That of the patch which would add every arc."""
        total = edited_rows.fingerprint(*self.out_rows, 0, self.width)
        if self.directed:
            total += edited_rows.fingerprint(*self.in_rows, self.first_in_row, self.width)
        return int(total) % 2**64

    @lazy
    def row_ranges(self) -> dict[Any, Any]:
        """The ranges of rows that this process has prepared as a worker."""
        return {}

    @lazy
    def transpose(self) -> Topology:
        """A directed graph's arcs turned round, in the same rows."""
        return Topology(self._in, self._out, index=False)

    @lazy
    def scan_index(self) -> ScanIndex:
        return scan_index_of(*self.in_rows)

    @property
    def is_indexed(self) -> bool:
        return "scan_index" in vars(self)

    def edges(self, indexed: bool = True) -> tuple[Any, ...]:
        """The fields of the `Edges` that the fused kernels take, with `NO_INDEX` if need be."""
        return self._edges if indexed or self.is_indexed else self._edges_with(NO_INDEX)

    @lazy
    def _edges(self) -> tuple[Any, ...]:
        return self._edges_with(self.scan_index)

    def _edges_with(self, index: ScanIndex) -> tuple[Any, ...]:
        out, into = self.out_rows, self.in_rows
        targets, sources = out.targets.view(np.uint32), into.targets.view(np.uint32)
        return out.offsets, targets, into.offsets, sources, *index, self.directed


def _frozen(rows: Rows) -> Rows:
    return Rows(*(frozen(np.asarray(array)) for array in rows))


def require_room(vertices: int, arcs: int) -> None:
    """Refuse a graph that is too large, before anything of its size is allocated."""
    if vertices > MAX_VERTICES:
        raise TooLargeError(f"a graph has at most {MAX_VERTICES:,} vertices, not {vertices:,}")
    require_memory(
        _BYTES_PER_VERTEX * vertices + _BYTES_PER_ARC * arcs,
        f"a graph of {vertices:,} vertices and {arcs:,} arcs",
    )


T = TypeVar("T")


@contextlib.contextmanager
def borrowed(topology: Topology, make: Callable[[int], T]) -> Iterator[T]:
    """`make(vertices)`, or a spare one. The block leaves it blank, or raises and so drops it."""
    spares = topology.spares
    yield (scratch := spares.take(make))
    spares.put_back(scratch, make)


def release(topology: Topology) -> None:
    """Free the spares. What is on loan is freed when it comes back."""
    vars(topology).pop("spares", None)
