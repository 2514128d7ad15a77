"""What the shipped properties leave out: kinds of graph, errors, costs, interrupts and progress."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import joblib
import pytest

import funcbfs as fb
from funcbfs import errors
from funcbfs.questions.distances.fast import batches
from funcbfs.questions.distances.fast.lanes import BYTES_A_VERTEX
from tests.helpers import EXAMPLE_A, interrupted_at

NAMED = fb.Graph.from_edges([("a", "b"), ("b", "c"), ("d", "c"), ("x", "y")], directed=True)


def every_answer(graph, n_jobs=None):
    first, *_, last = graph.labels.tolist()
    many = graph.labels.tolist() * (1 + 300 // graph.num_vertices)
    return (
        fb.shortest_path(graph, first, last),
        fb.neighborhood(graph, [first, last], 2),
        fb.distances(graph, many, n_jobs=n_jobs),
        fb.distance_stats(graph, many, n_jobs=n_jobs),
        fb.components(graph, n_jobs=n_jobs),
    )


def test_directed_labelled_and_stored_graphs(tmp_path):
    assert fb.shortest_path(NAMED, "a", "c").value == ["a", "b", "c"]
    assert fb.shortest_path(NAMED, "a", "d").value is None
    assert fb.neighborhood(NAMED, ["d", "a"], 1).value == {"a": 0, "d": 0, "b": 1, "c": 1}
    assert fb.distances(NAMED, ["d", "a"], ["c", "a", "c"]).value.tolist() == [
        [1, -1, 1],
        [2, 0, 2],
    ]
    assert [column.tolist() for column in fb.distance_stats(NAMED, "a").value] == [
        [3],
        [3],
        [1.5],
        [2],
    ]
    assert fb.components(NAMED).value.tolist() == [0, 0, 0, 0, 4, 4]
    NAMED.save(tmp_path / "graph")
    assert every_answer(fb.open_graph(tmp_path / "graph")) == every_answer(NAMED)
    assert pickle.loads(pickle.dumps(every_answer(NAMED))) == every_answer(NAMED)
    for ask, *args in (
        (fb.shortest_path, 0, 6),
        (fb.neighborhood, 0, 2),
        (fb.distances,),
        (fb.distance_stats,),
        (fb.components,),
    ):
        assert ask(EXAMPLE_A.to_scipy(), *args) == ask(EXAMPLE_A, *args)


@pytest.mark.parametrize("graph", [NAMED, fb.generators.path(300)])
def test_worker_processes_change_neither_value_nor_cost(graph):
    with joblib.parallel_config("loky"):
        assert every_answer(graph, 2) == every_answer(graph, 1)


def test_no_sources_repeated_sources_and_a_source_that_is_its_target():
    assert fb.shortest_path(NAMED, ["b", "b"], "b").value == ["b"]
    assert fb.shortest_path(NAMED, [], "b").value is None
    assert fb.neighborhood(NAMED, [], 3).value == {}
    assert fb.distances(NAMED, []).value.shape == (0, 6)
    assert fb.distances(NAMED, None, []).value.shape == (6, 0)
    assert fb.distance_stats(NAMED, iter([])).value.total.tolist() == []
    empty = fb.Graph.from_edges([])
    assert (fb.components(empty).value.size, fb.distances(empty).value.shape) == (0, (0, 0))


def test_answers_cannot_be_changed():
    _, ball, matrix, stats, parts = (answer.value for answer in every_answer(NAMED))
    for array in (matrix, *stats, parts):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    with pytest.raises(TypeError):
        ball["a"] = 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fb.shortest_path(NAMED, "a", "z"), "'z' is not a vertex"),
        (lambda: fb.shortest_path(NAMED, "z", "a"), "'z' is not a vertex"),
        (lambda: fb.neighborhood(NAMED, "a", -1), "depth must be at least 0"),
        (lambda: fb.neighborhood(NAMED, "a", 1.5), "depth must be an integer"),
        (lambda: fb.distances(NAMED, None, ["z"]), "'z' is not a vertex"),
        (lambda: fb.distance_stats(NAMED, max_depth=-1), "max_depth must be at least 0"),
        (lambda: fb.components(NAMED, n_jobs=0), "n_jobs"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(fb.FuncBFSError, match=cause):
        call()


def test_a_matrix_that_cannot_fit_is_refused_before_any_work():
    with (
        mock.patch.object(batches, "Stages") as spy,
        pytest.raises(errors.TooLargeError, match="distance_stats"),
    ):
        fb.distances(fb.generators.path(2_000_000))
    assert not spy.called


def test_local_work_and_allocation_do_not_grow_with_the_graph():
    def answers(side):
        graph, centre = fb.generators.grid(side), side * side // 2 + side // 2
        fb.neighborhood(graph, 0, 1)  # makes the scratch
        tracemalloc.start()
        costs = (
            fb.neighborhood(graph, centre, 3).cost,
            fb.shortest_path(graph, centre, centre + 2).cost,
        )
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return *costs, peak

    answers(20)  # compiles
    small, large = answers(20), answers(1000)
    assert small[0] == large[0]
    assert large[1].work <= small[1].work + 4 * 11  # one row's look-ups in an old version
    assert large[2] < 20_000


def test_threads_and_interrupts_leave_no_mark():
    graph = fb.generators.grid(30)
    paths = [fb.bfs(graph, 0).path_to(target) for target in range(900)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda t: fb.shortest_path(graph, 0, t).value, range(900))) == paths
    for line in range(120):
        with interrupted_at(line):
            fb.neighborhood(graph, 31, 9), fb.shortest_path(graph, 450, 17)
        assert fb.shortest_path(graph, 0, 899).value == paths[899]


def test_memory_beyond_the_answer_is_bounded():
    graph = fb.generators.uniform(14, 4)
    fb.distance_stats(fb.generators.uniform(8), range(30))  # compiles
    tracemalloc.start()
    fb.distance_stats(graph, range(1024))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * (BYTES_A_VERTEX + 9) * graph.num_vertices
