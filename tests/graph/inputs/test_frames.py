import datetime
import os
import subprocess
import sys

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
from funcbfs import Graph
from funcbfs.errors import FormatWarning
from funcbfs.testing import graphs

pytestmark = pytest.mark.filterwarnings("error")

TABLES = pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])
ENDS = st.sampled_from(
    [
        st.integers(-(2**63), 2**63 - 1),
        st.integers(0, 5),
        st.text(min_size=1, max_size=2),
        st.dates(datetime.date(1900, 1, 1), datetime.date(2100, 1, 1)),
    ]
)


@TABLES
@given(ENDS.flatmap(lambda ends: st.lists(st.tuples(ends, ends), min_size=4)))
def test_a_table_gives_the_graph_of_its_pairs(table, pairs):
    tails, heads = map(list, zip(*pairs, strict=True))
    frame = table({"weight": [0.5] * len(pairs), "target": heads, "source": tails})
    expected = Graph.from_edges(pairs, directed=True, relabel=True)
    for columns in (None, ("source", "target"), (2, 1)):
        assert Graph.from_edges(frame, directed=True, relabel=True, columns=columns) == expected


@TABLES
def test_columns_of_different_types_keep_every_digit(table):
    big = 2**62
    frame = table({"a": np.array([big + 1, -1]), "b": np.array([big + 2, 2**63 + 1], np.uint64)})
    labels = Graph.from_edges(frame, relabel=True).labels.tolist()
    assert labels == [-1, big + 1, big + 2, 2**63 + 1]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"a": ["x", "y"], "b": ["y", "z"]}, dtype="category"),
        pd.DataFrame({"a": ["x", "y"], "b": ["y", "z"]}, dtype=object),
        pd.DataFrame({"a": pd.Categorical(["x", "y"], ["y", "unused", "x"]), "b": ["y", "z"]}),
        pl.DataFrame({"a": ["x", "y"], "b": ["y", "z"]}).cast(pl.Categorical),
        pa.record_batch({"a": ["x", "y"], "b": pa.array(["y", "z"], pa.large_string())}),
        pa.table({"a": pa.chunked_array([["x"], [], ["y"]]), "b": pa.array(["w", "y", "z"])[1:]}),
    ],
)
def test_names_are_the_same_however_they_are_held(frame):
    assert Graph.from_edges(frame) == Graph.from_edges([("x", "y"), ("y", "z")])


@TABLES
@pytest.mark.parametrize(
    "column",
    [
        ["a", None, "b"],
        [1, None, 2],
        [1.0, np.nan, 2.0],
        np.array(["2020-01-01", "NaT", "2020-01-02"], "M8[ms]"),
    ],
)
def test_a_missing_end_names_its_row(table, column):
    with pytest.raises(fb.FuncBFSError, match=r"row 1.*'target'"):
        Graph.from_edges(table({"source": [column[0]] * 3, "target": column}), relabel=True)


def test_none_in_plain_pairs_warns():
    with pytest.warns(FormatWarning, match="edge 1 has None"):
        Graph.from_edges([("a", "b"), ("c", None)])


@pytest.mark.parametrize("unit", ["D", "s", "ns"])
def test_dates_are_labels(unit):
    days = np.array([["2020-01-01", "2020-01-02"], ["2020-01-02", "2020-01-03"]], f"M8[{unit}]")
    for edges in (days, pd.DataFrame(days.astype("M8[ns]"))):
        graph = Graph.from_edges(edges)
        for source in (days[0, 0], graph.labels[0], pd.Timestamp("2020-01-01")):
            assert fb.bfs(graph, source).depths.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    "source",
    [
        pd.DataFrame({0: [2], 1: [3]}),
        pl.DataFrame({"a": [2]}),
        np.array([False, False, True, True]),
        pd.Series([False, False, True, True]),
        [False, False, True, True],
    ],
)
def test_a_frame_or_a_mask_is_no_list_of_sources(source):
    with pytest.raises(fb.FuncBFSError):
        fb.bfs(fb.generators.path(4), source)


def test_the_order_of_labels_ignores_the_hash_seed():
    program = (
        "import funcbfs as fb\n"
        "ends = [(frozenset(s), 1) for s in ('ab', 'cd', 'ac', 'bd', 'xyz')]\n"
        "labels = fb.Graph.from_edges(zip(ends, ends[1:])).labels\n"
        "print([ends.index(label) for label in labels])"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program], env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in "123"
    }
    assert len(outputs) == 1


@given(graphs(max_vertices=12))
def test_a_dense_matrix_gives_the_graph_of_the_sparse_one(graph):
    cells = graph.to_scipy().toarray()
    for matrix in (cells, cells * -0.5, cells.tolist(), pd.DataFrame(cells)):
        assert Graph.from_matrix(matrix, directed=graph.directed) == graph


def test_a_labelled_matrix_is_matched_by_name():
    expected = Graph.from_edges([("a", "b"), ("b", "c")], directed=True)
    columns = {"c": [0, 1, 0], "a": [0, 0, 0], "b": [1, 0, 0]}
    assert Graph.from_matrix(pd.DataFrame(columns, index=list("abc"))) == expected
    assert Graph.from_matrix(pl.DataFrame({"": list("abc"), **columns})) == expected


SQUARE = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])


@pytest.mark.parametrize(
    ("build", "given", "advice"),
    [
        (Graph.from_edges, SQUARE, "from_matrix"),
        (Graph.from_edges, pd.DataFrame(SQUARE), "from_matrix"),
        (Graph.from_edges, np.zeros((2, 5), int), r"\.T"),
        (Graph.from_edges, scipy.sparse.csr_array(SQUARE), "from_scipy"),
        (Graph.from_adjacency, SQUARE, "from_matrix"),
        (Graph.from_adjacency, SQUARE.tolist(), "from_matrix"),
        (Graph.from_scipy, SQUARE, "from_matrix"),
        (Graph.from_matrix, SQUARE[:2], "square"),
        (Graph.from_matrix, np.where(SQUARE, 1, np.nan), r"cell \[0, 0\]"),
        (Graph.from_matrix, pd.DataFrame(SQUARE, list("abc"), list("abd")), "same vertices"),
    ],
)
def test_the_wrong_builder_points_to_the_right_one(build, given, advice):
    with pytest.raises(fb.FuncBFSError, match=advice):
        build(given)


VISITS = pd.DataFrame({"who": list("aabc"), "whom": list("bbca"), "minutes": [1, 2, 2, 1]})
TRIANGLE = Graph.from_edges([("a", "b"), ("b", "c"), ("c", "a")], directed=True)


def test_the_ends_may_be_in_the_index(tmp_path):
    named = VISITS.rename(columns={"who": "source", "whom": "target"})
    spans = named.groupby(["target", "source"])["minutes"].agg(["min", "max"])
    spans.to_parquet(tmp_path / "g")
    assert fb.read_graph(tmp_path / "g", directed=True) == TRIANGLE
    grouped = VISITS.groupby(["who", "whom"])
    for frame in (spans, named.set_index("source"), grouped.sum(), grouped.size()):
        assert Graph.from_edges(frame, directed=True) == TRIANGLE
    spans = grouped["minutes"].agg(["min", "max"])
    with pytest.warns(FormatWarning, match=r"columns=\(2, 3\) to confirm"):
        assert Graph.from_edges(spans, directed=True) == TRIANGLE
    for columns in ((2, 3), ("who", "whom")):
        assert Graph.from_edges(spans, directed=True, columns=columns) == TRIANGLE


def test_an_index_that_only_orders_the_rows_is_no_edge():
    with pytest.warns(FormatWarning, match=r"columns=\(0, 1\) to confirm"):
        assert (
            Graph.from_edges(pd.concat({"May": VISITS, "June": VISITS}), directed=True) == TRIANGLE
        )
    for frame in (
        VISITS.rename_axis("visit"),
        VISITS.set_index("minutes"),
        VISITS.set_index(["who", "whom"], drop=False),
    ):
        assert Graph.from_edges(frame, directed=True) == TRIANGLE


def test_string_views_in_pandas():
    table = pa.table({k: pa.array(VISITS[k].tolist(), pa.string_view()) for k in ("who", "whom")})
    assert Graph.from_edges(table.to_pandas(types_mapper=pd.ArrowDtype), directed=True) == TRIANGLE


@TABLES
def test_ids_that_leave_most_indices_unused_are_pointed_out(table):
    frame = table({"source": [0, 1], "target": [1, 6]})
    with pytest.warns(FormatWarning, match="relabel=True.*num_vertices=7") as said:
        assert Graph.from_edges(frame).num_vertices == 7
    assert said[0].filename == __file__
    assert Graph.from_edges(frame, num_vertices=7).num_vertices == 7
    assert Graph.from_edges(frame, relabel=True).num_vertices == 3
    assert Graph.from_edges(frame, relabel=False).num_vertices == 7
    assert Graph.from_edges(table({"source": [0, 1], "target": [1, 4]})).num_vertices == 5


AUTUMN = pa.array([1698539400, 1698543000], pa.timestamp("s", "Europe/Oslo"))


@pytest.mark.parametrize(
    ("build", "given", "advice"),
    [
        (Graph.from_edges, [(1, 2), ("2", 3)], "2 and '2'.*one type"),
        (Graph.from_edges, pd.DataFrame({"src": [1.0, 2.0], "dst": ["2", "3"]}), "one type"),
        (Graph.from_adjacency, {"1": [2], "2": [1]}, "one type"),
        (Graph.from_edges, {(0, 0): [(0, 1)]}, "from_adjacency"),
        (Graph.from_edges, {"a": ["b"]}, "from_adjacency"),
        (Graph.from_edges, pa.table({"from": AUTUMN[:1], "to": AUTUMN[1:]}), "UTC"),
        (Graph.from_edges, [AUTUMN.to_pylist()], "UTC"),
        (Graph.from_edges, pl.LazyFrame({"a": [0], "b": [1]}), r"collect\(\)"),
        (Graph.from_edges, type("Graph", (), {"__module__": "igraph"})(), "get_edgelist"),
        (Graph.from_adjacency, type("Graph", (), {"__module__": "other.graph"})(), "other.Graph"),
    ],
)
def test_a_mix_up_names_the_way_out(build, given, advice):
    with pytest.raises((fb.FuncBFSError, FormatWarning), match=advice):
        build(given)


def test_the_ways_out_are_quiet():
    utc = AUTUMN.cast(pa.timestamp("s", "UTC"))
    for pairs in (
        pa.table({"from": utc[:1], "to": utc[1:]}),
        {(0, 1): 0.5}.keys(),
        nx.path_graph(2).edges,
    ):
        assert Graph.from_edges(pairs).num_edges == 1
