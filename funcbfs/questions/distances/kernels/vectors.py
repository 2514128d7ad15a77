"""A row of four words as one value: a bit for each of 256 lanes."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from funcbfs.checks import Array
from funcbfs.jit.machine import I64, Emitter, instruction
from funcbfs.jit.simd import Vector

WORDS = 4

_vector = Vector(I64, WORDS)
_LOW_BITS = 0x0101010101010101


def _any_bit(e: Emitter) -> Any:
    whole = ir.IntType(64 * WORDS)
    return e.builder.icmp_unsigned("!=", e.builder.bitcast(e.args[0], whole), whole(0))


def _add_bits(e: Emitter) -> Any:
    build, places = e.builder, _vector.repeated(e, e.value(2))
    bits = build.and_(build.lshr(e.args[1], places), _vector.filled(_LOW_BITS))
    return build.add(e.args[0], bits)


@instruction(_vector, lambda e: e.builder.load(_vector.row(e), align=8))
def load(rows: Array, row: Any) -> Any:
    return rows[row].copy()


@instruction(types.none, lambda e: e.builder.store(e.args[2], _vector.row(e), align=8))
def store(rows: Array, row: Any, vector: Any) -> None:
    rows[row] = vector


@instruction(_vector, lambda e: e.builder.or_(*e.args))
def union(left: Any, right: Any) -> Any:
    return left | right


@instruction(_vector, lambda e: e.builder.and_(e.args[0], e.builder.not_(e.args[1])))
def without(left: Any, right: Any) -> Any:
    return left & ~right


@instruction(types.boolean, _any_bit)
def any_bit(vector: Any) -> bool:
    return bool(vector.any())


@instruction(_vector, _add_bits)
def add_bits(counters: Any, vector: Any, place: Any) -> Any:
    """Add to each byte of `counters` the bit at `place` in that byte of `vector`."""
    return counters + (vector >> np.uint64(place) & np.uint64(_LOW_BITS))
