"""Sets of indices as bitmaps of 64-bit words.

Kernels index with `u64`, because a signed index costs a wrap-around test on every access. Numba
gives mixed signed and unsigned arithmetic a signed or float type, hence the unsigned constants.
"""

from typing import Any

import numpy as np
from numba import types

from funcbfs.checks import Array
from funcbfs.jit.compiler import helper, kernel
from funcbfs.jit.machine import I64, Emitter, instruction, trailing_zeros

u32: Any = np.uint32
u64: Any = np.uint64
i64: Any = np.int64
ZERO, ONE = u64(0), u64(1)
WORD_SHIFT, WORD_MASK = u64(6), u64(63)


@helper
def words_for(size: int) -> int:
    return (size + 63) // 64


def empty_bitmap(size: int) -> Array:
    return np.zeros(words_for(size), np.uint64)


def _word_and_place(e: Emitter) -> tuple[Any, Any]:
    index = e.value(1)
    return e.checked_address(0, e.builder.lshr(index, I64(6))), e.builder.and_(index, I64(63))


def _bit(e: Emitter) -> Any:
    word, place = _word_and_place(e)
    return e.builder.and_(e.builder.lshr(e.builder.load(word), place), I64(1))


def _set_bit(e: Emitter) -> None:
    word, place = _word_and_place(e)
    e.builder.store(e.builder.or_(e.builder.load(word), e.builder.shl(I64(1), place)), word)


@instruction(types.uint64, _bit)
def bit(bitmap: Array, index: Any) -> Any:
    """1 if `index` is in the set, else 0."""
    return (bitmap[u64(index) >> WORD_SHIFT] >> (u64(index) & WORD_MASK)) & ONE


@instruction(types.none, _set_bit)
def set_bit(bitmap: Array, index: Any) -> None:
    bitmap[u64(index) >> WORD_SHIFT] |= ONE << (u64(index) & WORD_MASK)


@kernel
def set_bits(bitmap: Array, indices: Array) -> None:
    for index in indices:
        set_bit(bitmap, index)


@helper
def list_bits(word: Any, word_index: Any, out: Array, position: Any) -> Any:
    """Append the indices that one word of a bitmap holds to `out`, and return its new end."""
    while word:
        out[position] = (word_index << WORD_SHIFT) + trailing_zeros(word)
        word &= word - ONE
        position += ONE
    return position
