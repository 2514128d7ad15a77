"""Top-down and bottom-up levels as batch edits of the parents, charged for what they counted."""

from __future__ import annotations

from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.array import charging, write_once
from funcbfs.array.buffer import Buffer
from funcbfs.cost import Cost, Costed
from funcbfs.engine.direction import SWITCHING, Policy, goes_bottom_up
from funcbfs.engine.large_level import bottom_up_level, top_down_level
from funcbfs.engine.remote import RemoteLevels
from funcbfs.engine.small_levels import chain_levels, small_levels
from funcbfs.engine.tally import Row, Tally, charge_of
from funcbfs.engine.workspace import accounted, workspace_in
from funcbfs.graph import Graph, GraphLike, topology_of
from funcbfs.kernels.frontier import Edges, Workspace
from funcbfs.run.counts import Counts
from funcbfs.run.fold import depth_limit, fold, result_of
from funcbfs.run.result import BFSResult
from funcbfs.run.state import SearchState, after_levels, counts_of, expect_state, setup

# A search that goes this deep, in a graph with so few arcs a vertex, runs its further small levels
# on the mapped file. The rows take little more than the caller holds anyway.
_DEEP, _SPARSE = 32, 8


class _Stepper:
    """A step that follows `policy`. How it spreads the work changes neither result nor cost."""

    _team: parallel.Workers | None = None  # looked up when a level first needs it
    _remote: RemoteLevels | None = None
    _edges: tuple[Any, ...] | None = None  # unless only the workers hold them

    def __init__(self, graph: Graph, policy: Policy, last_depth: int, n_jobs: int | None) -> None:
        self._topology = topology = topology_of(graph)
        self._policy, self._last_depth, self._n_jobs = policy, last_depth, parallel.checked(n_jobs)
        if topology.travels_by_path and topology.num_arcs > parallel.GRAIN.get():
            self._team = parallel.workers(n_jobs)
        if not (self._team and self._team.remote):
            self._edges = topology.edges()

    def close(self) -> None:
        if self._remote:
            self._remote.close()

    def step(self, state: SearchState) -> Costed[SearchState]:
        """One large level, or as many small ones as come in a row."""
        before = state.parents
        parents, (counts, tally, cost) = write_once.edit(before, self._levels, counts_of(state))
        after = after_levels(state, parents, counts, tally)
        return Costed(after, cost + charging.copying(before, parents))

    def _levels(self, draft: Buffer, counts: Counts) -> tuple[int, tuple[Counts, Tally, Cost]]:
        edges, space, grain = self._edges, workspace_in(draft), parallel.GRAIN.get()
        policy, last_depth, tally = self._policy, self._last_depth, None
        # Only a deep search has reason to compile the kernel for chains.
        deep = counts.depth >= grain // 64 and draft.marked == counts.summed == counts.visited
        if edges is None:  # `small_levels` then only brings the counts and the bitmap up to date
            edges, last_depth, deep = self._stand_in(counts), counts.depth, False
        ran = deep and chain_levels(Edges(*edges), Workspace(*space), counts, policy, last_depth)
        if not ran:
            counts, tally, cost = small_levels(
                edges, space, counts, policy, draft.marked, last_depth, grain
            )
        if tally is None:
            counts, row = ran or self._large_level(counts, Workspace(*space))
            tally, cost = Tally(np.array([row]), draft.length), Cost(*charge_of(row, draft.length))
        draft.marked = counts.visited
        return counts.visited, (counts, tally, cost)

    def _on(self, team: parallel.Workers) -> RemoteLevels:
        self._remote = self._remote or RemoteLevels(self._topology, parallel.cluster_of(team))
        return self._remote

    def _stand_in(self, counts: Counts) -> tuple[Any, ...]:
        """The edges of a stored graph, as far as the caller holds them."""
        assert self._team
        topology, remote = self._topology, self._on(self._team)
        remote.audit()
        if counts.depth >= _DEEP and topology.num_arcs <= _SPARSE * topology.num_vertices:
            self._edges = topology.edges()
        return remote.edges_without_rows

    def _large_level(self, counts: Counts, space: Workspace) -> tuple[Counts, Row]:
        topology, policy = self._topology, self._policy
        bottom_up = goes_bottom_up(policy, counts, topology.num_vertices, topology.num_arcs)
        team = self._team = self._team or parallel.workers(self._n_jobs)
        if team.remote:
            level = self._on(team).level(bottom_up, counts, space)
        else:
            expand = bottom_up_level if bottom_up else top_down_level
            level = expand(Edges(*topology.edges()), counts, team.count, space)
        return accounted(counts, policy.mode == SWITCHING, topology.num_vertices, bottom_up, level)


def fused_step(state: SearchState, policy: Policy, n_jobs: int | None) -> Costed[SearchState]:
    stepper = _Stepper(expect_state(state).graph, policy, state.depth + 1, n_jobs)
    try:
        return Costed.pure(state) if state.done else stepper.step(state)
    finally:
        stepper.close()


def fused_search(
    name: str,
    policy: Policy,
    graph: GraphLike,
    source: object,
    max_depth: int | None,
    n_jobs: int | None,
) -> BFSResult:
    last_depth, first = depth_limit(max_depth), setup(graph, source, n_jobs)
    stepper = _Stepper(first.value.graph, policy, last_depth, n_jobs)
    try:
        return result_of(name, first, fold(stepper.step, first, last_depth))
    finally:
        stepper.close()
