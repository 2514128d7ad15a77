"""The fused steps, and the search that folds them under a direction policy."""

from __future__ import annotations

import contextlib
import functools

from funcbfs import parallel
from funcbfs.algorithms.direction import ALWAYS_BOTTOM_UP, ALWAYS_TOP_DOWN, Policy, goes_bottom_up
from funcbfs.algorithms.fold import depth_limit, fold
from funcbfs.algorithms.large_level import bottom_up_level, top_down_level
from funcbfs.algorithms.remote import Shares
from funcbfs.algorithms.result import BFSResult
from funcbfs.algorithms.small_levels import is_small, small_levels
from funcbfs.algorithms.state import SearchState, advance, rooted, state_of
from funcbfs.algorithms.trace import Trace
from funcbfs.algorithms.workspace import edges_of
from funcbfs.cost import Costed
from funcbfs.errors import InvalidTypeError
from funcbfs.graph import Graph


class _Stepper(contextlib.AbstractContextManager["_Stepper"]):
    """A step that follows `policy`. How it spreads the work changes neither result nor cost."""

    def __init__(self, graph: Graph, policy: Policy, last_depth: int, n_jobs: int | None) -> None:
        self._topology, self._edges = graph._topology, edges_of(graph._topology)
        self._policy, self._last_depth = policy, last_depth
        self._n_jobs = parallel.checked(n_jobs)
        self._team: parallel.Workers | None = None  # looked up when a level first needs it
        self._shares: Shares | None = None

    def __exit__(self, *_: object) -> None:
        if self._shares:
            self._shares.close()

    def __call__(self, state: SearchState) -> Costed[SearchState]:
        edges, counts, vertices = self._edges, state._counts, self._topology.num_vertices
        bottom_up = goes_bottom_up(self._policy, counts, vertices, len(edges.targets))
        grain = parallel.GRAIN.get()
        if is_small(bottom_up, counts, vertices, grain):
            limits = (self._policy, self._last_depth, grain)
            return advance(state, functools.partial(small_levels, edges, counts, *limits))
        team = self._team = self._team or parallel.workers(self._n_jobs)
        if team.remote:
            self._shares = self._shares or Shares(self._topology, parallel.Cluster(team))
            return advance(state, functools.partial(self._shares.level, bottom_up, counts))
        level = bottom_up_level if bottom_up else top_down_level
        return advance(state, functools.partial(level, edges, counts, team.count))


def _one_step(state: SearchState, policy: Policy, n_jobs: int | None) -> Costed[SearchState]:
    if not isinstance(state, SearchState):
        raise InvalidTypeError(
            f"a step takes the state that start() gives, not {type(state).__name__}; "
            "to go on from a step, use .bind(step) or .value"
        )
    with _Stepper(state._graph, policy, state.depth + 1, n_jobs) as step:
        return Costed.pure(state) if state.done else step(state)


def top_down_step(state: SearchState, *, n_jobs: int | None = None) -> Costed[SearchState]:
    """Expand one level from the frontier's side. A finished state steps to itself.

    Stepping a state that has been stepped before forks the search, and is charged the copy.

    >>> from funcbfs import generators, start
    >>> first = start(generators.path(3), 0)
    >>> top_down_step(first).value.parents, first.parents
    (PArray([0, 0, -1]), PArray([0, -1, -1]))
    """
    return _one_step(state, Policy(ALWAYS_TOP_DOWN), n_jobs)


def bottom_up_step(state: SearchState, *, n_jobs: int | None = None) -> Costed[SearchState]:
    """Expand one level from the unvisited vertices' side, to the state `top_down_step` gives."""
    return _one_step(state, Policy(ALWAYS_BOTTOM_UP), n_jobs)


def search(
    name: str,
    policy: Policy,
    graph: Graph,
    source: object,
    max_depth: int | None,
    n_jobs: int | None,
) -> BFSResult:
    last_depth = depth_limit(max_depth)
    setup = rooted(graph, source).map(functools.partial(state_of, graph))
    with _Stepper(graph, policy, last_depth, n_jobs) as step:
        run = fold(step, setup, last_depth)
    trace = Trace(run.value._stretches)
    return BFSResult(name, run.cost, setup.cost, trace, run.value.parents, graph._labels)
