"""Large edge lists, written quickly."""

from pathlib import Path

import numpy as np

_BATCH = 1 << 18


def write_edges(path: Path, tails: np.ndarray, heads: np.ndarray) -> None:
    """A line `tail head` for each edge, in a seeded random order."""
    order = np.random.default_rng(0).permutation(len(tails))
    powers = 10 ** np.arange(len(str(max(tails.max(), heads.max()))), dtype=np.int32)[::-1]
    with path.open("wb") as file:
        for low in range(0, len(order), _BATCH):
            part, columns = order[low : low + _BATCH], []
            for ids, separator in ((tails[part], " "), (heads[part], "\n")):
                for power in powers:
                    digit = (ids // power % 10 + ord("0")).astype(np.uint8)
                    columns.append(digit * ((ids >= power) | (power == 1)))
                columns.append(np.full(len(part), ord(separator), np.uint8))
            file.write(np.column_stack(columns).tobytes().replace(b"\0", b""))
