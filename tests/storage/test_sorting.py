from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from funcbfs import parallel
from funcbfs.storage import sorting
from funcbfs.storage.budget import Budget
from funcbfs.storage.device import Device
from funcbfs.storage.sorting import Sorter, subtract

BUDGETS = st.builds(
    lambda b, d, spare: Budget(2 * b * d + spare, b, d),
    st.integers(1, 5),
    st.integers(1, 3),
    st.integers(0, 200),
)
VERTICES = st.sets(st.integers(0, 99)).map(sorted)


def listed(stream):
    return [item for chunk in stream for item in chunk.tolist()]


@given(BUDGETS, st.lists(st.integers(-(2**63), 2**63 - 1) | st.integers(0, 9), max_size=300))
def test_sort_gives_each_item_once_in_order(budget, items):
    with Device(budget) as device:
        extent = device.create().append([np.array(items, np.int64)])
        assert listed(Sorter(device, len(items), 0).sort(extent.scan())) == sorted(set(items))
        assert device.reads >= -(-len(items) // budget.block)


@given(
    st.integers(0, 99),
    st.sampled_from([40, 400, 4000]),
    st.sampled_from([0, 3]),
    st.sampled_from([2, 3, 5]),
)
def test_threads_change_neither_items_nor_transfers_nor_charges(seed, memory, shift, n_jobs):
    items = np.random.default_rng(seed).integers(0, [9, 900, 10**9][seed % 3], 3000)

    def run(n_jobs):
        with (
            parallel.grain(seed % 20),
            parallel.configured(n_jobs),
            Device(Budget(memory, 4, 2)) as device,
        ):
            found = listed(Sorter(device, len(items), shift).sort([items.copy()]))
            return found, device.reads, device.steps, device.peak, device.charged

    with mock.patch.object(sorting, "_SHORTEST_PART", 20):
        assert run(n_jobs) == run(1)
    ordered = np.sort(items)
    assert run(1)[0] == ordered[np.unique(ordered >> shift, return_index=True)[1]].tolist()


@given(BUDGETS, VERTICES, VERTICES)
def test_subtract(budget, left, right):
    with Device(budget) as device:
        file = device.create()
        first, second = (file.append([np.array(side, np.int64) << 32]) for side in (left, right))
        assert listed(subtract(first.scan(), second)) == [v << 32 for v in left if v not in right]
        assert device.held == 0


def test_a_step_moves_one_block_on_each_disk():
    with Device(Budget(1000, 2, 3)) as device:
        file = device.holding(np.arange(40))
        file.read(1, np.empty(12, np.int64))
        assert (device.reads, device.steps) == (7, 3)
        file.read_blocks(np.array([0, 3, 4, 6]), np.empty(40, np.int64), 40)
        assert (device.reads, device.steps) == (11, 6)


def test_the_charges_of_runs_merges_and_subtraction():
    with Device(Budget(16, 1, 1)) as device:  # runs of 8 items, merged 8 at a time
        sorter = Sorter(device, 40, 0)
        extent = device.create().append(sorter.sort([np.arange(40)[::-1] << 32]))
        assert device.charged == {
            "sort": (5 * (3 * 8 + 8), 5 * (3 * 4 + 4)),
            "merge": (40 * 3, 40 * 3),  # one item at a time fits here
        }
        assert listed(subtract([np.array([39 << 32, 40 << 32])], extent)) == [40 << 32]
        assert device.charged["subtract"] == (2 + 40, 7)
