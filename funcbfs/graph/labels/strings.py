"""Names as Arrow arrays, numbered without a Python object for each mention."""

import itertools
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.array.values import read_only
from funcbfs.checks import Array
from funcbfs.errors import TooLargeError
from funcbfs.graph.labels.kernels import BATCH, FIRST_SLOTS, LEAST_WORDS, code_names
from funcbfs.jit.hashing import KEY

_FEWEST_KEYED = 2000  # names, that are sorted as numbers
_LEADING_BYTES = np.array([2**64 - 256 ** (8 - count) for count in range(9)], np.uint64)


def arrow() -> tuple[Any, Any]:
    """PyArrow and its functions, which take too long to import for those who never need them."""
    import pyarrow
    import pyarrow.compute

    return pyarrow, pyarrow.compute


def to_numpy(numbers: Any, dtype: Any) -> Array:
    """An Arrow array without nulls. Its own `to_numpy` would import pandas, if that is there."""
    if not len(numbers):
        return np.empty(0, dtype)
    size = np.dtype(dtype).itemsize
    return np.frombuffer(numbers.buffers()[1], dtype, len(numbers), numbers.offset * size)


def number_strings(parts: list[Any]) -> tuple[Any, Array]:
    """The distinct strings of some arrays in order, and each mention's index among them.

    Each thread hashes a share, and then their findings are merged. UTF-8 sorts as Python's strings.
    """
    pa, _ = arrow()
    parts = [part for part in parts if len(part)]
    if len({part.type for part in parts}) > 1 or sum(part.nbytes for part in parts) >= 2**31:
        wide = pa.large_binary() if parts[0].type == pa.binary() else pa.large_string()
        parts = [part.cast(wide) for part in parts]
    mentions = pa.chunked_array(parts)
    spans = itertools.pairwise(parallel.cuts(len(mentions)))
    shares = parallel.on_threads(
        _coded, [(mentions[low:high],) for low, high in spans if low < high]
    )
    distinct = shares[0][0]
    merged: Array | slice = slice(None)
    if len(shares) > 1:
        distinct, merged = _coded(pa.chunked_array([found for found, _ in shares]))
    order = _order_of(distinct)
    ranks = np.empty(len(distinct), np.int32)
    ranks[order] = np.arange(len(distinct), dtype=np.int32)
    ranks, indices, done = ranks[merged], np.empty(len(mentions), np.int32), 0
    for found, codes in shares:
        ranks.take(codes, out=indices[done : done + len(codes)], mode="clip")
        ranks, done = ranks[len(found) :], done + len(codes)
    return _taken(distinct, order), indices


def _taken(strings: Any, places: Array) -> Any:
    pa, pc = arrow()
    kind, buffers = pa.from_numpy_dtype(places.dtype), [None, pa.py_buffer(places)]
    return pc.take(strings, pa.Array.from_buffers(kind, len(places), buffers), boundscheck=False)


def _spelled(strings: Any) -> tuple[Array, Array, Array]:
    """An array's offsets, the eight bytes from each place on, and the bytes."""
    pa, _ = arrow()
    wide = strings.type in (pa.large_string(), pa.large_binary())
    offsets = np.frombuffer(strings.buffers()[1], np.int64 if wide else np.int32, len(strings) + 1)
    data = np.frombuffer(strings.buffers()[2] or b"", np.uint8)
    data = read_only(data if len(data) >= 8 else np.pad(data, (0, 8)))
    return read_only(offsets), np.ndarray(len(data) - 7, "<u8", data, strides=(1,)), data


def _order_of(strings: Any) -> Array:
    """As numbers, by the eight bytes after the prefix that all share. Arrow sorts only the ties."""
    _, pc = arrow()
    if len(strings) < _FEWEST_KEYED:
        return to_numpy(pc.sort_indices(strings), np.int64)
    offsets, words, _ = _spelled(strings)
    least, most = (end.as_buffer().to_pybytes() for end in pc.min_max(strings).values())
    shared = next((k for k, byte in enumerate(least) if byte != most[k]), len(least))
    starts = offsets[:-1] + np.int64(shared)
    places = np.minimum(starts, len(words) - 1)  # the last few have no word of their own
    keys = (words[places] >> (8 * (starts - places)).view(np.uint64)).byteswap()
    keys &= _LEADING_BYTES.take(offsets[1:] - starts, mode="clip")
    order = keys.argsort()
    keys, tied = keys[order], np.zeros(len(keys) + 1, bool)
    tied[1:-1] = keys[1:] == keys[:-1]
    if len(ties := order[tied := tied[1:] | tied[:-1]]):
        order[tied] = ties[to_numpy(pc.sort_indices(_taken(strings, ties)), np.int64)]
    return order


def _coded(strings: Any) -> tuple[Any, Array]:
    """The distinct strings as they first appear, and each mention's index among them."""
    pa, _ = arrow()
    whole, count = pa.concat_arrays(strings.chunks), len(strings)
    _, _, data = text = _spelled(whole)
    most_words = LEAST_WORDS * count + len(data) // 8 + 1
    if most_words >= 2**32:
        raise TooLargeError(f"{count:,} names of {len(data):,} bytes are too many to number")
    # Of these, only as much is touched as the distinct names need.
    slots, records = np.empty(4 * count + FIRST_SLOTS, np.uint32), np.empty(most_words, np.uint64)
    table = slots, records, np.empty((BATCH, 3), np.uint64)
    firsts, codes = np.empty(count, np.int32), np.empty(count, np.int32)
    found = code_names(text, KEY, table, firsts, codes)
    return _taken(whole, firsts[:found]), codes
