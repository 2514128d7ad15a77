"""The immutable state of a search between two levels, and how a step makes the next one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from pyrsistent.typing import PVector

from funcbfs import charges
from funcbfs.algorithms.direction import Counts
from funcbfs.algorithms.tally import Tally
from funcbfs.algorithms.trace import NO_STRETCHES, Stretch
from funcbfs.algorithms.workspace import Workspace, edges_at
from funcbfs.array import PArray, write_once
from funcbfs.checks import Array, frozen
from funcbfs.cost import Cost, Costed
from funcbfs.graph.graph import Graph, expect_graph
from funcbfs.kernels.bits import set_bits, words_for


class _Marks:
    """A bitmap of the filled cells of one version of the parents, and a spare one.

    It is an index, not state. A step that finds it describing another version builds a new one.
    """

    __slots__ = ("bitmaps", "filled")

    def __init__(self, vertices: int, filled: Array) -> None:
        self.bitmaps = np.zeros((2, words_for(vertices)), np.uint64)
        set_bits(self.bitmaps[0], filled)
        self.filled: int | None = len(filled)


Expansion = Callable[[Workspace], tuple[Counts, Array]]
"""Expands one or more levels in a workspace, and returns the new counts and their tally table."""


class SearchState:
    """A search that has reached every vertex down to `depth`. Make one with `start`."""

    __slots__ = ("_counts", "_graph", "_marks", "_parents", "_stretches")

    def __init__(
        self,
        graph: Graph,
        parents: PArray[int],
        counts: Counts,
        stretches: PVector[Stretch] = NO_STRETCHES,
        marks: _Marks | None = None,
    ) -> None:
        self._graph, self._parents, self._counts = graph, parents, counts
        self._stretches, self._marks = stretches, marks

    @property
    def depth(self) -> int:
        return self._counts.depth

    @property
    def parents(self) -> PArray[int]:
        """Each index's parent so far, or -1."""
        return self._parents

    @property
    def frontier(self) -> Array:
        """The indices at `depth`, ascending."""
        order = write_once.fill_order(self._parents)
        return frozen(np.sort(order[len(order) - self._counts.frontier :]))

    @property
    def done(self) -> bool:
        """Whether the frontier is empty."""
        return not self._counts.frontier

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SearchState):
            return NotImplemented
        mine, theirs = ((state.depth, state._parents, state._graph) for state in (self, other))
        return mine == theirs

    def __hash__(self) -> int:
        return hash((self.depth, self._counts.visited))

    def __reduce__(self) -> tuple[Any, ...]:
        tree = write_once.contents(self._parents)
        return _unpickle, (self._graph, tree, self._counts, self._stretches)

    def __repr__(self) -> str:
        depth, visited, frontier = self._counts[:3]
        return f"<SearchState: depth {depth:,}, frontier {frontier:,}, visited {visited:,}>"


def _unpickle(graph: Graph, tree: tuple[int, Array, Array], *rest: Any) -> SearchState:
    return SearchState(graph, write_once.blank_but(*tree), *rest)


def rooted(graph: Graph, source: object) -> Costed[PArray[int]]:
    """The parent array in which only the sources are reached, each its own parent."""
    roots, vertices = expect_graph(graph)._labels.roots(source), graph.num_vertices
    cost = Cost(*charges.then(charges.each(vertices), charges.each(len(roots))))
    return Costed(write_once.blank_but(vertices, roots, roots), cost)


def state_of(graph: Graph, parents: PArray[int]) -> SearchState:
    """The state at depth 0, given what `rooted` made."""
    topology, roots = graph._topology, parents._buffer.cells.view(np.uint32)
    count = parents.history_size
    out_edges, in_edges = edges_at(topology, roots, 0, count)
    counts = Counts(0, count, count, 0, out_edges, topology.num_arcs - in_edges, 0, 0)
    return SearchState(graph, parents, counts)


def start(graph: Graph, source: object) -> SearchState:
    """The state in which only `source`, or each of several sources, has been reached."""
    return state_of(graph, rooted(graph, source).value)


def advance(state: SearchState, expansion: Expansion) -> Costed[SearchState]:
    """The next state: one batch edit of the parents, charged for what it counted.

    The edit is in place on the latest version. On an older one it copies, which forks the search.
    """
    vertices = state._graph.num_vertices

    def fill(draft: write_once.Draft) -> tuple[int, tuple[Counts, Array, _Marks, bool]]:
        order, marks = draft.order.view(np.uint32), state._marks
        if marks is None or draft.copied or marks.filled != draft.filled:
            marks = _Marks(vertices, order[: draft.filled])
        marks.filled = None
        counts, table = expansion(Workspace(draft.values.view(np.uint32), order, *marks.bitmaps))
        marks.filled = counts.visited
        return counts.visited, (counts, table, marks, draft.copied)

    parents, (counts, table, marks, copied) = write_once.edit(state._parents, fill)
    tally = Tally(table, vertices)
    cost = Cost(*charges.each(vertices)) + tally.cost if copied else tally.cost
    return Costed(
        SearchState(state._graph, parents, counts, state._stretches.append(tally), marks), cost
    )
