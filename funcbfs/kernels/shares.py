"""A level's work on one range of rows, for a worker that holds no other part of the graph."""

from funcbfs.checks import Array
from funcbfs.kernels.bits import bit, set_bit
from funcbfs.kernels.jit import kernel


@kernel
def offer(
    offsets: Array, targets: Array, rows: Array, visited: Array, taken: Array, found: Array
) -> tuple[int, int]:
    """Top-down from the ascending `rows`. Lists each child once in `found`, with its first row.

    Returns the offers made and the children listed.
    """
    offers = count = 0
    for row in rows:
        for child in targets[offsets[row] : offsets[row + 1]]:
            if not bit(visited, child):
                offers += 1
                if not bit(taken, child):
                    set_bit(taken, child)
                    found[0, count], found[1, count] = child, row
                    count += 1
    return offers, count


@kernel
def seek(
    offsets: Array, sources: Array, first: int, visited: Array, found: Array
) -> tuple[int, int, int]:
    """Bottom-up for the vertices from `first` on. Lists each child and its parent in `found`.

    Returns the probes made, the longest scan and the children listed.
    """
    probes = longest = count = 0
    for row in range(len(offsets) - 1):
        if bit(visited, first + row):
            continue
        length = 0
        for parent in sources[offsets[row] : offsets[row + 1]]:
            length += 1
            if bit(visited, parent):
                found[0, count], found[1, count] = first + row, parent
                count += 1
                break
        probes += length
        longest = max(longest, length)
    return probes, longest, count
