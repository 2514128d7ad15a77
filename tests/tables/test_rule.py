"""Graphs written as tables come back, or the reader says what to pass."""

import ast
import collections
import random
import re
import warnings
from pathlib import Path

import pytest

import funcbfs as fb
from funcbfs.errors import FormatError, FormatWarning
from funcbfs.formats.convert import convert
from funcbfs.formats.edges import Options
from tests.tables.tables import SHAPES, arcs_of, table

pytestmark = pytest.mark.filterwarnings("error")

# A letter for each seed of `table`: R if either of the releases d36f4c7 and 731a936 read it right.
RELEASED = "".join(Path(__file__).with_name("released.txt").read_text().split())


def attempt(path, **options):
    """The graph unless it is refused, and all that is said."""
    with warnings.catch_warnings(record=True, action="always") as said:
        try:
            return fb.read_graph(path, **options), " ".join(str(w.message) for w in said)
        except FormatError as error:
            return None, str(error)


def advice_in(message):
    found = re.findall(r'(columns|header|format)=(\(\d+, \d+\)|True|False|"\w+")', message)
    return [{name: ast.literal_eval(value)} for name, value in found]


def arcs(text):
    return {tuple(arc.split(">")) for arc in text.split()}


def test_generated_tables(write):
    outcomes = collections.Counter()
    for seed, released in enumerate(RELEASED):
        text, expected, columns, header = table(seed)
        graph, said = attempt(path := write(text), directed=True)
        right = graph is not None and arcs_of(graph) == expected
        assert right or released != "R", text
        if columns == (0, 1):
            assert right or said, text
            outcomes["plain", right and not said] += 1
        else:  # a column in front can look just like an end
            outcomes["shifted", right or bool(said)] += 1
        if said and not text.startswith("Links"):
            settled, said = attempt(path, directed=True, columns=columns, header=header)
            assert arcs_of(settled) == expected, text
            assert "pass" not in said, text
    assert outcomes["plain", True] > 4 * outcomes["plain", False]
    assert outcomes["shifted", True] > 25 * outcomes["shifted", False]


def test_generated_textbook_files(write):
    r = random.Random(0)
    for _ in range(400):
        pairs = r.choice(list(SHAPES.values()))(r, r.choice([1, 2, 3, 4, 7, 30, 250]), 8)
        first, m, weighted = r.randint(0, 1), len(pairs), r.random() < 0.5
        n = max(map(max, pairs)) + 1 + r.choice([0, 0, 1, 3])
        first = first if min(map(min, pairs)) == 0 else 1
        top = r.choice(
            [f"{n} {m}", f"{n} {m} 1", f"{n}", f"{n}\n{m}", f"{n} {m}\n1", f"{n} {m} 1 2"]
        )
        pairs = [(tail + first, head + first) for tail, head in pairs]
        rows = [f"{a} {b}" + f" {r.randint(10, 99)}" * weighted for a, b in pairs]
        path = write("\n".join([top, *rows]))
        graph, said = attempt(path, directed=True)
        if "\n" not in top and len(top.split()) == 2 + weighted:
            assert said, top  # it could be an edge
        elif top != str(n):
            assert bool(said) == (first == 1 and n > max(map(max, pairs))), top  # the first id
        if said:
            graph, said = attempt(path, directed=True, header=True)
        assert (graph.labels.tolist(), said) == ([*range(first, first + n)], "")
        assert arcs_of(graph) == {(str(a), str(b)) for a, b in pairs if a != b}


def test_generated_matrices_are_never_taken_for_edges_in_silence(write):
    r, quiet = random.Random(0), 0
    for _ in range(400):
        n, filled, most = r.choice([4, 5, 6, 9, 30]), r.choice([0.3, 0.6]), r.choice([1, 9, 99])
        loops, order = r.random() < 0.3, r.choice([sorted, list])
        drawn = [[r.randint(1, most) * (r.random() < filled) for _ in range(n)] for _ in range(n)]
        pairs = [[order([a, b]) for b in range(n)] for a in range(n)]
        cells = [[drawn[a][b] * (loops or a != b) for a, b in row] for row in pairs]
        text = "".join(" ".join(map(str, row)) + "\n" for row in cells)
        expected = {(str(a), str(b)) for a in range(n) for b in range(n) if a != b and cells[a][b]}
        graph, said = attempt(path := write(text), directed=True)
        quiet += not said
        if said:
            assert 'format="matrix"' in said, text
            graph = fb.read_graph(path, directed=True, format="matrix")
        assert arcs_of(graph) == expected, text
    assert quiet > 320


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "home,away,score1,score2\n101,102,0,1\n103,104,1,2\n102,104,2,0\n",
            "101>102 103>104 102>104",
        ),
        ("spoke,hub,weight\n1,0,3\n2,0,1\n3,0,4\n4,0,2\n5,0,5\n", "1>0 2>0 3>0 4>0 5>0"),
        ("id1,id2,id3\n1,2,9\n2,3,9\n", "1>2 2>3"),
        ("node1,node2,start,end\nAnn,Bo,1,2\nBo,Cy,2,3\n", "Ann>Bo Bo>Cy"),
        ("from_id,to_id,source\n1,2,web\n2,3,web\n", "1>2 2>3"),
        ("subject,to,from\nhello,Bo,Ann\n", "Ann>Bo"),
        ("link,a_node,b_node\n7,1,2\n", "1>2"),
        ("subject,predicate,object\nowl,eats,vole\n", "owl>vole"),
        ("# maps from to\n1 2 0.5\n2 3 0.7\n", "1>2 2>3"),
        ("1 2 7 1\n2 3 5 1\n3 4 5 2\n4 1 9 1\n", "1>2 2>3 3>4 4>1"),
        ("0 5 3\n5 0 0\n3 0 0\n", "0>1 0>2 1>0 2>0"),
        ("3\n0 1 0\n0 0 1\n0 0 0\n", "0>1 1>2"),
        ("id1,id2,id3\n0,1,0\n0,0,1\n0,0,0\n", "id1>id2 id2>id3"),
        ("C: D:\nD: E:\n", "C:>D: D:>E:"),
        ("a: b c\nb: c\n", "a>b a>c b>c"),
        ("3 2\nAnn Bo 5\nBo Cy 7\n", "Ann>Bo Bo>Cy"),
        ("2\n8 9\n9 10\n", "8>9 9>10"),
        ("@base @bo\n@bo @base\n", "@base>@bo @bo>@base"),
        ("x" * 254 + ",mmustard\nmmustard,y\n", "x" * 254 + ">mmustard mmustard>y"),
    ],
)
def test_what_is_declared_plain_or_proven_is_read_quietly(write, content, expected):
    assert arcs_of(fb.read_graph(write(content), directed=True)) == arcs(expected)


@pytest.mark.parametrize(
    "name", ["ARROW1", "MATLAB 7", "<html>", "LEDA.GRAPH", "SQLite format 3", "[]"]
)
def test_part_of_a_mark_is_a_name(write, name):
    assert fb.read_graph(write(f"{name},x\nx,y\n")).neighbors(name) == ["x"]


CONTACTS = "".join(
    f"{1000 + 20 * k} {k % 9} {k * k % 11} staff {['guest', 'staff'][k % 2]}\n" for k in range(30)
)


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (CONTACTS, [{"columns": (1, 2)}]),
        ("head,rel,tail\nowl,eats,vole\n", [{"columns": (0, 2)}, {"columns": (2, 0)}]),
        ("u,v,from,to\n1,2,7,8\n2,3,8,9\n", [{"columns": (0, 1)}]),
        ("t,team_a,team_b\n20,1,2\n40,2,3\n60,3,4\n", [{"columns": (1, 2)}]),
        ("0 1 5\n2 0 3\n1 2 0\n", [{"format": "matrix"}, {"columns": (0, 1)}]),
        ("1 2 0 0\n2 3 0 1\n3 4 0 0\n4 1 1 0\n", [{"format": "matrix"}]),
        ("a: x\nb: x\n", [{"format": "adjlist"}, {"columns": (0, 1)}]),
        ("1 2 3\n2 1 3\n3 1 2\n4 5 6\n5 4 6\n6 4 5\n", [{"format": "adjlist"}]),
        ("1 2 3\n2 3\n3\n", [{"format": "adjlist"}]),
        ("1 2 7\n2 3\n2 4 7\n", [{"columns": (0, 1)}]),
        ("3 4\n1 2\n2 3\n3 1\n1 3\n", [{"header": True}, {"header": False}]),
        ("who,whom\n", [{"header": True}, {"header": False}]),
        ("Ann,Bo\nCy,Di\nDi,Eve\n", [{"header": True}, {"header": False}]),
        ("0,1\n7,8\n8,9\n", [{"header": True}, {"header": False}]),
        ("5 9\n1 2 70\n2 3 15\n", [{"header": True}]),
        ("2024\n1 2\n2 3\n", [{"header": True}]),
        # No option reads these soundly.
        ("1 2 30 3 45\n2 1 30\n3 1 45\n", []),
        ("0 2 1 2\n1 1 0\n2 1 0\n", []),
        ("Ely Rye\nNew York Ely\n", []),
        ("1 2\n1 3\n4\n", []),
        ("1 2\n2 3\n3 1\nend\n", []),
    ],
)
def test_each_piece_of_advice_settles_the_doubt(write, content, advice):
    _, said = attempt(path := write(content), directed=True)
    assert said
    assert advice_in(said) == advice
    for options in advice:
        assert attempt(path, directed=True, **options)[1] == ""


@pytest.mark.parametrize(
    "top",
    ["who,whom,remark", "Friends\nwho,whom,remark", "Friends,,\nwho,whom,", "who,whom", "friends"],
)
@pytest.mark.parametrize(
    "rows", ["Ann,Bo,\nBo,Cy,\nCy,Di,late\nDi,Eve,\n", "1,2,\n2,3,\n3,3,x\n3,4,\n4,5,\n"]
)
def test_a_promised_header_costs_no_edge(write, top, rows):
    assert fb.read_graph(write(f"{top}\n{rows}"), header=True).num_edges == 4


def test_an_edge_that_equals_a_header_of_numbers_stays(write):
    assert fb.read_graph(write("1 2\n# slowly\n1 2\n2 3\n"), header=True).num_edges == 2


@pytest.mark.parametrize(
    "content", ["1\t2,30\t3,45\n2\t1,30\n", "1 2:30\n", "a b 0.5\n", "a 1\nb {}\n"]
)
def test_weights_among_neighbours_are_pointed_out(write, content):
    assert "weight" in attempt(write(content), format="adjlist")[1]


def test_convert_keeps_the_counted_vertices(write):
    path = write("9 2\n0 1 70\n1 2 15\n")
    convert(path, path.with_name("stored"), Options(), memory=100)
    assert fb.open_graph(path.with_name("stored")) == fb.read_graph(path)
    assert fb.read_graph(path).num_vertices == 9


def test_the_adjlist_extension(write):
    assert arcs_of(fb.read_graph(write("a b c\nb c d\n", "g.adjlist"), directed=True)) == arcs(
        "a>b a>c b>c b>d"
    )
    assert fb.read_graph(write("1 2 9\n1 3 9\n", "g.adjlist")).num_vertices == 3


def test_head_and_tail_are_quiet_unless_direction_matters(write):
    path = write("tail,head\nvole,owl\n")
    assert fb.read_graph(path).num_edges == 1
    with pytest.warns(FormatWarning, match="head to tail"):
        assert arcs_of(fb.read_graph(path, directed=True)) == arcs("owl>vole")
