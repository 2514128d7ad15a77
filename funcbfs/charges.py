"""What each primitive and each fused step is charged, as (work, span). See docs/costs.md.

These are plain functions of counts. Kernels compile the same ones to total many levels at once.
"""

from numba.extending import overload

from funcbfs.kernels.bits import words_for
from funcbfs.kernels.jit import helper
from funcbfs.kernels.machine import leading_zeros

Charge = tuple[int, int]

TOP_DOWN_PHASES = ("tag", "flatten", "filter", "inject", "winners")
BOTTOM_UP_PHASES = ("unvisited", "scan", "inject")
QUEUE_PHASES = ("queue",)

# Fetch the neighbour, look it up and test it: what tag, get and filter charge an edge top-down.
PROBE = 3


def bit_length(count: int) -> int:
    return count.bit_length()


@overload(bit_length, jit_options={"forceinline": True})
def _compiled_bit_length(count):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
    def in_one_instruction(count):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        return 64 - leading_zeros(count)

    return in_one_instruction


@helper
def each(count: int) -> Charge:
    """One operation on each of `count` items, at the leaves of a balanced tree of forks."""
    return count, (1 + bit_length(count - 1) if count else 0)


@helper
def then(first: Charge, second: Charge) -> Charge:
    return first[0] + second[0], first[1] + second[1]


def sort(count: int) -> Charge:
    """A merge sort: one parallel pass over the items for each halving."""
    work, span = each(count)
    passes = max(span - 1, 1)
    return work * passes, span * passes


def look_ups(count: int, history: int) -> Charge:
    """What `count` parallel reads of an old version add: a search of the history each."""
    steps = bit_length(history) if count else 0
    return count * steps, steps


@helper
def top_down(frontier: int, edges: int, candidates: int) -> tuple[Charge, ...]:
    """Blelloch's step by phase. `candidates` counts the edges that lead to unvisited vertices."""
    return (
        then(each(frontier), each(edges)),
        each(frontier + edges),
        then(each(edges), each(edges)),
        each(candidates),
        then(each(candidates), each(candidates)),
    )


@helper
def bottom_up(vertices: int, edges: int, longest: int, discovered: int) -> tuple[Charge, ...]:
    """The bottom-up step by phase. A scan stops early only by running in order, so the
    `longest` one is on the critical path."""
    scans = min(vertices, edges - longest + 1)  # at most, since each makes a probe
    forks = bit_length(scans - 1)
    return each(words_for(vertices)), (PROBE * edges, forks + PROBE * longest), each(discovered)


@helper
def queue(frontier: int, edges: int, discovered: int) -> Charge:
    """Dequeue, probe and enqueue, one after another."""
    steps = frontier + PROBE * edges + discovered
    return steps, steps
