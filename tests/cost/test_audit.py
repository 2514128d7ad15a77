"""No cost is lost in silence, and honest programs hear nothing."""

import dataclasses
import linecache
import pickle
import warnings

import joblib
import numpy as np
import pytest

import funcbfs as fb
from funcbfs import Cost, Costed, PArray, seq
from funcbfs.errors import CostWarning, InvalidTypeError

GRID = fb.generators.grid(3)


def dropping_step(state):
    rows = seq.get(state.graph.adjacency, state.frontier).value  # blamed
    return seq.tag(rows, state.frontier).bind(seq.flatten).bind(state.advance)


def dropping_helper():
    return seq.sort([2, 1]).map(list).value  # blamed


@fb.do
def dropping_do():
    yield seq.sort(dropping_helper())


@fb.do
def returning_costed():
    xs = yield seq.sort([2, 1])
    return seq.reduce(max, xs)  # blamed


@fb.do
def copying_by_set():
    old = yield seq.full(9, 0)
    yield seq.update(old, 0, 1)
    return old.set(0, 2)  # blamed


@fb.do
def copying_by_inject():
    result = yield fb.bfs(GRID, 0, max_depth=1).costed()
    return result.parents_after(0).inject([8], [0])  # blamed


def dropping_search(graph, source):
    return Costed.pure(fb.tree(graph, source).value.parents)  # blamed


MISTAKES = [
    (lambda: fb.search(GRID, 0, dropping_step), "yield"),
    (dropping_do, "yield"),
    (lambda: seq.map(lambda _: dropping_helper(), range(9), n_jobs=2), "yield"),
    (lambda: seq.map(lambda xs: xs + dropping_helper(), [1, 2], vectorized=True), "yield"),
    (lambda: fb.par(lambda: Costed.pure(dropping_helper())), "yield"),
    (lambda: fb.compare(GRID, 0, algorithms=[dropping_search]), "yield"),
    (returning_costed, r"return \(yield"),
    (copying_by_set, "seq.update"),
    (copying_by_inject, "seq.inject"),
    (lambda: seq.filter(lambda v: seq.get([-1], v) == -1, [0]), ".value"),  # blamed
    (lambda: 1 if fb.shortest_path(GRID, 0, 8) else 0, ".value"),  # blamed
]


@pytest.mark.parametrize(("program", "mend"), MISTAKES)
def test_a_lost_cost_is_blamed_on_its_line_and_the_program_still_runs(program, mend):
    with pytest.warns(CostWarning, match=mend) as caught:
        assert program() is not None
    for warning in caught:
        assert "# blamed" in linecache.getline(warning.filename, warning.lineno)


def test_honest_programs_are_quiet():
    before = fb.tree(GRID, 0)

    def by_hand(_):
        first = seq.sort([2, 1])
        second = seq.reduce(max, first.value)
        return Costed(second.value, first.cost + second.cost)

    @fb.do
    def peeking():
        ordered = seq.sort([2, 1])
        assert ordered.value[0] == Costed.pure(1).value == before.value.depth_of(1)
        yield ordered
        latest = PArray.full(2, 0)
        for value in range(9):  # which fills its history, and so copies
            latest = latest.set(0, value)
        yield fb.betweenness(GRID, ordered.value)
        return (yield seq.map(by_hand, range(3)))

    def costless(graph, source):
        return fb.tree(graph, source).value.parents

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert peeking().value.tolist() == [2, 2, 2]
        assert fb.compare(GRID, 0, algorithms=[costless, *fb.ALGORITHMS]).agree
        assert seq.sort([1]) != None  # noqa: E711


@pytest.mark.parametrize(
    "use",
    [
        lambda c: seq.flatten(c),
        lambda c: c.first,
        lambda c: c[0],
        len,
        lambda c: c + 1,
        lambda c: seq.filter(c == 1, [1]),
    ],
)
@pytest.mark.filterwarnings("ignore::funcbfs.errors.CostWarning")
def test_a_forgotten_yield_is_named(use):
    @fb.do
    def program():
        yield Costed.pure(use(seq.zip([1], [2])))

    with pytest.raises((TypeError, AttributeError), match="`yield`"):
        program()


def test_a_yielded_result_is_told_to_keep_its_cost():
    with pytest.raises(InvalidTypeError, match=r"\.costed\(\)"):
        fb.do(lambda: (yield fb.bfs(GRID, 0)))()
    with pytest.raises(InvalidTypeError, match=r"@fb\.do"):
        fb.search(GRID, 0, lambda state: (yield))


def test_a_costed_is_still_a_frozen_record():
    costed = Costed([1], Cost(2, 1))
    assert dataclasses.replace(costed, value=3) == Costed(3, Cost(2, 1))
    assert dataclasses.asdict(costed) == {"value": [1], "cost": {"work": 2, "span": 1}}
    assert pickle.loads(pickle.dumps(costed)) == costed
    with pytest.raises(dataclasses.FrozenInstanceError):
        costed.value = 2
    assert sum([Cost(1, 1), Cost(2, 1)]) == Cost(3, 2)


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("write_once", [False, True])
def test_tasks_are_charged_alike_in_other_processes(old, write_once):
    def costs(n_jobs):
        array = (
            fb.start(fb.generators.path(1000), 0).parents if write_once else PArray.full(1000, 0)
        )
        array = array.set(5, 1)
        newer = array.set(9, 1) if old else array
        tasks = [
            lambda k: seq.get(array, k),
            lambda k: seq.get(newer, k) if k % 3 else seq.update(newer, k, 7).map(np.sum),
            lambda k: seq.reduce(np.add, newer),
        ]
        with joblib.parallel_config("loky", n_jobs=n_jobs):
            return [seq.map(task, range(40)) for task in tasks]

    assert costs(1) == costs(2)
