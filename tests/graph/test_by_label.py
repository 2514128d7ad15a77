"""Answers by label, and the edits that take them."""

import datetime
import itertools
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs.errors import FormatWarning, InvalidTypeError, InvalidValueError, TooLargeError
from funcbfs.graph import labels_of, version_of
from funcbfs.testing import graphs
from tests.helpers import arcs, python

pytestmark = pytest.mark.filterwarnings("error")

NAMINGS = {
    "from one": lambda v: v + 1,
    "sparse": lambda v: 1000 - 7 * v,
    "huge": lambda v: 2**63 + 2 * v,
    "text": lambda v: f"v{v}",
    "tuple": lambda v: (v % 3, v),
    "date": lambda v: datetime.date(2020, 1, 1) + datetime.timedelta(40 * v),
    "set": lambda v: frozenset({v, -1}),
    "mixed": lambda v: (f"v{v}", v, (v, v))[v % 3],
}


def named(graph, name):
    rows = {name(v): list(map(name, row)) for v, row in enumerate(graph.adjacency.tolist())}
    with warnings.catch_warnings(action="ignore"):
        return fb.Graph.from_adjacency(rows, directed=graph.directed)


@st.composite
def versions(draw):
    graph = named(draw(graphs()), draw(st.sampled_from(list(NAMINGS.values()))))
    label = st.sampled_from(graph.labels.tolist())
    pairs = st.lists(st.tuples(label, label), max_size=4)
    edits = [
        lambda: graph.with_edges(draw(pairs)),
        lambda: graph.without_edges(draw(pairs)),
        lambda: graph.without_edges_at([draw(label)]),
        lambda: graph.reverse(),
    ]
    for edit in draw(st.lists(st.sampled_from(edits), max_size=4)):
        graph = edit()
    return graph


def check_by_label(graph):
    labels = graph.labels.tolist()
    found = {pair for pair in itertools.product(labels[:12], labels) if graph.has_edge(*pair)}
    assert found == {(a, b) for a, b in arcs(graph) if a in labels[:12]}
    assert all(label in graph for label in labels)
    assert graph.by_label(graph.degrees) == {v: len(graph.neighbors(v)) for v in labels}
    other = graph.to_networkx()
    assert set(other.to_directed().edges) == arcs(graph)
    assert fb.Graph.from_networkx(other) == graph
    numbered, table = graph.by_edge(range(graph.num_edges)), graph.to_columns()
    assert list(numbered) == list(zip(*(c.tolist() for c in table.values()), strict=True))
    assert list(numbered) == [(labels[a], labels[b]) for a, b in graph.edges()]
    assert graph.without_edges(numbered.keys()).num_edges == 0
    assert graph.without_edges(table).with_edges(table) == graph
    assert graph.without_edges(table).num_edges == 0


@given(versions())
def test_every_version_answers_by_label(graph):
    check_by_label(graph)


@pytest.mark.parametrize("name", ["from one", "sparse", "text"])
@pytest.mark.parametrize("directed", [False, True])
def test_so_does_a_stored_graph(tmp_path, name, directed):
    named(fb.generators.kronecker(4, 2, directed=directed), NAMINGS[name]).save(tmp_path / "g.fbg")
    stored = fb.open_graph(tmp_path / "g.fbg")
    first, *_, last = stored.labels.tolist()
    for graph in (stored, stored.reverse(), stored.with_edges([(last, first)]).reverse()):
        check_by_label(graph)


@given(versions(), st.data())
def test_a_tree_names_each_vertex_its_parent_and_its_source(graph, data):
    sources = data.draw(st.lists(st.sampled_from(graph.labels.tolist()), min_size=1, max_size=3))
    for tree in (fb.bfs(graph, sources), fb.tree(graph, sources).value):
        paths = filter(None, map(tree.path_to, graph.labels.tolist()))
        rows = [(path[-1], len(path) - 1, path[-2:][0], path[0]) for path in paths]
        table = tree.to_columns()
        assert list(table) == ["vertex", "depth", "parent", "source"]
        assert list(zip(*(column.tolist() for column in table.values()), strict=True)) == rows
        assert not any(column.flags.writeable for column in table.values())


@pytest.mark.parametrize("length", [2, 3, 4, 5, 9, 1025])
def test_the_source_is_found_from_any_depth(length):
    assert set(fb.bfs(fb.generators.path(length), 0).to_columns()["source"]) == {0}


@pytest.mark.parametrize("name", ["from one", "huge", "text"])
def test_pandas_polars_and_arrow_take_the_columns(name):
    name = NAMINGS[name]
    graph = named(fb.generators.path(3), name)
    tree = fb.tree(graph, name(0)).value
    cut = fb.repair(tree, graph.without_edges([(name(1), name(2))])).value
    changes = cut.changes_since(tree).to_columns()
    assert pa.table(changes).to_pylist() == [{"vertex": name(2), "before": 2, "after": -1}]
    for table in (graph.to_columns(), cut.to_columns(), changes):
        plain = {key: column.tolist() for key, column in table.items()}
        assert pd.DataFrame(table).to_dict("list") == plain
        assert pl.DataFrame(table).to_dict(as_series=False) == plain


def test_columns_do_not_import_pandas():
    program = """
        import sys, funcbfs as fb
        graph = fb.Graph.from_edges([("a", "b")])
        graph.to_columns(), fb.bfs(graph, "a").to_columns(), graph.by_edge([1])
        print("pandas" in sys.modules)
    """
    assert python(program).stdout == "False\n"


def test_the_wrong_array_is_refused_and_the_right_call_named():
    graph = fb.generators.path(4)
    for call, values, error, advice in [
        (graph.by_label, np.ones(3), InvalidValueError, "by_edge fits"),
        (graph.by_edge, np.ones(4), InvalidValueError, "by_label fits"),
        (graph.by_edge, [1], InvalidValueError, "neither fits"),
        (graph.by_label, np.ones((1, 4)), InvalidValueError, "one of its rows"),
        (graph.by_label, fb.betweenness(graph), InvalidTypeError, r"\.value"),
        (graph.by_label, fb.distance_stats(graph).value, InvalidTypeError, "fields"),
        (graph.by_label, dict.fromkeys("abcd"), InvalidTypeError, "dict"),
        (graph.by_label, np.array(3), InvalidTypeError, "array"),
    ]:
        with pytest.raises(error, match=advice):
            call(values)


def test_values_stay_as_they_are():
    graph = fb.generators.path(2)
    assert graph.by_label([1, "a"]) == graph.by_label(fb.PArray([1, "a"])) == {0: 1, 1: "a"}
    assert graph.by_label(pd.DataFrame({"a": [1, 2], "b": [3, 4]})) == {0: [1, 3], 1: [2, 4]}
    assert graph.by_label(np.array([0, 1000], "M8[ns]"))[0] == datetime.datetime(1970, 1, 1)


def test_a_look_up_neither_indexes_the_names_nor_writes_the_patch():
    graph = fb.Graph.from_edges(pa.table({"source": ["b", "d"], "target": ["d", "f"]}))
    closed = graph.without_edges_at("f")
    assert not any(other in closed for other in ("a", "c", "g", 5, None, ("b",), ["b"]))
    assert [closed.has_edge(*pair) for pair in ("bd", "df", "dz")] == [True, False, False]
    assert "_positions" not in vars(labels_of(graph))
    assert "rows" not in vars(version_of(closed).closure)


@pytest.mark.parametrize(
    "question",
    [
        fb.components,
        fb.distances,
        fb.distance_stats,
        fb.betweenness,
        fb.edge_betweenness,
        fb.eccentricities,
    ],
)
def test_an_array_warns_where_networkx_has_another_order(question):
    with pytest.warns(FormatWarning, match="Graph.from_networkx.*by_label") as said:
        question(nx.florentine_families_graph())
    assert [warning.filename for warning in said] == [__file__]
    question(nx.path_graph("abc"))


def test_an_order_that_the_caller_gave_needs_no_warning():
    other = nx.path_graph("cab")
    assert fb.distances(other, ["c"], ["b", "a"]).value.tolist() == [[2, 1]]
    assert fb.distance_stats(other, ["c"]).value.farthest == fb.diameter(other).value


def test_an_edit_warns_of_rows_of_edges_that_it_reads_as_labels():
    graph = named(fb.generators.grid(5), NAMINGS["from one"])
    for rows in (graph.edges()[5:20], list(graph.edges()[5:20])):
        with pytest.warns(FormatWarning, match="by_edge"):
            graph.without_edges(rows)
    assert graph.without_edges((graph.edges() + 1)[5:20]).num_edges == graph.num_edges - 15


def test_edits_and_builders_take_keys_and_data():
    streets = nx.MultiDiGraph([("a", "b", {"km": 1}), ("a", "b", {"km": 2}), ("b", "c", {})])
    graph = fb.Graph.from_networkx(streets)
    keyed = pd.MultiIndex.from_tuples(streets.edges, names=["u", "v", "key"])
    views = [streets.edges, streets.edges(data="km"), streets.in_edges(keys=True, data=True)]
    for given_ in (*views, list(views[-1]), keyed, pd.DataFrame({"km": [1, 2, 3]}, keyed)):
        assert fb.Graph.from_edges(given_, directed=True) == graph
        assert graph.without_edges(given_).num_edges == 0
    assert graph.with_edges([{"x": "c", "y": "a"}], columns=("x", "y")).has_edge("c", "a")
    with pytest.raises(InvalidValueError, match="columns="):
        graph.without_edges(list(streets.edges))


@pytest.mark.parametrize("vertex", [(0, 1), frozenset({0, 1})])
def test_a_collection_that_is_a_vertex_is_that_vertex(vertex):
    graph = fb.Graph.from_edges([(0, 1), (1, "go"), ("go", vertex)])
    assert graph.with_vertices(vertex) is graph
    assert graph.subgraph(vertex).labels.tolist() == [vertex]
    assert graph.without_edges_at(vertex).num_edges == 2
    assert fb.distances(graph, vertex, vertex).value.tolist() == [[0]]
    assert [result.level(0) for result in fb.bfs_many(graph, vertex)] == [[vertex]]
    with pytest.warns(FormatWarning, match="put it in a list"):
        assert graph.with_vertices(type(vertex)([7, 8])).num_vertices == 6


@given(
    versions(), st.sampled_from(list(NAMINGS.values())), st.lists(st.integers(0, 99), max_size=3)
)
def test_added_vertices_leave_the_edges_and_the_depths_as_they_were(graph, name, numbers):
    old, new = graph.labels.tolist(), list(map(name, numbers))
    with warnings.catch_warnings(action="ignore"):
        grown = graph.with_vertices(new)
        rows = {v: [] for v in new} | {v: graph.neighbors(v) for v in old}
        assert grown == fb.Graph.from_adjacency(rows, directed=graph.directed)
    before = fb.tree(graph, [old[0]]).value
    after = fb.repair(before, grown.with_edges([(old[0], v) for v in new])).value
    depths = [tree.graph.by_label(tree.depths) for tree in (before, after)]
    moves = {v: (depths[0].get(v, -1), depth) for v, depth in depths[1].items()}
    moves = {v: move for v, move in moves.items() if move[0] != move[1]}
    assert after.changes_since(before) == moves
    assert before.changes_since(after) == {v: move[::-1] for v, move in moves.items()}
    assert list(after.changes_since(before).values()) == list(moves.values())


def test_text_beside_its_number_warns_once():
    with pytest.warns(FormatWarning, match="2 and '2' are two vertices"):
        twins = fb.generators.path(3).with_vertices("2")
    assert twins.with_vertices(["x", 9]).num_vertices == 6


def test_a_matrix_or_an_endless_range_is_refused_at_once():
    graph = fb.generators.path(3)
    calls = graph.subgraph, graph.without_edges_at, lambda names: fb.bfs(graph, names)
    for call in (*calls, graph.with_vertices):
        with pytest.raises(InvalidTypeError, match="no vertex and no list"):
            call(scipy.sparse.eye_array(3, format="csr"))
    for call, names in itertools.product(calls, (range(10**12), range(10**30), itertools.count())):
        with pytest.raises(fb.errors.UnknownVertexError):
            call(names)
    with pytest.raises(TooLargeError):
        graph.with_vertices(range(10**30))
    assert graph.with_vertices(range(1, 10**6)).num_vertices == 10**6


def test_a_neighbourhood_of_no_depth_is_all_that_can_be_reached():
    graph = fb.generators.path(4, directed=True)
    assert fb.neighborhood(graph, 1, None).value == {1: 0, 2: 1, 3: 2}
