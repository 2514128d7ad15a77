import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import Graph
from funcbfs.testing import graphs
from tests.helpers import arcs


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9))), st.booleans())
def test_rows_are_sorted_without_loops_or_repeats(pairs, directed):
    graph = Graph.from_edges(pairs, directed=directed, num_vertices=10)
    wanted = {(u, v) for u, v in pairs + ([] if directed else [p[::-1] for p in pairs]) if u != v}
    assert graph.adjacency == [sorted(v for u, v in wanted if u == row) for row in range(10)]
    assert graph.num_edges == len(wanted) // (1 if directed else 2)


@given(graphs(max_vertices=40), st.sampled_from(["csr", "csc", "coo", "lil", "dok", "bsr"]))
def test_conversions_round_trip(graph, layout):
    directed, matrix = graph.directed, graph.to_scipy()
    matrix = matrix.asformat(layout)
    other = nx.from_scipy_sparse_array(
        graph.to_scipy(), create_using=nx.DiGraph if directed else nx.Graph
    )
    assert Graph.from_scipy(matrix, directed=directed) == graph == Graph.from_networkx(other)
    assert Graph.from_adjacency(graph.adjacency, directed=directed) == graph
    assert Graph.from_scipy(matrix).directed == any(
        (v, u) not in arcs(graph) for u, v in arcs(graph)
    )
    assert pickle.loads(pickle.dumps(graph)) == graph


@pytest.mark.parametrize("index", [np.int32, np.int64])
def test_scipy_unsorted_read_only_and_stored_zeros(index):
    matrix = scipy.sparse.csr_matrix((3, 3))
    matrix.data, matrix.indices = np.array([0.0, 1, 1]), np.array([2, 1, 2], index)
    matrix.indptr = np.array([0, 3, 3, 3], index)
    for array in (matrix.data, matrix.indices, matrix.indptr):
        array.flags.writeable = False
    assert Graph.from_scipy(matrix).adjacency == [[1, 2], [], []]
    assert matrix.indices.tolist() == [2, 1, 2]


def test_scipy_diagonals_and_blocks():
    assert Graph.from_scipy(scipy.sparse.eye_array(3, k=1)) == fb.generators.path(3, directed=True)
    blocks = scipy.sparse.bsr_array(np.eye(4, k=3), blocksize=(2, 2))
    assert arcs(Graph.from_scipy(blocks)) == {(0, 3)}


@pytest.mark.parametrize(
    ("name", "values"), [("indices", [9, 0]), ("indices", [-1, 0]), ("indptr", [0, 9, 2])]
)
def test_a_malformed_matrix_is_refused(name, values):
    matrix = scipy.sparse.csr_array([[0, 1], [1, 0]])
    getattr(matrix, name)[:] = values
    with pytest.raises(fb.FuncBFSError, match="matrix"):
        Graph.from_scipy(matrix)


@pytest.mark.parametrize(
    ("pairs", "labels"),
    [
        ([(30, -7), (2**62, 30)], [-7, 30, 2**62]),
        ([(2**63, 1)], [1, 2**63]),
        ([(2**70, -1)], [-1, 2**70]),
        (np.array([[-100, 100]], np.int8), [-100, 100]),
        (np.array([["b", "a"]]), ["a", "b"]),
        ([("1", 1), ((0, 1), None)], [1, None, "1", (0, 1)]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*None as an end")
@pytest.mark.filterwarnings("ignore:.*are two vertices")
def test_labels_are_sorted_and_lead_back(pairs, labels):
    graph = Graph.from_edges(pairs, relabel=True)
    assert graph.labels.tolist() == labels
    assert [graph.index(label) for label in labels] == list(range(len(labels)))
    assert graph == Graph.from_edges(pairs[::-1], relabel=True)


def test_networkx_nodes_are_labels_even_tuples_and_isolated_ones():
    grid = nx.MultiGraph(nx.grid_2d_graph(2, 2))
    grid.add_node((9, 9))
    result = fb.bfs(Graph.from_networkx(grid), (0, 0))
    assert (result.path_to((1, 1)), result.path_to((9, 9))) == ([(0, 0), (0, 1), (1, 1)], None)


def test_a_graph_shares_no_memory_with_its_caller():
    pairs = np.array([[0, 1], [1, 2]], np.int32)
    graph = Graph.from_edges(pairs)
    pairs[:] = 0
    graph.to_scipy().indices[:] = 0
    assert graph == fb.generators.path(3)
    for array in (graph.labels, graph.adjacency.values, graph.adjacency.offsets):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Graph.from_edges([(0, -1)]), "negative"),
        (lambda: Graph.from_edges([(0, 1.5)]), "not an integer"),
        (lambda: Graph.from_edges(np.array([[0, np.nan]])), "not an integer"),
        (lambda: Graph.from_edges([(0, 3)], num_vertices=3), "out of range"),
        (lambda: Graph.from_edges([(0, 2**40)]), "relabel"),
        (lambda: Graph.from_edges([(0, 1, 2)]), "not a pair"),
        (lambda: Graph.from_edges(["ab"]), "not a pair"),
        (lambda: Graph.from_edges(np.zeros((2, 3))), "shape"),
        (lambda: Graph.from_edges([([1], [2])]), "hashable"),
        (lambda: Graph.from_edges([("a", np.nan)]), "NaN"),
        (lambda: Graph.from_edges([], num_vertices=2**31), "at most"),
        (lambda: Graph.from_edges([], directed="no"), "True or False"),
        (lambda: Graph.from_adjacency([[1]]), "out of range"),
        (lambda: Graph.from_scipy(scipy.sparse.csr_array((2, 3))), "square"),
        (lambda: Graph.from_scipy(np.eye(2)), "sparse"),
        (lambda: Graph.from_networkx({}), "NetworkX"),
        (lambda: Graph([(0, 1)]), "from_edges"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(fb.FuncBFSError, match=cause):
        build()


@pytest.mark.parametrize(
    ("directed", "expected"),
    [(False, [[0, 1], [0, 3], [1, 3]]), (True, [[0, 1], [1, 0], [1, 3], [3, 0]])],
)
def test_edges_are_listed_by_index_and_in_order(directed, expected):
    pairs = [("d", "a"), ("b", "d"), ("c", "c"), ("b", "a"), ("a", "b")]
    edges = fb.Graph.from_edges(pairs, directed=directed).edges()
    assert edges.tolist() == expected
    assert not edges.flags.writeable
    assert fb.Graph.from_edges([], directed=directed).edges().shape == (0, 2)


def test_an_igraph_object_is_named_as_such_with_advice_that_works():
    methods = {"get_edgelist": [(2, 0)], "is_directed": True, "vcount": 4}
    members = {name: lambda _, value=value: value for name, value in methods.items()}
    g = type("Graph", (), {"__module__": "igraph", **members})()
    with pytest.raises(TypeError, match=r"not igraph\.Graph") as caught:
        fb.bfs(g, 0)
    graph = eval(str(caught.value).partition("convert it with ")[2])
    assert (graph.num_vertices, arcs(graph)) == (4, {(2, 0)})
