"""Many small reads of one file, made by the system's `pread` without Python's lock."""

from __future__ import annotations

import os
import sys
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils

from funcbfs import parallel
from funcbfs.checks import Array
from funcbfs.jit import kernel, stand_in
from funcbfs.jit.machine import I64, Emitter, instruction

_USABLE = hasattr(os, "preadv") and sys.maxsize > 2**32
_ITEMS_A_READ = 256  # that take as long as one call of the system
_FEWEST = 16  # reads, which are worth a kernel's call


def _pread(e: Emitter) -> Any:
    into = e.builder.bitcast(e.address(1, I64(0)), cgutils.voidptr_t)
    return e.call("pread", I64, e.value(0, types.int32), into, e.value(2), e.value(3))


@instruction(types.int64, _pread)
def pread(descriptor: int, into: Array, count: int, position: int) -> int:
    return os.preadv(descriptor, [into[:count].data], position)


@stand_in(lambda _, __, pieces, *___: 1e-5 * len(pieces))
@kernel
def _read_pieces(descriptor: int, memory: Array, pieces: Array, low: int, high: int) -> bool:
    for at in range(low, high):
        position, place, count = pieces[at, 0], pieces[at, 1], pieces[at, 2]
        if pread(descriptor, memory[place:], count, position) != count:
            return False
    return True


def read_scattered(descriptor: int, start: int, pieces: Array, out: Array) -> bool:
    """Each piece is an item's place in the file from byte `start`, its place in `out`, and a count.

    False if they are left to the caller: there are few, or one failed and needs its error told.
    """
    if not _USABLE or len(pieces) < _FEWEST:
        return False
    shares = len(parallel.cuts(_ITEMS_A_READ * len(pieces) + int(pieces[:, 2].sum()) // 8)) - 1
    shared = descriptor, out.view(np.uint8), pieces * out.itemsize + [start, 0, 0]
    cuts = [len(pieces) * share // shares for share in range(shares + 1)]
    return all(parallel.over_ranges(_read_pieces, shared, cuts))
