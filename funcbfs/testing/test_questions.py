"""Each question gives what plain `bfs` does, and what its definition and schedule do."""

from typing import Any
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import parallel
from funcbfs.questions.components.definition import components
from funcbfs.questions.components.schedule import by_merging
from funcbfs.questions.distances import definition as textbook
from funcbfs.questions.distances.fast import batches
from funcbfs.questions.distances.fast.batches import FEWEST_LANES
from funcbfs.questions.distances.fast.lanes import Trial
from funcbfs.questions.distances.kernels.lanes import LANES
from funcbfs.questions.distances.kernels.queue import Allowance
from funcbfs.questions.distances.schedule import stages as many_sources
from funcbfs.questions.distances.schedule.rows import as_rows
from funcbfs.questions.distances.schedule.sums import as_sums
from funcbfs.questions.local.definition import from_both_ends, level_by_level
from funcbfs.run.fold import depth_limit
from funcbfs.testing import graphs, shuffled_graphs_with_source
from funcbfs.testing.equivalence import recipe
from funcbfs.testing.profiles import suite_settings
from funcbfs.testing.shuffled import LARGE, large

SUITE = suite_settings()
EDGES = (FEWEST_LANES, *range(64, LANES + 1, 64), LANES + FEWEST_LANES, 2 * LANES)
COUNTS = st.sampled_from([0, 1, *(edge + step for edge in EDGES for step in (-1, 0, 1))])
LIMITS = st.none() | st.integers(0, 14)


def small_graphs(most: int) -> st.SearchStrategy[fb.Graph]:
    shuffled = shuffled_graphs_with_source(max_vertices=most).map(lambda case: case[0])
    return graphs(max_vertices=most) | shuffled


def vertices(graph: fb.Graph, most: int, least: int = 1) -> st.SearchStrategy[list[int]]:
    return st.lists(st.integers(0, graph.num_vertices - 1), min_size=least, max_size=most)


@SUITE
@given(graphs(), st.data())
def test_shortest_path(graph: fb.Graph, data: st.DataObject) -> None:
    sources = data.draw(vertices(graph, 2))
    whole = fb.bfs(graph, sources)
    for target in range(graph.num_vertices):
        assert fb.shortest_path(graph, sources, target).value == whole.path_to(target), (
            f"to {target}\n{recipe(graph, sources)}"
        )
    for target in [int(whole.depths.argmax()), *data.draw(vertices(graph, 3))]:
        assert fb.shortest_path(graph, sources, target) == from_both_ends(graph, sources, target), (
            f"to {target}\n{recipe(graph, sources)}"
        )


@SUITE
@given(graphs(), st.data(), st.integers(0, 6) | st.just(10**30))
def test_neighborhood(graph: fb.Graph, data: st.DataObject, depth: int) -> None:
    sources = data.draw(vertices(graph, 4))
    found, whole = fb.neighborhood(graph, sources, depth), fb.bfs(graph, sources, max_depth=depth)
    expected = [(vertex, k) for k in range(len(whole.level_sizes)) for vertex in whole.level(k)]
    assert list(found.value.items()) == expected, recipe(graph, sources)
    defined = level_by_level(graph, sources, depth)
    assert found.cost == defined.cost, recipe(graph, sources)
    assert list(found.value) == np.concatenate(defined.value).tolist(), recipe(graph, sources)


@SUITE
@given(graphs(), COUNTS, st.integers(0, 99), LIMITS, st.data())
def test_distances_and_their_stats(
    graph: fb.Graph, count: int, seed: int, limit: int | None, data: st.DataObject
) -> None:
    sources = np.random.default_rng(seed).integers(0, graph.num_vertices, count).tolist()
    targets = data.draw(st.none() | vertices(graph, 9, 0))
    depths = {source: fb.bfs(graph, source, max_depth=limit).depths for source in set(sources)}
    rows = np.array([depths[source] for source in sources]).reshape(count, graph.num_vertices)
    matrix = fb.distances(graph, sources, targets, max_depth=limit)
    assert np.array_equal(matrix.value, rows if targets is None else rows[:, targets]), recipe(
        graph, sources
    )
    stats = fb.distance_stats(graph, sources, max_depth=limit)
    reached, total, harmonic, farthest = stats.value
    assert np.array_equal(reached, (rows >= 0).sum(axis=1)), recipe(graph, sources)
    assert np.array_equal(total, rows.clip(0).sum(axis=1)), recipe(graph, sources)
    assert np.allclose(harmonic, ((rows > 0) / rows.clip(1)).sum(axis=1), 1e-12, 0), recipe(
        graph, sources
    )
    assert np.array_equal(farthest, rows.max(axis=1)), recipe(graph, sources)
    assert fb.distances(graph, sources, targets, max_depth=limit, n_jobs=2) == matrix
    assert fb.distance_stats(graph, sources, max_depth=limit, n_jobs=3) == stats


@SUITE
@given(small_graphs(60), st.data(), LIMITS, st.sampled_from([1, 9]))
def test_distances_and_their_stats_equal_their_definitions(
    graph: fb.Graph, data: st.DataObject, limit: int | None, repeats: int
) -> None:
    sources, targets = data.draw(vertices(graph, 5)), data.draw(vertices(graph, 9))
    many, last_depth = sources * repeats, depth_limit(limit)  # enough, perhaps, for lanes
    rows = textbook.distances(graph, sources, targets, last_depth).value.tolist()
    found = fb.distances(graph, many, targets, max_depth=limit).value
    assert found.tolist() == rows * repeats, recipe(graph, sources)
    figures = textbook.distance_stats(graph, sources, last_depth).value
    stats = np.column_stack(fb.distance_stats(graph, many, max_depth=limit).value)
    assert np.allclose(stats, np.array(figures * repeats), 1e-12, 0), recipe(graph, sources)


def assert_as_defined(graph: fb.Graph, sources: Any, targets: Any, limit: int | None) -> None:
    """`distances` and `distance_stats`, in value and cost."""
    every, last_depth = list(range(graph.num_vertices)), depth_limit(limit)
    defined = as_rows(graph, sources, every if targets is None else targets, last_depth)
    assert fb.distances(graph, sources, targets, max_depth=limit, n_jobs=2) == defined, recipe(
        graph, sources
    )
    stats = fb.distance_stats(graph, sources, max_depth=limit)
    by_source = stats.map(lambda columns: list(zip(*(c.tolist() for c in columns), strict=True)))
    assert by_source == as_sums(graph, sources, last_depth), recipe(graph, sources)


@SUITE
@given(small_graphs(30), st.data(), LIMITS, st.sampled_from([0, 10**6]))
def test_distances_and_their_stats_equal_their_schedules(
    graph: fb.Graph, data: st.DataObject, limit: int | None, grain: int
) -> None:
    """With every threshold lowered, so that a few sources of a small graph pass every stage."""
    trials = st.builds(Trial, st.integers(0, 4), st.integers(1, 4))
    lanes, first, edges = data.draw(st.tuples(st.integers(2, 5), trials, st.integers(0, 40)))
    one_in = data.draw(st.sampled_from([1, 2, 3, 99]))
    scouting = data.draw(st.sampled_from([0, 12, 40, 10**6]))
    lowered: dict[str, Any] = {
        "SHORT": data.draw(st.integers(0, 6)),
        "LANES": lanes,
        "FEWEST_LANES": data.draw(st.integers(1, lanes)),
        "first_trial": lambda _: first,
        "LAST_TRIAL": data.draw(trials),
        "scouting_limit": lambda _: scouting,
        "CROWD": data.draw(st.integers(1, 6)),
        "worth_a_whole_search": lambda *_: Allowance(edges, one_in),
    }
    count, seed = data.draw(st.tuples(st.integers(0, 13), st.integers(0, 99)))
    sources = np.random.default_rng(seed).integers(0, graph.num_vertices, count).tolist()
    with (
        mock.patch.multiple(batches, **lowered),
        mock.patch.object(many_sources, "LANES", lanes),
        parallel.grain(grain),
    ):
        assert_as_defined(graph, sources, data.draw(st.none() | vertices(graph, 9, 0)), limit)


def assert_components(graph: fb.Graph) -> fb.Costed[Any]:
    from scipy.sparse.csgraph import connected_components

    found, parts = fb.components(graph), connected_components(graph.to_scipy(), directed=False)[1]
    smallest = np.unique(parts, return_index=True)[1]
    assert np.array_equal(found.value, smallest[parts]), recipe(graph, 0)
    return found


@SUITE
@given(small_graphs(300), st.sampled_from([0, 8, 10**6]))
def test_components(graph: fb.Graph, grain: int) -> None:
    found = assert_components(graph)
    assert np.array_equal(components(graph).value, found.value), recipe(graph, 0)
    assert by_merging(graph).map(np.ndarray.tolist) == found.map(np.ndarray.tolist), recipe(
        graph, 0
    )
    with parallel.grain(grain):
        assert fb.components(graph, n_jobs=3) == found, recipe(graph, 0)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("shape", LARGE)
def test_large_shuffled_graphs_at_the_librarys_own_thresholds(shape: str, directed: bool) -> None:
    graph, first = large(shape, directed)
    assert fb.components(graph, n_jobs=3) == assert_components(graph)
    count = LANES + 9 if graph.num_vertices > 10_000 else 4 * LANES + 9
    sources = [first, *np.random.default_rng(0).integers(0, graph.num_vertices, count).tolist()]
    targets = sources[::7]
    stats = fb.distance_stats(graph, sources, n_jobs=2).value
    matrix = fb.distances(graph, sources, targets, n_jobs=2).value
    for row in range(0, len(sources), 53):
        depths = fb.bfs(graph, sources[row]).depths
        assert np.array_equal(matrix[row], depths[targets]), row
        sums = (depths >= 0).sum(), depths.clip(0).sum(), depths.max()
        assert (stats.reached[row], stats.total[row], stats.farthest[row]) == sums, row
