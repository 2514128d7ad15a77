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


@pytest.mark.parametrize("pivot", [-9, 0, 3, 9])
def test_a_split_keeps_every_item(pivot):
    before = np.random.default_rng(0).integers(-5, 6, 100)
    below = streams.split_at(items := before.copy(), pivot)
    assert sorted(items[:below]) == sorted(before[before < pivot])
    assert sorted(items[below:]) == sorted(before[before >= pivot])


def test_blocks_are_joined_up_to_a_gap_or_the_end_of_the_cache():
    numbers, pieces = np.array([1, 2, 4, 5, 6, 7]), np.empty((6, 3), np.int64)
    assert streams.join_blocks(numbers, 10, 60, 73, pieces) == 3
    assert pieces[:3].tolist() == [[10, 10, 20], [40, 40, 20], [60, 0, 13]]
