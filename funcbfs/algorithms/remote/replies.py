"""Taking in what a worker found."""

from funcbfs.checks import Array
from funcbfs.jit import kernel
from funcbfs.jit.bits import ONE, WORD_SHIFT, ZERO, i64, u64
from funcbfs.jit.machine import trailing_zeros
from funcbfs.run.frontier import Workspace


@kernel
def adopt(space: Workspace, filled: int, first_word: int, children: Array, offers: Array) -> int:
    """Give each unvisited vertex of the bitmap `children` its offer. Returns the vertices filled.

    The bitmap begins at `first_word`, and `offers` has a parent for each of its bits.
    """
    parents, order, visited, _ = space
    offer, end = ZERO, u64(filled)
    for index in range(u64(len(children))):
        word, left = u64(first_word) + index, children[index]
        before = visited[word]
        visited[word] = before | left
        while left:
            place = trailing_zeros(left)
            left &= left - ONE
            if not before >> place & ONE:
                order[end] = vertex = (word << WORD_SHIFT) + place
                parents[vertex] = offers[offer]
                end += ONE
            offer += ONE
    return int(i64(end))
