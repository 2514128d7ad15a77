"""Numbering strings through a hash table, several times as fast as Arrow's own.

Each distinct string has a *record*: a word with its hash above its code, its length, and then its
bytes in whole words, two at least. Most names fit in those two, and so take no branch on their
length, which would often be mispredicted. A slot of the table holds where a record begins, or 0.
"""

from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, i64, u32, u64
from funcbfs.jit.machine import larger, prefetch, smaller

BATCH = 64
FIRST_SLOTS = 256
SLOTS_A_NAME = 3  # at least, before each batch
LEAST_WORDS = 4  # of a record

_WORD, _HALF, _SHORT = u64(8), u64(32), u64(16)
_LEAST = u64(LEAST_WORDS)


def _code_names_in_arrow(text: Any, _: Any, __: Any, firsts: Array, codes: Array) -> int:
    import pyarrow as pa

    offsets, _, data = text
    kind = pa.binary() if offsets.itemsize == 4 else pa.large_binary()
    names = pa.Array.from_buffers(kind, len(codes), [None, *map(pa.py_buffer, (offsets, data))])
    found = names.dictionary_encode()
    codes[:] = np.frombuffer(found.indices.buffers()[1], np.int32, len(codes))
    # Codes are given in order, so each first stands where their running maximum reaches it.
    count = len(found.dictionary)
    firsts[:count] = np.maximum.accumulate(codes).searchsorted(np.arange(count))
    return count


@stand_in(lambda *args: 1e-7 * len(args[-1]), _code_names_in_arrow)
@kernel
def code_names(text: Any, key: Any, table: Any, firsts: Array, codes: Array) -> int:
    """Give equal strings one code, from 0 in order of first mention. Returns how many there are.

    `text` is Arrow's offsets, the eight bytes from each place on, and the bytes. `firsts` gets each
    code's first mention. The `key` is random, so that no file can make its names collide.
    """
    (offsets, words, _), (slots, records, heads) = text, table
    count, end, size = 0, ONE, _emptied(slots, u64(FIRST_SLOTS))
    for batches in range(u64((len(codes) + BATCH - 1) // BATCH)):
        low = batches * u64(BATCH)
        batch = smaller(u64(len(codes)) - low, BATCH)
        if SLOTS_A_NAME * count > i64(size) and size + size <= u64(len(slots)):
            size = _emptied(slots, size + size)
            _refill(slots, size, records, end)
        for k in range(batch):  # in three passes, so that the cache misses of each overlap
            start, stop = u64(offsets[low + k]), u64(offsets[low + k + ONE])
            first = _word_at(words, start, stop)
            second = _word_at(words, smaller(start + _WORD, stop), stop)
            mixed = _mixed(_mixed((stop - start) * key[0], first, key), second, key)
            while start + _SHORT < stop:
                mixed, start = (
                    _mixed(mixed, _word_at(words, start + _SHORT, stop), key),
                    start + _WORD,
                )
            heads[k, 0], heads[k, 1], heads[k, 2] = mixed >> _HALF, first, second
            prefetch(slots, heads[k, 0] * size >> _HALF)
        for k in range(batch):
            prefetch(records, slots[heads[k, 0] * size >> _HALF])
            prefetch(records, slots[heads[k, 0] * size >> _HALF] + _LEAST - ONE)
        for k in range(batch):
            start, stop = u64(offsets[low + k]), u64(offsets[low + k + ONE])
            name, slot = (stop - start, heads[k, 1], heads[k, 2]), heads[k, 0] * size >> _HALF
            while slots[slot] and not _holds(records, u64(slots[slot]), name, words, start):
                slot = slot + ONE & size - ONE
            if not slots[slot]:
                records[end] = heads[k, 0] << _HALF | u64(count)
                records[end + u64(1)], records[end + u64(2)], records[end + u64(3)] = name
                slots[slot], firsts[count], end, count = end, low + k, end + _LEAST, count + 1
                while start + _SHORT < stop:
                    records[end] = _word_at(words, start + _SHORT, stop)
                    start, end = start + _WORD, end + ONE
            codes[low + k] = u32(records[slots[slot]] & u64(0xFFFFFFFF))
    return count


@helper
def _mixed(mixed: Any, word: Any, key: Any) -> Any:
    mixed = (mixed ^ word) * key[1]
    mixed = (mixed ^ mixed >> _HALF) * key[2]
    return mixed ^ mixed >> _HALF


@helper
def _word_at(words: Array, start: Any, stop: Any) -> Any:
    """Up to eight bytes, the rest being zeros. The last few places have no word of their own."""
    last = smaller(start, len(words) - 1)
    half = (_WORD - smaller(stop - start, _WORD)) * u64(4)  # since no shift can be by 64
    return words[last] >> smaller((start - last) * _WORD, 63) & ~ZERO >> half >> half


@helper
def _holds(records: Array, record: Any, name: Any, words: Array, start: Any) -> bool:
    """`name` is the length and first two words of the string at `start`."""
    differs = records[record + ONE] ^ name[0]
    differs |= (records[record + u64(2)] ^ name[1]) | (records[record + u64(3)] ^ name[2])
    place, stop = record + _LEAST, start + name[0]
    while start + _SHORT < stop and not differs:
        differs = records[place] ^ _word_at(words, start + _SHORT, stop)
        place, start = place + ONE, start + _WORD
    return not differs


@helper
def _emptied(slots: Array, size: Any) -> Any:
    for slot in range(size):
        slots[slot] = 0
    return size


@helper
def _refill(slots: Array, size: Any, records: Array, end: Any) -> None:
    record = ONE
    while record < end:
        slot = (records[record] >> _HALF) * size >> _HALF
        while slots[slot]:
            slot = slot + ONE & size - ONE
        slots[slot] = record
        record += u64(2) + (larger(records[record + ONE], _SHORT) + u64(7)) // _WORD
