import functools
import itertools
import threading
import time
from unittest import mock

import joblib
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import Cost, Costed, PArray, par, seq
from funcbfs.parallel import forks

SIZE = 6


def test_a_read_beside_an_update_is_charged_as_if_it_came_second():
    for order in (1, -1):
        array = PArray.full(1000, 0)
        tasks = [lambda a=array: seq.get(a, range(1000)), lambda a=array: seq.update(a, 0, 1)]
        assert fb.par(*tasks[::order]).cost == Cost(1000 + 1000 * 10 + 1 + 1, 11 + 10 + 1)


def test_all_but_one_update_of_a_version_copy_and_any_could_be_on_the_span():
    array = PArray.full(1000, 0)
    tasks = [lambda k=k: seq.update(array, k, 1) for k in range(3)]
    assert fb.par(*tasks).cost == Cost(3 + 2 * 1000 + 2, 1 + 11 + 2)


def test_reads_in_a_nested_fork_are_charged_for_an_update_outside_it():
    for order in (1, -1):
        array = PArray.full(1000, 0)
        read, update = (
            functools.partial(seq.get, array, 0),
            functools.partial(seq.update, array, 0, 1),
        )
        tasks = [functools.partial(fb.par, read, read), update]
        assert fb.par(*tasks[::order]).cost == Cost(2 * (1 + 10) + 1 + 2, 1 + 10 + 2)


def test_tasks_that_only_read_or_share_nothing_pay_nothing_more():
    a, b = PArray.full(1000, 0), PArray.full(1000, 0)
    assert fb.par(lambda: seq.get(a, 0), lambda: seq.get(a, 1)).cost == Cost(3, 2)
    own = fb.par(
        lambda: seq.get(a, 0).bind(lambda x: seq.update(a, 0, x)), lambda: seq.update(b, 0, 1)
    )
    assert own.cost == Cost(4, 3)


LEAVES = st.tuples(
    st.sampled_from(["get", "all", "set", "inject", "keep"]),
    st.integers(0, 1),
    st.integers(1, SIZE),
)
PROGRAMS = st.recursive(
    st.lists(LEAVES, max_size=5),
    lambda inner: st.lists(LEAVES | st.lists(inner, min_size=2, max_size=3), max_size=3),
    max_leaves=6,
)


@fb.do
def run(program, arrays, order):
    """A list is a sequence. A list within it holds parallel tasks, which start in `order`."""
    arrays = list(arrays)
    yield fb.Costed.pure(None)
    for line in program:
        if isinstance(line, list):
            tasks = [functools.partial(run, task, arrays, order) for task in line]
            arrays = (yield fb.par(*tasks[::order]))[::order][0]
            continue
        action, which, count = line
        if action == "get":
            yield seq.get(arrays[which], range(count))
        elif action == "all":
            yield seq.reduce(max, arrays[which])
        elif action == "set":
            arrays[which] = yield seq.update(arrays[which], 0, count)
        else:
            updated = yield seq.inject(arrays[which], range(count), range(count))
            arrays[which] = updated if action == "inject" else arrays[which]
    return arrays


@given(st.lists(PROGRAMS, min_size=2, max_size=3), st.lists(LEAVES, max_size=4))
def test_the_order_of_tasks_never_matters(tasks, afterwards):
    forward, backward = (
        run([tasks, *afterwards], [PArray.full(SIZE, 0), PArray.full(SIZE, 0).set(1, 1)], order)
        for order in (1, -1)
    )
    assert forward == backward


@given(st.lists(LEAVES, min_size=2, max_size=4))
def test_the_work_is_that_of_the_worst_order(lines):
    def fresh():
        return [PArray.full(SIZE, 0), PArray.full(SIZE, 0)]

    def in_order(order):
        arrays = fresh()
        return sum(run([line], arrays, 1).cost.work for line in order)

    charged = run([[[line] for line in lines]], fresh(), 1).cost.work - (len(lines) - 1)
    worst = max(map(in_order, itertools.permutations(lines)))
    assert charged >= worst
    actions = {action for action, _, _ in lines}
    assert charged == worst or "all" in actions  # which is charged the longest possible history


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_the_calls_of_a_map_are_tasks_too(n_jobs):
    array = PArray.full(100, 0)

    def touch(k):
        return seq.update(array, k, 1) if k % 2 else seq.get(array, k)

    assert seq.map(touch, range(8), n_jobs=n_jobs).cost == Cost(8 + 8 + 3 * 100 + 4 * 7, 4 + 1 + 8)


def test_par_runs_its_tasks_at_once_even_when_nested():
    meeting = threading.Barrier(4, timeout=30)

    def pair():
        return par(*[lambda: Costed(meeting.wait() >= 0, Cost(5, 2))] * 2)

    with joblib.parallel_config(n_jobs=4):
        assert par(pair, pair) == Costed(((True, True),) * 2, Cost(23, 4))
    here = threading.get_ident()
    assert par(*[lambda: Costed(threading.get_ident())] * 2).value == (here, here)


def test_a_deep_recursion_on_threads_has_the_same_value_and_cost_and_wakes_few():
    array = PArray.full(9, 1)

    def count(k):
        return (
            par(lambda: count(k - 1), lambda: count(k - 2)).map(sum) if k > 1 else seq.get(array, k)
        )

    alone, started = count(16), time.monotonic()
    with (
        joblib.parallel_config(n_jobs=3),
        mock.patch.object(forks, "as_finished", wraps=forks.as_finished) as spy,
    ):
        assert count(16) == alone
    assert 1 <= spy.call_count <= 40 + 1000 * (time.monotonic() - started)
    with joblib.parallel_config(n_jobs=2), pytest.raises(ZeroDivisionError):
        par(lambda: count(3), lambda: 1 / 0)
