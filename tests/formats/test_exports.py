"""Files as other programs write them."""

import gzip
import io
import itertools
import json
import pickle
import sys
import zipfile
from unittest import mock

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
import scipy.sparse

import funcbfs as fb
from funcbfs.errors import FormatError

pytestmark = pytest.mark.filterwarnings("error")

PATH = fb.Graph.from_edges([("a", "b"), ("b", "c")])


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)  # with a fixed date
    return data.getvalue()


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


def write_matrix(graph, path):
    nx.to_pandas_adjacency(graph).to_csv(path)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "save",
    [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek, write_json, write_matrix],
)
def test_what_networkx_writes_is_told_by_its_content(tmp_path, kind, save):
    graph = kind([("Zoë", "Ann Lee"), ("Ann Lee", "Bo"), ("Ann Lee", "Bo"), ("Bo", "Bo")])
    graph.add_node("alone")
    save(graph, tmp_path / "saved")
    (tmp_path / "packed").write_bytes(gzip.compress((tmp_path / "saved").read_bytes()))
    for name in ("saved", "packed"):
        assert fb.read_graph(tmp_path / name) == fb.Graph.from_networkx(graph)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.sif", "a pp b\nc pd b\n"),
        ("g.sif", "b\tbinds to\ta\tc\n"),
        ("g.csv", "a,b,c\n0,1,0\n1,0,1\n0,1,0\n"),
        ("g.csv", "name,A,B,C\na,0,1,0\nb,1,0,1\nc,0,1,0\n"),
        ("g.csv", "a,0,1,0\nb,1,0,1\nc,0,1,0\n"),
        ("g.csv", ";c;b;a\na;;0,5;\nb;2;;0,5\nc;;2;\n"),
        ("g.txt", '"a" "b" "c"\n"a" FALSE TRUE FALSE\n"b" TRUE FALSE TRUE\n"c" FALSE TRUE FALSE\n'),
        ("g.net", '*Vertices 3\n1 "c"\n2 "b"\n3 a 0.1 0.2\n*Edgeslist\n2 1 3\n'),
        ("g.net", '*Vertices 3\n1 "c"\n2 "b"\n3 "a"\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n'),
        (
            "g.json",
            '{"nodes": [{"name": "c"}, {"name": "b"}, {"name": "a"}],'
            '"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
        ),
        ("g.zip", zipped(**{"README.txt": "hello", "data/g.sif": "b pp a c\n"})),
    ],
)
def test_one_path_in_many_forms(write, name, content):
    assert fb.read_graph(write(content, name)) == PATH


@pytest.mark.parametrize(
    "content",
    [
        'graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] edge [ source 1 target 2 ] ]',
        '*Vertices 2\n1 "x"\n2 "x"\n*Edges\n1 2\n',
        '*Vertices 2\n1 "x"\n*Edges\n1 2\n',
    ],
)
def test_vertices_go_by_id_unless_each_has_its_own_name(write, content):
    assert fb.read_graph(write(content)) == fb.Graph.from_edges([(1, 2)], relabel=True)


def test_pajek_edges_among_arcs_run_both_ways(write):
    graph = fb.read_graph(write("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n"))
    assert (graph.directed, graph.adjacency.tolist()) == (True, [[1], [2], [1]])


@pytest.mark.parametrize("ends", [[5, 70, 900], ["a", "b", "c"]])
def test_parquet(tmp_path, ends):
    frame = pd.DataFrame({"w": [0.5, 1.5], "dst": ends[1:], "src": ends[:2]})
    frame.to_parquet(tmp_path / "g")
    expected = fb.Graph.from_edges(frame, directed=True, relabel=True)
    assert fb.read_graph(tmp_path / "g", directed=True) == expected
    frame.assign(dst=pd.array([ends[0], None])).to_parquet(tmp_path / "g")
    with pytest.raises(FormatError, match="row 1"):
        fb.read_graph(tmp_path / "g")


@pytest.mark.parametrize("ends", [[5, 70, 900], ["a", "b", "c"]])
def test_parquet_with_a_repeated_name(tmp_path, ends):
    table = pa.table([ends[:2], ends[1:], [0.5, 1.5]], ["id", "id", "id"])
    pyarrow.parquet.write_table(table, tmp_path / "g")
    expected = fb.Graph.from_edges(itertools.pairwise(ends), directed=True, relabel=True)
    assert fb.read_graph(tmp_path / "g", directed=True, columns=(0, 1)) == expected


def test_gexf_as_gephi_writes_it(write):
    graph = (
        '<nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b"/></edges>'
    )
    path = write(
        f'<gexf xmlns="http://www.gexf.net/1.3" version="1.3"><graph>{graph}</graph></gexf>'
    )
    assert fb.read_graph(path).neighbors("a") == ["b"]


@pytest.mark.parametrize(
    ("declared", "actual", "given"),
    [
        ("GBK", "gbk", None),
        ("Shift_JIS", "shift_jis", None),
        ("UTF-16", "utf-16", None),
        ("UTF-16", "utf-8", None),
        ("UTF-8", "gbk", "gbk"),
        ("ISO-8859-1", "big5", "big5"),
    ],
)
def test_xml_in_any_encoding(write, declared, actual, given):
    content = f'<?xml version="1.0" encoding="{declared}"?>' + GRAPHML.format('<node id="北"/>')
    path = write(content.encode(actual))
    assert fb.read_graph(path, encoding=given).labels.tolist() == ["北"]
    if declared == "UTF-8":
        with pytest.raises(FormatError, match="encoding="):
            fb.read_graph(path)


def test_npz(tmp_path):
    graph = fb.Graph.from_edges([(0, 1), (1, 2)], directed=True, num_vertices=5)
    scipy.sparse.save_npz(tmp_path / "g.npz", graph.to_scipy())
    assert fb.read_graph(tmp_path / "g.npz") == graph


class Trap:
    def __reduce__(self):
        return pytest.fail, ("it was unpickled",)


def test_nothing_is_unpickled(tmp_path, write):
    np.savez(tmp_path / "g.npz", format=np.array([Trap()]))
    for path in (tmp_path / "g.npz", write(pickle.dumps(Trap()))):
        with pytest.raises(FormatError, match="pickle"):
            fb.read_graph(path)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"a b\nb c\n"))))
    assert fb.read_graph("-") == PATH


GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph>{}</graph></graphml>'


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("/* made today */\n// by me\ndigraph G {\na -> b\n}\n", "DOT"),
        (zipped(**{"[Content_Types].xml": "", "xl/workbook.xml": ""}), "workbook"),
        (zipped(a="1 2", b="3 4"), "2 files"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 12\n", "Git LFS"),
        ("<!DOCTYPE html>\n<html>", "HTML"),
        ('<?xml version="1.0"?><svg/>', "neither GraphML"),
        ('{"a": ["b"]}', "from_adjacency"),
        ("id,name,group\n1,Ann,2\n2,Bo,1\n", "node table"),
        ('<!DOCTYPE g [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>' + GRAPHML, "entity 'b'"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "other.xml">]>' + GRAPHML, "entity 'a'"),
        (GRAPHML.format('<hyperedge><endpoint node="a"/></hyperedge>'), "hyperedge"),
        (GRAPHML.format('<edge source="a" target=" "/>'), "no 'target', or an empty one"),
        ("a,b,c,name\n0,1,0,a\n1,0,1,b\n0,1,0,c\n", "matrix with a stray"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nTotal,1,2,1\n", "matrix with a stray"),
        (",a,b\na,0,1\nb,inf,0\n", "line 3: 'inf'"),
    ],
)
def test_anything_else_is_refused_by_its_name(write, content, name):
    with pytest.raises(FormatError, match=name):
        fb.read_graph(write(content))


def test_xml_needs_no_networkx(write):
    with mock.patch.dict(sys.modules, networkx=None):
        assert fb.read_graph(write(GRAPHML.format('<node id="a"/>'))).num_vertices == 1
