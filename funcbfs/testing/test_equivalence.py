"""Every algorithm, at every setting, gives one answer. Run by `pytest --pyargs funcbfs.testing`."""

import tempfile
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import parallel, seq
from funcbfs.algorithms import bottom_up, hybrid, top_down
from funcbfs.parallel import maps
from funcbfs.testing import (
    assert_efficient,
    assert_equivalent,
    graphs,
    graphs_with_source,
    shuffled_graphs_with_source,
)
from funcbfs.testing.equivalence import recipe
from funcbfs.testing.profiles import suite_settings
from funcbfs.testing.shuffled import LARGE, large

Case = tuple[fb.Graph, int]

SUITE = suite_settings()
STEPS = st.sampled_from(
    [
        fb.top_down_step,
        fb.bottom_up_step,
        fb.hybrid_step,
        fb.external_step,
        top_down.expand,
        bottom_up.expand,
        hybrid.expand,
    ]
)
CASES = graphs_with_source() | shuffled_graphs_with_source(max_vertices=300)
RATIOS = st.sampled_from([1e-9, 0.5, 1, 2, 4, 14, 24, 1e9])


def counts(result: fb.BFSResult) -> list[tuple[Any, ...]]:
    return [
        (row.direction, row.frontier, row.edges_examined, row.discovered) for row in result.trace
    ]


@fb.do
def whole_search(graph: fb.Graph, source: int) -> Any:
    """Blelloch's search as a student would write it. Put your own beside it below."""
    parents = yield seq.full(graph.num_vertices, -1)
    parents, frontier = (yield seq.update(parents, source, source)), [source]
    while len(frontier):
        rows = yield seq.get(graph.adjacency, frontier)
        pairs = yield seq.tag(rows, frontier).bind(seq.flatten)
        offers = yield seq.filter((yield seq.get(parents, pairs.first)) == -1, pairs)
        parents = yield seq.inject(parents, offers, combine="min")
        won = (yield seq.get(parents, offers.first)) == offers.second
        frontier = yield seq.filter(won, offers.first)
    return parents


@SUITE
@given(CASES)
def test_every_form_of_blellochs_search_is_right_and_as_cheap(case: Case) -> None:
    forms = whole_search, top_down.expand, fb.top_down_step
    assert_equivalent(*case, *forms)
    assert_efficient(*case, *forms, "blelloch", factor=1)


@pytest.mark.parametrize("search", [whole_search, "top_down", "hybrid"])
def test_on_grids_work_grows_as_the_size_and_span_as_about_its_root(search: Any) -> None:
    figure = pytest.importorskip("matplotlib.figure").Figure()
    from funcbfs.plot import growth

    ax = growth(search, map(fb.generators.grid, (20, 40, 80)), ax=figure.subplots())
    work, span = (float(str(line.get_label()).split()[-1]) for line in ax.get_lines())
    assert 0.9 < work < 1.1
    assert 0.5 < span < 0.7


@SUITE
@given(graphs_with_source())
def test_algorithms_agree_with_each_other_scipy_and_networkx(case: Case) -> None:
    """NetworkX takes part where it is installed."""
    from scipy.sparse.csgraph import breadth_first_order

    def scipy_bfs(graph: fb.Graph, source: int) -> Any:
        parents = breadth_first_order(graph.to_scipy(), source)[1].clip(-1)
        parents[source] = source
        return parents

    def networkx_bfs(graph: fb.Graph, source: int) -> Any:
        other = networkx.from_scipy_sparse_array(graph.to_scipy(), create_using=networkx.DiGraph)
        parents = {source: source} | {v: u for u, v in networkx.bfs_edges(other, source)}
        return [parents.get(vertex, -1) for vertex in range(graph.num_vertices)]

    try:
        import networkx
    except ImportError:
        assert_equivalent(*case, scipy_bfs)
    else:
        assert_equivalent(*case, scipy_bfs, networkx_bfs)


@SUITE
@given(CASES, st.sampled_from([1, 2, 3, -1]), st.sampled_from([0, 8, 40, 200]))
def test_threads_change_neither_tree_nor_trace_nor_cost(
    case: Case, n_jobs: int, grain: int
) -> None:
    for name, search in fb.ALGORITHMS.items():
        alone = search(*case)
        with parallel.grain(grain, cores=4):  # so that even these graphs are worth sharing
            assert search(*case, n_jobs=n_jobs) == alone, f"{name} differs\n{recipe(*case)}"


@pytest.mark.parametrize(
    ("name", "kernel"), [("top_down", "expand_from"), ("bottom_up", "scan"), ("blelloch", "gather")]
)
def test_the_threaded_kernels_are_reached(name: str, kernel: str) -> None:
    graph = fb.generators.uniform(16)  # large enough at the library's own thresholds
    spy = mock.Mock(wraps=parallel.on_threads)
    with (
        mock.patch.object(parallel, "on_threads", spy),
        mock.patch.object(maps, "on_threads", spy),
        parallel.grain(parallel.GRAIN.get(), cores=3),
    ):
        result = fb.bfs(graph, 0, name, n_jobs=3)
    assert (kernel, 3) in {(call.args[0].__name__, len(call.args[1])) for call in spy.mock_calls}
    assert result == fb.bfs(graph, 0, name, n_jobs=1)
    fb.validate(graph, 0, result)


@SUITE
@given(graphs_with_source(), RATIOS, RATIOS)
def test_alpha_and_beta_change_only_the_directions(case: Case, alpha: float, beta: float) -> None:
    mixed = fb.hybrid_bfs(*case, alpha=alpha, beta=beta)
    assert np.array_equal(mixed.parents, fb.sequential_bfs(*case).parents), recipe(*case)
    assert counts(fb.einsum_bfs(*case, alpha=alpha, beta=beta)) == counts(mixed), recipe(*case)


@SUITE
@given(CASES, RATIOS, RATIOS, st.sampled_from([0, 40, 10**6]))
def test_each_fused_search_equals_its_definition(
    case: Case, alpha: float, beta: float, grain: int
) -> None:
    searches: dict[str, Any] = {
        "top_down": {},
        "bottom_up": {},
        "hybrid": {"alpha": alpha, "beta": beta},
    }
    for name, options in searches.items():
        with parallel.grain(grain, cores=2):
            fused = fb.bfs(*case, name, n_jobs=2, **options)
        assert fused == fb.bfs(*case, name, fused=False, **options), f"{name}\n{recipe(*case)}"


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("shape", LARGE)
def test_large_shuffled_graphs_at_the_librarys_own_thresholds(shape: str, directed: bool) -> None:
    graph, source = large(shape, directed)
    expected = fb.sequential_bfs(graph, source)
    fb.validate(graph, source, expected)
    for name, limit in (("top_down", 300), ("hybrid", 2100), ("bottom_up", 4)):
        defined = fb.bfs(graph, source, name, max_depth=limit, fused=False)
        assert np.array_equal(defined.parents, expected.parents_after(limit)), name
        for n_jobs in (1, 2, 5):
            with parallel.grain(parallel.GRAIN.get(), cores=5):
                assert fb.bfs(graph, source, name, max_depth=limit, n_jobs=n_jobs) == defined, name


@SUITE
@given(graphs_with_source(), st.sampled_from([8, 10**6]), st.booleans())
def test_the_external_search_is_a_fold_of_its_step(case: Case, memory: int, bitmap: bool) -> None:
    folded, on_device = (
        fb.search(*case, fb.external_step),
        fb.external_bfs(*case, memory=memory, bitmap=bitmap),
    )
    assert np.array_equal(on_device.parents, folded.parents), recipe(*case)
    assert counts(on_device) == counts(folded), recipe(*case)


@SUITE
@given(
    graphs_with_source(max_vertices=70), st.lists(st.tuples(st.integers(0, 99), STEPS), max_size=25)
)
def test_steps_of_all_kinds_mix_and_any_state_forks(
    case: Case, moves: list[tuple[int, Any]]
) -> None:
    expected, states = fb.sequential_bfs(*case), [fb.start(*case)]
    for back, step in moves:
        states.append(step(states[-1 - (back % len(states) if back > 70 else 0)]).value)
    for state in states:
        assert state.parents == expected.parents_after(state.depth), recipe(*case)
        assert state.frontier.tolist() == expected.level(state.depth), recipe(*case)


@SUITE
@given(graphs_with_source(), st.sampled_from(["top_down", "bottom_up"]))
def test_the_equations_specify_each_direction(case: Case, direction: str) -> None:
    specified, fused = fb.einsum_bfs(*case, direction=direction), fb.bfs(*case, direction)
    assert np.array_equal(specified.parents, fused.parents), recipe(*case)
    assert counts(specified) == counts(fused), recipe(*case)


@SUITE
@given(
    graphs_with_source(max_vertices=70), st.integers(1, 9), st.integers(1, 3), st.integers(0, 400)
)
def test_every_memory_block_and_disk_count(case: Case, block: int, disks: int, spare: int) -> None:
    graph, source = case
    sizes: dict[str, Any] = {"memory": 2 * block * disks + spare, "block": block, "disks": disks}
    simulated = fb.external_bfs(graph, source, **sizes)
    assert np.array_equal(simulated.parents, fb.bfs(graph, source).parents), recipe(*case)
    assert simulated.io is not None
    assert simulated.io.peak_memory <= sizes["memory"] + 7 * block + 2
    with tempfile.TemporaryDirectory() as folder:
        graph.save(Path(folder, "graph"))
        stored = fb.open_graph(Path(folder, "graph"))
        assert fb.external_bfs(stored, source, scratch=[folder] * disks, **sizes) == simulated


@SUITE
@given(graphs(), st.data(), st.none() | st.integers(0, 5))
def test_several_sources_and_a_depth_limit(
    graph: fb.Graph, data: st.DataObject, limit: int | None
) -> None:
    sources = data.draw(st.lists(st.integers(0, graph.num_vertices - 1), min_size=1, max_size=12))
    full = fb.sequential_bfs(graph, sources)
    expected = full.parents_after(graph.num_vertices if limit is None else limit)
    for name, search in fb.ALGORITHMS.items():
        result = search(graph, sources, max_depth=limit)
        assert expected == result.parents.tolist(), f"{name} differs\n{recipe(graph, sources)}"
        fb.validate(graph, sources, result, max_depth=limit)
