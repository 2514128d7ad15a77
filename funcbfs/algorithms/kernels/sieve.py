"""A shortcut for a bottom-up level whose frontier is still small, so that most scans would miss.

A vertex that no frontier row names is sure to scan its whole row in vain. Its probes are counted
from the row's length, and only the other vertices are scanned.
"""

from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.graph.scan_kernels import HEADS
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, WORD_SHIFT, ZERO, i64, u64
from funcbfs.jit.machine import count_ones, larger, prefetch, smaller, trailing_zeros
from funcbfs.run.frontier import AHEAD, CELLS_PER_LINE, Edges, Workspace

MOST_VERTICES = 1 << 18  # beyond which the flags outgrow a core's cache

_EIGHT = u64(8)
_GATHER = u64(0x0102040810204080)  # moves the low bit of each byte to the top byte


def new_flags() -> Array:
    return np.zeros(MOST_VERTICES, np.uint8)


@helper
def _taken(flags: Array, word: Any) -> Any:
    """One word's flags as bits. They are left clear."""
    bits, eights = ZERO, flags.view(u64)
    for eighth in range(_EIGHT):
        bits |= (eights[word * _EIGHT + eighth] * _GATHER >> u64(56)) << eighth * _EIGHT
        eights[word * _EIGHT + eighth] = ZERO
    return bits


@helper
def sieve(edges: Edges, space: Workspace, flags: Array, low: Any, high: Any) -> tuple[int, int]:
    """Leave the neighbours of `order[low:high]` in `spare`.

    Returns the probes of the unvisited vertices that are not among them, and their longest scan.
    `flags` is a clear byte for each vertex: setting bits would make each edge wait for the last.
    """
    _, order, visited, named = space
    for position in range(low, high):
        upcoming = edges.offsets[order[smaller(position + AHEAD, high - ONE)]]
        prefetch(edges.targets, upcoming)
        prefetch(edges.targets, upcoming + CELLS_PER_LINE)
        vertex = u64(order[position])
        for edge in range(u64(edges.offsets[vertex]), u64(edges.offsets[vertex + ONE])):
            flags[edges.targets[edge]] = 1
    probes = longest = 0
    for word in range(u64(len(named))):
        named[word] = _taken(flags, word)
        missing = ~(visited[word] | named[word])
        for head in range(u64(HEADS)):
            probing = count_ones(missing & edges.longer[head, word])
            probes, longest = probes + probing, larger(longest, i64(head + ONE) if probing else 0)
        missing &= edges.longer[HEADS, word]
        while missing:
            vertex = (word << WORD_SHIFT) + trailing_zeros(missing)
            missing &= missing - ONE
            length = edges.in_offsets[vertex + ONE] - edges.in_offsets[vertex]
            probes, longest = probes + length - HEADS, larger(longest, length)
    return probes, longest
