"""The external-memory model's M, B and D, and how M is divided. Sizes are in 8-byte items."""

import re
from typing import NamedTuple

from funcbfs.checks import whole_number
from funcbfs.errors import InvalidValueError

ITEM_BYTES = 8
MEMORY, BLOCK = "256MB", "4KiB"

_SIZE = re.compile(r"\s*(\d{1,20}(?:\.\d{1,20})?)\s*(?:([kmgt])(i?)b?|b)\s*", re.IGNORECASE)
_LONGEST_TRANSFER = 1 << 16  # items; more gains no speed, and leaves the cache
_MOST_ITEMS = 1 << 50
_MOST_DISKS = 1 << 16


class Budget(NamedTuple):
    memory: int
    block: int
    disks: int

    def blocks_in(self, items: int) -> int:
        """`items` rounded down to whole blocks, but at least one block."""
        return max(items // self.block, 1) * self.block

    @property
    def transfer(self) -> int:
        """The buffer of one sequential stream: whole stripes where M / 32 has room for one."""
        stripe = self.block * self.disks
        items = min(self.memory // 32, max(stripe, _LONGEST_TRANSFER))
        return items // stripe * stripe or self.blocks_in(items)

    @property
    def sorting(self) -> int:
        """The sort's area, which holds a run, or a buffer for each of two or more runs."""
        return max(self.blocks_in(self.memory // 2), 2 * self.block)


def items(size: int | str, name: str) -> int:
    """An integer counts items. A string such as "256MB" or "4KiB" counts bytes."""
    if not isinstance(size, str):
        count = whole_number(size, name, 1)
    elif parts := _SIZE.fullmatch(size):
        power = "kmgt".index(parts[2].lower()) + 1 if parts[2] else 0
        count = int(float(parts[1]) * (1024 if parts[3] else 1000) ** power) // ITEM_BYTES
    else:
        raise InvalidValueError(
            f'{name} must be a number of items, or bytes with a unit as in "256MB", not {size!r}'
        )
    if not 1 <= count <= _MOST_ITEMS:
        raise InvalidValueError(f"{name} must be from 1 to 2**50 items of 8 bytes, not {size!r}")
    return count


def budget_of(memory: int | str | None, block: int | str | None, disks: int) -> Budget:
    """Checked sizes. The default block shrinks to suit a small memory."""
    disks = whole_number(disks, "disks", 1)
    if disks > _MOST_DISKS:
        raise InvalidValueError(f"disks must be at most {_MOST_DISKS:,}, not {disks:,}")
    total = items(MEMORY if memory is None else memory, "memory")
    if block is None:
        size = max(min(items(BLOCK, "block"), total // (32 * disks)), 1)
    else:
        size = items(block, "block")
    if total < 2 * size * disks:
        raise InvalidValueError(
            f"memory must hold two blocks for each disk (M >= 2 B D), but M is {total:,} items, "
            f"B is {size:,} and D is {disks:,}"
        )
    return Budget(total, size, disks)
