import functools
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import errors, parallel, seq
from funcbfs.testing import graphs, graphs_with_source
from tests.helpers import EXAMPLE_A, EXAMPLE_B, arcs, in_rows

BUILT_IN = [fb.top_down_step, fb.bottom_up_step, fb.hybrid_step, fb.external_step]


@fb.do
def textbook(state):
    """Offers to every neighbour, visited or not, a row at a time."""
    rows = state.graph.adjacency
    tagged = yield seq.map(lambda vertex: seq.tag(rows[vertex], vertex), state.frontier)
    return (yield seq.flatten(tagged).bind(state.advance))


@given(graphs_with_source(max_vertices=70), st.none() | st.integers(0, 3))
def test_a_users_step_gives_a_whole_result(case, limit):
    result, expected = (
        fb.search(*case, textbook, max_depth=limit),
        fb.top_down_bfs(*case, max_depth=limit),
    )
    assert (result.algorithm, result.level_sizes) == ("textbook", expected.level_sizes)
    assert np.array_equal(result.parents, expected.parents)
    assert np.array_equal(result.depths, expected.depths)
    assert [row.edges_examined for row in result.trace] == [
        row.edges_examined for row in expected.trace
    ]
    by_hand = fb.Costed(fb.start(*case), result.setup_cost)
    for row in result.trace:
        stepped = textbook(by_hand.value)
        assert row.cost == stepped.cost == sum(row.phases.values(), fb.Cost())
        by_hand = by_hand.bind(lambda _, stepped=stepped: stepped)
    assert result.cost == by_hand.cost
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("name", ["top_down", "bottom_up", "hybrid"])
@given(graphs_with_source())
def test_searching_with_a_built_in_step_is_the_built_in_search(name, case):
    assert fb.search(*case, getattr(fb, f"{name}_step"), name=name) == fb.bfs(*case, name)


@given(graphs_with_source(), st.data(), st.sampled_from(["min", "last"]))
def test_advance_is_an_inject_and_a_filter_of_the_winners(case, data, pick):
    state = fb.top_down_step(fb.start(*case)).value
    held = np.asarray(state.parents)
    reached, blank = (np.flatnonzero(side).tolist() for side in (held >= 0, held < 0))
    if state.done or not blank:
        return
    offer = st.tuples(st.sampled_from(blank), st.sampled_from(reached))
    offers = seq.Pairs(*zip(*data.draw(st.lists(offer, min_size=1)), strict=True))
    tree = seq.inject(fb.PArray(held), offers, combine={"min": "min", "last": None}[pick])
    won = seq.get(tree.value, offers.first).bind(
        lambda got: seq.filter(got == offers.second, offers)
    )
    after = state.advance(offers.first, offers.second, pick_parent=pick)
    assert (after.value.parents, after.cost) == (tree.value, tree.cost + won.cost)
    assert after.value.frontier.tolist() == sorted(set(won.value.first.tolist()))
    assert np.array_equal(state.parents, held)


def test_the_later_offer_is_later_in_the_order_of_winning():
    graph = fb.Graph.from_edges(
        [(0, 1), (0, 2), (1, 4), (1, 5), (2, 3), (2, 4), (3, 6), (4, 6), (5, 6)]
    )
    # Level 2 is won in the order 5, 3, 4.
    assert fb.blelloch_bfs(graph, 0, pick_parent="last").parents.tolist() == [0, 0, 0, 2, 2, 1, 4]


@given(graphs_with_source(max_vertices=70), st.data(), st.sampled_from([0, 10**6]))
def test_no_offer_can_break_a_later_step(case, data, grain):
    graph, index = case[0], st.integers(-2, case[0].num_vertices + 1)

    def reckless(state):
        step = data.draw(st.sampled_from([None, None, *BUILT_IN]))
        if step:
            return step(state)
        parent = st.sampled_from(np.flatnonzero(np.asarray(state.parents) >= 0).tolist())
        offers = data.draw(st.lists(st.tuples(index, parent | parent | index), max_size=6))
        way = data.draw(st.sampled_from(["top_down", "bottom_up"]))
        try:
            return state.advance(offers, direction=way)
        except fb.FuncBFSError:
            return fb.hybrid_step(state)

    with parallel.grain(grain):
        result = fb.search(*case, reckless)
    assert sum(result.level_sizes) == np.count_nonzero(result.parents >= 0)
    for vertex in range(graph.num_vertices):
        path = result.path_to(vertex)
        assert (path is None) == (result.depths[vertex] < 0)
        assert path is None or path[0] == case[1]


@pytest.mark.parametrize(
    ("children", "parents", "error", "cause"),
    [
        ([10], [0], errors.OutOfRangeError, "child 10"),
        (np.array([-1], np.int32), [0], errors.OutOfRangeError, "child -1"),
        ([2**40], [0], errors.OutOfRangeError, "child"),
        ([1], np.array([-1], np.int32), errors.OutOfRangeError, "filter out"),
        ([1], np.array([10], np.int32), errors.OutOfRangeError, "parent 10"),
        ([1], [1], errors.InvalidValueError, "not been reached"),
        ([1, 2], [2, 1], errors.InvalidValueError, "not been reached"),
        ([1, 3], [0], errors.InvalidValueError, "2 children and 1 parents"),
        ([True], [0], errors.InvalidTypeError, "index"),
        ([1.0], [0], errors.InvalidTypeError, "index"),
        (["a"], [0], errors.InvalidTypeError, "graph.index"),
        ([1, 0], None, errors.InvalidTypeError, "pairs"),
    ],
)
def test_an_unsound_offer_is_refused_and_changes_nothing(children, parents, error, cause):
    state = fb.start(EXAMPLE_A, 0)
    with pytest.raises(error, match=cause):
        state.advance(children, parents)
    assert state.parents.is_latest


def test_offers_to_visited_vertices_are_dropped_at_the_price_of_a_filter():
    after = fb.start(EXAMPLE_A, 0).advance([0, 1, 1, 3], [0, 0, 0, 0])
    assert after.value.frontier.tolist() == [1, 3]
    assert after.cost.work == 2 * 4 + 3 * 3


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (fb.Costed.pure, "never end"),
        (lambda state: fb.top_down_step(state).value, "Costed state"),
        (lambda state: fb.Costed(3), "Costed int"),
        (lambda state: fb.top_down_step(fb.start(EXAMPLE_A, 5)), "another search"),
        (lambda state: fb.top_down_step(fb.start(EXAMPLE_B, 0)), "another search"),
        ("top_down", "function of a state"),
    ],
)
@pytest.mark.filterwarnings("ignore::funcbfs.errors.CostWarning")
def test_a_wrong_step_is_an_error_and_not_a_hang(step, cause):
    with pytest.raises(fb.FuncBFSError, match=cause):
        fb.search(EXAMPLE_A, 0, step)


def two_levels(state):
    return fb.top_down_step(state).bind(fb.bottom_up_step)


def peeking(state):
    stepped = fb.top_down_step(state)
    textbook(stepped.value)  # so the state that goes on is an old one
    return stepped


def cheaper(state):
    both = fb.par(lambda: fb.top_down_step(state), lambda: fb.bottom_up_step(state))
    return both.map(lambda states: states[state.depth % 2])


def free(state):
    return fb.Costed.pure(fb.hybrid_step(state).value)


@pytest.mark.filterwarnings("ignore::funcbfs.errors.CostWarning")
@pytest.mark.parametrize("step", [two_levels, peeking, cheaper, free])
@pytest.mark.parametrize("limit", [None, 1, 2, 3])
def test_steps_that_fork_or_take_several_levels(step, limit):
    result, expected = (
        fb.search(EXAMPLE_A, 0, step, max_depth=limit),
        fb.bfs(EXAMPLE_A, 0, max_depth=limit),
    )
    assert np.array_equal(result.parents, expected.parents)
    assert (result.level_sizes, len(result.trace)) == (expected.level_sizes, len(expected.trace))
    assert result.cost == sum((row.cost for row in result.trace), result.setup_cost)
    assert all(result.parents_after(k) == expected.parents_after(k) for k in range(5))
    assert f"{result.cost.work:,}" in result.report()


@pytest.mark.parametrize("other", [*BUILT_IN, textbook])
def test_the_order_of_two_steps_from_one_state_does_not_change_their_cost(other):
    def both(*steps):
        state = fb.top_down_step(fb.start(EXAMPLE_A, 0)).value
        return fb.par(*(functools.partial(step, state) for step in steps)).cost

    assert both(fb.bottom_up_step, other) == both(other, fb.bottom_up_step)


def test_an_einsum_state_is_a_state_like_any_other():
    first = next(fb.einsum_steps(EXAMPLE_A, 0)).value
    assert fb.hybrid_step(first).value.parents == fb.bfs(EXAMPLE_A, 0).parents_after(2)
    assert pickle.loads(pickle.dumps(first)).names == first.names


def test_compare_takes_searches_and_steps_beside_names():
    def mine(graph, source, max_depth=None):
        return fb.search(graph, source, textbook, max_depth=max_depth)

    last = functools.partial(fb.blelloch_bfs, pick_parent="last")
    entrants = [
        "hybrid",
        mine,
        textbook,
        fb.top_down_bfs,
        lambda g, s: fb.bfs(g, s),
        lambda g, s: fb.bfs(g, s),
    ]
    compared = fb.compare(EXAMPLE_B, iter([0]), algorithms=entrants)
    assert list(compared.results) == [
        "hybrid",
        "mine",
        "textbook",
        "top_down",
        "<lambda>",
        "<lambda> 2",
    ]
    assert (compared.agree, list(compared.bounds)) == (True, ["hybrid", "top_down"])
    assert compared.to_records()[1]["work_bound"] is None
    assert "&lt;lambda&gt; 2" in compared._repr_html_()
    assert not fb.compare(EXAMPLE_B, 0, algorithms={"a": mine, "b": last}).agree
    assert fb.compare(EXAMPLE_A, 0, algorithms=[mine, textbook, "hybrid"], max_depth=1).agree
    for plot in (fb.plot.work_per_level, fb.plot.speedup):
        assert {"mine", "textbook"} <= {line.get_label() for line in plot(compared).get_lines()}
    with pytest.raises(TypeError, match="must return a BFSResult"):
        fb.compare(EXAMPLE_B, 0, algorithms=[lambda g, s: [0]])
    with pytest.raises(TypeError, match="max_depth"):
        fb.compare(EXAMPLE_B, 0, algorithms=[lambda g, s: fb.bfs(g, s)], max_depth=1)


@given(graphs(max_vertices=40))
def test_incoming_and_reverse(tmp_path_factory, graph):
    graph.save(path := tmp_path_factory.mktemp("stored") / "graph.fbg")
    for original in (graph, fb.open_graph(path)):
        turned = original.reverse()
        assert original.incoming == in_rows(graph) == turned.adjacency.tolist()
        assert arcs(turned) == {(head, tail) for tail, head in arcs(graph)}
        assert turned.reverse() == graph != turned or arcs(graph) == arcs(turned)
        assert not graph.num_edges or np.shares_memory(
            turned.incoming.values, original.adjacency.values
        )
        rebuilt = fb.Graph.from_adjacency(in_rows(graph), directed=graph.directed)
        assert pickle.loads(pickle.dumps(turned)) == rebuilt
        for name in ("bottom_up", "external"):
            assert fb.bfs(turned, 0, name) == fb.bfs(rebuilt, 0, name)
