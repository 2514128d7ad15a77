"""What `Tree.changes_since` gives: each label that moved, with its old and its new depth."""

from collections.abc import ItemsView, Iterable, Iterator, Mapping, ValuesView
from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.graph.labels import Labels
from funcbfs.graph.outputs import columns
from funcbfs.lazy import lazy

FEWEST_SHARED = 1000
_CELLS_A_PAIR = 8


class Changes(Mapping[Any, tuple[int, int]]):
    """A read-only dict, which is not built until a label is looked up."""

    def __init__(self, labels: Labels, moves: Array) -> None:
        """`moves` has a row of vertices, one of old depths and one of new."""
        self._labels, self._moves = labels, moves

    @lazy
    def _dict(self) -> dict[Any, tuple[int, int]]:
        return dict(self._pairs())

    def _pairs(self) -> Iterator[tuple[Any, Any]]:
        return zip(self, _depth_pairs(self._moves[1:]), strict=True)

    def __getitem__(self, label: Any) -> tuple[int, int]:
        return self._dict[label]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._labels.of(self._moves[0]))

    def __len__(self) -> int:
        return len(self._moves[0])

    def items(self) -> ItemsView[Any, tuple[int, int]]:
        return _Items(self)

    def values(self) -> ValuesView[tuple[int, int]]:
        return _Values(self)

    def to_columns(self) -> dict[str, Array]:
        """The read-only columns `vertex`, `before` and `after`, for pandas, Polars or Arrow."""
        vertex, (before, after) = self._moves[0], self._moves[1:].astype(np.int32)
        return columns(vertex=self._labels.column(vertex), before=before, after=after)

    def __repr__(self) -> str:
        return repr(self._dict)


class _Items(ItemsView[Any, tuple[int, int]]):
    _mapping: Changes

    def __iter__(self) -> Iterator[tuple[Any, tuple[int, int]]]:
        return self._mapping._pairs()  # noqa: SLF001


class _Values(ValuesView[tuple[int, int]]):
    _mapping: Changes

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return iter(_depth_pairs(self._mapping._moves[1:]))  # noqa: SLF001


def _depth_pairs(depths: Array) -> Iterable[tuple[int, int]]:
    """Many vertices move alike. They share a tuple, since making one each would take longest."""
    if depths.shape[1] >= FEWEST_SHARED:
        olds, rises = depths[0] + 1, depths[1] - depths[0]
        rises -= rises.min()
        width = rises.max() + 1
        if (olds.max() + 1) * width <= _CELLS_A_PAIR * len(olds):
            kinds = olds * width + rises
            example = np.full(kinds.max() + 1, -1)
            example[kinds] = np.arange(len(kinds))
            shared, met = np.empty(len(example), object), np.flatnonzero(example >= 0)
            shared[met] = np.fromiter(_tuples(depths[:, example[met]]), object, len(met))
            pairs: list[tuple[int, int]] = shared[kinds].tolist()
            return pairs
    return _tuples(depths)


def _tuples(depths: Array) -> Iterator[tuple[int, int]]:
    return zip(*depths.tolist(), strict=True)
