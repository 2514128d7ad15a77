import numpy as np
import pytest

from funcbfs.storage import streams


@pytest.mark.parametrize("low", [-70, 0, 1000])
def test_ids_are_ranked_by_a_bitmap(low):
    ids = low + np.random.default_rng(0).integers(0, 300, 200)
    labels, ranks = np.unique(ids, return_inverse=True)
    present = np.zeros(64, np.uint64)
    streams.mark_ids(ids, low, present)
    bits = np.unpackbits(present.view(np.uint8), bitorder="little")
    assert np.array_equal(low + np.flatnonzero(bits), labels)
    counts = np.bitwise_count(present).astype(np.int64)
    streams.rank_ids(ids, low, present, counts.cumsum() - counts)
    assert np.array_equal(ids, ranks)


def test_a_plan_of_fetches_stops_when_its_room_is_full():
    starts, ends = np.array([0, 8]), np.array([3, 40])
    held, misses = np.full(9, -1), np.empty(9, np.int64)
    assert streams.find_misses(starts, ends, 0, 4, held, 5, misses) == (5, 2)
    assert misses[:2].tolist() == [0, 2]
