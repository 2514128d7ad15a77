"""The schedule of what one search tells of every other vertex's eccentricity.

From Takes and Kosters, "Computing the Eccentricity Distribution of Large Graphs" (2013). Let a
search from s go e levels deep, and let v and s reach each other. Then by the triangle inequality,

    max(d(v, s), e - d(s, v))  <=  the eccentricity of v  <=  d(v, s) + e.

One search serves every component at once, from a source in each. A vertex is *open* while its upper
bound exceeds both its lower bound and the `floor`, below which nobody cares.
"""

import numpy as np

from funcbfs import seq
from funcbfs.array.values import objects
from funcbfs.checks import Array
from funcbfs.cost import Costed, do
from funcbfs.graph import Graph
from funcbfs.questions.distances.schedule.lanes import mark, nothing_seen, push
from funcbfs.questions.eccentricity.fast import Bounds, ByComponent, Picks, Reach
from funcbfs.run.phases import Program
from funcbfs.seq.nested import nested_of


@do
def top_down(graph: Graph, roots: Array) -> Program:
    """A search that picks no parents: one lane, which starts at all of `roots`."""
    seen, found, levels = nothing_seen(graph), seq.Pairs(roots, objects([1] * len(roots))), []
    while len(found):
        seen = yield mark(seen, found)
        levels.append(found.first)
        found = yield push(graph, seen, found)
    depth_of = {vertex: depth for depth, level in enumerate(levels) for vertex in level.tolist()}
    depths = yield seq.tabulate(lambda vertex: depth_of.get(vertex, -1), graph.num_vertices)
    return Reach(depths, np.array([*map(len, levels)]))


@do
def tighten(
    layout: ByComponent, bounds: Bounds, out: Array, back: Array, floor: int, by_pairs: bool
) -> Program:
    """The bounds, given each vertex's distance from its component's source, and back to it.

    For an undirected diameter, a pair with a closed end is known to be within the floor. So
    `by_pairs`, e need only reach the farthest open vertex, as in Crescenzi et al.'s iFUB.
    """
    out, back = (yield seq.get(out, layout.vertices)), (yield seq.get(back, layout.vertices))
    core = yield seq.map(lambda out, back: min(out, back) >= 0, out, back)
    wanted = yield seq.map(lambda d, upper: d * (upper > floor or not by_pairs), out, bounds.upper)
    farthest, reach = (yield _largest(layout, out)), (yield _largest(layout, wanted))
    apart = yield seq.map(lambda e, d, joined: (e - d) * joined, farthest, out, core)
    lower = yield seq.map(max, bounds.lower, back, apart)
    upper = yield seq.map(
        lambda old, e, d, joined: min(old, d + e) if joined else old,
        bounds.upper,
        reach,
        back,
        core,
    )
    return Bounds(lower, upper, core)


@do
def pick(layout: ByComponent, bounds: Bounds, floor: int) -> Program:
    """The next sources. One near the centre lowers upper bounds, and one far out raises lower ones.

    The first has the smallest lower bound, and then the most edges. The second has the largest
    upper bound, and then the largest lower one. Ties go to the first place.
    """
    lower, upper, core = bounds
    places, none = np.arange(len(core)), (-np.inf, 0, 0)
    loose = yield seq.map(lambda low, up, joined: joined and low < up, lower, upper, core)
    waiting = yield seq.map(lambda up, flag: int(flag and up > floor), upper, loose)
    central = yield seq.map(
        lambda flag, low, degree, at: (-low, degree, -at) if flag else none,
        *(loose, lower, layout.degrees, places),
    )
    remote = yield seq.map(
        lambda flag, up, low, at: (up, low, -at) if flag else none, waiting, upper, lower, places
    )
    inner = yield seq.reduce_rows(max, nested_of(central, layout.offsets))
    outer = yield seq.reduce_rows(max, nested_of(remote, layout.offsets))
    members = yield seq.map(int, core)
    sizes = yield seq.reduce_rows(np.add, nested_of(members, layout.offsets))
    counts = yield seq.reduce_rows(np.add, nested_of(waiting, layout.offsets))
    near, far = ([-key[-1] for key in best[counts > 0]] for best in (inner, outer))
    return Picks(np.array(near, np.int64), np.array(far, np.int64), int(sizes @ counts))


def _largest(layout: ByComponent, values: Array) -> Costed[Array]:
    """For each place, the largest value in its component."""
    by_component = seq.reduce_rows(np.maximum, nested_of(values, layout.offsets))
    return by_component.map(lambda most: most.repeat(np.diff(layout.offsets)))
