import copy
import pickle
import sys
import threading
import weakref
from collections.abc import Sequence

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import Bundle, RuleBasedStateMachine, initialize, rule
from pyrsistent import pvector

from funcbfs import FuncBFSError, PArray
from funcbfs.array import bulk
from funcbfs.array.kernels import history
from funcbfs.array.kernels.history import JUMP, PREVIOUS
from tests.helpers import interrupted_at

VALUES = st.integers(-99, 99)
SPOTS = st.integers(-1000, 1000)


class Versions(RuleBasedStateMachine):
    """Any version may be updated or read, and must stay equal to a list and a pvector."""

    versions = Bundle("versions")

    def __init__(self):
        super().__init__()
        self.made, self.threshold = [], bulk.KERNEL_FROM

    def keep(self, *version):
        self.made.append(version)
        return version

    @initialize(
        target=versions,
        values=st.lists(VALUES, min_size=1, max_size=12),
        dtype=st.sampled_from([np.int64, np.float64, object]),
        kernel_from=st.sampled_from([1, 2048]),
    )
    def create(self, values, dtype, kernel_from):
        bulk.KERNEL_FROM = kernel_from
        return self.keep(PArray(values, dtype), values, pvector(values))

    @rule(target=versions, version=versions, spots=st.lists(SPOTS, min_size=1), value=VALUES)
    def set(self, version, spots, value):
        for step, spot in enumerate(spots):
            array, model, vector = version
            index, model = spot % (2 * len(model)) - len(model), list(model)
            model[index] = value + step
            version = self.keep(
                array.set(index, value + step), model, vector.set(index, value + step)
            )
            assert version[0].is_latest
            assert not array.is_latest
        return version

    @rule(
        target=versions,
        version=versions,
        updates=st.lists(st.tuples(SPOTS, VALUES)),
        combine=st.sampled_from([None, "min", "max"]),
    )
    def inject(self, version, updates, combine):
        array, model, vector = version
        indices, offers = [spot % len(model) for spot, _ in updates], {}
        for index, (_, value) in zip(indices, updates, strict=True):
            offers.setdefault(index, []).append(value)
        pick = {None: lambda values: values[-1], "min": min, "max": max}[combine]
        model = [pick(offers[k]) if k in offers else old for k, old in enumerate(model)]
        for index in offers:
            vector = vector.set(index, pick(offers[index]))
        return self.keep(array.inject(indices, [v for _, v in updates], combine), model, vector)

    @rule(version=versions, spots=st.lists(SPOTS))
    def read(self, version, spots):
        array, model, vector = version
        indices = [spot % len(model) for spot in spots]
        assert [array[k] for k in indices] == [vector[k] for k in indices]
        assert array.gather(indices).tolist() == [model[k] for k in indices]

    def teardown(self):
        bulk.KERNEL_FROM = self.threshold
        for array, model, vector in self.made:
            assert array.tolist() == model == list(vector) == [array[k] for k in range(len(model))]
            assert array.history_size <= len(array)


TestVersions = Versions.TestCase


def test_the_latest_version_is_updated_in_place_until_the_history_is_full():
    versions = [PArray([0, 0, 0])]
    for value in range(1, 6):
        versions.append(versions[-1].set(0, value))
    assert [v._buffer is versions[0]._buffer for v in versions] == [True] * 4 + [False] * 2
    assert [v.history_size for v in versions] == [3, 3, 3, 3, 1, 1]
    assert [v[0] for v in versions] == [0, 1, 2, 3, 4, 5]


def test_a_batch_logs_each_index_once():
    array = PArray.full(5000, 0).inject(np.arange(100_000) % 4000, np.arange(100_000))
    assert (array.history_size, array[3999], array[4000]) == (4000, 99_999, 0)


def test_alternating_writes_with_old_reads_neither_copies_nor_walks_the_history():
    first = array = PArray.full(30_000, -5)
    for value in range(30_000):
        array = array.set(7, value)
        assert first[7] == -5
    assert array._buffer is first._buffer
    index = first._buffer._index
    for version in (0, 1, 9_999, 20_000):
        entry, hops = index.newest[7], 0
        while index.links[entry, PREVIOUS] > version:
            far = index.links[entry, JUMP]
            entry, hops = far if far > version else index.links[entry, PREVIOUS], hops + 1
        assert entry == version + 1
        assert hops <= 45


class Counted(np.ndarray):
    reads = 0

    def __getitem__(self, index):
        Counted.reads += 1
        return np.asarray(self)[index]


def test_an_old_read_follows_the_jump_links():
    first = array = PArray.full(30_000, -5)
    for value in range(30_000):
        array = array.set(7, value)
    assert first[7] == -5
    index, look_up = first._buffer._index, history.first_overwrite.py_func
    for version in (0, 1, 9_999, 20_000):
        Counted.reads = 0
        assert look_up(index.newest, index.links.view(Counted), version, 7) == version
        assert 10 < Counted.reads <= 3 * 45


@pytest.mark.parametrize("dtype", [np.int8, np.int64])
def test_the_space_bound_holds_and_the_history_doubles(dtype):
    size, rooms = 5000, set()
    first = array = PArray.full(size, 0, dtype)
    for entries in range(1, size + 1):
        array, buffer = array.set(entries % 7, 1), first._buffer
        assert first[0] == 0  # builds the index
        held = sum(
            part.nbytes for part in (buffer.values, buffer.cells, buffer.old, *buffer._index)
        )
        item = array.dtype.itemsize
        assert held <= size * (item + 4) + min(2 * entries, size) * (item + 16) + 32
        rooms.add(len(buffer.cells))
    assert sorted(rooms) == [*(2**k - 2 for k in range(2, 13)), size]
    assert len(array.set(0, 2).set(1, 2)._buffer.cells) == size  # after a full history


def test_a_million_versions_are_freed_without_recursion():
    array = PArray.full(1000, 0)
    first, versions = weakref.ref(array._buffer), []
    for step in range(1_000_000):
        versions.append(array := array.set(step % 1000, step))
    assert versions[500_000][0] == 500_000
    del versions
    assert first() is None
    assert array[999] == 999_999


@pytest.mark.parametrize("size", [4, 3000])
@pytest.mark.parametrize("batch", ["set", "min", None])
def test_an_interrupt_at_any_line_leaves_every_version_as_it_was(size, batch):
    def update(array):
        if batch == "set":
            return array.set(1, 9)
        return array.inject(np.arange(1, size), np.arange(1, size), batch)

    update(PArray.full(size, 0))  # compiles
    for step in range(1000):
        old = PArray.full(size, 0)
        new = old.set(0, 5)
        with interrupted_at(step) as fired:
            update(new)
        assert (old, new) == ([0] * size, [5] + [0] * (size - 1))
        assert (old[1], new[1], new.set(2, 7)[:3]) == (0, 0, [5, 0, 7])
        if not fired[0]:
            break
    assert 10 < step < 999


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda a: a.set(3, 0), IndexError),
        (lambda a: a[-4], IndexError),
        (lambda a: a[1.0], TypeError),
        (lambda a: a.inject([0, 3], [7, 7]), IndexError),
        (lambda a: a.inject([0, 2**70], [7, 7]), IndexError),
        (lambda a: a.inject(np.array([2**64 - 1], np.uint64), [7]), IndexError),
        (lambda a: a.inject([0.5], [7]), TypeError),
        (lambda a: a.inject([0, 1], [7]), ValueError),
        (lambda a: a.inject([0], [7], "sum"), ValueError),
        (lambda a: a.inject([0, 1], [7, 1.5]), ValueError),
        (lambda a: a.inject([0], np.array([2**40])), ValueError),
        (lambda a: a.gather([True, False, True]), TypeError),
        *((lambda a, v=v: a.set(0, v), ValueError) for v in (1.5, 2**40, 2**31, "3", None, np.nan)),
    ],
)
def test_a_bad_update_is_refused_and_changes_nothing(call, error):
    array = PArray([1, 2, 3], np.int32)
    with pytest.raises(error) as caught:
        call(array)
    assert isinstance(caught.value, FuncBFSError)
    assert (array, array.is_latest) == ([1, 2, 3], True)


def test_a_failed_comparison_is_undone():
    array = PArray([1, "a", None])
    with pytest.raises(TypeError, match="ordered"):
        array.inject([0, 0], [1, "x"], "min")
    assert (array, array.is_latest) == ([1, "a", None], True)


@pytest.mark.parametrize(
    ("values", "dtype"),
    [([2**53 + 1], float), ([0.1], np.float32), ([-1], np.uint64), (["abc"], "U2"), ([2], bool)],
)
def test_no_value_is_silently_cast(values, dtype):
    with pytest.raises(ValueError, match="cannot hold"):
        PArray(values, dtype)


@pytest.mark.parametrize(
    "values", [[], [1, "a"], [(1, 2), (3, 4)], [[1], [2]], [2**70], [2**53 + 1, 0.5], [True, 2]]
)
def test_values_come_back_as_they_went_in(values):
    array = PArray(values)
    assert [(v, type(v)) for v in array] == [(v, type(v)) for v in values]
    assert pickle.loads(pickle.dumps(array)) == copy.deepcopy(array) == array


def test_it_is_a_sequence_with_value_equality():
    array = PArray([3, 1, 3], np.int8)
    assert isinstance(array, Sequence)
    assert (array.count(3), array.index(1), 1 in array, array[::-2]) == (2, 1, True, [3, 3])
    assert {array, PArray([3, 0, 3]).set(1, 1), PArray([3.0, 1.0, 3.0])} == {array}
    assert array != PArray([3, 1])
    assert len({PArray([np.nan]), PArray([np.nan])}) == 1
    assert PArray(np.array(["b", "c"])).inject([0, 0], ["z", "a"], "max") == ["z", "c"]


def test_arrays_in_and_out_are_not_shared():
    given = np.array([1, 2])
    array = PArray(given)
    given[0] = 9
    taken = np.asarray(array)
    array.set(1, 9)
    assert (array, taken.tolist(), given.tolist()) == ([1, 2], [1, 2], [9, 2])
    assert not taken.flags.writeable
    assert not array.gather([0]).flags.writeable


@pytest.mark.parametrize("size", [8, 5000])
def test_threads_race_to_read_and_update_one_version(size):
    interval, failures = sys.getswitchinterval(), []

    def race(base, barrier, value, made):
        barrier.wait()
        mine = base.inject(np.arange(size // 2), np.full(size // 2, value))
        made.append(mine)
        seen = (base[0], mine[0], set(base.gather(np.arange(size)).tolist()), sum(mine.tolist()))
        if seen != (0, value, {0}, value * size // 2):
            failures.append(seen)

    sys.setswitchinterval(1e-6)
    try:
        for _ in range(60):
            base, barrier, made = PArray.full(size, 0), threading.Barrier(4), []
            threads = [
                threading.Thread(target=race, args=(base, barrier, k, made)) for k in range(1, 5)
            ]
            for thread in threads:
                thread.start()
            for thread in threads:
                thread.join()
            assert sorted(version._buffer is base._buffer for version in made) == [0, 0, 0, 1]
    finally:
        sys.setswitchinterval(interval)
    assert not failures


@pytest.mark.parametrize("count", [1, 5000])
@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_one_odd_index_is_seen_among_many(count, dtype):
    array, zeros = PArray([5, 6, 7]), [0] * count
    assert array.gather(np.array([*zeros, -1], dtype))[-1] == 7
    with pytest.raises(IndexError):
        array.gather(np.array([*zeros, 3], dtype))
