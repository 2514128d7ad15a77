"""Numbering sparse integer ids through a hash table."""

from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.jit import kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, u64


def _code_ids_in_numpy(ids: Array, _: Any, __: Array, distinct: Array, codes: Array) -> int:
    found, codes[:] = np.unique(ids, return_inverse=True)
    distinct[: len(found)] = found
    return len(found)


@stand_in(lambda ids, *_: 1e-7 * len(ids), _code_ids_in_numpy)
@kernel
def code_ids(ids: Array, key: Any, slots: Array, distinct: Array, codes: Array) -> int:
    """Count and list the `distinct` ids, and give each id's place among them as its code.

    `slots` is a hash table of zeros, more than there are ids and at most 2**32. The `key` is
    random, so that no file can make its ids collide.
    """
    count, size, half = 0, u64(len(slots)), u64(32)
    for at in range(u64(len(ids))):
        mixed = ids[at] * key
        slot = ((mixed ^ mixed >> half) * key >> half) * size >> half
        while slots[slot] and distinct[u64(slots[slot] - 1)] != ids[at]:
            slot = slot + ONE if slot + ONE < size else ZERO
        if not slots[slot]:
            distinct[count] = ids[at]
            count += 1
            slots[slot] = count
        codes[at] = slots[slot] - 1
    return count
