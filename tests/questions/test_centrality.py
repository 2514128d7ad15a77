import itertools
import math
import os
import threading
import time
from fractions import Fraction
from unittest import mock

import joblib
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import progress
from funcbfs.errors import InvalidValueError, UnknownVertexError
from funcbfs.questions.betweenness.fast import dependencies
from funcbfs.questions.betweenness.fast import tasks as engine
from funcbfs.questions.betweenness.kernels import counts, wide
from funcbfs.questions.betweenness.schedule import batches as betweenness
from funcbfs.questions.betweenness.schedule.batches import lanes_for
from funcbfs.questions.eccentricity import fast as bounds
from funcbfs.questions.eccentricity.schedule import rounds as eccentricities
from funcbfs.questions.eccentricity.schedule.rounds import Steps, diameter_range
from funcbfs.run import graph_workers
from funcbfs.testing.shuffled import SHAPES, shuffled
from tests.helpers import python

QUESTIONS = fb.betweenness, fb.edge_betweenness, fb.eccentricities, fb.diameter


def diamonds(count, tail=0):
    """2**count shortest paths from 0 to 3 * count, beside a plain path from 0 of `tail` edges."""
    sides = [(3 * k, 3 * k + side) for k in range(count) for side in (1, 2)]
    ends = [(side, first + 3) for first, side in sides]
    plain = [0, *range(3 * count + 1, 3 * count + 1 + tail)]
    return fb.Graph.from_edges([*sides, *ends, *itertools.pairwise(plain)], directed=True)


@pytest.mark.parametrize("directed", [False, True])
def test_against_networkx_with_labels(directed):
    other = nx.relabel_nodes(nx.gnm_random_graph(60, 110, 1, directed), str)
    graph = fb.Graph.from_networkx(other)
    through = nx.betweenness_centrality(other, normalized=False)
    assert graph.by_label(fb.betweenness(graph).value) == pytest.approx(through)
    along = nx.edge_betweenness_centrality(other, normalized=False)
    expected = [along.get((u, v)) or along[v, u] for u, v in graph.labels[graph.edges()]]
    assert fb.edge_betweenness(graph).value == pytest.approx(expected)
    assert np.array_equal(
        fb.betweenness(graph, ["7"] * 2).value, 2 * fb.betweenness(graph, "7").value
    )


def test_nothing_gives_zeros():
    path, empty = fb.generators.path(4), fb.Graph.from_edges([])
    assert fb.betweenness(path, []).value.tolist() == [0] * 4
    assert fb.edge_betweenness(path, max_depth=0).value.tolist() == [0] * 3
    assert [np.size(ask(empty).value) for ask in QUESTIONS[:3]] == [0, 0, 0]
    lonely = fb.Graph.from_edges([], num_vertices=600)
    assert (fb.diameter(empty).value, fb.diameter(lonely).value) == (0, 0)
    assert not fb.eccentricities(lonely).value.any()


def test_refusals_and_types():
    graph = fb.generators.grid(25)
    with pytest.raises(UnknownVertexError):
        fb.betweenness(graph, [625])
    with pytest.raises(InvalidValueError, match="max_depth"):
        fb.edge_betweenness(graph, max_depth=-1)
    for ask in QUESTIONS:
        with pytest.raises(InvalidValueError, match="n_jobs"):
            ask(graph, n_jobs=0)
    *arrays, longest = (ask(graph).value for ask in QUESTIONS)
    assert [(array.dtype, array.flags.writeable) for array in arrays] == [
        (kind, False) for kind in (np.float64, np.float64, np.int32)
    ]
    assert (type(longest), longest) == (int, 48)


def test_counts_beyond_floats_beside_counts_of_one():
    """One level holds both 2**2500 paths and 1, so no common scale would do."""
    count = 2500
    graph, beyond = diamonds(count, 2 * count), 3 * np.arange(count - 1, -1, -1)
    expected = np.column_stack([(beyond + 1) / 2, (beyond + 1) / 2, beyond]).ravel()
    expected = np.concatenate([[0], expected, np.arange(2 * count)[::-1]])
    assert np.array_equal(fb.betweenness(graph, 0).value, expected)
    assert np.allclose(fb.betweenness(graph, [0] * 200).value, 200 * expected, 1e-12, 0)
    depths = fb.bfs(graph, 0).depths
    assert fb.edge_betweenness(graph, 0).value.sum() == depths.sum()


def test_a_grid_whose_counts_overflow():
    grid = fb.generators.grid(540)
    scores = fb.betweenness(grid, 0).value.reshape(540, 540)
    assert scores.sum() == pytest.approx((fb.bfs(grid, 0).depths - 1).clip(0).sum() / 2, 1e-12)
    assert np.allclose(scores, scores.T, 1e-12, 0)


WIDE = st.builds(
    lambda digits, power, steps: complex(math.ldexp(digits, power), steps),
    st.floats(1, 2, exclude_max=True),
    st.integers(-128, 127) | st.sampled_from([-128, 127]),
    st.integers(-2, 2),
)


@given(WIDE, WIDE)
def test_wide_numbers_round_as_floats_do(left, right):
    def exact(number):
        return Fraction(number.real) * Fraction(2**256) ** int(number.imag)

    for found, true in (
        (wide.plus(left, right), exact(left) + exact(right)),
        (wide.times(left, right), exact(left) * exact(right)),
        (wide.inverse(left), 1 / exact(left)),
    ):
        assert 2.0**-128 <= found.real < 2.0**128
        assert found.real == float(true / Fraction(2**256) ** int(found.imag))
    assert wide.as_float(left) == float(exact(left))


@pytest.mark.parametrize("shape", SHAPES)
def test_at_the_librarys_own_thresholds(shape):
    graph, _ = shuffled(shape, 600, len(shape) % 2 == 0, 0)
    stats, halves = fb.distance_stats(graph).value, 1 if graph.directed else 2
    through, along = fb.betweenness(graph, n_jobs=2), fb.edge_betweenness(graph, n_jobs=3)
    assert halves * through.value.sum() == pytest.approx((stats.total - stats.reached + 1).sum())
    assert halves * along.value.sum() == pytest.approx(stats.total.sum())
    assert through == fb.betweenness(graph)
    assert np.array_equal(fb.eccentricities(graph).value, stats.farthest)
    assert fb.diameter(graph).value == stats.farthest.max()


def test_lanes_are_taken_where_they_share():
    def widths(graph, *sizes, last_depth=10**6):
        lists = (np.arange(size, dtype=np.int32) for size in sizes)
        return [lanes_for(graph, some, last_depth, True).value for some in lists]

    small_world, mesh, change = fb.generators.uniform(12), fb.generators.grid(60), [1, counts.WIDTH]
    assert widths(small_world, 15, 16) == widths(mesh, 899, 900) == change
    star = fb.Graph.from_edges([(0, leaf) for leaf in range(1, 4097)])
    assert widths(star, 127, 128) == change
    assert widths(small_world, 16, last_depth=2) + widths(mesh, 99, last_depth=2) == change[::-1]
    with mock.patch.object(betweenness, "QUICK_TRIAL", 4095):
        assert widths(small_world, 16, last_depth=2) + widths(small_world, 16) == change
    for depth, width in zip((16, 15), change, strict=True):
        handle = itertools.pairwise(range(4096, 4096 + depth))
        assert widths(fb.Graph.from_edges([*star.edges().tolist(), *handle]), 128) == [width]


def test_stored_edited_and_on_processes(tmp_path):
    graph = fb.generators.uniform(10, 2)
    graph.save(tmp_path / "g.fbg")
    stored, some = fb.open_graph(tmp_path / "g.fbg"), graph.edges()[:5]
    answers = [ask(graph) for ask in QUESTIONS]
    edited = fb.Graph.from_edges(graph.edges()[5:], num_vertices=1024).with_edges(some)
    assert [ask(edited) for ask in QUESTIONS] == answers
    with joblib.parallel_config("loky", n_jobs=2):
        assert [ask(stored) for ask in QUESTIONS] == answers


def test_results_are_added_in_order_and_few_wait_for_a_slow_one():
    graph, started, when_done = fb.generators.uniform(9, 2), [], []

    def slow_at_first(graph, checkpoint, sources, *rest):
        started.append(sources[0])
        if len(started) == 1:
            time.sleep(0.1)
            when_done.append(len(started))
        return dependencies.run_task(graph, checkpoint, sources, *rest)

    with (
        mock.patch.object(engine, "SHORTEST_TASK", 0),
        mock.patch.object(graph_workers, "_WAVE", 3),
    ):
        expected = fb.betweenness(graph)
        with mock.patch.object(engine, "run_task", slow_at_first):
            assert fb.betweenness(graph, n_jobs=2) == expected
    assert when_done[0] <= 6 < len(started)


@pytest.mark.parametrize("ask", QUESTIONS)
def test_progress_is_reported_and_an_interrupt_spoils_nothing(ask):
    graph, heard = fb.generators.grid(30), []
    with progress.listening(lambda *report: heard.append((*report, threading.get_ident()))):
        expected = ask(graph, n_jobs=2)
    own = [report for report in heard if report[0] in ("counting paths", "bounding")]
    assert len(own) > 1
    assert own == sorted(own)
    assert {report[3] for report in heard} == {threading.get_ident()}

    def interrupt(stage, done, total):
        if stage == own[0][0] and done:
            raise KeyboardInterrupt

    with progress.listening(interrupt), pytest.raises(KeyboardInterrupt):
        ask(graph, n_jobs=2)
    assert ask(graph, n_jobs=2) == expected


def test_bounds_save_work_where_they_can_and_lose_little_elsewhere():
    def against_one_search(ask, graph):
        return ask(graph).cost.work / fb.bfs(graph, 0).cost.work

    assert against_one_search(fb.eccentricities, fb.generators.grid(80)) < 60
    assert against_one_search(fb.diameter, fb.generators.path(5000, directed=True)) < 100
    cycle = fb.Graph.from_edges([(k, (k + 1) % 2000) for k in range(2000)])
    for graph in (cycle, fb.generators.uniform(12)):
        assert fb.eccentricities(graph).cost.work < 1.3 * fb.distance_stats(graph).cost.work


def ring(size, reach=1, directed=False):
    around = np.arange(size)
    steps = [np.column_stack([around, np.roll(around, step + 1)]) for step in range(reach)]
    return fb.Graph.from_edges(np.concatenate(steps), directed=directed)


def rounds_of(ask, graph):
    """The open pairs before and after each round, and its depth and whether it was narrow."""
    pairs, searches, pick, depths = [], [], bounds.pick, Steps.depths

    def picking(*args):
        picks = pick(*args)
        pairs.append(picks.value.open_pairs)
        return picks

    def searching(steps, some, narrow):
        found = depths(steps, some, narrow)
        searches.append((max(one.depth for one in found.value), narrow))
        return found

    with mock.patch.object(bounds, "pick", picking), mock.patch.object(Steps, "depths", searching):
        ask(graph)
    return pairs, searches


@pytest.mark.parametrize("ask", [fb.eccentricities, fb.diameter])
def test_rounds_keep_the_documented_account(ask):
    meshes = ring(3000), ring(2500, 9), ring(2000, 2, directed=True), fb.generators.grid(60)
    for graph in (*meshes, fb.generators.uniform(14, 3)):
        (pairs, searches), n = rounds_of(ask, graph), graph.num_vertices
        balance, deepest, go_on = math.inf, 0, []
        for (before, after), (depth, _) in zip(itertools.pairwise(pairs), searches, strict=False):
            deepest = max(deepest, depth)
            price = (2 + 2 * graph.directed) * n * np.clip(1024 // deepest, 4, 64)
            balance = min(balance + before - after - price, after // 32 + 4 * price)
            go_on.append(balance > 0 and after > n)
        assert go_on == [True] * (len(go_on) - 1) + [False]


def test_searches_stay_top_down_after_a_narrow_one():
    def broom(bristles, handle):
        ends = [(0, leaf) for leaf in range(handle + 1, handle + bristles)]
        return fb.Graph.from_edges([*itertools.pairwise(range(handle + 1)), *ends, (ends[0][1], 1)])

    for graph, narrow in ((broom(40, 600), True), (broom(40, 599), False)):
        assert [was for _, was in rounds_of(fb.eccentricities, graph)[1][:2]] == [False, narrow]
    with mock.patch.object(eccentricities, "_WIDEST_NARROW", 39):
        assert not rounds_of(fb.eccentricities, broom(40, 600))[1][1][1]


@pytest.mark.parametrize("length", [3, 400])
def test_many_components_stay_linear(length):
    def work(vertices):
        later = np.flatnonzero(np.arange(vertices) % length)
        found = fb.eccentricities(fb.Graph.from_edges(np.column_stack([later - 1, later])))
        assert found.value[::length].tolist() == [length - 1] * (vertices // length)
        return found.cost.work / vertices

    assert work(48_000) < 1.2 * work(6000) < 500


def test_vertices_outside_the_core_are_bounded_by_their_neighbours():
    """A core with a long way out, and many vertices that lead into it or out of it."""
    core = [(0, 1), (1, 0), *((k, k + 1) for k in range(1, 5))]
    fans = [(0, k) for k in range(6, 300)] + [(k, 0) for k in range(300, 600)]
    graph = fb.Graph.from_edges([*core, *fans, (6, 7)], directed=True)
    with mock.patch.object(eccentricities, "_STEPS_UPSTREAM", 0):
        assert diameter_range(graph, Steps(True), 3).value == (6, 599)
    assert diameter_range(graph, Steps(True), 3).value == (6, 6)
    assert fb.diameter(graph).value == 6


def test_the_documented_bounds_hold():
    for shape in SHAPES:
        graph, _ = shuffled(shape, 400, False, 1)
        n, m = graph.num_vertices, len(graph.adjacency.values)
        depth, log = fb.diameter(graph).value + 1, 1 + math.ceil(math.log2(8 * (n + m)))
        found = engine.sum_dependencies(graph, np.arange(n), 1, n, False, None).cost
        assert found.work <= n * (18 * n + 20 * m + 6)
        assert found.span <= (21 * depth + 12) * log + 8 * math.log2(n)


def test_plain_python_gives_the_same_bits():
    program = """
        import funcbfs as fb
        from funcbfs.questions.betweenness.fast import tasks as engine
        from funcbfs.questions.betweenness.schedule import batches
        batches.FEWEST_STEPS = 0
        engine.MOST_PATHS, graph = 12.0, fb.generators.grid(4, 5).without_edges_at(19)
        for ask in (fb.betweenness, fb.edge_betweenness, fb.eccentricities):
            print(ask(graph).map(lambda scores: scores.tolist()))
    """
    plain = python(program, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    graph = fb.generators.grid(4, 5).without_edges_at(19)
    with (
        mock.patch.object(betweenness, "FEWEST_STEPS", 0),
        mock.patch.object(engine, "MOST_PATHS", 12.0),
    ):
        compiled = [str(ask(graph).map(np.ndarray.tolist)) for ask in QUESTIONS[:3]]
    assert (plain.stdout.splitlines(), plain.stderr) == (compiled, "")


def test_memory_is_asked_for_before_any_search():
    """Eight counts, a score, and 16 bytes of lists for each vertex, on each thread."""
    graph = fb.generators.grid(30)
    with (
        mock.patch.object(engine, "require_memory", side_effect=MemoryError) as ask,
        pytest.raises(MemoryError),
    ):
        fb.betweenness(graph, n_jobs=2)
    ask.assert_called_once_with(2 * 900 * (64 + 8 + 16), "betweenness on 2 threads")


def test_a_directed_diameter_may_end_at_a_settled_vertex():
    """So the farthest open vertex gives no bound there, as it does in an undirected graph."""
    for seed in range(30):
        chords = np.random.default_rng(seed).integers(0, 60, (60, 2))
        graph = ring(60, directed=True).with_edges(chords)
        assert fb.diameter(graph).value == fb.distance_stats(graph).value.farthest.max()


def test_a_range_is_closed_if_as_many_searches_again_would_do():
    """In a cycle, a search settles only its source."""
    assert diameter_range(ring(10), Steps(fused=True), 5).value == (5, 5)
    least, most = diameter_range(ring(11), Steps(fused=True), 5).value
    assert least == 5 < most


@pytest.mark.parametrize(
    ("sources", "vertices", "arcs", "width", "size"),
    [
        (100, 1000, 8000, 1, 104),  # long enough to hand over
        (100, 1000, 8000, 8, 104),
        (100, 1000, 9000, 8, 104),
        (6400, 10**4, 10**5, 1, 200),  # enough tasks to share
        (6400, 10**6, 4 * 10**6, 1, 16),  # short enough to show progress
        (10**6, 10**6, 4 * 10**6, 1, 976),  # not too many
        (1, 10**7, 10**9, 1, 1),
    ],
)
def test_the_cuts_that_fix_the_order_of_the_sums(sources, vertices, arcs, width, size):
    assert engine.task_size(sources, vertices, arcs, width) == size
