"""Which way each source goes, what that costs, and how a long run is watched and stopped."""

import contextlib
import threading
import time
import tracemalloc
from unittest import mock

import numpy as np
import pytest

import funcbfs as fb
from funcbfs import progress
from funcbfs.cost import each, twice
from funcbfs.graph import topology_of
from funcbfs.questions.distances.fast import alone, batches, lanes, nearby, scouts
from funcbfs.questions.distances.schedule.scouts import scout
from funcbfs.run.tasks import AbandonedError, unwatched
from funcbfs.testing.shuffled import shuffled
from funcbfs.testing.test_questions import assert_as_defined
from tests.helpers import interrupted_at


def separate_paths(vertices, length):
    later = np.flatnonzero(np.arange(vertices) % length)
    return fb.Graph.from_edges(np.column_stack([later - 1, later]))


def star(leaves):
    return fb.Graph.from_edges([(0, leaf + 1) for leaf in range(leaves)])


def stages_of(*args, **options):
    """How many sources each stage took."""
    totals = {}
    with progress.listening(lambda stage, done, total: totals.update({stage: total})):
        fb.distance_stats(*args, **options)
    for stage in ("starting", "scouting"):
        totals.pop(stage, None)
    return totals


def test_each_kind_of_graph_takes_its_own_way():
    world, mesh = fb.generators.uniform(11), shuffled("grid", 70 * 70)[0]
    grouped = dict.fromkeys(["searching", "grouping", "searching in batches"], 4864)
    assert stages_of(separate_paths(3000, 30)) == {}
    assert stages_of(world) == {"searching": 2048}
    assert stages_of(world, range(256)) == {"searching in batches": 256}
    assert stages_of(world, range(24)) == {"searching in batches": 24}
    assert stages_of(world, range(23)) == {"searching one by one": 23, "finishing": 23}
    assert stages_of(separate_paths(3000, 300), [5]) == {"searching one by one": 1}
    assert stages_of(mesh, range(4864)) == grouped
    assert stages_of(fb.generators.path(1024))["searching one by one"] == 1024


@pytest.mark.parametrize("directed", [False, True])
def test_among_many_components_lanes_are_for_sources_that_have_company(directed):
    def stages(company, together=False):
        firsts = 200 * np.arange(768 // company)
        sources = np.add.outer(firsts, np.arange(company))
        return list(stages_of(graph, (sources if together else sources.T).ravel()))

    edges = np.add.outer(200 * np.arange(768), fb.generators.uniform(7, 6).edges())
    edges = edges.reshape(-1, 2)
    graph = fb.Graph.from_edges(np.vstack([edges, edges[:, ::-1]]), directed=directed)
    assert stages(1) == stages(batches.CROWD - 1, together=True) == ["searching apart"]
    assert stages(batches.CROWD) == ["grouping", "searching in batches"]
    assert stages(batches.CROWD, together=True) == ["searching"]


def test_sources_that_only_lead_to_the_same_vertices_have_company():
    roots, shared = [(root, 100) for root in range(100)], [(100, 101 + k) for k in range(200)]
    others = np.arange(1000, 41_000).reshape(-1, 2)
    graph = fb.Graph.from_edges([*roots, *shared, *others], directed=True)
    assert stages_of(graph, range(100)) == {"searching in batches": 100}
    assert_as_defined(graph, list(range(24)), [7, 150], None)


def test_a_few_sources_of_a_small_graph_need_no_hybrid_search():
    assert "finishing" not in stages_of(star(25_000), [0])
    assert "finishing" in stages_of(star(25_001), [0])
    assert "finishing" not in stages_of(fb.generators.path(10**5), [0])  # no level is sudden


def test_close_sources_share_work_whatever_their_numbers():
    graph = shuffled("grid", 70 * 70)[0]
    assert 5 * fb.distance_stats(graph).cost.work < 4900 * fb.bfs(graph, 0).cost.work


def test_at_the_librarys_own_thresholds_they_equal_their_definitions():
    graph = shuffled("necklace", 90)[0]
    assert_as_defined(graph, [k * 7 % 90 for k in range(256 + 24)], [4, 9, 4], None)
    assert_as_defined(fb.generators.path(65), [0, 1], None, None)  # 128 arcs, and no more


@pytest.mark.parametrize("leaves", [255, 256, 600])
def test_a_level_may_outgrow_the_lanes_byte_counters(leaves):
    stats = fb.distance_stats(star(leaves), [0] * 255 + [1]).value
    assert stats.reached.tolist() == [leaves + 1] * 256
    assert stats.total.tolist() == [leaves] * 255 + [2 * leaves - 1]


def test_the_charges_of_lanes():
    """24 lanes from the middle of a star: one pull finds the leaves, and another nothing."""

    def settled(vertices):
        return sum([each(vertices)] * 7, fb.Cost())

    def pull(frontier, probes):
        return each(frontier) + twice(301) + fb.Cost(3 * probes, 3 if probes else 0)

    given_up = twice(1) + settled(1)
    starts = each(24) + fb.Cost(24 * given_up.work, given_up.span)
    batch = each(1) + twice(24) + settled(1) + pull(1, 300) + settled(300) + pull(300, 0)
    assert fb.distance_stats(star(300), [0] * 24).cost == starts + batch + twice(24) + each(24)


@pytest.mark.parametrize("length", [30, 300])
@pytest.mark.parametrize("count", [0, 3, 300])
def test_work_and_allocation_follow_what_is_reached(length, count):
    def ask(graph):
        sources = range(0, 10 * count, 10)
        return fb.distance_stats(graph, sources), fb.distances(graph, sources, [5, 7])

    small, large = separate_paths(30_000, length), separate_paths(600_000, length)
    ask(large)  # makes the scratch
    tracemalloc.start()
    answers = ask(large)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert answers == ask(small)
    assert peak < 200_000


def test_no_sources_cost_nothing():
    graph = fb.generators.path(100_000)
    tracemalloc.start()
    assert fb.distances(graph, []).cost == fb.distance_stats(graph, []).cost == fb.Cost()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50_000


def test_a_long_job_frees_its_scratch():
    graph = fb.generators.uniform(17, 3)
    fb.distance_stats(graph, range(30), max_depth=1)
    assert "spares" in vars(topology_of(graph))
    fb.distance_stats(graph, range(30))
    assert "spares" not in vars(topology_of(graph))


def test_an_interrupt_leaves_no_mark():
    graph, sources = shuffled("necklace", 200)[0], [*range(200), *range(100)]
    expected = fb.distances(graph, sources, [3, 5, 3])
    for line in range(0, 1500, 13):
        with interrupted_at(line):
            fb.distances(graph, sources, [8, 5])
        assert fb.distances(graph, sources, [3, 5, 3]) == expected


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_interrupt_stops_the_work(n_jobs):
    def interrupt(stage, done, _):
        if stage == "searching" and done:
            raise KeyboardInterrupt

    def watched(*args):
        started.append(args)
        try:
            if threading.current_thread() is not threading.main_thread():
                gone.wait(30)  # still running when the interrupt comes
            return lanes.search_together(*args)
        except BaseException as error:
            errors.append(type(error))
            raise

    started, errors, gone, graph = [], [], threading.Event(), fb.generators.uniform(14, 3)
    with mock.patch.object(batches, "search_together", watched):
        with progress.listening(interrupt), pytest.raises(KeyboardInterrupt):
            fb.distance_stats(graph, n_jobs=n_jobs)
        gone.set()
        time.sleep(0.2)
    assert len(started) <= n_jobs
    assert errors.count(AbandonedError) == len(started) - 1


@pytest.mark.parametrize("shape", ["small_world", "grid", "necklace"])
def test_kernels_give_the_same_however_often_they_come_back_to_python(shape):
    graph, reports = shuffled(shape, 700)[0], []
    expected = fb.distances(graph), fb.distance_stats(graph)
    with contextlib.ExitStack() as stack:
        for module in (alone, lanes, nearby):
            stack.enter_context(mock.patch.object(module, "WORK_A_CALL", 1))
        assert fb.distances(graph) == expected[0]
        with progress.listening(lambda *report: reports.append(report)):
            assert fb.distance_stats(graph) == expected[1]
    for stage in {stage for stage, _, _ in reports}:
        done, totals = zip(*(rest for name, *rest in reports if name == stage), strict=True)
        assert (done[0], done[-1], sorted(done)) == (0, totals[0], list(done))
    assert any(stage == "searching" and 0 < done < 256 for stage, done, _ in reports)


def test_the_order_of_nearby_sources_makes_balls():
    graph, first = shuffled("grid", 60 * 60)
    sources = np.arange(3600, dtype=np.int32)
    order = nearby.nearby_order(topology_of(graph), sources, 100, 10**6, unwatched).value
    assert sorted(order) == sources.tolist()
    widths = [fb.distances(graph, ball, ball).value.max() for ball in order.reshape(-1, 100)]
    assert np.median(widths) < 25 < fb.bfs(graph, first).depths.max() / 4


def test_grouping_reports_after_each_call():
    heard, sources = [], np.arange(30, dtype=np.int32)
    with mock.patch.object(nearby, "WORK_A_CALL", 1):
        nearby.nearby_order(topology_of(fb.generators.path(30)), sources, 10, 99, heard.append)
    assert heard == [0, 0, 10, 20]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("most_edges", [2, 6, 15, 999])
def test_a_scout_equals_its_definition(directed, most_edges):
    """Whether it ends, gives up on its way out, or gives up on its way back."""
    for seed in range(8):
        graph = fb.Graph.from_edges(
            np.random.default_rng(seed).integers(0, 20, (24, 2)), directed=directed, num_vertices=20
        )
        sources = np.arange(20, dtype=np.int32)[::-1].copy()
        for place in range(20):
            one = range(place, place + 1)
            found = scouts.scout(topology_of(graph), sources, one, 6, 99, most_edges)
            defined = scout(graph, sources.tolist(), 6, 99, most_edges, place)
            assert found == fb.Costed([defined.value], each(1) + defined.cost)


def test_at_most_five_scouts_are_sent_and_no_two_from_one_batch():
    assert list(batches.scouts_among(600, 10**7)) == [0, 256, 512]
    assert list(batches.scouts_among(10_000, 10**7)) == [0, 2000, 4000, 6000, 8000]
