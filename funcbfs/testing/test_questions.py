"""Each question gives what plain `bfs` does, and what its definition does."""

from typing import Any

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs.engine.batches import FEWEST_LANES, SINGLES
from funcbfs.kernels.lanes import LANES
from funcbfs.questions.components import root_by_root
from funcbfs.questions.distances import together
from funcbfs.questions.neighborhood import level_by_level
from funcbfs.questions.shortest_path import from_both_ends
from funcbfs.testing import graphs
from funcbfs.testing.equivalence import recipe
from funcbfs.testing.profiles import suite_settings

SUITE = suite_settings()
EDGES = (SINGLES, FEWEST_LANES, *range(64, LANES + 1, 64), LANES + FEWEST_LANES, 2 * LANES)
COUNTS = st.sampled_from([0, 1, *(edge + step for edge in EDGES for step in (-1, 0, 1))])
LIMITS = st.none() | st.integers(0, 14)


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
@given(graphs(max_vertices=20), st.sampled_from([FEWEST_LANES, 70]))
def test_lanes_equal_their_definition(graph: fb.Graph, count: int) -> None:
    sources = [lane * 7 % graph.num_vertices for lane in range(count)]
    rows = fb.distances(graph, sources).value.tolist()
    levels: list[Any] = together(graph, sources).value
    assert len(levels) == max(map(max, rows)) + 1
    for depth, level in enumerate(levels):
        expected = [
            sum(1 << k for k, row in enumerate(rows) if row[v] == depth) for v in range(len(level))
        ]
        assert level.tolist() == expected, recipe(graph, sources)


@SUITE
@given(graphs(max_vertices=70))
def test_components(graph: fb.Graph) -> None:
    both_ways, found = fb.Graph.from_scipy(graph.to_scipy(), directed=False), fb.components(graph)
    reached = (fb.bfs(both_ways, vertex).depths >= 0 for vertex in range(graph.num_vertices))
    assert found.value.tolist() == [int(mask.argmax()) for mask in reached], recipe(graph, 0)
    assert root_by_root(graph).value == found.value.tolist(), recipe(graph, 0)
    assert fb.components(graph, n_jobs=2) == found
