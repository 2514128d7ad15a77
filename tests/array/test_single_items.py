"""The quick ways to read and write one item keep every guarantee."""

import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import PArray, errors, parallel, seq


def warm(values, dtype=None):
    """An array that has been written and read, so that both quick ways are open."""
    array = PArray(values, dtype)
    for _ in range(3):
        array = array.set(0, array[0])
    assert array[0] == values[0]
    return array


@pytest.mark.parametrize(
    "dtype", ["i1", "u1", "i8", "u8", ">i4", "f2", "f4", "f8", "c16", "?", "O"]
)
def test_values_are_exact_and_plain(dtype):
    array = warm(np.ones(50, dtype).tolist(), dtype)
    assert type(array[-1]) is type(np.ones(1, dtype).item())
    for value in (0, True, -1, 300, 2**63, 2**64, 2**53 + 1, 0.5, 0.1, 1e300, "a", None):
        try:
            expected = PArray([value], dtype)[0]
        except fb.FuncBFSError:
            with pytest.raises(errors.InvalidValueError):
                array.set(7, value)
            assert (array.is_latest, array[7]) == (True, 1)
        else:
            after = array.set(7, value)
            assert (after[7], array[7]) == (expected, 1)
            array = after.set(7, array[7])


@pytest.mark.parametrize("index", [50, -51, 2**70, True, 1.0, "1", None, (1,)])
def test_a_bad_index_is_explained(index):
    array = warm([*range(50)])
    for use in (array.__getitem__, lambda at: array.set(at, 1)):
        with pytest.raises(fb.FuncBFSError, match="index"):
            use(index)
    assert (array.set(-1, 7)[49], array[np.int32(-2)], array[3:5]) == (7, 48, [3, 4])


def test_a_result_is_not_written_through_an_open_way():
    state = fb.top_down_step(fb.start(fb.generators.path(50), 0)).value
    assert state.parents[2] == -1
    later = fb.top_down_step(state).value
    assert (state.parents[2], later.parents[2]) == (-1, 1)


@pytest.mark.parametrize("batch", [1, 5000])
def test_readers_race_a_writer(batch):
    """Version k has k in cell 0, whichever thread reads it and whenever."""
    versions, wrong, done = [(0, PArray.full(20_000, 0))], [], threading.Event()

    def read():
        while not done.is_set():
            k, array = versions[-1]
            wrong.extend((k, item) for _ in range(20) if (item := array[0]) != k)

    readers, interval = [threading.Thread(target=read) for _ in range(2)], sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        for reader in readers:
            reader.start()
        for k in range(1, 30_000 if batch == 1 else 600):
            array = versions[-1][1]
            versions.append(
                (
                    k,
                    array.set(0, k)
                    if batch == 1
                    else array.inject(np.arange(batch), np.full(batch, k)),
                )
            )
    finally:
        done.set()
        sys.setswitchinterval(interval)
        for reader in readers:
            reader.join()
    assert wrong == []
    assert all(array[0] == k for k, array in versions[::97])


@given(st.integers(0, 99), st.sampled_from([None, "min", "max"]), st.sampled_from([0, -5]))
def test_threads_share_a_wide_inject_into_blank_cells(seed, combine, least):
    random = np.random.default_rng(seed)
    cells, values = random.integers(1, 3000, 20_000), random.integers(least, 50, 20_000) * 2
    blank = fb.start(fb.generators.path(3000), 0).parents
    expected = seq.inject(PArray(blank), cells, values, combine)
    with parallel.grain(100), parallel.configured(3):
        found = seq.inject(blank, cells, values, combine)
    assert found == expected
    assert (found.value.history_size, blank.tolist()) == (1 + len(set(cells)), [0] + [-1] * 2999)
