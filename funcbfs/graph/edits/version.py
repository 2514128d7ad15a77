"""One version of a graph's edges: a base, and a patch as `edits.edited_rows` describes it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from funcbfs.array.kernels import trie
from funcbfs.array.patch import LAST_KEY
from funcbfs.array.patched import Family, Patched
from funcbfs.checks import Array
from funcbfs.graph.edits import edited_rows
from funcbfs.graph.edits.flatten import lay_flat
from funcbfs.graph.spares import Spares
from funcbfs.graph.topology import Topology
from funcbfs.lazy import lazy

_GUESSED_ARCS = 256
_NO_VERTICES = np.empty(0, np.int32)
_ALL_OPEN = _NO_VERTICES, _NO_VERTICES, _NO_VERTICES


class Closure:
    """Vertices that have lost all their arcs.

    A hub's arcs take far longer to write into a patch than a path around it takes to find. So local
    kernels step round these vertices, and the patch is written when something else needs it.
    """

    def __init__(self, before: Version, vertices: Array) -> None:
        self._before, self._vertices = before, vertices
        heads = _sorted_heads(before.arcs_from(vertices))
        tails = _sorted_heads(before.reverse().arcs_from(vertices)) if before.directed else heads
        self.fields = vertices, tails, heads  # for kernels: the rows that are shortened

    @lazy
    def rows(self) -> Patched[Topology]:
        arcs = self._before.arcs_from(self._vertices)
        if self._before.directed:
            arcs = np.concatenate([arcs, self._before.reverse().arcs_from(self._vertices)[:, ::-1]])
        return self._before.edited(arcs, wanted=False).rows


class Version(NamedTuple):
    patched: Patched[Topology]
    turned: bool = False  # a directed graph's arcs are to be read backwards
    closure: Closure | None = None  # which `patched` does not show

    @staticmethod
    def of(base: Topology) -> Version:
        keys = 2 * base.num_vertices << base.width
        return Version(Patched(Family(base, lay_flat, keys, _items_in(base))))

    def __reduce__(self) -> tuple[Any, ...]:
        return Version, (self.rows, self.turned)

    @property
    def rows(self) -> Patched[Topology]:
        """With every edit in the patch."""
        return self.closure.rows if self.closure else self.patched

    @property
    def unedited(self) -> Topology | None:
        """The plain rows, if this version is a base."""
        return self.flat() if self.patched.is_base and not self.closure else None

    @property
    def directed(self) -> bool:
        return self.patched.family.base.directed

    @property
    def spares(self) -> Spares:
        return self.patched.family.base.spares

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
        return Version(self.patched, not self.turned, self.closure)

    def borrow(self, as_edited: bool = False) -> tuple[Any, Any]:
        """The fields of the `EditedRows` out and in. `restore` either of them afterwards.

        With `as_edited`, a base is passed as any version is, to spare compiling a kernel for it.
        """
        base, edits_out, edits_in = self.patched.family.base, None, None
        if as_edited or self.closure or not self.patched.is_base:
            edits = base.width, self.patched.patch.fields(), base.spares.take(_new_room)
            closed, tails, heads = self.closure.fields if self.closure else _ALL_OPEN
            edits_out, edits_in = (*edits, closed, tails), (*edits, closed, heads)
        out, into = (*base.out_rows, 0, edits_out), (*base.in_rows, base.first_in_row, edits_in)
        return (into, out) if self.turned else (out, into)

    def restore(self, rows: Any) -> None:
        if edits := rows[-1]:
            self.spares.put_back(edits[2], _new_room)

    def arcs_from(self, vertices: Array) -> Array:
        """A row of (tail, head) for each arc out of `vertices`, in time that follows those."""
        out, arcs = self.borrow()[0], np.empty((_GUESSED_ARCS, 2), np.int64)
        while (count := edited_rows.list_arcs(out, vertices, arcs)) > len(arcs):
            arcs = np.empty((count, 2), np.int64)
        self.restore(out)
        return arcs[:count]

    def has_arc(self, tail: int, head: int) -> bool:
        """In O(log n) time. Of a stored graph it reads one row."""
        base = self.patched.family.base
        if not (0 <= tail < base.num_vertices and 0 <= head < base.num_vertices):
            return False
        if self.closure and any(_holds(self.closure.fields[0], end) for end in (tail, head)):
            return False
        tail, head = (head, tail) if self.turned else (tail, head)
        key = tail << base.width | head
        if len(edit := self.patched.patch.entries(key, key)):
            return bool(edit[0, 1] > 0)
        return _holds(base.share(tail, tail + 1, incoming=False).targets, head)

    def degrees(self) -> Array:
        """The arcs out of each vertex, without a copy of the rows."""
        base = self.rows.family.base
        degrees, first = np.diff(base.offsets(self.turned)), base.first_in_row * self.turned
        low, high = first << base.width, first + base.num_vertices << base.width
        keys, changes = self.rows.patch.entries(low, high - 1).T
        np.add.at(degrees, (keys >> base.width) - first, changes)
        return degrees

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

    def closed_at(self, vertices: Array) -> Version:
        """Without any arc at the distinct, ascending `vertices`."""
        return Version(self.rows, self.turned, Closure(Version(self.rows), vertices))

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


def _holds(ascending: Array, vertex: int) -> bool:
    at = ascending.searchsorted(np.int32(vertex))
    return bool(at < len(ascending) and ascending[at] == vertex)


def _new_room(vertices: int) -> tuple[Array, ...]:
    return trie.new_stack(), np.empty((vertices, 2), np.int64), np.empty(vertices, np.int32)


def _sorted_heads(arcs: Array) -> Array:
    heads = arcs[:, 1].astype(np.int32)
    heads.sort(kind="stable")  # which merges rows, each already sorted
    return heads


def _items_in(base: Topology) -> int:
    return base.num_vertices + base.num_arcs * (2 if base.directed else 1)


def _entries(base: Topology, pairs: Array, wanted: bool) -> Array:
    entries = np.empty((2 * len(pairs), 2), np.int64)
    layout = int(wanted), base.first_in_row, base.width
    edited_rows.entries_for(*base.out_rows, pairs, *layout, entries)
    return entries
