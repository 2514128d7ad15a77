import os
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given

import funcbfs as fb
from funcbfs.testing import graphs_with_source
from tests.helpers import EXAMPLE_A, EXAMPLE_B, levels_of, python, smallest_parents

every_algorithm = pytest.mark.parametrize("name", fb.ALGORITHMS)


@every_algorithm
@given(graphs_with_source(max_vertices=70))
def test_the_whole_result_matches_plain_python(name, case):
    result, levels, parents = fb.bfs(*case, name), levels_of(*case), smallest_parents(*case)
    depth = {vertex: k for k, level in enumerate(levels) for vertex in level}
    assert result.parents.tolist() == parents
    assert result.depths.tolist() == [depth.get(vertex, -1) for vertex in range(len(parents))]
    assert [result.level(k) for k in range(len(levels) + 1)] == [*levels, []]
    assert (
        list(result.level_sizes) == [row.frontier for row in result.trace] == list(map(len, levels))
    )
    assert [row.discovered for row in result.trace] == [*result.level_sizes[1:], 0]
    assert result.cost == sum((row.cost for row in result.trace), result.setup_cost)
    assert all(row.cost == sum(row.phases.values(), fb.Cost()) for row in result.trace)
    for k in range(len(levels)):
        version = result.parents_after(k)
        assert version == [p if depth.get(v, k + 1) <= k else -1 for v, p in enumerate(parents)]
        assert np.shares_memory(version._buffer.values, result.parents)
    path = result.path_to(levels[-1][0])
    assert [depth[vertex] for vertex in path] == list(range(len(levels)))
    assert pickle.loads(pickle.dumps(result)) == result == result.costed().value


def test_example_b():
    assert fb.blelloch_bfs(EXAMPLE_B, 0).parents.tolist() == [0, 0, 1, 1, 0, 4]
    last = fb.blelloch_bfs(EXAMPLE_B, 0, pick_parent="last")
    assert last.parents.tolist() == [0, 0, 4, 1, 0, 4]


@every_algorithm
def test_one_vertex_and_no_edges(name):
    assert fb.bfs(fb.Graph.from_edges([], num_vertices=1), 0, name).parents.tolist() == [0]
    result = fb.bfs(fb.Graph.from_edges([], num_vertices=20), range(1, 20), name)
    assert (result.level_sizes, result.path_to(0), len(result.trace)) == ((19,), None, 1)


@every_algorithm
def test_sources_and_depth_limits(name):
    forms = ([6, 0, 6], {0, 6}, np.array([0, 6]), iter([6, 0]), (0, 6))
    assert all(fb.bfs(EXAMPLE_A, form, name).level_sizes == (2, 5, 3) for form in forms)
    for limit, sizes in [(0, (1,)), (2, (1, 3, 3)), (10**30, (1, 3, 3, 2, 1))]:
        result = fb.bfs(EXAMPLE_A, np.int8(0), name, max_depth=limit)
        assert (result.level_sizes, len(result.trace)) == (sizes, min(limit, 5))
        assert result.cost == sum((row.cost for row in result.trace), result.setup_cost)


@every_algorithm
def test_a_result_never_changes(name):
    result = fb.bfs(EXAMPLE_A, 0, name, max_depth=1)
    before = result.parents.tolist()
    assert result.parents_after(1).set(6, 5)[6] == 5
    assert result.parents.tolist() == before == result.parents_after(1)
    for array in (result.parents, result.depths):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    with pytest.raises(AttributeError):
        result.cost = fb.Cost()


@every_algorithm
@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        *(
            (source, {}, "not a vertex")
            for source in (-1, 10, 2**70, 0.5, "0", None, True, [0, 10], [[0]])
        ),
        ([], {}, "at least one"),
        (0, {"max_depth": -1}, "max_depth"),
        (0, {"max_depth": 1.5}, "max_depth"),
        (0, {"n_jobs": 0}, "n_jobs"),
        (0, {"n_jobs": "2"}, "n_jobs"),
        (0, {"colour": 1}, "no option"),
    ],
)
def test_bad_arguments_name_their_cause(name, source, options, cause):
    with pytest.raises(fb.FuncBFSError, match=cause):
        fb.bfs(EXAMPLE_A, source, name, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "dfs"},
        {"alpha": 0},
        {"beta": np.nan},
        {"algorithm": "einsum", "direction": "up"},
    ],
)
def test_bad_options(options):
    with pytest.raises(ValueError, match="must be"):
        fb.bfs(EXAMPLE_A, 0, **options)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("generate", [fb.generators.kronecker, fb.generators.uniform])
def test_graphs_beyond_every_size_threshold(generate, directed):
    graph = generate(19, 3, directed=directed)
    source = int(np.diff(graph.adjacency.offsets).argmax())
    expected = fb.sequential_bfs(graph, source)
    fb.validate(graph, source, expected)
    for name in ("blelloch", "top_down", "bottom_up", "hybrid"):
        result = fb.bfs(graph, source, name, n_jobs=3)
        assert np.array_equal(result.parents, expected.parents)
        assert np.array_equal(result.depths, expected.depths)
        assert result == fb.bfs(graph, source, name)


def ragged_path(n):
    """One vertex a level, and no two neighbouring levels alike."""
    back = np.arange(2, n, 2)
    tails, heads = np.r_[np.arange(n - 1), back], np.r_[np.arange(1, n), back - 1]
    return fb.Graph.from_edges(np.column_stack([tails, heads]), directed=True)


@pytest.mark.parametrize("name", ["sequential", "hybrid"])
def test_more_levels_than_one_kernel_call_records(name):
    result = fb.bfs(ragged_path(9001), 0, name)
    assert result.depths.tolist() == list(range(9001))
    assert [row.edges_examined for row in result.trace[:-1]] == [1, 1] + [2, 1] * 4499
    assert result.cost.work == result.setup_cost.work + sum(
        r["work"] for r in result.trace.to_records()
    )


@pytest.mark.parametrize(
    "build",
    [
        lambda: fb.generators.uniform(17),
        lambda: fb.generators.path(2**17),
        lambda: ragged_path(2**17),
    ],
)
def test_hybrid_allocates_at_most_24_bytes_a_vertex(build):
    fb.bfs(build(), 0, n_jobs=2)  # compiles
    graph = build()
    tracemalloc.start()
    fb.bfs(graph, 0, n_jobs=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 8 <= peak / graph.num_vertices <= 24


def test_importing_compiles_nothing_and_loads_no_extra():
    done = python("""
        import sys
        from numba.core import event
        with event.install_recorder("numba:compile") as recorder:
            import funcbfs
        print(len(recorder.buffer), {"scipy.sparse", "matplotlib", "hypothesis"} & set(sys.modules))
    """)
    assert done.stdout == "0 set()\n", done.stderr


def test_kernels_work_where_no_cache_can_be_written():
    program = """
        from numba.core import caching
        def refuse(self):
            raise PermissionError
        caching._CacheLocator.ensure_cache_path = refuse
        import funcbfs as fb
        print(fb.sequential_bfs(fb.generators.path(3), 0).parents)
    """
    done = python(program, env=os.environ)
    assert done.stdout == "[0 0 1]\n", done.stderr
