"""`PArray`, after Kumar, Blelloch and Harper, "Parallel Functional Arrays" (POPL 2017)."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike

from funcbfs.array import bulk
from funcbfs.array.buffer import OLD_VERSION, SEALED, Buffer
from funcbfs.array.exact import sums_by_index
from funcbfs.array.kernels import history
from funcbfs.array.travel import packing
from funcbfs.array.values import (
    INDEX_TYPES,
    as_index,
    as_indices,
    as_value,
    as_values,
    kernel_input,
)
from funcbfs.checks import Array, flag, frozen, one_of, require_memory, whole_number
from funcbfs.cost.audit import Place, is_ours, open_audit
from funcbfs.cost.tasks import current_task
from funcbfs.errors import InvalidTypeError, InvalidValueError

T = TypeVar("T")

_new = object.__new__
_SHOWN = 20
_KEEPS = {"min": history.SMALLEST, None: history.LATEST, "max": history.LARGEST}


class PArray(Sequence[T]):
    """A persistent array: an update gives a new version, and no version ever changes.

    The latest version is read and updated in O(1) time, as the versions share their memory. An
    older one is read in O(log n), and copied if it is updated. Any thread may use any version.

    Parameters
    ----------
    values
        The items, which are copied.
    dtype
        None gives numbers a NumPy dtype, and holds anything else as objects. A value that the dtype
        cannot hold exactly is an error.

    Examples
    --------
    >>> old = PArray([1, 2, 3])
    >>> new = old.set(0, 9)
    >>> old, new
    (PArray([1, 2, 3]), PArray([9, 2, 3]))
    >>> old.is_latest, new.is_latest
    (False, True)
    """

    __slots__ = ("__weakref__", "_buffer", "_version")
    _buffer: Buffer
    _version: int

    def __new__(cls, values: Iterable[T] = (), dtype: DTypeLike | None = None) -> PArray[T]:
        """Copy `values`. Numbers get a NumPy dtype, and anything else is held as objects."""
        return version_of(Buffer(np.array(as_values(values, dtype), order="C")), 0)

    @staticmethod
    def full(n: int, value: T, dtype: DTypeLike | None = None) -> PArray[T]:
        """Make an array of equal items.

        Parameters
        ----------
        n
            Its length.
        value
            Each item.
        dtype
            None takes it from `value`.

        Returns
        -------
        PArray
            A first version.

        Examples
        --------
        >>> PArray.full(3, -1)
        PArray([-1, -1, -1])
        """
        n, item = whole_number(n, "n"), as_values([value], dtype)
        require_memory(n * item.itemsize, f"an array of {n:,} items")
        return version_of(Buffer(np.repeat(item, n)), 0)

    @property
    def dtype(self) -> np.dtype[Any]:
        """The NumPy type of the items."""
        return self._buffer.values.dtype

    @property
    def is_latest(self) -> bool:
        """Whether this is the newest version on its branch."""
        return self._buffer.is_latest(self._version)

    @property
    def history_size(self) -> int:
        """How many overwritten values this version's buffer keeps. Never more than `len(self)`."""
        return self._buffer.size

    def __len__(self) -> int:
        return self._buffer.length

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> PArray[T]: ...
    def __getitem__(self, index: int | slice) -> Any:
        """O(1) on the latest version, and O(log n) on an older one. A slice is a copy."""
        buffer = self._buffer
        if (window := buffer.window) is not None and type(index) is int:
            try:
                item = window[index]
                if buffer.size == self._version and buffer.window is window:
                    return item
            except (IndexError, OverflowError):
                pass  # explained below
        if isinstance(index, slice):
            return PArray(self.gather(np.arange(*index.indices(len(self)))))
        cell = as_index(index, buffer.length)
        with buffer.lock:
            return buffer.read(self._version, cell)

    def gather(self, indices: Iterable[int]) -> Array:
        """Read many items at once.

        Parameters
        ----------
        indices
            Their places. A negative one counts from the end.

        Returns
        -------
        ndarray
            The items, read-only. Each takes O(1) time, or O(log n) in an older version.

        Examples
        --------
        >>> PArray([10, 20, 30]).gather([2, 0]).tolist()
        [30, 10]
        """
        buffer = self._buffer
        # Read first: a generator of indices could update this very array.
        cells = indices if type(indices) is np.ndarray else as_values(indices)
        with buffer.lock:
            return frozen(buffer.gather(self._version, cells))

    def set(self, index: int, value: T) -> PArray[T]:
        """Make a version with one item replaced.

        Parameters
        ----------
        index
            Its place. A negative one counts from the end.
        value
            The new item.

        Returns
        -------
        PArray
            It takes O(1) amortised time, or O(n) from an older version.

        Examples
        --------
        >>> PArray([1, 2, 3]).set(-1, 9)
        PArray([1, 2, 9])
        """
        buffer, version = self._buffer, self._version
        if current_task() is None and buffer.write_quickly(version, index, value):
            after: PArray[T] = _new(PArray)
            after._buffer, after._version = buffer, version + 1
            return after
        cell, value = as_index(index, buffer.length), as_value(value, buffer.values.dtype)
        with buffer.lock:
            obstacle = buffer.obstacle(self._version, 1)
            buffer.claim(self._version, obstacle)
            if obstacle is None:
                buffer.write(cell, value)
                return version_of(buffer, buffer.size)
            copy = buffer.branch(self._version, obstacle, 1)
            copy.values[cell] = value
            after = self._continued_in(copy)
        return self._uncharged(after, "seq.update")

    def inject(
        self,
        indices: Iterable[int],
        values: Iterable[T],
        combine: str | None = None,
        *,
        include_old: bool = False,
    ) -> PArray[T]:
        """Make one version with many items replaced.

        Parameters
        ----------
        indices
            Their places, which may repeat.
        values
            The new item for each.
        combine
            What several values for one index give: their "min", their "max" or, with "add", their
            sum. With None the later stays.
        include_old
            Whether the item that was there takes part in `combine`.

        Returns
        -------
        PArray
            For k values it takes O(k) amortised time, or O(n + k) from an older version.

        Examples
        --------
        >>> zeros = PArray.full(3, 0)
        >>> zeros.inject([1, 1], [5, 7]), zeros.inject([1, 1], [5, 7], "min"), zeros
        (PArray([0, 7, 0]), PArray([0, 5, 0]), PArray([0, 0, 0]))
        """
        one_of(combine, "combine", (None, "min", "max", "add"))
        buffer = self._buffer
        targets, items = as_values(indices), as_values(values, buffer.values.dtype)
        if len(targets) != len(items):
            raise InvalidValueError(f"got {len(targets)} indices and {len(items)} values")
        if not len(targets):
            return self
        if include_old is not False and flag(include_old, "include_old"):
            cells = np.unique(targets := as_indices(targets, buffer.length))
            targets, items = np.append(cells, targets), np.concatenate([self.gather(cells), items])
        if (after := self._fill(targets, items, combine)) is not None:
            return self._uncharged(after, "seq.inject")
        targets = as_indices(targets, buffer.length)
        try:
            if combine == "add":
                (targets, items), combine = sums_by_index(targets, items), None
            with buffer.lock:
                after = self._overwrite(targets, items, combine)
        except TypeError as error:
            need = "ordered values" if combine else "values that add up"
            raise InvalidTypeError(f"combine={combine or 'add'!r} needs {need}: {error}") from None
        return self._uncharged(after, "seq.inject")

    def _uncharged(self, after: PArray[T], charged: str) -> PArray[T]:
        """`after`, with a warning if a user's costed function has just copied this to make it."""
        origin = after._buffer.origin
        if after._buffer is not self._buffer and open_audit() and origin:
            caller = sys._getframe(2)
            if origin.reason in (OLD_VERSION, SEALED) and not is_ours(caller.f_globals):
                Place.of(caller).warn(
                    f"this copies all {len(self):,} items of an old version, and is not charged "
                    f"for that; use {charged}, or update the latest version"
                )
        return after

    def _fill(self, targets: Array, items: Array, combine: str | None) -> PArray[T] | None:
        """The update as a write-once one, or None if it is not one."""
        buffer, version = self._buffer, self._version
        if version > buffer.fills or combine not in _KEEPS or targets.dtype not in INDEX_TYPES:
            return None
        targets, items = kernel_input(targets), kernel_input(items)

        def fill(draft: Buffer) -> tuple[int, None]:
            return bulk.fill(
                draft.values, draft.cells, version, targets, items, _KEEPS[combine]
            ), None

        with buffer.lock:
            if not bulk.fills_blanks(buffer.current(version), targets, items):
                return None
            written, _ = buffer.fill(version, fill)
            return version_of(written, written.size)

    def _overwrite(self, targets: Array, items: Array, combine: str | None) -> PArray[T]:
        buffer, version = self._buffer, self._version
        words = bulk.kernel_words(items, len(items)) if combine is None else None
        if words is not None and not buffer.obstacle(version, len(targets)):
            buffer.claim(version, None)
            buffer.write_in_one_pass(targets, words)
            return version_of(buffer, buffer.size)
        cells = buffer.distinct(targets)
        obstacle = buffer.obstacle(version, len(cells))
        buffer.claim(version, obstacle)
        if obstacle is None:
            buffer.write_many(cells, targets, items, combine)
            return version_of(buffer, buffer.size)
        copy = buffer.branch(version, obstacle, len(cells))
        bulk.scatter(copy.values, targets, items, combine)
        return self._continued_in(copy)

    def _continued_in(self, copy: Buffer) -> PArray[T]:
        if self._version == self._buffer.size and not self._buffer.sealed:
            self._buffer.superseded = True
        return version_of(copy, 0)

    def _snapshot(self) -> Array:
        with self._buffer.lock:
            return self._buffer.snapshot(self._version)

    def tolist(self) -> list[T]:
        """Copy the items out.

        Returns
        -------
        list
            They are plain Python values.

        Examples
        --------
        >>> PArray([1, 2]).tolist()
        [1, 2]
        """
        values: list[T] = self._snapshot().tolist()
        return values

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        """A copy, since the buffer changes with the next update. Read-only unless `copy`."""
        if copy is False:
            raise InvalidValueError("a PArray cannot be viewed without a copy")
        values = np.asarray(self._snapshot(), dtype)
        return values if copy else frozen(values)

    def __iter__(self) -> Iterator[T]:
        return iter(self.tolist())

    def __reversed__(self) -> Iterator[T]:
        return reversed(self.tolist())

    def _comparable(self) -> tuple[Any, ...]:
        values = self._snapshot()
        if values.dtype.kind in "fc":
            # Tuples compare by identity first, so one shared NaN makes a version equal itself.
            return tuple(item if item == item else np.nan for item in values.tolist())
        return tuple(values.tolist())

    def __eq__(self, other: object) -> bool:
        """Equal to a `PArray`, list or tuple of equal values."""
        if isinstance(other, PArray):
            if self.dtype.kind in "biu" and other.dtype.kind in "biu":
                return np.array_equal(self._snapshot(), other._snapshot())
            return self._comparable() == other._comparable()
        if isinstance(other, list | tuple):
            return self._comparable() == tuple(other)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._comparable())

    def __reduce__(self) -> tuple[Any, ...]:
        if luggage := packing():
            return version_of, (luggage.holding(self._buffer), self._version)
        return PArray, (self._snapshot(),)

    def __repr__(self) -> str:
        shown = [repr(self[index]) for index in range(min(len(self), _SHOWN))]
        if len(self) > _SHOWN:
            shown.append(f"... {len(self) - _SHOWN:,} more")
        return f"PArray([{', '.join(shown)}])"


def version_of(buffer: Buffer, version: int) -> PArray[Any]:
    """The version of `buffer` whose history has `version` entries."""
    array: PArray[Any] = _new(PArray)
    array._buffer, array._version = buffer, version
    return array


def place_of(array: PArray[Any]) -> tuple[Buffer, int]:
    """The buffer and the version in it, from which `version_of` makes `array`."""
    return array._buffer, array._version
