"""`Tree`, a breadth-first tree that shares most of itself with the one it was repaired from."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from funcbfs.array.patched import Family, Patched
from funcbfs.checks import Array, frozen
from funcbfs.errors import InvalidTypeError
from funcbfs.graph import Graph, labels_of
from funcbfs.graph.graph import same_labels
from funcbfs.graph.labels import Labels
from funcbfs.graph.outputs import tree_columns
from funcbfs.questions.repair.changes import Changes
from funcbfs.questions.repair.kernels import cells

_NO_PATH = np.empty(0, np.int64)


@dataclass(frozen=True, eq=False)
class _Arrays:
    depths: Array
    parents: Array
    sizes: Array

    def __post_init__(self) -> None:
        vars(self).update({name: frozen(array) for name, array in vars(self).items()})

    def __reduce__(self) -> tuple[Any, ...]:
        return _Arrays, (self.depths, self.parents, self.sizes)


def _lay_flat(base: _Arrays, entries: Array) -> _Arrays:
    depths, parents = np.array(base.depths), np.array(base.parents)
    vertices, changes = entries[entries[:, 0] < len(depths)].T
    deeper = cells.deepening(changes)
    depths[vertices] += deeper
    parents[vertices] += changes - (deeper << 32)
    return _Arrays(depths, parents, _sizes_after(base, entries[len(vertices) :]))


def _sizes_after(base: _Arrays, entries: Array) -> Array:
    levels = entries[:, 0] - len(base.depths)
    sizes = np.zeros(max(len(base.sizes), levels.max(initial=0) + 1), np.int64)
    sizes[: len(base.sizes)] = base.sizes
    sizes[levels] += entries[:, 1]
    return sizes[sizes > 0]


def _vertices_in(base: _Arrays) -> int:
    return len(base.depths)


class Tree:
    """The breadth-first tree of some sources in one version of a graph.

    Make one with `tree` or `repair`. It never changes. Arrays are by index. Methods take and list
    vertices by their labels.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.tree(fb.generators.path(4), 1).value
    <Tree: reached 4 of 4, depth 2>
    """

    __slots__ = ("__weakref__", "_cells", "_graph", "_roots")

    def __init__(self, graph: Graph, roots: Array, cells: Patched[_Arrays]) -> None:
        self._graph, self._roots, self._cells = graph, roots, cells

    @property
    def graph(self) -> Graph:
        """The version of the graph that this is the tree of."""
        return self._graph

    @property
    def parents(self) -> Array:
        """Each vertex's parent, or -1. A source is its own. O(n) on a repaired tree, at first."""
        return self._cells.flat().parents.view()

    @property
    def depths(self) -> Array:
        """Each vertex's distance from the nearest source, or -1. As costly as `parents`."""
        return self._cells.flat().depths.view()

    @property
    def level_sizes(self) -> tuple[int, ...]:
        """The number of vertices at each depth, in time that follows the number of levels."""
        changes = self._cells.patch.entries(self._graph.num_vertices)
        return tuple(_sizes_after(self._cells.family.base, changes).tolist())

    def depth_of(self, label: Hashable) -> int:
        """Look up one vertex's distance from the nearest source, in O(log n) time.

        Parameters
        ----------
        label
            The vertex.

        Returns
        -------
        int
            Its depth, or -1 if there is no path.

        Examples
        --------
        >>> import funcbfs as fb
        >>> fb.tree(fb.generators.path(4), 1).value.depth_of(3)
        2
        """
        return cells.climb(fields_of(self), self._graph.index(label), _NO_PATH)

    def path_to(self, label: Hashable) -> list[Any] | None:
        """Follow the tree from a source to a vertex.

        Parameters
        ----------
        label
            Where the path ends.

        Returns
        -------
        list or None
            The labels along a shortest path, or None if there is none.

        Examples
        --------
        >>> import funcbfs as fb
        >>> fb.tree(fb.generators.path(4), 1).value.path_to(3)
        [1, 2, 3]
        """
        path = np.empty(self.depth_of(label) + 1, np.int64)
        cells.climb(fields_of(self), self._graph.index(label), path)
        return labels_of(self._graph).of(path) or None

    def to_columns(self) -> dict[str, Array]:
        """Make a table of the reached vertices by their labels, for pandas, Polars or Arrow.

        Returns
        -------
        dict
            Read-only arrays in index order: `vertex`, its `depth`, its `parent`, and the `source`
            that it hangs from, which is a nearest one. A source is its own parent.

        Examples
        --------
        >>> import funcbfs as fb
        >>> table = fb.tree(fb.generators.path(5), [0, 4]).value.to_columns()
        >>> table["parent"].tolist(), table["source"].tolist()
        ([0, 0, 1, 4, 4], [0, 0, 0, 4, 4])
        """
        return tree_columns(labels_of(self._graph), self.parents, self.depths)

    def changes_since(self, other: Tree) -> Changes:
        """Find the vertices whose depth differs in another tree.

        Between trees that repairs connect, the time follows what those repairs changed.

        Parameters
        ----------
        other
            The tree to compare with.

        Returns
        -------
        Mapping
            From label to its depth in `other` and its depth here. -1 means unreached. Its
            `to_columns()` gives the same as the columns `vertex`, `before` and `after`.

        Examples
        --------
        >>> import funcbfs as fb
        >>> old = fb.tree(fb.generators.path(3), 0).value
        >>> fb.repair(old, old.graph.without_edges([(1, 2)])).value.changes_since(old)
        {2: (2, -1)}
        """
        labels, graph = labels_of(self._graph), expect_tree(other)._graph
        if not same_labels(self._graph, graph):
            return _changes_by_label(other, self)
        if (entries := self._cells.since(other._cells, 0, len(labels) - 1)) is not None:
            moves = np.empty((3, len(entries)), np.int64)
            return Changes(labels, moves[:, : cells.list_moves(fields_of(self), entries, moves)])
        before, after = other.depths, self.depths
        moved = np.flatnonzero(before != after)
        return Changes(labels, np.array([moved, before[moved], after[moved]]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        if self._graph != other._graph:
            return False
        if (entries := self._cells.since(other._cells)) is not None:
            return not len(entries)
        arrays = ((tree.parents, tree.depths, tree.level_sizes) for tree in (self, other))
        return all(map(np.array_equal, *arrays))

    def __hash__(self) -> int:
        return hash((self._graph, self._roots.tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Tree, (self._graph, self._roots, self._cells)

    def __repr__(self) -> str:
        sizes, vertices = self.level_sizes, self._graph.num_vertices
        return f"<Tree: reached {sum(sizes):,} of {vertices:,}, depth {len(sizes) - 1:,}>"


def _changes_by_label(old: Tree, new: Tree) -> Changes:
    """A vertex that a graph lacks counts as unreached there."""
    old_labels, new_labels = labels_of(old.graph), labels_of(new.graph)
    places = old_labels.places_in(new_labels)
    before, after = np.full(len(new_labels) + 1, -1, np.int32), new.depths
    before[places] = old.depths  # the last cell takes those that are gone
    moved = np.flatnonzero(before[:-1] != after)
    gone = np.flatnonzero((places < 0) & (old.depths >= 0))
    if not len(gone):
        return Changes(new_labels, np.array([moved, before[moved], after[moved]]))
    parts = new_labels.column(moved), old_labels.column(gone)
    names = np.concatenate(parts, dtype=None if parts[0].dtype == parts[1].dtype else object)
    depths = np.append(before[moved], old.depths[gone]), np.append(after[moved], places[gone])
    return Changes(Labels(names), np.array([range(len(names)), *depths]))


def expect_tree(tree: object) -> Tree:
    if not isinstance(tree, Tree):
        raise InvalidTypeError(
            f"expected a Tree, not {type(tree).__name__}; one is the .value of fb.tree or fb.repair"
        )
    return tree


def tree_of(graph: Graph, roots: Array, depths: Array, parents: Array, sizes: Array) -> Tree:
    """From arrays that we own."""
    family = Family(_Arrays(depths, parents, sizes), _lay_flat, 2 * len(depths) + 1, len(depths))
    return Tree(graph, roots, Patched(family))


def changed(tree: Tree, graph: Graph, entries: Array) -> Tree:
    """The tree of the same sources in `graph`, which differs by these entries."""
    version = tree._cells.writable(_vertices_in).written(entries, adding=True)
    return Tree(graph, tree._roots, version)


def roots_of(tree: Tree) -> Array:
    return tree._roots


def fields_of(tree: Tree) -> tuple[Any, ...]:
    """Those of the `PatchedTree` that kernels read."""
    base = tree._cells.family.base
    return base.depths, base.parents, base.sizes, tree._cells.patch.fields()
