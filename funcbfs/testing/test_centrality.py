"""Betweenness, eccentricities and diameters equal what distances imply, and their definitions."""

from typing import Any
from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import parallel
from funcbfs.checks import Array
from funcbfs.questions.betweenness import definition as brandes
from funcbfs.questions.betweenness.fast import tasks as engine
from funcbfs.questions.betweenness.schedule import batches as betweenness
from funcbfs.questions.betweenness.schedule.batches import by_brandes
from funcbfs.questions.eccentricity import definition as deepest
from funcbfs.questions.eccentricity.schedule import rounds as eccentricities
from funcbfs.questions.eccentricity.schedule.rounds import Steps, diameter_range, every_eccentricity
from funcbfs.run.fold import depth_limit
from funcbfs.testing import graphs, shuffled_graphs_with_source
from funcbfs.testing.equivalence import recipe
from funcbfs.testing.profiles import suite_settings

SUITE = suite_settings()
LIMITS = st.none() | st.integers(0, 6)
NARROWS = st.sampled_from([1, 3, 16])


def _graphs(most: int) -> st.SearchStrategy[fb.Graph]:
    shuffled = shuffled_graphs_with_source(max_vertices=most).map(lambda case: case[0])
    return graphs(max_vertices=most) | shuffled


def _sources(graph: fb.Graph, data: st.DataObject, most: int) -> list[int]:
    count, seed = data.draw(st.tuples(st.integers(0, most), st.integers(0, 99)))
    drawn: list[int] = np.random.default_rng(seed).integers(0, graph.num_vertices, count).tolist()
    return drawn


def by_pairs(graph: fb.Graph, sources: list[int], limit: int | None) -> tuple[Array, Array]:
    """The betweenness of vertices and of edges, a pair at a time, from powers of the matrix."""
    n, matrix = graph.num_vertices, graph.to_scipy().toarray()
    paths, apart = np.eye(n), np.where(np.eye(n), 0, np.inf)
    for depth in range(n if limit is None else limit):
        longer = (paths * (apart == depth)) @ matrix * (paths == 0)
        paths, apart = paths + longer, np.where(longer, depth + 1, apart)
    tails, heads = matrix.nonzero()
    through, along = np.zeros(n), np.zeros((n, n))
    for source in sources:
        out, weights = apart[source], (paths[source] > 0) / paths[source].clip(1)
        inside = (out[:, None] + apart == out) & (apart > 0) & (out[:, None] > 0)
        through += paths[source] * ((inside * paths) @ weights)
        crossing = out[tails, None] + 1 + apart[heads] == out
        along[tails, heads] += paths[source, tails] * ((crossing * paths[heads]) @ weights)
    if not graph.directed:
        through, along = through / 2, (along + along.T) / 2
    return through, along[tuple(graph.edges().T)]


@SUITE
@given(_graphs(70), st.data(), LIMITS, st.sampled_from([0, 10**9]))
def test_betweenness(graph: fb.Graph, data: st.DataObject, limit: int | None, steps: int) -> None:
    sources = _sources(graph, data, 70)
    questions = fb.betweenness, fb.edge_betweenness
    with (
        mock.patch.object(betweenness, "FEWEST_STEPS", steps),
        mock.patch.object(engine, "SHORTEST_TASK", 8000),
    ):
        for ask, expected in zip(questions, by_pairs(graph, sources, limit), strict=True):
            found = ask(graph, sources, max_depth=limit)
            assert np.allclose(found.value, expected, 1e-11, 0), recipe(graph, sources)
            assert ask(graph, sources, max_depth=limit, n_jobs=3) == found, recipe(graph, sources)


@SUITE
@given(_graphs(20), st.data(), LIMITS, st.booleans())
def test_betweenness_equals_its_definition_and_its_schedule(
    graph: fb.Graph, data: st.DataObject, limit: int | None, by_arc: bool
) -> None:
    """With every threshold lowered, so that a small graph takes lanes, and overflows them."""
    sources = _sources(graph, data, 7) * data.draw(st.sampled_from([1, 4]))
    lowered: dict[str, Any] = {
        "FEWEST_STEPS": 0,
        "QUICK_TRIAL": data.draw(st.sampled_from([0, 99])),
        "DENSE": data.draw(st.integers(0, 1)),
        "SHALLOW": data.draw(st.integers(2, 8)),
    }
    with (
        mock.patch.multiple(betweenness, **lowered),
        mock.patch.object(engine, "MOST_PATHS", data.draw(st.sampled_from([1.0, 8.0, 1e99]))),
        mock.patch.object(engine, "SHORTEST_TASK", data.draw(st.integers(0, 5000))),
    ):
        found = (fb.edge_betweenness if by_arc else fb.betweenness)(graph, sources, max_depth=limit)
        defined = by_brandes(graph, sources, depth_limit(limit), by_arc)
    assert found.map(np.ndarray.tolist) == defined.map(np.ndarray.tolist), recipe(graph, sources)
    textbook = brandes.edge_betweenness if by_arc else brandes.betweenness
    expected = textbook(graph, sources, depth_limit(limit)).value
    assert np.allclose(found.value, expected, 1e-11, 0), recipe(graph, sources)


def _bounded(rounds: int, narrow: int) -> Any:
    """Lets so many `rounds` settle nothing."""
    return mock.patch.multiple(eccentricities, SPARE_ROUNDS=rounds, NARROW=narrow)


@SUITE
@given(_graphs(130), st.sampled_from([0, 2, 50]), st.integers(1, 6), NARROWS)
def test_eccentricities_and_diameter(
    graph: fb.Graph, rounds: int, searches: int, narrow: int
) -> None:
    farthest = fb.distance_stats(graph).value.farthest
    with _bounded(rounds, narrow):
        every, longest = fb.eccentricities(graph), fb.diameter(graph)
        assert np.array_equal(every.value, farthest), recipe(graph, 0)
        assert longest.value == farthest.max(), recipe(graph, 0)
        least, most = diameter_range(graph, Steps(fused=True), searches).value
        assert least <= longest.value <= most, recipe(graph, 0)
        with parallel.grain(0):
            assert fb.diameter(graph, n_jobs=4) == longest, recipe(graph, 0)


@SUITE
@given(_graphs(22), st.integers(0, 3), NARROWS)
def test_eccentricities_and_diameter_equal_their_definitions_and_schedules(
    graph: fb.Graph, rounds: int, narrow: int
) -> None:
    with _bounded(rounds, narrow):
        every = every_eccentricity(graph, Steps(fused=False))
        assert fb.eccentricities(graph) == every, recipe(graph, 0)
        longest = diameter_range(graph, Steps(fused=False)).map(max)
        assert fb.diameter(graph) == longest, recipe(graph, 0)
    assert np.array_equal(every.value, deepest.eccentricities(graph).value), recipe(graph, 0)
    assert longest.value == deepest.diameter(graph).value, recipe(graph, 0)
