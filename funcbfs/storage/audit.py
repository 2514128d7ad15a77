"""A check of stored rows, which stays in bounds whatever they hold."""

from typing import Any

from funcbfs.checks import Array
from funcbfs.jit import kernel
from funcbfs.jit.bits import ZERO, i64, u64
from funcbfs.jit.hashing import scramble


@kernel
def audit_rows(
    offsets: Array, first_row: int, targets: Array, first_arc: int, vertices: int, key: Any
) -> tuple[bool, Any, Any]:
    """Check the parts of rows that lie in `targets`, which begins at arc `first_arc`.

    Returns whether they ascend, stay in range and hold no loop; and the sums of a hash of each
    arc and of its reverse, which over a whole graph are equal only if it is symmetric.
    """
    sound, forward, backward = True, ZERO, ZERO
    for index in range(len(offsets) - 1):
        row = first_row + index
        low = u64(min(max(offsets[index] - first_arc, 0), len(targets)))
        high = u64(min(max(offsets[index + 1] - first_arc, 0), len(targets)))
        previous = -1
        for arc in range(low, high):
            target = i64(targets[arc])
            sound &= (previous < target) & (target < vertices) & (target != row)
            forward += scramble(row, target, key)
            backward += scramble(target, row, key)
            previous = target
    return sound, forward, backward
