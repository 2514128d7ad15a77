"""What each primitive and each fused step is charged, as (work, span). See docs/costs.md.

These are plain functions of counts. Kernels compile the same ones to total many levels at once.
"""

from funcbfs.kernels.jit import helper
from funcbfs.kernels.machine import bit_length

Charge = tuple[int, int]

TOP_DOWN_PHASES = ("tag", "flatten", "filter", "inject", "winners")
BOTTOM_UP_PHASES = ("unvisited", "scan", "filter", "inject", "winners")
DIRECTION_PHASE = "direction"
QUEUE_PHASES = ("queue",)

# Fetch the neighbour, look it up and test it: what tag, get and filter charge an edge top-down.
PROBE = 3


@helper
def each(count: int) -> Charge:
    """One operation on each of `count` items, at the leaves of a balanced tree of forks."""
    return count, (1 + bit_length(count - 1) if count else 0)


@helper
def then(first: Charge, second: Charge) -> Charge:
    return first[0] + second[0], first[1] + second[1]


@helper
def twice(count: int) -> Charge:
    return then(each(count), each(count))


@helper
def sort(count: int) -> Charge:
    """A merge sort: one parallel pass over the items for each halving."""
    work, span = each(count)
    passes = span - 1 if span > 2 else 1
    return work * passes, span * passes


def look_ups(count: int, among: int) -> Charge:
    """`count` binary searches in parallel: what reading an old version adds, for one."""
    steps = bit_length(among) if count else 0
    return count * steps, steps


@helper
def top_down(frontier: int, edges: int, candidates: int) -> tuple[Charge, ...]:
    """Blelloch's step by phase. `candidates` counts the edges that lead to unvisited vertices."""
    return (
        then(each(frontier), each(edges)),
        each(frontier + edges),
        twice(edges),
        each(candidates),
        twice(candidates),
    )


@helper
def scans(rows: int, probes: int, longest: int) -> Charge:
    """Rows searched side by side. A scan stops early only by running in order, so the `longest`
    is on the critical path."""
    return then(each(rows), (PROBE * probes, PROBE * longest))


@helper
def bottom_up(
    vertices: int, unvisited: int, probes: int, longest: int, discovered: int
) -> tuple[Charge, ...]:
    """The bottom-up step by phase."""
    return (
        twice(vertices),
        then(each(unvisited), scans(unvisited, probes, longest)),
        each(unvisited),
        each(discovered),
        twice(discovered),
    )


@helper
def direction(frontier: int, unweighed: int) -> Charge:
    """Hybrid's two degree sums, each a pass for the lengths and a pass to add them."""
    return then(twice(frontier if unweighed else 0), twice(unweighed))


@helper
def queue(frontier: int, edges: int, discovered: int) -> Charge:
    """Dequeue, probe and enqueue, one after another."""
    steps = frontier + PROBE * edges + discovered
    return steps, steps


@helper
def listing(rows: int, edges: int) -> Charge:
    """Get some rows, and tag and flatten them."""
    return then(then(each(rows), each(edges)), each(rows + edges))


@helper
def offers(frontier: int, edges: int) -> Charge:
    """List a frontier's arcs, look each neighbour up, and filter."""
    return then(listing(frontier, edges), twice(edges))


@helper
def advance(offered: int) -> Charge:
    return then(each(offered), twice(offered))


@helper
def times(count: int, charge: Charge) -> Charge:
    return count * charge[0], count * charge[1]


@helper
def lanes_marked(found: int) -> Charge:
    """Get the lanes that had seen a level's vertices, add the new ones, and put them back."""
    return times(3, each(found))


@helper
def lanes_settled(found: int) -> Charge:
    """Mark a level, count it by lane, and sum its degrees."""
    return then(lanes_marked(found), times(4, each(found)))


@helper
def lanes_push(frontier: int, edges: int) -> Charge:
    """Offer lanes along each edge, drop those that have been there, and unite them by vertex."""
    return then(offers(frontier, edges), twice(edges))


@helper
def lanes_pull(frontier: int, vertices: int, probes: int, longest: int) -> Charge:
    """Unite the frontier's lanes, let every vertex scan for them, and keep those that heard one."""
    return then(then(each(frontier), scans(vertices, probes, longest)), each(vertices))


@helper
def sums_kept(lanes: int, levels: int) -> Charge:
    """Blank each lane's sums, and add each level to them."""
    return times(levels + 1, each(lanes))


@helper
def depths_kept(cells: int, levels: int, visits: int, written: int) -> Charge:
    """Blank the `cells`, list those that the levels' vertices stand for, and write them."""
    listing = then(then(each(levels + visits), each(visits)), each(visits + written))
    return then(then(each(cells), listing), each(written))


@helper
def trees(count: int, height: int) -> Charge:
    """Jump pointers to the roots of a forest, until a jump moves none, and number its trees."""
    jumps = 1 + bit_length(max(height - 1, 0))
    return times(3 * jumps + 5, each(count))
