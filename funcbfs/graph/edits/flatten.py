"""Plain rows from a base's rows and a patch's entries, on the active configuration's threads.

Memory is the whole cost. So a copy that nobody holds any more is written over, and of that only
the pieces that differ: new pages would take as long again, and most edits leave half in place.
"""

import weakref
from typing import Any, NamedTuple

import numpy as np

from funcbfs.array.values import read_only
from funcbfs.checks import Array, require_memory
from funcbfs.graph.building.block import BlockPlan
from funcbfs.graph.edits import edited_rows
from funcbfs.graph.scan_index import ScanIndex, fill_index, in_pieces
from funcbfs.graph.topology import Rows, Topology

_SLACK = 256  # one more arc in this many fits, so that the next version does too


class _SummedEdits(NamedTuple):
    """A patch's entries, and what they add up to."""

    entries: Array
    keys: Array
    growth: Array  # before each entry, and after the last
    width: int

    @staticmethod
    def of(entries: Array, width: int) -> "_SummedEdits":
        return _SummedEdits(
            entries, entries[:, 0].copy(), np.append(0, entries[:, 1].cumsum()), width
        )

    def in_rows(self, low: int, high: int) -> tuple[Array, int]:
        """The entries of these rows, and the growth of those before."""
        first, last = self.keys.searchsorted([(r << self.width) - 1 for r in (low, high)], "right")
        return self.entries[first:last], int(self.growth[first])


def lay_flat(base: Topology, entries: Array) -> Topology:
    """`entries` are ascending, and each changes something."""
    edits, sides = _SummedEdits.of(entries, base.width), 2 if base.directed else 1
    arcs = base.num_arcs + int(edits.growth[-1]) // sides
    memory, layout, held = _memory_for(base, arcs)
    index, rows = layout.carve(memory, arcs)
    _write(base.in_rows, base.first_in_row, edits, held, rows[-1], index)
    if base.directed:
        _write(base.out_rows, 0, edits, held, rows[0], None)
    # Every array of the copy is a view of this one, so it dies with the last of them.
    whole = np.frombuffer(memory.data.toreadonly(), np.uint8)
    weakref.finalize(whole, _keep, weakref.ref(base), (memory, layout, edits)).atexit = False
    index, rows = layout.carve(whole, arcs)
    return Topology(rows[0], rows[1] if base.directed else None, index)


def _memory_for(base: Topology, arcs: int) -> tuple[Array, BlockPlan, _SummedEdits | None]:
    """Bytes, their layout, and the version that they hold already, if any."""
    spare: tuple[Array, BlockPlan, _SummedEdits] | None = vars(base).pop("spare_copy", None)
    if spare and arcs <= spare[1].room:
        return spare
    room, sides = arcs + arcs // _SLACK + _SLACK, 2 if base.directed else 1
    layout = BlockPlan(base.num_vertices, room, sides, indexed=True)
    require_memory(layout.size, "the copy of an edited graph that a whole search reads")
    return layout.new_block(), layout, None


def _keep(owner: weakref.ref[Topology], spare: Any) -> None:
    if base := owner():
        vars(base)["spare_copy"] = spare


def _write(
    old: Rows,
    first_row: int,
    edits: _SummedEdits,
    held: _SummedEdits | None,
    new: Rows,
    index: ScanIndex | None,
) -> None:
    side = read_only(old.offsets), read_only(old.targets), first_row

    def changes(version: _SummedEdits, low: int, high: int) -> tuple[Array, int]:
        entries, growth = version.in_rows(first_row + low, first_row + high)
        return entries, growth - (version.in_rows(first_row, first_row)[1] if first_row else 0)

    def piece(low: int, high: int) -> None:
        entries, shift = changes(edits, low, high)
        was = held and changes(held, low, high)
        same_rows = was and np.array_equal(was[0], entries)
        if not (was and same_rows and was[1] == shift):
            edited_rows.lay_flat(side, entries, edits.width, low, high, shift, new[:])
        if index and not same_rows:
            fill_index(index, *new, low, high)

    in_pieces(piece, old.offsets)
