"""How far each vertex is from the farthest that it reaches, and the largest of those.

Rounds of searches tighten `bounds`, which settle most vertices unsearched. When rounds stop paying,
the vertices still open are searched in lanes. One program is both the schedule and what runs:
`fused` swaps each of its steps for a compiled one of the same value and cost.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from funcbfs import parallel, progress, seq
from funcbfs.algorithms.hybrid import hybrid_bfs
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, beside, charges, do, each
from funcbfs.graph import Graph, topology_of
from funcbfs.graph.topology import MAX_VERTICES
from funcbfs.questions.components import components
from funcbfs.questions.components.schedule import by_merging
from funcbfs.questions.distances.fast.answers import Sums
from funcbfs.questions.distances.fast.batches import search_each
from funcbfs.questions.distances.schedule.sums import as_sums
from funcbfs.questions.eccentricity import fast as compiled
from funcbfs.questions.eccentricity.fast import Bounds, ByComponent, Reach
from funcbfs.questions.eccentricity.schedule import one_round as defined
from funcbfs.questions.eccentricity.schedule.forest import Forest, sweep
from funcbfs.run.phases import Program
from funcbfs.run.result import level_sizes_of, order_of
from funcbfs.seq.nested import nested_of

RISK = 32  # rounds that settle nothing may cost one part in this many of finishing in lanes
SPARE_ROUNDS = 4  # and so many more, since bounds tend to settle all at once
NARROW = 16  # a narrow search has no level with over one in this many of the vertices it finds

_WIDEST_NARROW = 1 << 14  # nor so many that threads could share them
_STEPS_UPSTREAM = 8


def lanes_a_search(depth: int) -> int:
    """About how many sources lanes finish in the time of one search. They share less with depth."""
    return min(max(1024 // max(depth, 1), 4), 64)


class Steps(NamedTuple):
    """The parts that the program is made of, fused or as defined."""

    fused: bool
    n_jobs: int | None = None

    def components(self, graph: Graph) -> Costed[Array]:
        return components(graph, n_jobs=self.n_jobs) if self.fused else by_merging(graph)

    def depths(self, searches: list[tuple[Graph, Array]], narrow: bool) -> Costed[list[Reach]]:
        """In parallel. If the searches are `narrow`, none would gain by going bottom-up."""
        threads = parallel.workers(self.n_jobs, remote=False).count
        if searches[0][0].num_vertices <= parallel.GRAIN.get() // 4:  # too short to hand over
            threads = 1

        def search(graph: Graph, roots: Array) -> Costed[Reach]:
            if narrow:
                return (compiled.top_down if self.fused else defined.top_down)(graph, roots)
            with progress.listening(lambda *_: None):
                share = max(threads // len(searches), 1)
                result = hybrid_bfs(graph, roots, n_jobs=share, fused=self.fused)
            return Costed(Reach(result.depths, level_sizes_of(result)), result.cost)

        ran = dict(parallel.as_finished(search, searches, threads))
        cost = each(len(ran)) + beside(run.cost for run in ran.values())
        return Costed([ran[at].value for at in range(len(ran))], cost)

    def farthest(self, graph: Graph, sources: Array) -> Costed[Any]:
        """The last column of `distance_stats`, with no labels to look up."""
        if self.fused:
            sums = search_each(graph, sources.astype(np.int32), Sums(), MAX_VERTICES, self.n_jobs)
            return sums.map(lambda table: table[:, -1].astype(np.int32))
        rows = as_sums(graph, sources.tolist(), MAX_VERTICES)
        return rows.map(lambda rows: np.array([row[-1] for row in rows], np.int32))


@do
def every_eccentricity(graph: Graph, steps: Steps) -> Program:
    """The schedule of `eccentricities`, by index."""
    if not graph.num_vertices:
        return np.empty(0, np.int32)
    leaders = yield steps.components(graph)
    if (exact := (yield _of_forest(graph, leaders, steps))) is not None:
        return exact
    layout = yield _by_component(graph, leaders)
    bounds, _ = yield _rounds(graph, layout, steps, only_largest=False)
    rest = yield seq.filter(bounds.lower < bounds.upper, layout.vertices)
    farthest = yield steps.farthest(graph, rest)
    known = yield _by_vertex(layout, bounds.lower)
    return np.asarray((yield seq.inject(known, rest, farthest)))


@do
def _of_forest(graph: Graph, leaders: Array, steps: Steps) -> Program:
    """Every eccentricity, if the graph has no cycle once its directions are forgotten."""
    n, arcs = graph.num_vertices, topology_of(graph).num_arcs
    if arcs >= 2 * n:
        return None
    roots = yield seq.filter(leaders == np.arange(n), leaders)
    if arcs > 2 * (n - len(roots)):
        return None
    both_ways = yield Costed(graph.undirected(), Cost(*charges.sort(2 * arcs * graph.directed)))
    if both_ways.num_edges > n - len(roots):
        return None
    with progress.listening(lambda *_: None):
        tree = yield hybrid_bfs(both_ways, roots, n_jobs=1, fused=steps.fused).costed()
    down = up = np.ones(n, bool)
    if graph.directed:
        tails, heads = graph.edges().T
        down, up = (
            (yield _hanging(tree.parents, heads, tails)),
            (yield _hanging(tree.parents, tails, heads)),
        )
    return (
        yield (compiled.sweep if steps.fused else sweep)(
            Forest(*order_of(tree), tree.parents, down, up)
        )
    )


@do
def _hanging(parents: Array, ends: Array, others: Array) -> Program:
    """For each vertex, whether it is among the `ends` of the arcs whose other end is its parent."""
    children = yield seq.filter((yield seq.get(parents, ends)) == others, ends)
    blank = yield seq.full(len(parents), False)
    return np.asarray((yield seq.inject(blank, children, np.ones(len(children), bool))))


@do
def diameter_range(graph: Graph, steps: Steps, searches: int | None = None) -> Program:
    """The least and the most that the diameter can be. They differ only if `searches` ran out."""
    n, leaders = graph.num_vertices, (yield steps.components(graph))
    if (exact := (yield _of_forest(graph, leaders, steps))) is not None:
        return ((yield seq.reduce(np.maximum, exact)),) * 2
    floor, rest = 0, np.arange(n)
    if n > (searches or 0):
        layout = yield _by_component(graph, leaders)
        bounds, floor = yield _rounds(graph, layout, steps, only_largest=True, searches=searches)
        if graph.directed:
            floor = max(floor, (yield _from_behind(graph, layout, bounds, steps)))
        upper = yield _by_vertex(layout, bounds.upper)
        rest = yield seq.filter(upper > floor, rest)
        if graph.directed:
            upper, rest = yield _upstream(graph, upper, rest, floor)
        if searches is not None:
            sizes = yield _by_vertex(layout, _sizes(layout.offsets))
            if (yield seq.get(sizes, rest).bind(_total)) > searches * n:
                return floor, (yield seq.reduce(np.maximum, upper))
    farthest = yield steps.farthest(graph, rest)
    longest = yield seq.reduce(np.maximum, farthest, floor)
    return longest, longest


@do
def extreme(graph: Graph, steps: Steps, largest: bool, every_one: bool) -> Program:
    """The radius or diameter of a strongly connected graph, and one or all vertices with it."""

    def in_doubt(bounds: Bounds) -> Array:
        lower, upper, _ = bounds
        rivals = upper >= lower.max() if largest else lower < upper.min() + every_one
        return np.asarray(rivals & (lower < upper))

    layout = yield _by_component(graph, (yield steps.components(graph)))
    bounds, _ = yield _rounds(graph, layout, steps, only_largest=False, in_doubt=in_doubt)
    rest = yield seq.filter(in_doubt(bounds), layout.vertices)
    farthest = yield steps.farthest(graph, rest)
    known = np.asarray(
        (yield seq.inject(bounds.lower if largest else bounds.upper, rest, farthest))
    )
    best = yield seq.reduce(np.maximum if largest else np.minimum, known)
    return best, (yield seq.filter(known == best, layout.vertices))


@do
def _rounds(
    graph: Graph,
    layout: ByComponent,
    steps: Steps,
    only_largest: bool,
    searches: int | None = None,
    in_doubt: Callable[[Bounds], Array] | None = None,
) -> Program:
    """The bounds and the floor, once rounds stop paying, or have used up the `searches` given.

    A round earns the lanes' work that it saves, and pays for its searches. Savings carry over only
    so far, and so a run of rounds that settle nothing wastes a small part of the whole.
    `in_doubt` flags the vertices of a connected graph that matter, if not every open one does.
    """
    n, way = graph.num_vertices, compiled if steps.fused else defined
    upper = yield seq.map(lambda size: size - 1, _sizes(layout.offsets), vectorized=True)
    bounds = Bounds(np.zeros(n, np.int32), upper, np.ones(n, bool))
    ways = [graph, graph.reverse()] if graph.directed else [graph]
    picks = yield way.pick(layout, bounds, 0)
    sources, floor, deepest, used, savings, narrow = [picks.inner], 0, 0, 0, np.inf, False
    while picks.open_pairs > n and (savings > 0 if searches is None else used < searches):
        progress.report("bounding", used)
        roots = [layout.vertices[places] for places in sources]
        found = yield steps.depths([(along, some) for some in roots for along in ways], narrow)
        deepest, narrow = max(deepest, *(one.depth for one in found)), all(map(_is_narrow, found))
        floor, by_pairs = deepest * only_largest, only_largest and not graph.directed
        for out, back in zip(found[:: len(ways)], found[len(ways) - 1 :: len(ways)], strict=True):
            bounds = yield way.tighten(layout, bounds, out.depths, back.depths, floor, by_pairs)
        before, picks = picks.open_pairs, (yield way.pick(layout, bounds, floor))
        if in_doubt:
            picks = picks._replace(open_pairs=n * (yield _total(in_doubt(bounds).astype(int))))
        price = 2 * len(ways) * n * lanes_a_search(deepest)
        spare = SPARE_ROUNDS * price
        savings = min(savings + before - picks.open_pairs - price, picks.open_pairs // RISK + spare)
        # In a tree, the ends of a longest path give every lower bound. The first pair of searches
        # finds one end. That settles the other, which would then never be picked.
        across = used == 1 and not only_largest and picks.open_pairs > n
        outer = (yield _far_ends(layout, found[-len(ways)], bounds)) if across else picks.outer
        sources, used = [picks.inner, outer], used + len(sources)
    return bounds, floor


@do
def _far_ends(layout: ByComponent, found: Reach, bounds: Bounds) -> Program:
    """In each core that a search went through, the last place that is farthest from its source."""
    n, depths = len(layout.vertices), (yield seq.get(found.depths, layout.vertices))
    keys = yield seq.map(
        lambda depth, core, place: (depth + 1) * core * np.int64(n) + place,
        *(depths, bounds.core, np.arange(n)),
        vectorized=True,
    )
    best = yield seq.reduce_rows(np.maximum, nested_of(keys, layout.offsets))
    return (yield seq.filter(best >= n, best % n))


def _is_narrow(reach: Reach) -> bool:
    return bool(reach.level_sizes.max() <= min(reach.level_sizes.sum() // NARROW, _WIDEST_NARROW))


@do
def _from_behind(graph: Graph, layout: ByComponent, bounds: Bounds, steps: Steps) -> Program:
    """The eccentricity of the vertex farthest behind a core, where long paths tend to begin."""
    behind = yield seq.map(np.multiply, bounds.lower, ~bounds.core)
    farthest = yield seq.reduce(np.maximum, behind)
    starts = yield seq.filter(behind == farthest, layout.vertices)
    (found,) = yield steps.depths([(graph, starts[:1])], narrow=False)
    return found.depth


@do
def _upstream(graph: Graph, upper: Array, rest: Array, floor: int) -> Program:
    """Bound the `rest` by their out-neighbours: no vertex is more than one step worse than those.

    This needs no way back, and so reaches the vertices outside the cores.
    """
    for _ in range(_STEPS_UPSTREAM):
        rows = yield seq.get(graph.adjacency, rest)
        theirs = yield seq.flatten(rows).bind(lambda heads, upper=upper: seq.get(upper, heads))  # type: ignore[misc]
        worst = yield seq.reduce_rows(np.maximum, nested_of(theirs, rows.offsets), -1)
        better = yield seq.filter(worst + 1 < upper[rest], seq.Pairs(rest, worst + 1))
        if not len(better):
            break
        upper = np.asarray((yield seq.inject(upper, better)))
        rest = yield seq.filter(upper[rest] > floor, rest)
    return upper, rest


@do
def _by_component(graph: Graph, leaders: Array) -> Program:
    order = yield seq.sort(seq.Pairs(leaders, np.arange(len(leaders), dtype=np.int32)))
    starts = yield seq.filter(order.first == order.second, np.arange(len(leaders)))
    leaving, entering = (yield seq.lengths(graph.adjacency)), (yield seq.lengths(graph.incoming))
    degrees = yield seq.get(np.minimum(leaving, entering).astype(np.int32), order.second)
    return ByComponent(order.second, np.append(starts, len(leaders)), degrees)


def _by_vertex(layout: ByComponent, by_place: Array) -> Costed[Array]:
    """An `inject` into an array that has no other version."""
    values = np.empty(len(by_place), np.int32)
    values[layout.vertices] = by_place
    return Costed(values, each(len(values)))


def _sizes(offsets: Array) -> Array:
    """Of each place's component."""
    sizes = np.diff(offsets)
    return sizes.astype(np.int32).repeat(sizes)


def _total(values: Array) -> Costed[int]:
    return seq.reduce(np.add, values)
