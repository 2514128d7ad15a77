"""A file is read as what it says, or the reader says what it doubts."""

import itertools
import random

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import funcbfs as fb
from funcbfs.cli import main
from funcbfs.errors import FormatError, FormatWarning, InvalidValueError
from tests.helpers import arcs
from tests.tables.test_rule import attempt

pytestmark = pytest.mark.filterwarnings("error")


def described(graph):
    """Such as "a>b b>c", or "a-b" if it is undirected."""
    listed = zip(*graph.to_columns().values(), strict=True)
    return " ".join(f"{a}{'->'[graph.directed]}{b}" for a, b in listed)


def graphml(default, body):
    return f'<graphml xmlns="urn:any"><graph edgedefault="{default}">{body}</graph></graphml>'


def gexf(attributes, *edges):
    listed = "".join(f'<edge source="{e[0]}" target="{e[1]}"{e[2:]}/>' for e in edges)
    return f"<gexf><graph {attributes}><edges>{listed}</edges></graph></gexf>"


def gml(top, first="", second="", name="a"):
    nodes = "".join(f'node [ id {k} label "{v}" ] ' for k, v in enumerate([name, "b", "c"]))
    edges = f"edge [ source 0 target 1 {first} ] edge [ source 1 target 2 {second} ]"
    return f"graph [ {top} {nodes} {edges} ]"


AB = '<edge source="a" target="b"/>'
QUIET = [
    (graphml("directed", AB + '<edge source="b" target="c" directed="0"/>'), "a>b b>c c>b"),
    (graphml("undirected", AB + '<edge source="c" target="b" directed="True"/>'), "a>b b>a c>b"),
    (graphml("directed", '<edge source="a" target="b" directed="false"/>'), "a-b"),
    (
        graphml("directed", f'<node id="a"><graph edgedefault="undirected">{AB}</graph></node>'),
        "a-b",
    ),
    (graphml("directed", AB + '<data><v:edge source="x" target="y"/><graph/></data>'), "a>b"),
    (gexf("", "ab", 'bc type="directed"'), "a>b b>a b>c"),
    (gexf('defaultedgetype="directed"', "ab", 'bc type="undirected"'), "a>b b>c c>b"),
    (gexf('defaultedgetype="directed"', 'ab type="mutual"'), "a>b b>a"),
    (gexf('defaultedgetype="mutual"', 'ab weight="heavy"'), "a-b"),
    (gml("directed 1", second="directed 0"), "a>b b>c c>b"),
    (gml("", "directed 1", "directed 1"), "a>b b>c"),
    (gml("", name="a&notes;&not&amp;&#233;"), "a&notes;&not&\xe9-b b-c"),
    ('A title\n***\n*Vertices 2\n1 "a"\n2 b 0.1 0.2 box ic Red\n*Arcs\n2 1\n', "b>a"),
    ("*Vertices 3\n0\n7\n9\n*Edgeslist\n7 0 9\n", "0-7 7-9"),
    ("*Vertices 2\n8 a\n5 b\n*Matrix\n0 1\n0 0\n", "b>a"),
    ("N = 4\n1 -> 2\n2 -> 4\n", "1>2 2>4"),
    ("n=4 m=2\n1 -> 2\n2 -> 4\n", "1>2 2>4"),
    ("N = 3\n101 102\n102 103\n", "101-102 102-103"),
    ("3\n2\n0 1\n1 2\n0\n", "0-1 1-2"),
    ("4 2\n1 2\n2 3\n0\n", "1-2 2-3"),
    ("stop1,stop2,line\nAsh,Oak,G\nOak,Elm,G\n", "Ash-Oak Elm-Oak"),
    ("line_a,line_b\nAsh,Oak\nOak,Elm\n", "Ash-Oak Elm-Oak"),
    (",P,Q,R\nP,-,4,\nQ,,-,2\nR,,,-\n", "P>Q Q>R"),
    ("- 1 0\n1 - 1\n0 1 -\n", "0-1 1-2"),
]


@pytest.mark.parametrize(("content", "edges"), QUIET)
def test_these_are_read_with_nothing_said(write, content, edges):
    assert described(fb.read_graph(write(content))) == edges


def all_pairs(header, names, pairs):
    rows = [f"{a},{b},{int(abs(names.index(a) - names.index(b)) == 1)}" for a, b in pairs]
    return "\n".join([header, *rows])


FEW, MANY = list("abcd"), [f"v{k}" for k in range(300)]
DOUBTED = [
    ("who,whom,id,parent_id\nAnn,Bo,7,5\nBo,Cy,8,6\nCy,Ann,9,5\n", r"columns=\(0, 1\)"),
    ("AKT1,AKT2\nTP53,MDM2\nMDM2,CDK4\n", "could be a header or an edge"),
    (gexf('mode="dynamic"', "ab"), "union"),
    (gexf("", 'ab start="1999"'), "union"),
    (gexf("", 'ab type="dou"'), "'dou' is no direction"),
    (
        "*Vertices 2\n1 Red Hill 0.5 0.5\n2 Bay\n*Edges\n1 2\n",
        "line 2: the name is read as 'Red Hill'",
    ),
    ("*Vertices 2\n1 Route 66\n2 Bay\n*Edges\n1 2\n", "quote names"),
    ("*Vertices 2\n3 a\n4 b\n*Edges\n1 2\n", "vertex 1 is out of range"),
    (all_pairs("from,to,tie", FEW, itertools.product(FEW, FEW)), "a 0 in column 2"),
    (all_pairs("x,y,tie", FEW, itertools.combinations(FEW, 2)), "a 0 in column 2"),
    (all_pairs("from,to,tie", MANY, itertools.product(MANY[::-1][250:252], MANY[99:])), "a 0 in"),
    ("ash,1.5,2\noak,2.5,3\nelm,3.5,1\nash,oak,12\noak,elm,30\n", "table of vertices"),
    ("id,name\n1,Ann\n2,Bo\n3,Cy\nfrom,to\n1,2\n2,3\n", "vertices"),
    (
        "kind,mode,left_id,right_id\nroad,road,0,1\nroad,road,1,2\nrail,line,2,3\n",
        r"columns=\(2, 3\)",
    ),
    ("5 2\n1 2 70\n2 3 15\n", "guessed to start at 1"),
    ("4\n3\n0 1\n1 2\n2\n", "cut short"),
]


@pytest.mark.parametrize(("content", "cause"), DOUBTED)
def test_these_are_doubted(write, content, cause):
    with pytest.raises((FormatWarning, FormatError), match=cause):
        fb.read_graph(write(content))


def test_pajek_ids_of_a_subgraph(tmp_path):
    nx.write_pajek(nx.path_graph("abcde"), path := tmp_path / "whole.net")
    nx.write_pajek(nx.read_pajek(path).subgraph("cde"), path)
    assert described(fb.read_graph(path)) == "c-d d-e"


def chart(header, size, spell=str, blank=""):
    """Each member's boss has half their number. Row 0 is the root's."""
    rows = [
        f"{spell(k)},Name {chr(65 + k % 26)}{'x' * (k // 26)},{spell(k // 2) if k > 1 else blank}"
        for k in range(1, size + 1)
    ]
    return "\n".join([header, *rows])


@pytest.mark.parametrize("header", ["id,name,parent_id", "ID,Name,ParentID", "Id,Title,Parent Id"])
def test_a_table_of_parents(write, tmp_path, capsys, header):
    path = write(chart(header, 4), "chart.csv")
    with pytest.raises(FormatError, match=r"line 2.*allow_blank=True"):
        fb.read_graph(path)
    graph = fb.read_graph(path, allow_blank=True, directed=True)
    assert described(graph) == "2>1 3>1 4>2"
    pd.read_csv(path).to_parquet(tmp_path / "chart")
    assert fb.read_graph(tmp_path / "chart", allow_blank=True, directed=True) == graph
    for frame in (pd.read_csv(path), pl.read_csv(path), pa.table(pd.read_csv(path))):
        with pytest.raises(InvalidValueError, match="allow_blank=True"):
            fb.Graph.from_edges(frame)
        assert fb.Graph.from_edges(frame, directed=True, relabel=True, allow_blank=True) == graph
    assert main(["run", str(path)]) != 0
    assert "--allow-blank" in capsys.readouterr().err
    assert main(["convert", str(path), str(tmp_path / "g.fbg"), "--allow-blank", "--directed"]) == 0
    assert fb.open_graph(tmp_path / "g.fbg") == graph


@pytest.mark.parametrize("content", ["1,\n2,1\n9,\n", "1\n2 1\n9\n", ",9\n2,1.0\n", "2,1\n9\n"])
def test_a_blank_end_leaves_a_vertex(write, content):
    graph = fb.read_graph(write(content), allow_blank=True)
    assert (graph.labels.tolist(), described(graph)) == ([1, 2, 9], "1-2")


def test_so_it_does_among_pairs():
    graph = fb.Graph.from_edges(
        [("a", None), (" ", "z"), ("b", "a"), (np.nan, "c")], allow_blank=True
    )
    assert (graph.labels.tolist(), described(graph)) == (list("abcz"), "a-b")
    masked = np.ma.masked_less([[0, 1], [2, -1]], 0)
    assert fb.Graph.from_edges(masked, allow_blank=True).degrees.tolist() == [1, 1, 0]
    with pytest.raises(InvalidValueError, match="both ends of edge 1"):
        fb.Graph.from_edges([(0, 1), (None, "")], allow_blank=True)
    with pytest.warns(FormatWarning, match="allow_blank=True"):
        fb.Graph.from_edges([("a", ""), ("b", "")])


@pytest.mark.parametrize("size", [3, 12, 3000])
@pytest.mark.parametrize("spell", [str, "s{}".format])
@pytest.mark.parametrize("header", ["staff,who,boss", "id,name,manager"])
@pytest.mark.parametrize("shuffled", [False, True])
def test_an_id_is_never_joined_to_its_own_name_in_silence(write, size, spell, header, shuffled):
    top, *rows = chart(header, size, spell).split("\n")
    random.Random(0).shuffle(rows if shuffled else [])
    path = write("\n".join([top, *rows]), "chart.csv")
    assert "columns=(0, 2)" in attempt(path, header=True)[1]
    graph = fb.read_graph(path, header=True, columns=(0, 2), allow_blank=True, directed=True)
    assert {(str(a), str(b)) for a, b in arcs(graph)} == {
        (spell(k), spell(k // 2)) for k in range(2, size + 1)
    }
    with pytest.raises((FormatWarning, InvalidValueError), match=r"columns=\(0, 2\)"):
        fb.Graph.from_edges(pd.read_csv(path))


@pytest.mark.parametrize(
    "form", [list, np.array, lambda pairs: pd.DataFrame(pairs, columns=["u", "v"])]
)
def test_one_rule_for_integer_ids(form):
    for pairs in ([(1, 2), (2, 3)], [(0, 1), (1, 5)], [(3466, 937), (937, 5233)]):
        with pytest.warns(FormatWarning, match="relabel=True"):
            graph = fb.Graph.from_edges(form(pairs))
        assert graph == fb.Graph.from_edges(form(pairs), relabel=False)
        assert graph == fb.Graph.from_edges(form(pairs), num_vertices=np.max(pairs) + 1)
    for pairs in ([(0, 1), (1, 4)], [(0, 0), (1, 2)], [(2, 3), (3, 4)], [(0, 0), (1, 1)]):
        assert fb.Graph.from_edges(form(pairs), directed=True).num_vertices == np.max(pairs) + 1
