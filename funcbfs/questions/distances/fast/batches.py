"""Searches from many sources, each in the way that suits it. `schedule.stages` defines it.

Which way a source goes depends on the graph and the sources alone, so neither values nor costs
depend on the workers.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.checks import Array, require_memory
from funcbfs.cost import FREE, Costed, beside, each
from funcbfs.graph import Graph, topology_of
from funcbfs.graph.topology import Topology, release
from funcbfs.questions.distances.fast.alone import search_alone, search_by_hybrid
from funcbfs.questions.distances.fast.answers import Answer, Matrix
from funcbfs.questions.distances.fast.lanes import BYTES_A_VERTEX, Trial, search_together
from funcbfs.questions.distances.fast.nearby import nearby_order
from funcbfs.questions.distances.fast.scouts import ScoutReport, scout
from funcbfs.questions.distances.kernels.lanes import LANES
from funcbfs.questions.distances.kernels.queue import Allowance
from funcbfs.run.tasks import Checkpoint, Stages

SHORT = 128  # edges; a search that reads no more is over before a batch could help it
FEWEST_LANES = 24  # fewer searches are quicker one at a time
LAST_TRIAL = Trial(depth=24, sharing=2)  # below this, lanes are slower than a queue
CROWD = 16  # sources must reach the same vertices, to repay grouping them into batches

_SUDDEN = 8  # a level is sudden if it holds one in this many of the vertices found so far
_MOST_SCOUTS = 5
_ARCS_A_START = 50_000  # a queue reads this many in the time that hybrid takes to start and end
_TASKS_A_WORKER = 16  # of single searches, so that workers end together
_CELLS_A_TASK = 1 << 22
_WORK_TO_RELEASE = 64  # for each vertex: a job this long can afford to make its scratch anew
_SMALL = 1 << 16  # vertices, whose scratch is too little to be worth freeing

Search = Callable[..., Costed[Array]]


def from_the_targets(sources: int, targets: int) -> bool:
    """Whether to search backward. With about as many of each, the caller's choice stands."""
    return 2 * targets <= sources


def first_trial(lanes: int) -> Trial:
    """For a batch that could be made of closer sources, and so is held to more, and sooner."""
    return Trial(6, max(lanes // 32, LAST_TRIAL.sharing))


def worth_a_whole_search(vertices: int, arcs: int) -> Allowance:
    """Past this, a search can afford hybrid's start, and its passes over every vertex.

    Only sudden growth counts, since hybrid gains nothing on a long run of narrow levels.
    """
    return Allowance(arcs if arcs <= _ARCS_A_START else 1024 + vertices // 64, _SUDDEN)


def too_few_for_lanes(sources: int, vertices: int) -> int:
    """How many are left over for single searches. A graph that fits in a batch has none."""
    return sources % LANES if sources % LANES < FEWEST_LANES and vertices > LANES else 0


def scouting_limit(arcs: int) -> int:
    """In edges. On a connected graph the scouts give up, having cost a fraction of one search."""
    return arcs // 8


def scouts_among(sources: int, arcs: int) -> range:
    """Their places: evenly spread, and one to a batch at most."""
    if sources < FEWEST_LANES or scouting_limit(arcs) <= SHORT:
        return range(0)
    return range(0, sources, max(LANES, -(-sources // _MOST_SCOUTS)))


def _has_company(seen: ScoutReport) -> bool:
    """Searches of more levels meet on fewer of them, and so it takes more to share."""
    return seen.sources >= min(max(seen.levels, CROWD), 4 * CROWD)


def enough_if_apart(reports: list[ScoutReport | None]) -> int:
    """If most scouts had little company, the edges that searches like theirs need. Or else 0."""
    edges = [seen.edges for seen in reports if seen and not _has_company(seen)]
    return 4 * max(edges) if 2 * len(edges) > len(reports) else 0


def are_scattered(reports: list[ScoutReport | None]) -> bool:
    """Whether most scouts had company, but too little in their batch for it to pass its trial."""
    least = first_trial(LANES).sharing
    scattered = [s for s in reports if s and _has_company(s) and s.in_its_batch < least]
    return 2 * len(scattered) > len(reports)


def search_each(
    graph: Graph, sources: Array, answer: Answer, last_depth: int, n_jobs: int | None
) -> Costed[Array]:
    """A table with a row for each of `sources`. Each stage passes on the rows that it left open."""
    topology, vertices = topology_of(graph), graph.num_vertices
    with Stages(graph, parallel.workers(n_jobs)) as stages:
        job = _Job(stages, topology, sources, answer, last_depth)
        rows = np.arange(len(sources), dtype=np.int32)
        if len(rows) >= FEWEST_LANES and vertices > LANES:
            rows = job.alone("starting", rows, Allowance(SHORT))
        reports = job.scout(rows)
        if most_edges := enough_if_apart(reports):
            rows = job.alone("searching apart", rows, Allowance(most_edges))
        cut = len(rows) - too_few_for_lanes(len(rows), vertices)
        rows, few = rows[:cut], rows[cut:]
        if len(rows) > LANES and not are_scattered(reports):
            rows = job.together("searching", rows, first_trial)
        if len(rows) > LANES:
            rows = job.nearby_first(rows)
        rows = job.together("searching in batches", rows, lambda _: LAST_TRIAL)
        most = worth_a_whole_search(vertices, topology.num_arcs)
        rows = job.alone("searching one by one", np.concatenate([rows, few]), most)
        job.by_hybrid("finishing", rows)
    if _SMALL < vertices < job.cost.work // _WORK_TO_RELEASE:
        release(topology)
    return Costed(job.table, job.cost)


class _Job:
    """The table so far, and what it has cost."""

    def __init__(
        self, stages: Stages, topology: Topology, sources: Array, answer: Answer, last_depth: int
    ) -> None:
        self._stages, self._team, self._topology = stages, stages.team, topology
        self._sources, self._answer, self._last_depth = sources, answer, last_depth
        self.table, self.cost = answer.table(len(sources)), FREE

    def alone(self, stage: str, rows: Array, most: Allowance) -> Array:
        edges = most.edges if most == Allowance(most.edges) else self._topology.num_arcs
        parts = [(part, most) for part in self._shared_out(rows, edges)]
        return self._run(stage, search_alone, parts, len(rows))

    def by_hybrid(self, stage: str, rows: Array) -> None:
        targets = self._answer.targets if isinstance(self._answer, Matrix) else None
        parts = [
            (part, targets) for part in self._shared_out(rows, 4 * self._topology.num_vertices)
        ]
        self._run(stage, search_by_hybrid, parts, len(rows))

    def _shared_out(self, rows: Array, edges: int) -> list[Array]:
        """Tasks of single searches, each about as long as `edges`. No cost depends on them."""
        tasks = min(
            len(rows) * edges // (parallel.GRAIN.get() + 1), _TASKS_A_WORKER * self._team.count
        )
        size = min(-(-len(rows) // max(tasks, 1)), _CELLS_A_TASK // (self.table.shape[1] + 1))
        if self._team.remote and edges > SHORT:  # whose progress shows only between tasks
            size = min(size, LANES)
        return _cut(rows, max(size, 1))

    def together(self, stage: str, rows: Array, trial: Callable[[int], Trial]) -> Array:
        batches = _cut(rows, LANES)
        if at_once := 0 if self._team.remote else min(self._team.count, len(batches)):
            needed = at_once * BYTES_A_VERTEX * self._topology.num_vertices
            require_memory(needed, f"searching on {at_once} threads")
        parts = [(batch, trial(len(batch))) for batch in batches]
        return self._run(stage, search_together, parts, len(batches))

    def scout(self, rows: Array) -> list[ScoutReport | None]:
        if not (places := scouts_among(len(rows), self._topology.num_arcs)):
            return []
        call = self._sources[rows], places, self._last_depth
        ((_, run),) = self._stages.run("scouting", _scout, [call], [len(places)])
        self.cost += run.cost
        return list(run.value)

    def nearby_first(self, rows: Array) -> Array:
        call = self._sources[rows], self._last_depth
        ((_, order),) = self._stages.run("grouping", _order, [call], [len(rows)])
        self.cost += order.cost
        ordered: Array = rows[order.value]
        return ordered

    def _run(self, stage: str, search: Search, parts: list[tuple[Array, Any]], forks: int) -> Array:
        """The rows that `search` left open, in the order of `parts`."""
        if not parts:
            return np.empty(0, np.int32)
        job, remote = (search, self._answer, self._last_depth), self._team.remote
        calls = [
            (*job, self._sources[rows], None if remote else (self.table, rows), limit)
            for rows, limit in parts
        ]
        left, costs = [rows for rows, _ in parts], []
        for at, outcome in self._stages.run(stage, _task, calls, list(map(len, left))):
            finished, filled = outcome.value
            if remote:
                self.table[left[at][finished]] = filled
            left[at] = left[at][~finished]
            costs.append(outcome.cost)
        self.cost += each(forks) + beside(costs)
        return np.concatenate(left)


def _cut(rows: Array, size: int) -> list[Array]:
    return [rows[low : low + size] for low in range(0, len(rows), size)]


def _task(
    graph: Graph,
    checkpoint: Checkpoint,
    search: Search,
    answer: Answer,
    last_depth: int,
    sources: Array,
    place: tuple[Array, Array] | None,
    limit: Any,
) -> Costed[tuple[Array, Array | None]]:
    """Which sources it finished, and their rows unless it had a `place` in the caller's table."""
    topology = topology_of(graph)
    table, rows = place or (answer.table(len(sources)), np.arange(len(sources), dtype=np.int32))
    with answer.records(topology, table) as records:
        run = search(topology, np.array(sources), records, rows, last_depth, checkpoint, limit)
    return Costed((run.value, None if place else table[run.value]), run.cost)


def _scout(
    graph: Graph, _: Checkpoint, sources: Array, places: range, last_depth: int
) -> Costed[Any]:
    topology = topology_of(graph)
    return scout(topology, sources, places, LANES, last_depth, scouting_limit(topology.num_arcs))


def _order(graph: Graph, checkpoint: Checkpoint, sources: Array, last_depth: int) -> Costed[Array]:
    return nearby_order(topology_of(graph), np.array(sources), LANES, last_depth, checkpoint)
