"""The immutable state of a search between two levels, and how a level makes the next one."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np
from pyrsistent.typing import PVector

from funcbfs.array import PArray, write_once
from funcbfs.checks import Array, freeze, frozen, one_of, whole_number
from funcbfs.cost import Cost, Costed, each, twice
from funcbfs.errors import InvalidTypeError
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of, topology_of
from funcbfs.run.counts import Counts, after_level, with_sums
from funcbfs.run.offers import checked_offers, injected, is_version_of, offers_taken
from funcbfs.run.trace import BOTTOM_UP, NO_STRETCHES, TOP_DOWN, OneLevel, Phases, Stretch

_SMALLEST = "min"
PICKS = _SMALLEST, "last"

_MOST_EDGES = 2**48  # so that no sum of them outgrows a kernel's integers


class SearchState:
    """A search that has reached every vertex down to some depth.

    Make one with `start`. A state never changes. Stepping it twice forks the search, at the cost of
    a copy of the parents.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.top_down_step(fb.start(fb.generators.path(3), 1)).value
    <SearchState: depth 1, frontier 2, visited 3>
    """

    __slots__ = ("_counts", "_found", "_frontier", "_graph", "_parents", "_stretches")

    def __init__(
        self,
        graph: Graph,
        parents: PArray[int],
        counts: Counts,
        stretches: PVector[Stretch] = NO_STRETCHES,
        found: Array | None = None,
    ) -> None:
        self._graph, self._parents, self._counts = graph, parents, counts
        self._stretches, self._found = stretches, found
        self._frontier: Array | None = None

    @property
    def graph(self) -> Graph:
        """The graph that is searched."""
        return self._graph

    @property
    def depth(self) -> int:
        """The depth of the frontier."""
        return self._counts.depth

    @property
    def parents(self) -> PArray[int]:
        """Each index's parent so far, or -1."""
        return self._parents

    @property
    def frontier(self) -> Array:
        """The indices at `depth`, ascending."""
        if self._frontier is None:
            indices = frontier_as_found(self).copy()
            indices.sort()
            self._frontier = freeze(indices)
        return self._frontier.view()

    @property
    def done(self) -> bool:
        """Whether the frontier is empty."""
        return not self._counts.frontier

    def advance(
        self,
        children: Iterable[Any],
        parents: Iterable[int] | None = None,
        *,
        direction: str = TOP_DOWN,
        edges_examined: int | None = None,
        pick_parent: str = "min",
    ) -> Costed[SearchState]:
        """Make the next level from offers, in which a vertex proposes itself as another's parent.

        The children that take an offer are the next frontier. An offer to a vertex that has a
        parent is dropped. One from a vertex that has none is an error.

        A step that injects the offers itself passes the parents that it made: `advance(frontier,
        made)`, or `advance(made)` to have the frontier found. Nothing is written again.

        Parameters
        ----------
        children
            The index that each offer goes to, or the offers as (child, parent) pairs.
        parents
            The index that each offer comes from, unless `children` has pairs.
        direction
            "top_down" or "bottom_up", for the trace.
        edges_examined
            For the trace. None means the number of offers.
        pick_parent
            Whether a child takes its smallest offer, "min", or its "last".

        Returns
        -------
        Costed[SearchState]
            The next state. For k offers the work is O(k) and the span O(log k).

        Examples
        --------
        >>> from funcbfs import generators, start
        >>> start(generators.path(3), 0).advance([1], [0]).value.parents
        PArray([0, 0, -1])
        """
        if pick_parent is not _SMALLEST or direction is not TOP_DOWN:
            one_of(pick_parent, "pick_parent", PICKS)
            one_of(direction, "direction", (TOP_DOWN, BOTTOM_UP))
        if edges_examined is not None:
            edges_examined = whole_number(edges_examined, "edges_examined", 0, _MOST_EDGES)
        made: Any
        made, frontier = (children, None) if parents is None else (parents, children)
        if type(made) is PArray and is_version_of(self._parents, made, frontier):
            children, follows = offers_taken(self._parents, made, frontier)
            if follows and not self.done:
                count = len(children)
                phases: Phases = (("winners", twice(count if frontier is None else 0)),)
                edges = count if edges_examined is None else edges_examined
                return Costed(after_update(self, made, direction, edges, phases), phases[0][1])
            parents = None
        offers = checked_offers(self._parents, children, parents)
        edges = offers.made if edges_examined is None else edges_examined
        if self.done:
            return Costed.pure(self)
        tree = injected(self._parents, offers, pick_parent)
        # To find the winners is to `get` each child's parent and `filter`. The array has done just
        # that to write its history, but a later offer's place in the order matters to "last".
        winners, found = twice(len(offers.children)), None
        writing, made = tree.cost, tree.value
        if pick_parent == "last":
            found = offers.children[made.gather(offers.children) == offers.parents]
        phases = (("filter", offers.cost), ("inject", writing), ("winners", winners))
        after = after_update(self, made, direction, edges, phases, found)
        return Costed(after, offers.cost + writing + winners)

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
        counts = self._counts
        return (
            f"<SearchState: depth {counts.depth:,}, frontier {counts.frontier:,}, "
            f"visited {counts.visited:,}>"
        )


def _unpickle(graph: Graph, tree: tuple[int, Array, Array], *rest: Any) -> SearchState:
    return SearchState(graph, write_once.with_cells(*tree), *rest)


def start(graph: GraphLike, source: object) -> SearchState:
    """Begin a search that you will step yourself.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.

    Returns
    -------
    SearchState
        The state in which only the sources have been reached.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.start(fb.generators.path(3), 1).parents
    PArray([-1, 1, -1])
    """
    return setup(graph, source).value


def setup(graph: GraphLike, source: object, n_jobs: int | None = None) -> Costed[SearchState]:
    """`start`, with the cost of a blank parent array in which each source is its own parent."""
    graph = as_graph(graph, n_jobs)
    labels, topology = labels_of(graph), topology_of(graph)
    index = labels.find(source) if type(source) is int else None
    roots = labels.roots(source) if index is None else index
    parents = write_once.with_cells(topology.num_vertices, roots, roots)
    count = 1 if isinstance(roots, int) else len(roots)
    first = SearchState(graph, parents, _first_counts(count, topology.num_arcs))
    return Costed(first, _setup_cost(topology.num_vertices, count))


@functools.lru_cache(maxsize=64)
def _setup_cost(vertices: int, roots: int) -> Cost:
    return each(vertices) + each(roots)


@functools.lru_cache(maxsize=64)
def _first_counts(roots: int, arcs: int) -> Counts:
    return Counts(0, roots, roots, 0, 0, 0, 0, 0, arcs, 0)


def at_roots(graph: Graph, parents: PArray[int]) -> SearchState:
    counts = _first_counts(write_once.filled(parents), topology_of(graph).num_arcs)
    return SearchState(graph, parents, counts)


def expect_state(state: object) -> SearchState:
    if not isinstance(state, SearchState):
        raise InvalidTypeError(
            f"a step takes the state that start() gives, not {type(state).__name__}; "
            "to go on from a step, use .bind(step) or .value"
        )
    return state


def counts_of(state: SearchState) -> Counts:
    return state._counts


def stretches_of(state: SearchState) -> PVector[Stretch]:
    return state._stretches


def frontier_as_found(state: SearchState) -> Array:
    """The frontier in the order in which its vertices won their parents."""
    if state._found is not None:
        return state._found
    counts = state._counts
    return write_once.fill_order(state._parents)[counts.visited - counts.frontier :]


def previous_frontier(state: SearchState) -> Array:
    """The indices one level above the frontier, ascending."""
    counts = state._counts
    end = counts.visited - counts.frontier
    return frozen(np.sort(write_once.fill_order(state._parents)[end - counts.last_frontier : end]))


def not_yet_summed(state: SearchState) -> Array:
    """The visited vertices whose in-edges still count among the `unvisited_edges`."""
    return write_once.fill_order(state._parents)[state._counts.summed :]


def with_sum(state: SearchState, frontier_edges: int, unvisited_edges: int) -> SearchState:
    counts = state._counts
    return amended(state, counts=with_sums(counts, counts.visited, unvisited_edges, frontier_edges))


def after_levels(
    state: SearchState, parents: PArray[int], counts: Counts, levels: Stretch
) -> SearchState:
    return SearchState(state._graph, parents, counts, state._stretches.append(levels))


def after_update(
    state: SearchState,
    parents: PArray[int],
    direction: str,
    edges: int,
    phases: Phases,
    winners: Array | None = None,
) -> SearchState:
    """The state after a level that made `parents` by one update. `winners` orders its frontier."""
    counts = state._counts
    discovered = write_once.filled(parents) - counts.visited
    row = OneLevel(direction, counts.frontier, edges, discovered, phases)
    return SearchState(
        state._graph,
        parents,
        after_level(counts, len(parents), direction == BOTTOM_UP, edges, discovered),
        state._stretches.append(row),
        # An offer that was made twice has won twice.
        frozen(winners) if winners is not None and len(winners) == discovered else None,
    )


def amended(
    state: SearchState, *, counts: Counts | None = None, stretches: PVector[Stretch] | None = None
) -> SearchState:
    """The same tree, with another record of how it was reached."""
    return SearchState(
        state._graph,
        state._parents,
        counts or state._counts,
        state._stretches if stretches is None else stretches,
        state._found,
    )
