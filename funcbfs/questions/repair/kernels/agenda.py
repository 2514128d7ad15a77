"""What is due on the levels of a repair: two lists of arcs for each, and a heap of those levels."""

from typing import Any, NamedTuple

from funcbfs.checks import Array
from funcbfs.jit import helper
from funcbfs.jit.bits import i64, u64

OFFERS, ORPHANS = range(2)
CHILD, PARENT, NEXT = range(3)
FILED, WAITING = range(2)


class Agenda(NamedTuple):
    newest: Array  # by level and kind, the row of `arcs` where a list begins, or 0
    arcs: Array  # from row 1 on
    heap: Array
    counts: Array  # of the arcs that were filed, and of the levels that wait


@helper
def file(agenda: Agenda, level: Any, kind: int, child: Any, parent: Any) -> None:
    newest, arcs, heap, counts = agenda
    level = u64(level)
    if not newest[level, OFFERS] | newest[level, ORPHANS]:
        place, counts[WAITING] = counts[WAITING], counts[WAITING] + 1
        while place and heap[place - 1 >> 1] > level:
            heap[place], place = heap[place - 1 >> 1], place - 1 >> 1
        heap[place] = level
    counts[FILED] += 1
    row = u64(counts[FILED])
    arcs[row, CHILD], arcs[row, PARENT], arcs[row, NEXT] = child, parent, newest[level, kind]
    newest[level, kind] = row


@helper
def take_first(agenda: Agenda) -> tuple[int, Any, Any]:
    """The highest level that waits, and where its offers and its orphans begin."""
    newest, _, heap, counts = agenda
    counts[WAITING] -= 1
    level, size, place = i64(heap[0]), counts[WAITING], 0
    while 2 * place + 1 < size:
        below = 2 * place + 1
        below += i64(below + 1 < size and heap[below + 1] < heap[below])
        if heap[size] <= heap[below]:
            break
        heap[place], place = heap[below], below
    heap[place] = heap[size]
    offers, orphans = newest[level, OFFERS], newest[level, ORPHANS]
    newest[level, OFFERS] = newest[level, ORPHANS] = 0
    return level, offers, orphans


@helper
def clear(agenda: Agenda) -> None:
    newest, _, heap, counts = agenda
    for place in range(counts[WAITING]):
        newest[heap[place], OFFERS] = newest[heap[place], ORPHANS] = 0
    counts[FILED] = counts[WAITING] = 0
