"""One version of a graph's edges: a base, and a patch as `kernels.edited_rows` describes it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from funcbfs.array.patch import LAST_KEY
from funcbfs.array.patched import Family, Patched
from funcbfs.checks import Array
from funcbfs.graph.flatten import lay_flat
from funcbfs.graph.topology import Topology
from funcbfs.kernels import edited_rows, trie

_GUESSED_ARCS = 256


class Version(NamedTuple):
    rows: Patched[Topology]
    turned: bool = False  # a directed graph's arcs are to be read backwards

    @staticmethod
    def of(base: Topology) -> Version:
        keys = 2 * base.num_vertices << base.width
        return Version(Patched(Family(base, lay_flat, keys, _items_in(base))))

    @property
    def base(self) -> Topology:
        base = self.rows.family.base
        return base.transpose if self.turned else base

    @property
    def num_arcs(self) -> int:
        base = self.rows.family.base
        added = 0 if self.rows.is_base else self.rows.patch.total
        return base.num_arcs + (added // 2 if base.directed else added)

    def flat(self) -> Topology:
        """As plain rows, which a whole search needs. That copies an edited graph."""
        flat = self.rows.flat()
        return flat.transpose if self.turned else flat

    def reverse(self) -> Version:
        return Version(self.rows, not self.turned)

    def borrow(self, as_edited: bool = False) -> tuple[Any, Any]:
        """The fields of the `EditedRows` out and in. `restore` either of them afterwards.

        With `as_edited`, a base is passed as any version is, to spare compiling a kernel for it.
        """
        base, edits = self.rows.family.base, None
        if as_edited or not self.rows.is_base:
            try:
                room = base.spare_rooms.pop()
            except IndexError:
                size = base.num_vertices
                room = trie.new_stack(), np.empty((size, 2), np.int64), np.empty(size, np.int32)
            edits = base.width, self.rows.patch.fields(), room
        out, into = (*base.out_rows, 0, edits), (*base.in_rows, base.first_in_row, edits)
        return (into, out) if self.turned else (out, into)

    def restore(self, rows: Any) -> None:
        if edits := rows[-1]:
            self.rows.family.base.spare_rooms.append(edits[-1])

    def arcs_from(self, vertices: Array) -> Array:
        """A row of (tail, head) for each arc out of `vertices`, in time that follows those."""
        out, arcs = self.borrow()[0], np.empty((_GUESSED_ARCS, 2), np.int64)
        while (count := edited_rows.list_arcs(out, vertices, arcs)) > len(arcs):
            arcs = np.empty((count, 2), np.int64)
        self.restore(out)
        return arcs[:count]

    def edited(self, pairs: Array, wanted: bool) -> Version:
        """With or without each (tail, head) of the int64 `pairs`."""
        if self.turned:
            return self.reverse().edited(pairs[:, ::-1].copy(), wanted).reverse()
        if 2 * len(pairs) > self.rows.family.limit:  # so large that copying follows it too
            flat = self.flat()
            keys = np.unique((entries := _entries(flat, pairs, wanted))[entries[:, 1] != 0, 0])
            changes = np.column_stack([keys, np.full(len(keys), 1 if wanted else -1)])
            return Version.of(lay_flat(flat, changes)) if len(keys) else self
        rows = self.rows.writable(_items_in)
        return Version(rows.written(_entries(rows.family.base, pairs, wanted)))

    def since(self, other: Version, most: int = LAST_KEY) -> Array | None:
        """The entries for the arcs that `other` lacks or has besides, by their tails and heads.

        None if there are more than `most`, or if the two are not related by edits.
        """
        if self.turned != other.turned:
            return None
        base = self.rows.family.base
        low = base.first_in_row << base.width if self.turned else 0
        last = low + (base.num_vertices << base.width) - 1
        entries = self.rows.since(other.rows, low, last, most)
        return entries - [low, 0] if low and entries is not None else entries

    def fingerprint(self) -> int:
        """A hash sum over the arcs, which is the same however they came together."""
        base = self.rows.family.base
        if self.turned:
            return self.flat().fingerprint
        return (base.fingerprint + self.rows.patch.fingerprint) % 2**64


def _items_in(base: Topology) -> int:
    return base.num_vertices + base.num_arcs * (2 if base.directed else 1)


def _entries(base: Topology, pairs: Array, wanted: bool) -> Array:
    entries = np.empty((2 * len(pairs), 2), np.int64)
    layout = int(wanted), base.first_in_row, base.width
    edited_rows.entries_for(*base.out_rows, pairs, *layout, entries)
    return entries
