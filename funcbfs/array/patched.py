"""Versions of something large, each a base that they share and a patch of what differs from it.

Writing to an old `PArray` copies it. Here any version is written in time that follows the write,
which is what a graph or a tree needs if it is to be edited in a thousand different ways.
"""

from __future__ import annotations

import bisect
import operator
import threading
import weakref
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from funcbfs.array.patch import LAST_KEY, Patch
from funcbfs.checks import Array
from funcbfs.lazy import hold_across_forks, lazy

B = TypeVar("B")

KEPT_FLAT = 2  # versions of a family, besides those that a call is still using
SMALLEST_LIMIT, ITEMS_A_KEY = 1024, 64  # so a patch takes about as many bytes as its base, at most

_keeping = threading.RLock()
hold_across_forks(_keeping)


class _Pickled(threading.local):
    """For each family, its versions in the pickle that this thread is making, by their serials."""

    def __init__(self) -> None:
        self.versions: weakref.WeakKeyDictionary[Family[Any], list[tuple[int, Any]]]
        self.versions = weakref.WeakKeyDictionary()


_pickled = _Pickled()


class Family(Generic[B]):
    """What the versions of one base share.

    `lay_flat(base, entries)` gives a new base with the entries' values added. Keys lie below
    `keys`, and the base has `items` items.
    """

    origin: tuple[object, Patch] | None = None  # the family and the patch that `base` was made of

    def __init__(self, base: B, lay_flat: Callable[[B, Array], B], keys: int, items: int) -> None:
        self.base, self.lay_flat, self.keys, self.items = base, lay_flat, keys, items
        self.identity = object()  # unlike the family, it keeps no base alive

    def __reduce__(self) -> tuple[Any, ...]:
        _pickled.versions[self] = []  # each pickle holds a family once, before any of its versions
        return Family, (self.base, self.lay_flat, self.keys, self.items)

    @property
    def limit(self) -> int:
        """How many keys a patch may have before it has outgrown the base."""
        return SMALLEST_LIMIT + self.items // ITEMS_A_KEY

    @lazy
    def blank(self) -> Patch:
        return Patch(self.keys)

    @lazy
    def _recent(self) -> weakref.WeakKeyDictionary[Patched[B], B]:
        return weakref.WeakKeyDictionary()

    def keep(self, version: Patched[B], flat: B) -> None:
        """Hold on to `flat` while its version lives, and is among the last to be laid flat."""
        with _keeping:
            self._recent.pop(version, None)
            self.make_room()
            self._recent[version] = flat

    def make_room(self) -> None:
        with _keeping:
            for oldest in list(self._recent)[::-1][KEPT_FLAT - 1 :]:
                del self._recent[oldest]


class Patched(Generic[B]):
    """One version: `family.base`, with the values of `patch` added."""

    __slots__ = ("__weakref__", "_flat", "_folded", "_outgrown", "_patch", "family")

    def __init__(self, family: Family[B], patch: Patch | None = None, written: int = 0) -> None:
        self.family, self._patch = family, patch if patch and patch.nonzero else None
        self._flat: weakref.ref[B] | None = None
        self._folded: Patched[B] | None = None
        # Past the limit, each key written has one chance in `limit` to end the family. If it ended
        # at the limit itself, every branch from a version just short of it would pay for a copy.
        self._outgrown = bool(
            patch and patch.keys > family.limit and patch.fingerprint % family.limit < written
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.family, _Difference(self))

    @property
    def is_base(self) -> bool:
        return self._patch is None

    @property
    def patch(self) -> Patch:
        return self._patch or self.family.blank

    def flat(self) -> B:
        """This version as a base of its own. It takes a copy, unless one is still in use."""
        family = self.family
        if self._patch is None or self._folded:
            return (self._folded or self).family.base
        if (flat := self._flat() if self._flat else None) is None:
            family.make_room()
            flat = family.lay_flat(family.base, self._patch.entries())
            self._flat = weakref.ref(flat)
        family.keep(self, flat)
        return flat

    def writable(self, items_in: Callable[[B], int]) -> Patched[B]:
        """An equal version to write to: this one, or its flat copy if its patch has grown large."""
        if self._outgrown and not self._folded:
            old, flat = self.family, self.flat()
            family = Family(flat, old.lay_flat, old.keys, items_in(flat))
            family.origin = old.identity, self.patch
            with _keeping:
                self._folded = self._folded or Patched(family)
        return self._folded or self

    def written(self, entries: Array, adding: bool = False) -> Patched[B]:
        """With these differences from the base, or with these added to what it has."""
        patch = (before := self.patch).written(entries, adding)
        return self if patch is before else Patched(self.family, patch, len(entries))

    def since(
        self, other: Patched[B], low: int = 0, last: int = LAST_KEY, most: int = LAST_KEY
    ) -> Array | None:
        """The entries that make `other` into this version, from key `low` to key `last`.

        None if there are more than `most`, or the two are no near relatives: each must have the
        same base, or one that was copied from a version of it.
        """
        if self.family is other.family:
            return self.patch.since(other.patch, low, last, most)
        for identity, mine, my_rest in self._descents():
            for other_identity, theirs, their_rest in other._descents():
                if identity is other_identity:
                    steps = (mine, theirs), my_rest, their_rest[::-1]
                    return _sum([new.since(old, low, last, most) for new, old in steps], most)
        return None

    def _descents(self) -> list[tuple[object, Patch, tuple[Patch, Patch]]]:
        """Each base that this version can be made from, with a patch and then a further change."""
        family = self.family
        own = [(family.identity, self.patch, (family.blank, family.blank))]
        return [*own, (*family.origin, (self.patch, family.blank))] if family.origin else own


def _sum(parts: list[Array | None], most: int) -> Array | None:
    if any(part is None for part in parts):
        return None
    entries: Array = np.concatenate(parts)  # type: ignore[arg-type]
    keys, places = np.unique(entries[:, 0], return_inverse=True)
    values = np.zeros(len(keys), np.int64)
    np.add.at(values, places, entries[:, 1])
    return (
        np.column_stack([keys, values])[values != 0] if np.count_nonzero(values) <= most else None
    )


class _Difference:
    """Pickles as a version that is in the pickle already, and the entries that lead on from it.

    Versions that were made close in time mostly differ little. Each with its whole patch, a long
    history would take space as the square of its length.
    """

    def __init__(self, version: Patched[Any]) -> None:
        self._version = version

    def __reduce__(self) -> tuple[Any, ...]:
        patch, earlier = self._version.patch, _pickled.versions.setdefault(self._version.family, [])
        at = bisect.bisect(earlier, patch.serial, key=operator.itemgetter(0))
        near = [held for _, held in earlier[max(at - 1, 0) : at + 1]]
        if at and near[0]() is self._version:  # so the list is of another pickle that is open
            del earlier[:], near[:]
        earlier.insert(at, (patch.serial, weakref.ref(self._version)))
        start, entries = None, None
        for other in filter(None, (held() for held in near)):
            most = patch.nonzero if entries is None else len(entries)
            if (fewer := patch.since(other.patch, most=most)) is not None:
                start, entries = other, fewer
        entries = patch.entries() if entries is None else entries
        return tuple, ([start, entries.astype("<i8").tobytes()],)


def _unpickle(family: Family[B], difference: tuple[Patched[B] | None, bytes]) -> Patched[B]:
    start, entries = difference
    listed = np.frombuffer(entries, "<i8").astype(np.int64).reshape(-1, 2)
    return (start or Patched(family)).written(listed, adding=True)
