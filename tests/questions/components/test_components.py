"""Components are parallel on every graph, and within the bounds of docs/costs.md."""

import numpy as np
import pytest
from hypothesis import given

import funcbfs as fb
from funcbfs.cost import each
from funcbfs.testing import graphs
from funcbfs.testing.shuffled import LARGE, large


def beside_a_star():
    graph = fb.generators.uniform(16)
    return fb.Graph.from_edges(np.vstack([graph.edges(), [(2**16, 2**16 + k) for k in range(101)]]))


@pytest.mark.parametrize(
    "make",
    [
        beside_a_star,
        lambda: fb.generators.uniform(16),
        lambda: fb.Graph.from_edges(np.arange(2**17).reshape(-1, 2)),
        lambda: fb.generators.path(2**16),
        lambda: large("hubs")[0],
    ],
)
def test_work_is_hundreds_of_times_the_span(make):
    assert fb.components(make()).cost.parallelism > 200


def assert_within_bounds(graph):
    n, m = graph.num_vertices, len(graph.adjacency.values)
    cost, log = fb.components(graph).cost, each(n + m).span
    assert cost.work <= 18 * (log + 2) ** 2 * n + 16 * (log + 1) * m + 504
    assert cost.span <= 18 * (log + 2) ** 3


@given(graphs())
def test_bounds(graph):
    assert_within_bounds(graph)


@pytest.mark.parametrize("shape", LARGE)
def test_large_graphs_take_far_less(shape):
    graph = large(shape, directed=True)[0]
    assert_within_bounds(graph)
    assert fb.components(graph).cost.work < 100 * graph.num_vertices + 20 * graph.num_edges


def test_a_million_components_take_linear_work():
    pairs = np.arange(2_000_000).reshape(-1, 2)
    found = fb.components(fb.Graph.from_edges(pairs), n_jobs=2)
    assert np.array_equal(found.value, pairs[:, :1].repeat(2))
    assert 8 * pairs.size < found.cost.work < 30 * pairs.size
