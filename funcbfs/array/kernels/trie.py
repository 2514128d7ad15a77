"""Persistent maps from keys to integers, as tries in one array that is only ever appended to.

A *link* is 0 for nothing, the place of a node, or minus the place of a leaf. A node is eight links,
one for each value of a key's next three bits, highest first. A leaf is a key and its value, and
hangs as high as it can. A write copies the nodes on its way and shares all the others, so every
earlier root still leads to the map that it did. A key without a leaf has the value 0.
"""

from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ZERO, i64, u64
from funcbfs.jit.hashing import scramble
from funcbfs.jit.machine import larger, smaller

BITS, FAN = 3, 8
LEVELS = 21  # at most, for keys of 63 bits
USED, NEW_ROOT, RESERVED = range(3)  # the array's first cells
KEY, VALUE = range(2)  # the columns of a table of entries

# Fixed, since where a long stream of edits is folded must be the same in every process.
_MIXER = u64(0x9E3779B97F4A7C15), u64(0xD1342543DE82EF95), u64(0xAF251AF3B0F025B5)


class Trie(NamedTuple):
    cells: Array
    root: int
    top: int  # the lowest bit of a key's first digit


def new_stack() -> Array:
    return np.empty((FAN * LEVELS, 4), np.int64)


@helper
def mark_of(key: Any) -> Any:
    """What a value of 1 at `key` adds to a map's fingerprint."""
    return scramble(key >> 32, key & 0xFFFFFFFF, _MIXER)


@helper
def look_up(trie: Trie, key: Any) -> Any:
    cells, link, shift = trie
    while link > 0:
        link, shift = cells[u64(link + (key >> shift & FAN - 1))], shift - BITS
    return cells[u64(VALUE - link)] if link < 0 and cells[u64(-link)] == key else 0


@helper
def may_hold(trie: Trie, low: Any, last: Any) -> bool:
    """False only if no key from `low` to `last` has a leaf. It is as quick as one look-up."""
    cells, link, shift = trie
    while link > 0 and low >> shift == last >> shift:
        link, shift = cells[u64(link + (low >> shift & FAN - 1))], shift - BITS
    return link > 0 or (link < 0 and low <= cells[u64(-link)] <= last)


@stand_in(lambda _, entries, __: 3e-5 * len(entries))
@kernel
def write(fields: Any, entries: Array, adding: bool) -> tuple[int, int, int, int, int, Any]:
    """Set each key to its value, or add the value to it, for as long as the array has room.

    Returns the new root, how many entries were done, and the changes in the number of leaves, the
    number of values that are not 0, the sum of the values, and the fingerprint.
    """
    cells, cells[NEW_ROOT], top = fields
    ours = used = cells[USED]  # no other root leads to cells from here on, so they may be changed
    done = leaves = nonzero = total = 0
    fingerprint = ZERO
    while done < len(entries) and used + FAN * LEVELS + 2 <= len(cells):
        key = entries[done, KEY]
        old = look_up(Trie(cells, cells[NEW_ROOT], top), key)
        new, done = entries[done, VALUE] + (old if adding else 0), done + 1
        if new == old:
            continue
        slot, shift, link = NEW_ROOT, top, cells[NEW_ROOT]
        while link > 0 or (link < 0 and cells[-link] != key):
            if link < ours:  # a shared node is copied, and another key's leaf moves down
                for digit in range(FAN):
                    cells[u64(used + digit)] = cells[u64(link + digit)] if link > 0 else 0
                if link < 0:
                    cells[used + (cells[-link] >> shift & FAN - 1)] = link
                cells[slot], link, used = used, used, used + FAN
            slot, shift = link + (key >> shift & FAN - 1), shift - BITS
            link = cells[slot]
        if -link < ours:
            cells[slot], cells[used], used = -used, key, used + 2
        cells[VALUE - cells[slot]] = new
        leaves, nonzero = leaves + i64(link == 0), nonzero + i64(old == 0) - i64(new == 0)
        total, fingerprint = total + new - old, fingerprint + u64(new - old) * mark_of(key)
    cells[USED] = used
    return cells[NEW_ROOT], done, leaves, nonzero, total, fingerprint


@stand_in(lambda *args: 3e-5 * len(args[-1]))
@kernel
def changes(fields: Any, before: int, low: int, last: int, stack: Array, found: Array) -> int:
    """List the keys from `low` to `last` whose values differ from those under the root `before`.

    `found` gets each, ascending, with what was added to it. Returns how many, or -1 if they do not
    fit. What the two maps share is never entered.
    """
    (cells, root, top), count, waiting = fields, 0, 1
    stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3] = before, root, 0, top
    while waiting:
        waiting -= 1
        old, new = stack[waiting, 0], stack[waiting, 1]
        prefix, shift = stack[waiting, 2], stack[waiting, 3]
        if old > 0 or new > 0 or (old < 0 and new < 0 and cells[-old] != cells[-new]):
            first = larger(low - prefix >> shift, 0)
            for digit in range(smaller(last - prefix >> shift, FAN - 1), first - 1, -1):
                was, now = _child(cells, old, digit, shift), _child(cells, new, digit, shift)
                stack[waiting, 0], stack[waiting, 1] = was, now
                stack[waiting, 2], stack[waiting, 3] = prefix + (digit << shift), shift - BITS
                waiting += i64(was != now)
        elif old != new:
            key = cells[-smaller(old, new)]
            change = (cells[VALUE - new] if new else 0) - (cells[VALUE - old] if old else 0)
            if change and low <= key <= last:
                if count == len(found):
                    return -1
                found[count, KEY], found[count, VALUE], count = key, change, count + 1
    return count


@helper
def _child(cells: Array, link: Any, digit: Any, shift: Any) -> Any:
    """A leaf is its own only child."""
    if link > 0:
        return cells[u64(link + digit)]
    return link if link < 0 and cells[u64(-link)] >> shift & FAN - 1 == digit else 0


@stand_in(lambda cells, *_: 2e-6 * len(cells))
@kernel
def collect(cells: Array, roots: Array, moved: Array, slots: Array, out: Array) -> None:
    """Copy what `roots` lead to into `out`, sharing what they shared, and update them.

    `moved` comes as zeros, and gets the new link of each place. `slots` is a stack.
    """
    used = RESERVED
    for position in range(len(roots)):
        out[NEW_ROOT], slots[0], waiting = roots[position], NEW_ROOT, 1
        while waiting:
            waiting -= 1
            slot = slots[waiting]
            link = out[slot]
            place = link if link > 0 else -link
            if link and not moved[place]:
                moved[place] = used if link > 0 else -used
                for at in range(FAN if link > 0 else 2):
                    out[used], slots[waiting] = cells[place + at], used
                    waiting, used = waiting + i64(link > 0 and out[used] != 0), used + 1
            out[slot] = moved[place]
        roots[position] = out[NEW_ROOT]
    out[USED] = used
