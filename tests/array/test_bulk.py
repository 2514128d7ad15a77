"""The loops that only long sequences reach."""

import numpy as np
import pytest

from funcbfs import parallel
from funcbfs.array import bulk
from funcbfs.array.values import read_only


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("size", [bulk._PACK_FROM - 1, bulk._PACK_FROM + 77])
def test_packing_keeps_the_flagged_items(size, threads):
    random = np.random.default_rng(0)
    columns, keep = [random.permutation(size), random.random(size)], random.random(size) < 0.3
    with parallel.configured(threads), parallel.grain(100, cores=threads):
        packed = bulk.pack(columns, keep)
    assert all(map(np.array_equal, packed, (column[keep] for column in columns)))


@pytest.mark.parametrize("grain", [0, 100])
@pytest.mark.parametrize(
    ("indices", "values", "fills"),
    [
        ([0, 2], [5, 6], True),
        ([1], [5], False),
        ([0, 1], [5, 6], False),
        ([0], [-1], False),
        ([0, 3], [5, 6], False),
    ],
)
def test_only_blank_cells_are_filled(indices, values, fills, grain):
    buffer, *updates = (np.array(items, np.int32) for items in ([-1, 7, -1], indices, values))
    with parallel.configured(2), parallel.grain(grain, cores=2):
        assert bulk.fills_blanks(buffer, *map(read_only, updates)) == fills
