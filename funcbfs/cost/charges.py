"""What the primitives are charged, as (work, span). See docs/costs.md.

These are plain functions of counts. Kernels compile the same ones to total many levels at once.
"""

from funcbfs.jit import helper
from funcbfs.jit.machine import bit_length

Charge = tuple[int, int]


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
def scans(rows: int, probes: int, longest: int) -> Charge:
    """Rows searched side by side. A scan stops early only by running in order, so the `longest`
    is on the critical path."""
    return then(each(rows), (PROBE * probes, PROBE * longest))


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
