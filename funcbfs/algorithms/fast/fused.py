"""Top-down and bottom-up levels as batch edits of the parents, charged for what they counted."""

from __future__ import annotations

from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.algorithms.fast.chains import chain_levels
from funcbfs.algorithms.fast.direction import SWITCHING, Policy, goes_bottom_up
from funcbfs.algorithms.fast.large_level import bottom_up_level, top_down_level
from funcbfs.algorithms.fast.many_levels import many_levels
from funcbfs.algorithms.fast.tally import Row, Tally, charge_of
from funcbfs.algorithms.fast.workspace import accounted, workspace_in
from funcbfs.algorithms.kernels.partner import CALLED, UNCALLED, UNWANTED
from funcbfs.algorithms.remote.levels import RemoteLevels
from funcbfs.array import charging, write_once
from funcbfs.array.buffer import Buffer
from funcbfs.cost import Cost, Costed
from funcbfs.graph import Graph, GraphLike, topology_of
from funcbfs.run.counts import Counts
from funcbfs.run.fold import depth_limit, fold, result_of
from funcbfs.run.frontier import Edges, Workspace
from funcbfs.run.result import BFSResult
from funcbfs.run.state import SearchState, after_levels, counts_of, expect_state, setup

# A search that goes this deep, in a graph with so few arcs a vertex, runs its further small levels
# on the mapped file. The rows take little more than the caller holds anyway.
_DEEP, _SPARSE = 32, 8

_Fields = tuple[Any, ...]  # of a `Workspace`
_Ran = tuple[Counts, Tally, Cost]


class _Stepper:
    """A step that follows `policy`. How it spreads the work changes neither result nor cost."""

    _team: parallel.Workers | None = None  # looked up when a level first needs it
    _calls = False  # a partner, for the next levels
    _remote: RemoteLevels | None = None
    _edges: tuple[Any, ...] | None = None  # unless only the workers hold them

    def __init__(self, graph: Graph, policy: Policy, last_depth: int, n_jobs: int | None) -> None:
        self._topology = topology = topology_of(graph)
        self._policy, self._last_depth, self._n_jobs = policy, last_depth, parallel.checked(n_jobs)
        if topology.travels_by_path and topology.num_arcs > parallel.GRAIN.get():
            self._meets_team()
        if not (self._team and self._team.remote):
            self._edges = topology.edges(indexed=False)

    def close(self) -> None:
        if self._remote:
            self._remote.close()

    def step(self, state: SearchState) -> Costed[SearchState]:
        """One large level on many workers, or as many levels as one compiled call runs."""
        before = state.parents
        parents, (counts, tally, cost) = write_once.edit(before, self._levels, counts_of(state))
        after = after_levels(state, parents, counts, tally)
        return Costed(after, cost + charging.copying(before, parents))

    def _levels(self, draft: Buffer, counts: Counts) -> tuple[int, _Ran]:
        """The first of three ways that applies."""
        space = workspace_in(draft)
        if not (ran := self._chains(counts, space, draft.marked)):
            counts, tally, cost, wanted = self._many_levels(counts, space, draft.marked)
            while tally is None and (self._indexes_now(counts) or self._meets_team() or wanted):
                self._calls = wanted
                counts, tally, cost, wanted = self._many_levels(counts, space, counts.visited)
            self._calls = wanted
            ran = self._large_level(counts, space) if tally is None else (counts, tally, cost)
        draft.marked = ran[0].visited
        return draft.marked, ran

    def _chains(self, counts: Counts, space: _Fields, marked: int) -> _Ran | None:
        # Only a deep search has reason to compile the kernel for chains.
        deep = counts.depth >= parallel.GRAIN.get() // 64
        if not (deep and self._edges and marked == counts.summed == counts.visited):
            return None
        limits = self._policy, self._last_depth
        ran = chain_levels(Edges(*self._edges), Workspace(*space), counts, *limits)
        return ran and self._priced(*ran)

    def _many_levels(
        self, counts: Counts, space: _Fields, marked: int
    ) -> tuple[Counts, Tally | None, Cost, bool]:
        """Even if none comes next, this brings the counts and the bitmap up to date."""
        edges, last_depth = self._edges, self._last_depth
        if edges is None:  # and then that is all it can do
            edges, last_depth = self._stand_in(counts), counts.depth
        if self._calls:
            self._meets_team()
        team = self._team
        alone = team is not None and (team.remote or team.count == 1)
        partner = UNWANTED if alone else CALLED if self._calls else UNCALLED
        only_small = team is None or team.remote or team.count > 2
        limits = marked, last_depth, parallel.GRAIN.get(), only_small
        return many_levels(edges, space, counts, self._policy, limits, partner)

    def _meets_team(self) -> bool:
        """Look up the workers, if that is not done. More threads than cores would only wait."""
        if self._team is not None:
            return False
        count, remote = parallel.workers(self._n_jobs)
        self._team = parallel.Workers(
            count if remote else min(count, parallel.usable_cores()), remote
        )
        return True

    def _indexes_now(self, counts: Counts) -> bool:
        """Take the scan index, if the next level is the first to need it."""
        if self._edges is None or Edges(*self._edges).heads.size:
            return False
        topology = self._topology
        if needed := goes_bottom_up(self._policy, counts, topology.num_vertices, topology.num_arcs):
            with parallel.configured(self._n_jobs):
                self._edges = topology.edges()
        return needed

    def _priced(self, counts: Counts, row: Row) -> _Ran:
        vertices = self._topology.num_vertices
        return counts, Tally(np.array([row]), vertices), Cost(*charge_of(row, vertices))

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

    def _large_level(self, counts: Counts, fields: _Fields) -> _Ran:
        topology, policy, space = self._topology, self._policy, Workspace(*fields)
        bottom_up = goes_bottom_up(policy, counts, topology.num_vertices, topology.num_arcs)
        team = self._team
        assert team
        if team.remote:
            level = self._on(team).level(bottom_up, counts, space)
        else:
            expand = bottom_up_level if bottom_up else top_down_level
            level = expand(Edges(*topology.edges(indexed=bottom_up)), counts, team.count, space)
        switching = policy.mode == SWITCHING
        return self._priced(*accounted(counts, switching, topology.num_vertices, bottom_up, level))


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
