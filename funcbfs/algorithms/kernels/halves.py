"""A level as a few jobs, each in two halves that can run at once without a lock.

Top-down, a *pivot* cuts the vertices in two, and each half writes only the parents on its own side.
It mails its other offers across. What a half discovers is its part of the next frontier, so the
rows that it will read are already in its core's cache. The lower half lists its discoveries after
the frontier, and the upper one from the far end of `order`, until their number is known.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from funcbfs.algorithms.kernels.bottom_up import scan_blocks
from funcbfs.algorithms.kernels.top_down import BATCH, HALF, ascend, fresh_offers, inject, settle
from funcbfs.checks import Array
from funcbfs.jit import helper, subroutine
from funcbfs.jit.bits import ONE, ZERO, i64, u64
from funcbfs.jit.machine import smaller
from funcbfs.jit.signals import peek, send, wait
from funcbfs.run.frontier import Edges, Workspace

SORT, OFFER, ACCEPT, SETTLE, SCAN, NOTHING = range(1, 7)
LOWER, UPPER = range(2)

# A half's notes. Its part of the frontier is `order[AT:STOP]`, less `SKIP` edges.
AT, SKIP, STOP, PIVOT, END, MAILED, TESTED, WASTED, LONGEST, OUT_EDGES, IN_EDGES = range(11)
HIGH, TOTAL = 11, 12  # where the frontier ends; the sum of the numbers that it discovered
BORDER, NOTES = 24, 40  # where the lower half's discoveries end, in a cache line of its own

_SPINS = 1 << 12

MAILBOX = 1 << 17  # offers, of which only the pages that are used take memory


class Halves(NamedTuple):
    """Scratch, with a row for each half but for the `cursors` that they share."""

    notes: Array
    batches: Array
    mail: Array
    pending: Array
    cursors: Array


@subroutine
def do_half(job: int, half: int, edges: Edges, space: Workspace, halves: Halves) -> None:
    mine, way = halves.notes[half], 1 if half == LOWER else -1
    if job == SORT:
        middle = mine[PIVOT] // 64
        first, last = (0, middle) if half == LOWER else (middle, len(space.spare))
        ascend(space, mine[AT], mine[STOP], first, last)
    elif job == OFFER:
        _offer(edges, space, halves.batches[half], halves.mail[half], mine, way)
    elif job in (ACCEPT, SETTLE):
        mail = halves.mail[1 - half][: halves.notes[1 - half, MAILED]]
        mine[END] = _accept(edges, space, mail, halves.batches[half], mine[END], way)
        if job == SETTLE:
            _close_up(space.order, halves.notes, half)
            mine[OUT_EDGES], mine[IN_EDGES] = settle(edges, space, mine[AT], mine[STOP])
            mine[TOTAL] = total_of(space.order, mine[AT], mine[STOP])
    elif job == SCAN:
        scans = scan_blocks(edges, space, edges.longer[ZERO], halves.cursors, halves.pending[half])
        mine[TESTED], mine[WASTED], mine[LONGEST] = scans


@helper
def _close_up(order: Array, notes: Array, half: int) -> None:
    """Move the upper half's discoveries down to the lower's, and make them each one's part."""
    mine, looks = notes[half], 0
    if half == LOWER:
        mine[AT], mine[STOP] = mine[HIGH], mine[END]
        send(notes[UPPER], BORDER, mine[END])
        return
    while not peek(mine, BORDER):
        looks = wait(looks, _SPINS)
    mine[AT], mine[STOP], mine[BORDER] = mine[BORDER], mine[BORDER] + len(order) - mine[END], 0
    for step in range(u64(len(order) - mine[END])):
        order[u64(mine[AT]) + step] = order[u64(mine[END]) + step]


@helper
def total_of(order: Array, low: int, high: int) -> int:
    total = ZERO
    for position in range(u64(low), u64(high)):
        total += u64(order[position])
    return int(i64(total))


@helper
def _offer(edges: Edges, space: Workspace, batch: Array, mail: Array, mine: Any, way: int) -> None:
    """One round: as many batches as are sure to fit in the mail, so both halves take as long."""
    at, skip, stop, end = u64(mine[AT]), u64(mine[SKIP]), u64(mine[STOP]), mine[END]
    pivot, upper, mailed, tested = u64(mine[PIVOT]) << HALF, u64(way < 0), ZERO, ZERO
    for _ in range(len(mail) // len(batch)):
        if at == stop:
            break
        kept, at, skip = fresh_offers(edges, space, batch, at, skip, stop)
        own = ZERO
        for position in range(kept):
            batch[own] = mail[mailed] = offer = batch[position]
            foreign = u64(offer >= pivot) ^ upper
            own, mailed = own + (foreign ^ ONE), mailed + foreign
        tested, end = tested + kept, inject(edges, space, batch, own, end, way)
    mine[AT], mine[SKIP], mine[END], mine[MAILED] = at, skip, end, mailed
    mine[TESTED] += i64(tested)


@helper
def _accept(edges: Edges, space: Workspace, mail: Array, batch: Array, end: int, way: int) -> int:
    """Through a copy, since writing to the mail would take its cache lines from the sender."""
    for low in range(ZERO, u64(len(mail)), u64(BATCH)):
        count = smaller(u64(len(mail)) - low, BATCH)
        for position in range(count):
            batch[position] = mail[low + position]
        end = inject(edges, space, batch, count, end, way)
    return end
