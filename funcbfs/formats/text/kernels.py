"""Loops over the bytes of a plain table.

They take only rows that need no care: no quotes, comments, padding or empty cells. For anything
else they return False, and a slower reader takes the block.
"""

from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, u64

# What a byte is to a table. One that is INNER is plain only inside a cell, as a space is.
ORDINARY, SEPARATOR, INNER, FORBIDDEN = 0, 1, 2, 4

Bytes = tuple[Array, Array]  # and the same as words: the eight bytes from each one on

_NEWLINE, _DIGIT_0 = b"\n0"
_MOST_DIGITS = 18  # that always fit in int64
_WORD, _EACH_BYTE = u64(8), u64(0x0101010101010101)


def _find_cells_in_numpy(data: Array, kinds: Array, width: int, starts: Array) -> bool:
    found = kinds[data]
    stops = np.flatnonzero(found == SEPARATOR)
    if len(stops) != len(starts) - 1 or (found == FORBIDDEN).any():
        return False
    starts[0], starts[1:] = 0, stops + 1
    rows_are_plain = (data[stops[width - 1 :: width]] == _NEWLINE) & (found[starts[:-1:width]] == 0)
    return bool(rows_are_plain.all() and (np.diff(starts) > 1).all())


@stand_in(lambda data, *_: 1e-8 * len(data), _find_cells_in_numpy)
@kernel
def find_cells(data: Array, kinds: Array, width: int, starts: Array) -> bool:
    """Fill `starts` with where each cell begins, and then the end. It has `width` for each line."""
    last, count, seen = u64(len(starts) - 1), ZERO, ZERO
    starts[0] = 0
    for at in range(u64(len(data))):  # without a branch, since the cells' lengths vary
        kind = u64(kinds[data[at]])
        starts[min(count + ONE, last)] = at + ONE
        count += kind & u64(SEPARATOR)
        seen |= kind
    if count != last or seen & u64(FORBIDDEN):
        return False
    plain = True
    for cell in range(last):
        plain &= starts[cell + ONE] - starts[cell] > 1
    for cell in range(ZERO, last, u64(width)):
        plain &= kinds[data[u64(starts[cell])]] == ORDINARY
        plain &= data[u64(starts[cell + u64(width)] - 1)] == _NEWLINE
    return plain


def _read_ids_in_numpy(source: Bytes, starts: Array, width: int, column: int, ids: Array) -> bool:
    data, first, sizes = source[0], starts[column:-1:width], np.diff(starts)[column::width] - 1
    if sizes.max() > _MOST_DIGITS or ((data[first] == _DIGIT_0) & (sizes > 1)).any():
        return False
    ids[:] = 0
    for place in range(sizes.max()):
        digits = np.where(place < sizes, data.take(first + place, mode="clip") - _DIGIT_0, 0)
        if (digits > 9).any():
            return False
        ids[:] = np.where(place < sizes, 10 * ids + digits, ids)
    return True


@helper
def _eight_digits(digits: Any) -> Any:
    """From a digit in each byte, the first lowest: pairs are joined, then fours, then all."""
    digits = (digits * u64(10) + (digits >> u64(8))) & u64(0x00FF00FF00FF00FF)
    digits = (digits * u64(100) + (digits >> u64(16))) & u64(0x0000FFFF0000FFFF)
    return (digits * u64(10_000) + (digits >> u64(32))) & u64(0xFFFFFFFF)


@stand_in(lambda source, *_: 1e-8 * len(source[0]), _read_ids_in_numpy)
@kernel
def read_ids(source: Bytes, starts: Array, width: int, column: int, ids: Array) -> bool:
    """A column of whole numbers, each written as Python would write it: unlike 007 or +7."""
    data, words = source
    for row in range(u64(len(ids))):
        cell = row * u64(width) + u64(column)
        low, high = u64(starts[cell]), u64(starts[cell + ONE] - 1)
        size = high - low
        if size > u64(_MOST_DIGITS) or (data[low] == _DIGIT_0 and size > ONE):
            return False
        value = faults = ZERO
        if low < u64(len(words)):
            taken = min(size, _WORD)
            digits = (words[low] ^ _EACH_BYTE * u64(_DIGIT_0)) << (_WORD - taken) * u64(8)
            faults = (digits | digits + _EACH_BYTE * u64(6)) & _EACH_BYTE * u64(0xF0)
            value, low = _eight_digits(digits), low + taken
        for at in range(low, high):
            digit = u64(data[at]) - u64(_DIGIT_0)
            value, faults = value * u64(10) + digit, faults | u64(digit > u64(9))
        if faults:
            return False
        ids[row] = value
    return True


def _copy_names_in_numpy(
    source: Bytes, kinds: Array, starts: Array, width: int, column: int, offsets: Array, out: Bytes
) -> bool:
    data, first, sizes = source[0], starts[column:-1:width], np.diff(starts)[column::width] - 1
    offsets[0], offsets[1:] = 0, sizes.cumsum()
    out[0][: offsets[-1]] = data[np.arange(offsets[-1]) + (first - offsets[:-1]).repeat(sizes)]
    return not (kinds[data[first]] | kinds[data[first + sizes - 1]]).any()


@stand_in(lambda source, *_: 1e-8 * len(source[0]), _copy_names_in_numpy)
@kernel
def copy_names(
    source: Bytes, kinds: Array, starts: Array, width: int, column: int, offsets: Array, out: Bytes
) -> bool:
    """A column's cells end to end, as Arrow holds strings. `out` is as long as `source`."""
    (data, words), (names, name_words) = source, out
    size = seen = ZERO
    offsets[0] = 0
    for row in range(u64(len(offsets) - 1)):
        cell = row * u64(width) + u64(column)
        low, high = u64(starts[cell]), u64(starts[cell + ONE] - 1)
        seen |= u64(kinds[data[low]] | kinds[data[high - ONE]])
        if high - low <= _WORD + _WORD and low + _WORD < u64(len(words)):
            # The next name overwrites what is copied past this one.
            name_words[size], name_words[size + _WORD] = words[low], words[low + _WORD]
        else:
            for at in range(high - low):
                names[size + at] = data[low + at]
        size += high - low
        offsets[row + ONE] = size
    return bool(seen == ZERO)
