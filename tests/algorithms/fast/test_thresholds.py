"""Paths that only a large or deep graph takes, against the definitions."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from benchmarks import internals
from funcbfs import parallel
from funcbfs.algorithms.fast import chains, fused, many_levels
from funcbfs.algorithms.kernels import sieve
from funcbfs.graph import topology_of
from funcbfs.run import frontier, result
from funcbfs.testing import graphs_with_source


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("edge_factor", "kernel"), [(4, "expand_from"), (400, "expand_into")])
def test_many_threads_divide_the_frontier_unless_its_rows_are_long(directed, edge_factor, kernel):
    graph = fb.generators.uniform(16 if edge_factor < 99 else 12, edge_factor, directed=directed)
    with (
        mock.patch.object(parallel, "on_threads", wraps=parallel.on_threads) as spy,
        parallel.grain(2**15, cores=6),
    ):
        shared = fb.top_down_bfs(graph, range(9), n_jobs=6)
    assert (kernel, 6) in {(call.args[0].__name__, len(call.args[1])) for call in spy.mock_calls}
    assert shared == fb.top_down_bfs(graph, range(9), fused=False)


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("hubs", "row", "inward", "divided"),
    [(20, 48, 0, False), (20, 49, 0, True), (400, 60, 40, False), (400, 60, 0, True)],
)
def test_a_large_level_of_hubs_is_divided_by_destination(
    hubs, row, inward, divided, directed, n_jobs
):
    """400 hubs are a dense frontier. Their `inward` edges lead to each other, and make no offer."""
    random, size = np.random.default_rng(0), 3000
    rows = [(hub, (hub + 1 + k) % hubs) for hub in range(hubs) for k in range(inward)]
    for hub in range(hubs):
        rows += [(hub, hubs + k) for k in random.choice(2000, row - inward, replace=False)]
    names = random.permutation(size)
    graph = fb.Graph.from_edges(names[np.array(rows)], directed=directed, num_vertices=size)
    with (
        mock.patch.object(fused, "top_down_level", wraps=fused.top_down_level) as spy,
        parallel.grain(500, cores=2),
    ):
        found = fb.top_down_bfs(graph, names[:hubs], max_depth=1, n_jobs=n_jobs)
    assert found == fb.top_down_bfs(graph, names[:hubs], max_depth=1, fused=False)
    assert spy.called == divided


def test_the_benchmark_of_bare_kernels_runs_levels_of_hubs_too():
    graph = fb.generators.kronecker(12)
    with (
        mock.patch.object(internals, "top_down_level", wraps=fused.top_down_level) as spy,
        parallel.grain(64, cores=2),
    ):
        for source in graph.edges()[::3000, 0].tolist():
            bare = internals.bare_kernels(topology_of(graph).edges(), source)
            assert np.array_equal(bare, fb.bfs(graph, source).parents)
    assert spy.called


@pytest.mark.parametrize("name", ["top_down", "hybrid"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("source", "limit"), [(0, None), (2300, None), (2500, 2400)])
def test_chains(name, directed, source, limit):
    graph = fb.generators.path(5000, directed=directed)
    with mock.patch.object(chains, "follow_chains", wraps=chains.follow_chains) as spy:
        fused = fb.bfs(graph, source, name, max_depth=limit)
    assert spy.called
    assert fused == fb.bfs(graph, source, name, max_depth=limit, fused=False)


@given(graphs_with_source(), st.none() | st.integers(0, 3))
def test_the_kernel_for_depths_and_its_stand_in(case, limit):
    expected = fb.bfs(*case, max_depth=limit).depths
    with mock.patch.object(result, "write_depths", frontier._write_depths_in_numpy):
        assert np.array_equal(fb.bfs(*case, max_depth=limit).depths, expected)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("size", [600, sieve.MOST_VERTICES, sieve.MOST_VERTICES + 1])
@pytest.mark.parametrize("rays", [1, 3, 4, 300])
def test_the_sieve_counts_the_scans_that_it_skips(directed, size, rays):
    """The longest scan is a skipped one: of a star's hub, which no search reaches."""
    clique = [(a, b) for a in range(1, 4) for b in range(a)]
    fan = [(0, size - 1 - k) for k in range(70)] + [(size - 1, k) for k in range(1, 4)]
    stars = [(100 + k, 99) for k in range(rays)] + [(k, k + 1) for k in range(400, 520)]
    graph = fb.Graph.from_edges(clique + fan + stars, directed=directed, num_vertices=size)
    expected = fb.bfs(graph, 0, fused=False)
    assert fb.bfs(graph, 0) == expected
    if size < 1000:  # and once as Python, to see that the sieve is reached
        with (
            mock.patch.object(many_levels, "_run", many_levels._run.py_func),
            mock.patch.object(many_levels, "sieve", wraps=sieve.sieve) as spy,
            np.errstate(over="ignore"),
        ):
            with parallel.grain(1):
                assert fb.bfs(graph, 0) == expected
            assert not spy.called  # a large level is quicker without
            assert fb.bfs(graph, 0) == expected
        assert spy.called
