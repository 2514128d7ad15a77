"""What the fused steps of many searches are charged. See docs/costs.md."""

from funcbfs.cost.charges import Charge, each, offers, scans, then, times, twice
from funcbfs.jit import helper

MARKING = 3  # passes over a level: get the lanes that had seen it, add the new ones, put them back
SETTLING = MARKING + 4  # and then count it by lane, and sum its degrees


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
