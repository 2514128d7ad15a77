from unittest import mock

import joblib
import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import parallel
from funcbfs.graph import scan_index, topology_of
from funcbfs.graph.building import block, buckets, build
from funcbfs.graph.building import kernels as building
from funcbfs.graph.building import row_kernels as rows
from funcbfs.graph.scan_kernels import _index_rows_in_numpy
from funcbfs.jit.compiler import interpreted
from funcbfs.parallel import threads
from tests.helpers import arcs, in_rows, python

SIZES = st.sampled_from([1, 2, 9, 70, 1500])
LISTS = SIZES.flatmap(
    lambda n: st.tuples(st.just(n), st.lists(st.tuples(*[st.integers(0, n - 1)] * 2), max_size=80))
)
WAYS = st.tuples(
    st.sampled_from([0, 3, 10**6]),
    st.sampled_from([1, 2, 5]),
    st.sampled_from([13, -99]),
    st.sampled_from([2, 999]),
)


def built(way, builder, *args, **options):
    """Directly or through buckets, on some threads, in 32- or 64-bit words, by either sort."""
    grain, n_jobs, bucket_bits, most = way
    with (
        parallel.grain(grain),
        mock.patch.multiple(buckets, _MOST_BUCKET_BITS=bucket_bits, _MOST_BY_RADIX=most),
    ):
        graph = builder(*args, n_jobs=n_jobs, **options)
    assert graph.incoming == in_rows(graph)
    assert all(row == sorted(set(row)) for row in graph.adjacency.tolist())
    assert np.array_equal(fb.bottom_up_bfs(graph, 0).parents, fb.sequential_bfs(graph, 0).parents)
    return graph


def proper(pairs, directed):
    kept = {(u, v) for u, v in pairs if u != v}
    return kept if directed else kept | {(v, u) for u, v in kept}


@given(LISTS, WAYS, st.booleans())
def test_from_edges(case, way, directed):
    n, pairs = case
    array = np.array(pairs, np.int64).reshape(-1, 2)
    graph = built(way, fb.Graph.from_edges, array, directed=directed, num_vertices=n)
    assert arcs(graph) == proper(pairs, directed)


@pytest.mark.parametrize("layout", ["csr", "csc"])
@pytest.mark.parametrize("canonical", [False, True])
@given(
    LISTS,
    WAYS,
    st.booleans(),
    st.sampled_from([None, False, True]),
    st.sampled_from([np.int32, np.int64]),
)
def test_from_compressed_rows(layout, canonical, case, way, mirrored, directed, dtype):
    n, pairs = case
    pairs = pairs + [(v, u) for u, v in pairs] * mirrored
    stored = sorted(set(pairs)) if canonical else sorted(pairs, key=lambda pair: pair[0])
    offsets = np.searchsorted([u for u, _ in stored], np.arange(n + 1))
    matrix = scipy.sparse.csr_array((n, n))
    matrix.indptr, matrix.indices = offsets.astype(dtype), np.array([v for _, v in stored], dtype)
    matrix.data = np.ones(len(stored))
    if layout == "csc":
        matrix, pairs = matrix.T, [(v, u) for u, v in pairs]
    graph = built(way, fb.Graph.from_scipy, matrix, directed=directed)
    matrix.indices[:], matrix.indptr[:] = 0, 0
    assert graph.directed == (
        proper(pairs, True) != proper(pairs, False) if directed is None else directed
    )
    assert arcs(graph) == proper(pairs, graph.directed)


@pytest.mark.parametrize("grain", [0, 10**6])
@pytest.mark.parametrize("index", [-1, 5, 2**32 + 1])
def test_an_index_out_of_range_is_refused(grain, index):
    matrix = fb.generators.path(5).to_scipy()
    matrix.indices = matrix.indices.astype(np.int64)
    matrix.indices[0] = index
    with parallel.grain(grain), pytest.raises(fb.FuncBFSError, match="outside 0 to 4"):
        fb.Graph.from_scipy(matrix)


def test_the_hash_has_a_new_key_in_each_process_and_sees_what_sums_do_not():
    assert (
        len({python("from funcbfs.jit.hashing import KEY; print(KEY)").stdout for _ in "ab"}) == 2
    )
    cycle = [(k, (k + 1) % 8) for k in range(8)]
    equal_sums = [(0, 3), (1, 2), (2, 0), (3, 1)]  # of the smaller ends, and of the larger
    for pairs in (cycle, equal_sums):
        graph = fb.Graph.from_edges(pairs, directed=True)
        assert fb.Graph.from_scipy(graph.to_scipy()) == graph


def test_no_arcs_among_four_vertices_are_taken_for_symmetric_unless_they_are():
    cells = np.array([(u, v) for u in range(4) for v in range(4) if u != v])
    for chosen in range(1 << len(cells)):
        pairs = cells[chosen >> np.arange(len(cells)) & 1 == 1]
        offsets = pairs[:, 0].searchsorted(np.arange(5))
        found = build.topology_from_rows(offsets, pairs[:, 1], None)
        given = set(map(tuple, pairs.tolist()))
        assert found.directed == (given != proper(given, False))


def test_builders_follow_the_joblib_configuration():
    matrix = fb.generators.uniform(16).to_scipy()
    for config, shared in (({}, False), ({"n_jobs": 2}, True)):
        with joblib.parallel_config(**config), mock.patch.object(threads._helpers, "submit") as spy:
            fb.Graph.from_scipy(matrix)
        assert any(call.args[0] for call in spy.call_args_list) == shared
    with pytest.raises(ValueError, match="n_jobs"):
        fb.Graph.from_edges([(0, 1)], n_jobs=0)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", [int, lambda v: 3 * v - 7, lambda v: 2**64 + v, str])
def test_from_networkx(kind, name):
    pairs = [(name(u), name(v)) for u, v in [(3, 1), (1, 3), (3, 1), (0, 2), (2, 2), (2, 3)]]
    other = kind(pairs)
    other.add_node(name(4))
    for given_graph in (other, other.subgraph(list(other))):
        graph = fb.Graph.from_networkx(given_graph)
        assert (graph.num_vertices, arcs(graph)) == (5, proper(pairs, other.is_directed()))


@pytest.mark.parametrize("convert", [fb.Graph.to_scipy, lambda graph: nx.Graph(arcs(graph))])
def test_every_search_takes_a_matrix_or_a_networkx_graph(convert):
    graph = fb.generators.grid(4)
    other, expected = convert(graph), fb.bfs(graph, 5)
    for name, search in fb.ALGORITHMS.items():
        assert search(other, 5) == search(graph, 5), name
    assert fb.start(other, 5) == fb.start(graph, 5)
    assert (
        list(fb.bfs_many(other, [5]))
        == [expected]
        == [fb.search(other, 5, fb.hybrid_step, name="hybrid")]
    )
    assert next(fb.einsum_steps(other, 5)).value.parents == expected.parents_after(1)
    assert fb.compare(other, 5).agree
    fb.validate(other, 5, expected)
    fb.testing.assert_equivalent(other, 5)


@pytest.mark.parametrize("vertices", [400, 3000, 2**16, 2**16 + 1, 2**17, 2**22, 2**22 + 1])
def test_buckets_of_every_size_and_number_of_digits(vertices):
    ends = (np.random.default_rng(0).random((200_000, 2)) ** 3 * vertices).astype(np.int64)
    kept = ends[ends[:, 0] != ends[:, 1]]
    matrix = scipy.sparse.csr_array((np.ones(len(kept)), tuple(kept.T)), (vertices, vertices))
    with parallel.grain(2**14):
        graphs = [
            fb.Graph.from_edges(ends, directed=True, num_vertices=vertices, n_jobs=2),
            fb.Graph.from_scipy(matrix, n_jobs=3),
        ]
    for graph in graphs:
        for found, expected in ((graph.adjacency, matrix), (graph.incoming, matrix.tocsc())):
            assert np.array_equal(found.offsets, expected.indptr)
            assert np.array_equal(found.values, expected.indices)


def long_rows():
    """Rows longer than a block, rows that end where a block does, and many that are empty."""
    lengths = [0, 2048, 0, 0, 15, 16, 17, 2000, 5000, 1, *[0, 3, 33] * 100]
    random = np.random.default_rng(0)
    listed = [np.sort(random.choice(np.arange(400, 6000), k, replace=False)) for k in lengths]
    offsets = np.pad(np.cumsum([0, *lengths]), (0, 6000 - len(lengths)), "edge")
    return offsets, np.concatenate(listed)


@pytest.mark.parametrize("grain", [100, 10**6])
@pytest.mark.parametrize("place", [1, 2047, 2049, 4097, 6144, 6145, 8192, -1])
@pytest.mark.parametrize("fault", ["none", "repeat", "swap", "loop"])
def test_one_fault_is_found_wherever_it_lies(grain, place, fault):
    offsets, targets = long_rows()
    owners = np.arange(6000).repeat(np.diff(offsets))
    if fault == "loop":
        targets[offsets[owners[place]]] = owners[place]
    elif fault != "none":
        targets[[place - 1, place]] = targets[[place, place if fault == "repeat" else place - 1]]
    with parallel.grain(grain), parallel.configured(2):
        graph = fb.Graph(build.topology_from_rows(offsets, targets, None))
    expected = sorted(proper(zip(owners.tolist(), targets.tolist(), strict=True), True))
    assert list(map(tuple, graph.edges().tolist())) == expected


@pytest.mark.parametrize("grain", [100, 10**6])
def test_a_symmetric_matrix_is_taken_as_it_is_and_indexed(grain):
    offsets, targets = long_rows()
    pairs = np.column_stack([np.arange(6000).repeat(np.diff(offsets)), targets])
    graph = fb.Graph.from_edges(pairs, relabel=False)
    with parallel.grain(grain), mock.patch.object(build, "_sorted_rows", None):
        copy = fb.Graph.from_scipy(graph.to_scipy(), n_jobs=2)
    assert copy == graph
    heads, longer = topology_of(copy).scan_index
    has = np.unpackbits(longer.view(np.uint8), axis=1, bitorder="little")
    for vertex, row in enumerate(graph.adjacency.tolist()):
        assert heads[: len(row), vertex].tolist() == row[:3]
        assert has[:, vertex].tolist() == [len(row) > k for k in range(4)]
    assert not has[:, graph.num_vertices :].any()


@given(LISTS, st.booleans(), st.sampled_from([None, False, True]), st.booleans())
def test_the_stand_ins_build_the_same_graph(case, mirrored, directed, canonical):
    n, pairs = case
    pairs = pairs + [(v, u) for u, v in pairs] * mirrored
    stored = np.array(sorted(set(pairs) if canonical else pairs), np.int64).reshape(-1, 2)

    def built_now():
        offsets = stored[:, 0].searchsorted(np.arange(n + 1))
        graph = fb.Graph(build.topology_from_rows(offsets, stored[:, 1], directed))
        heads, longer = topology_of(graph).scan_index
        used = np.unpackbits(longer[:3].view(np.uint8), axis=1, bitorder="little")[:, :n] == 1
        return graph, graph.incoming, heads[used].tolist(), longer.tolist()

    def used_before(layout):
        return np.full(layout.size, 255, np.uint8)

    with (
        mock.patch.object(block.BlockPlan, "new_block", used_before),
        mock.patch.object(scan_index, "_SPARSE", 0),
        mock.patch.object(build, "copy_rows", interpreted(rows._copy_rows_in_numpy)),
        mock.patch.object(build, "drop_loops", rows._drop_loops_in_numpy),
        mock.patch.object(scan_index, "index_rows", _index_rows_in_numpy),
        mock.patch.object(building, "sort_directly", building._sort_directly_in_numpy),
    ):
        expected = built_now()
    assert built_now() == expected


@pytest.mark.parametrize("grain", [20, 10**6])
@pytest.mark.parametrize("directed", [False, True])
def test_a_sparse_graph_is_indexed_by_its_first_level_that_goes_bottom_up(directed, grain):
    matrix = fb.generators.uniform(10, 2, directed=directed).to_scipy()
    with mock.patch.object(scan_index, "_SPARSE", 0):
        eager = fb.Graph.from_scipy(matrix)
    assert topology_of(eager).is_indexed
    source = int(np.diff(matrix.indptr).argmax())
    for search in (fb.top_down_bfs, fb.hybrid_bfs, fb.bottom_up_bfs):
        graph = fb.Graph.from_scipy(matrix)
        with parallel.grain(grain):
            assert search(graph, source, n_jobs=2) == search(eager, source)
        assert topology_of(graph).is_indexed == (search is not fb.top_down_bfs)
