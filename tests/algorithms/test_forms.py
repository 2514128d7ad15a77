"""Every form of a user's search, in every tool, with a true verdict and a true cost."""

import functools
import pickle

import numpy as np
import pytest
from hypothesis import given

import funcbfs as fb
from funcbfs import errors, parallel, seq
from funcbfs.testing import assert_efficient, assert_equivalent, graphs_with_source
from funcbfs.testing.test_equivalence import whole_search
from tests.helpers import EXAMPLE_B as SIX

FORMS = {
    "name": "blelloch",
    "step": fb.top_down_step,
    "result": lambda graph, source: fb.bfs(graph, source),
    "parents": lambda graph, source: fb.bfs(graph, source).parents.tolist(),
    "costed result": lambda graph, source: seq.full(3, 0).bind(
        lambda _: fb.bfs(graph, source).costed()
    ),
    "costed parents": whole_search,
}


def nowhere(state):
    return state.advance([])


@pytest.mark.parametrize("form", FORMS)
def test_every_tool_takes_every_form(form):
    search = FORMS[form]
    assert_equivalent(SIX, 0, search)
    fb.validate(SIX, iter([0]) if form != "costed parents" else 0, search)
    compared = fb.compare(SIX, 0, algorithms={"mine": search})
    (record,) = compared.to_records()
    assert (compared.agree, record["verdict"], record["agrees"]) == (True, "same", True)
    assert (record["work"] is None, record["edges_examined"] is None) == (
        form == "parents",
        "parents" in form,
    )
    assert repr(pickle.loads(pickle.dumps(compared))) == repr(compared)
    labels = [
        plot(compared).get_legend().get_texts()[0].get_text()
        for plot in (fb.plot.work_per_level, fb.plot.speedup)
    ]
    assert labels == [
        "mine" + " (no trace)" * ("parents" in form),
        "mine" + " (no cost)" * (form == "parents"),
    ]
    if form == "parents":
        assert "mine - - - - same" in " ".join(repr(compared).split())
        with pytest.raises(errors.InvalidTypeError, match="no cost"):
            assert_efficient(SIX, 0, search)
    else:
        assert_efficient(SIX, 0, search)
        assert len(fb.plot.growth(search, map(fb.generators.grid, (3, 5))).get_lines()) == 2


def test_a_form_keeps_its_whole_cost():
    results = fb.compare(SIX, 0, algorithms=FORMS).results
    assert results["costed result"].cost == results["result"].cost + seq.full(3, 0).cost
    assert results["costed parents"].cost == whole_search(SIX, 0).cost
    fb.validate(SIX, 0, whole_search(SIX, 0))


def test_the_first_entrant_is_not_taken_for_the_truth():
    last = functools.partial(fb.blelloch_bfs, pick_parent="last")
    compared = fb.compare(SIX, 0, algorithms={"mine": nowhere, "right": "blelloch", "last": last})
    verdicts = [(row["verdict"], row["agrees"]) for row in compared.to_records()]
    assert verdicts == [("invalid", False), ("same", True), ("valid", True)]
    assert "reached 6 of 6" in compared.report()
    assert (
        "mine: rule 4 (the tree spans every vertex that can be reached) fails at vertex 1"
        in repr(compared)
    )
    assert not fb.compare(SIX, 0, algorithms=[nowhere]).agree
    assert not fb.compare(SIX, 0, algorithms=[last, "hybrid"]).agree
    assert fb.compare(SIX, 0, algorithms={"a": last, "b": last}).agree


def test_right_parents_at_the_wrong_depths_are_invalid():
    def one_at_a_time(state):
        return state.advance([(state.depth + 1, 0)] if state.depth < 2 else [])

    star = fb.Graph.from_edges([(0, 1), (0, 2)])
    assert "rule 2" in repr(fb.compare(star, 0, algorithms=["hybrid", one_at_a_time]))


@fb.do
def keeps_duplicates(graph, source):
    parents, frontier = fb.PArray.full(graph.num_vertices, -1).set(source, source), [source]
    while len(frontier):
        pairs = yield seq.tag((yield seq.get(graph.adjacency, frontier)), frontier).bind(
            seq.flatten
        )
        offers = yield seq.filter((yield seq.get(parents, pairs.first)) == -1, pairs)
        parents, frontier = (yield seq.inject(parents, offers, combine="min")), offers.first
    return parents


def test_a_right_but_wasteful_search_is_caught_and_shown():
    grid = fb.generators.grid(8)
    assert_equivalent(grid, 0, keeps_duplicates)
    with pytest.raises(AssertionError, match="keeps_duplicates has work") as caught:
        assert_efficient(grid, 0, keeps_duplicates)
    exec("\n".join(str(caught.value).splitlines()[-3:]), pasted := {})
    assert pasted["graph"] == grid
    with pytest.raises(AssertionError, match="sequential has span"):
        assert_efficient(fb.generators.uniform(8), 0, "sequential")
    assert_efficient(grid, 0, "blelloch", factor=1)
    with pytest.raises(AssertionError, match="work"):
        assert_efficient(grid, 0, "blelloch", factor=0.999)
    ax = fb.plot.growth(keeps_duplicates, [(fb.generators.grid(side), 0) for side in (6, 9)])
    assert float(ax.get_lines()[0].get_label().split()[-1]) > 4


def test_growth_of_a_plain_function():
    ax = fb.plot.growth(seq.flatten, [[[0] * k] * k for k in (100, 200)])
    fb.plot.growth(
        fb.components, map(fb.generators.path, (10, 20)), size=lambda g: g.num_edges, ax=ax
    )
    assert [line.get_xdata().tolist() for line in ax.get_lines()[::2]] == [[100, 200], [9, 19]]
    assert ax.get_lines()[0].get_label() == "flatten: work, slope 1.99"
    with pytest.raises(errors.InvalidValueError, match="two or more"):
        fb.plot.growth(seq.sort, [[1], [2]])


def test_plots_of_a_result():
    result = fb.bfs(SIX, 0)
    drawn = [
        fb.plot.tree(given)
        for given in (result, fb.tree(SIX, 0), pickle.loads(pickle.dumps(result)))
    ]
    assert [len(ax.patches) for ax in drawn] == [8, 8, 5]
    assert [text.get_text() for text in fb.plot.version_tree(result).texts] == [
        f"depth {k}" for k in range(3)
    ]


def lecture(finish):
    @fb.do
    def step(state):
        rows = yield seq.get(state.graph.adjacency, state.frontier)
        pairs = yield seq.tag(rows, state.frontier).bind(seq.flatten)
        offers = yield seq.filter((yield seq.get(state.parents, pairs.first)) == -1, pairs)
        made = yield seq.inject(state.parents, offers, combine="min")
        won = yield seq.filter((yield seq.get(made, offers.first)) == offers.second, offers)
        return (yield finish(state, won, made))

    return step


@given(graphs_with_source())
def test_advance_takes_the_parents_that_the_step_made(case):
    expected = fb.top_down_bfs(*case)
    for finish in (
        lambda s, won, made: s.advance(won.first, made),
        lambda s, won, made: s.advance(won, made),
    ):
        found = fb.search(*case, lecture(finish))
        assert (found.cost, found.depths.tolist()) == (expected.cost, expected.depths.tolist())
        assert "copied" not in found.report()
    for finish in (
        lambda s, _, made: s.advance(made),
        lambda s, _, made: s.advance(fb.PArray(made)),
    ):
        assert np.array_equal(fb.search(*case, lecture(finish)).parents, expected.parents)


def test_single_updates_need_no_copy_either():
    def step(state):
        last = state.depth
        return (
            seq.update(state.parents, last + 1, last).bind(state.advance)
            if last < 999
            else nowhere(state)
        )

    assert fb.search(fb.generators.path(1000), 0, step).cost.work < 5000


def test_a_copy_that_was_charged_is_reported():
    step, path = lecture(lambda state, won, _: state.advance(won)), fb.generators.path(50)
    note = "49 updates copied a whole array, for work 2,450"
    assert note in fb.search(path, 0, step).report()
    assert f"step: {note}" in repr(fb.compare(path, 0, algorithms=[step]))

    def on_a_list(graph, source):
        return seq.inject([0] * 50, range(1, 50), range(49))

    assert "on_a_list: 1 update copied" in repr(fb.compare(path, 0, algorithms=[on_a_list]))


@pytest.mark.parametrize(
    ("updates", "frontier", "cause"),
    [
        ([(1, 0), (0, 1)], None, "changed the parent of 0"),
        ([(1, 0), (2, 1)], None, "had not been reached"),
        ([(1, 77)], None, "not an index"),
        ([(1, 0), (4, 0)], [1], "4 is only one"),
        ([(1, 0)], [1, 2], "2 is only one"),
    ],
)
def test_unsound_parents_are_refused(updates, frontier, cause):
    state = fb.start(SIX, 0)
    made = seq.inject(state.parents, updates).value
    with pytest.raises(fb.FuncBFSError, match=cause):
        state.advance(made) if frontier is None else state.advance(frontier, made)


def test_the_lectures_lines():
    pairs, parents = seq.Pairs([1, 2], [5, 6]), fb.PArray([0, -1, 0])
    fresh = seq.filter(lambda v, u: seq.get(parents, v).map(lambda held: held == -1), pairs)
    assert fresh == fb.Costed(seq.Pairs([1], [5]), fb.Cost(4, 3))
    for function in (lambda v, u: v + u, np.add, sum, lambda pair, more=0: sum(pair)):
        assert seq.map(function, pairs).value.tolist() == [6, 8]
    assert seq.map(lambda v, u: v * u, pairs, vectorized=True).value.tolist() == [5, 12]
    joined = seq.reduce(seq.append, [[1], [2], [3], [4]])
    assert (joined.value.tolist(), joined.cost) == ([1, 2, 3, 4], fb.Cost(4 + 4 + 4, 3 + 2 + 3))
    for add in (np.add, lambda a, b: a + b):
        sums = seq.reduce_by_key(add, [("b", 2**62), ("a", 0), ("b", 2**62)])
        assert sums.value == [("b", 2**63), ("a", 0)]
        assert seq.reduce_by_key(add, [("b", 1), ("a", 0)], 0).value == [("b", 1)]
        assert seq.reduce_by_key(add, []).value == []
    for combine, expected in (("min", [2, 1]), ("max", [4, 9]), ("add", [9, 10]), (None, [4, 1])):
        after = seq.inject(
            fb.PArray([2, 9]), [(0, 3), (-2, 4), (1, 1)], combine=combine, include_old=True
        )
        assert after.value == expected


def test_a_search_passes_its_workers_to_its_step():
    def step(state):
        counts.append(parallel.workers().count)
        return nowhere(state)

    counts = []
    fb.search(SIX, 0, step, n_jobs=3)
    assert counts == [3]
