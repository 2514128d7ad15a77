import os
import threading

import pytest

import funcbfs as fb
from funcbfs.errors import FormatError, FormatWarning

pytestmark = pytest.mark.filterwarnings("error")

NUMBERS = fb.Graph.from_edges([(1, 2), (2, 30)], relabel=True)
PEOPLE = fb.Graph.from_edges([("Ann Lee", "Zoë"), ("Zoë", "NA")])


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2 30",
        "  2\t30 \n\n1   2\n",
        "1\t2\n2 30\n",
        "1, 2\n2 ,30\n",
        "1;2;0,5\n2;30;1,5\n;;\n",
        "1 2 0,5\n2 30 1,5\n",
        "1|2\n2|30\n",
        '"1","2"\n"2" ,"30"\n',
        '"1" "2"\n"2" "30"\n',
        "1,2,\n2,30,\n",
        "% note\n1 2 # first\n// other\n#5 6\n2 30\n",
        "1,2 # first\n2,30\n",
        "1 2 {}\n2 30 {'weight': 3}\n",
        "1.0,2.0\n2.0,3.000e+01\n",
        "1E+00,2E+00\n2,3E+01\n",
        "From Node To Node\n1 2\n2 30\n",
        '"a" "b"\n"1" 2 30\n"2" 1 2\n',
        '1,2\n"# a, b",\n2,30\n',
        "SOURCE,TARGET\n1,2\n2,30\n",
        "left right\n1 2\n2 30\n",
        "weight,to,from\n5,2,1\n6,30,2\n",
        ",a,b\n0,1,2\n1,2,30\n",
        "My graph\nsource target\n1 2\n2 30\n",
        "Edges of my graph\n1 2\n2 30\n",
        "Exported 2024,,\n,,\nleft,right,w\n1,2,007\n2,30,+1\n",
        "sep=;\nleft;right\n1;2\n2;30\n",
        "from,to\n1,2\n\ufefffrom,to\n2,30\n",
        "EdgeArray\n1 2\n2 30\n",
        "# caf\xe9\n1 2\n2 30\n".encode("cp1252"),
    ],
)
@pytest.mark.parametrize("name", ["graph.txt", "graph.csv"])
def test_numbers_as_people_save_them(write, content, name):
    assert fb.read_graph(write(content, name)) == NUMBERS


@pytest.mark.parametrize(
    "content",
    [
        "Ann Lee,Zoë\nZoë,NA\n",
        "Ann Lee\tZoë\nZoë\tNA\n",
        '"Ann Lee" Zoë\nZoë NA\n',
        "Friends, 2024\nfrom,to\nAnn Lee,Zoë\nZoë,NA\n",
        "person1;person2\n Ann Lee ; Zoë\nZoë;NA\n",
        "who,whom,times\nAnn Lee,Zoë,3\nZoë,NA,1\n",
        "Friends, 2024 edition\n\nId,Source,Target\n0,Ann Lee,Zoë\n# a comment\n1,Zoë,NA\n",
        "source,target\r\nAnn Lee,Zoë\r\nZoë,NA".encode("utf-16-le"),
    ],
)
def test_names_as_people_save_them(write, content):
    assert fb.read_graph(write(content)) == PEOPLE


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("7 007\n7 8\n", ["007", "7", "8"]),
        ("7,+7\n7,-0\n", ["+7", "-0", "7"]),
        ("a,b\nc,d\n", [*"abcd"]),
        ("u v\nx y\n", [*"uvxy"]),
        ("node0,node1\nnode1,node2\n", ["node0", "node1", "node2"]),
        ("user1 user2\nuser3 user4\n", ["user1", "user2", "user3", "user4"]),
        ("Ann,Bob\nBob,Cy\nstart,end\n", ["Ann", "Bob", "Cy", "end", "start"]),
        ("u v\nv w\n", [*"uvw"]),
        ("start end\nend other\n", ["end", "other", "start"]),
        ("#py,#np\n#np,#sp\n", ["#np", "#py", "#sp"]),
        (f"{2**63} 0\n-1 0\n", [-1, 0, 2**63]),
        ("source,target\n", []),
    ],
)
def test_labels_stay_as_written(write, content, labels):
    assert fb.read_graph(write(content)).labels.tolist() == labels


def test_one_late_name_makes_every_label_a_name(write):
    content = "".join(f"{k} {k + 1}\n" for k in range(100_000)) + "0 NA\n"
    with pytest.warns(FormatWarning, match="line 100001: 'NA'"):
        assert fb.read_graph(write(content)).neighbors("0") == ["1", "NA"]


def test_a_legacy_code_page_is_never_guessed_in_silence(write):
    with pytest.warns(FormatWarning, match="line 1: .*Windows-1252"):
        assert fb.read_graph(write("Ann Lee,Zoë\nZoë,NA\n".encode("cp1252"))) == PEOPLE
    path = write("Аня,Боря\nБоря,Вера\n".encode("cp1251"))
    with pytest.raises(FormatError, match=r"line 1: .*encoding="):
        fb.read_graph(path)
    assert fb.read_graph(path, encoding="cp1251").neighbors("Аня") == ["Боря"]


@pytest.mark.parametrize("columns", [(2, 0), ("b", "A"), ["B", 0]])
def test_columns_by_position_or_name(write, columns):
    graph = fb.read_graph(write("a,x,b\n1,y,2\n2,z,30\n"), columns=columns, directed=True)
    assert graph == fb.Graph.from_edges([(2, 1), (30, 2)], relabel=True, directed=True)


@pytest.mark.parametrize(
    ("content", "directed"),
    [
        ("1 2\n", False),
        ("# Directed graph: x\n1 2\n", True),
        ("# Directed graph: x\n1 2\n2 1\n", False),
        ("Source,Target,Type\n1,2,Directed\n", True),
        ("Source,Target,Type\n1,2,UNDIRECTED\n", False),
        ("Source,Target,Type\n1,2,friend\n", False),
    ],
)
def test_direction_is_the_argument_else_the_files(write, content, directed):
    assert fb.read_graph(write(content)).directed == directed
    assert fb.read_graph(write(content), directed=not directed).directed != directed


@pytest.mark.parametrize(
    ("content", "cause", "settled_by"),
    [
        ("1 2\n2 3\n3\n", "line 3: .*ragged", {"format": "adjlist"}),
        ("1 2\n2 3\n3 4 5\n", "line 3: .*columns=", {"columns": (0, 1)}),
        ("1,2,9\n2,3,9\n3,4\n", "line 3: .*columns=", {"columns": (0, 1)}),
        ("1,2\n2,\n3,4\n", "line 2: .*empty", None),
        ("1 2\n2 3.5\n", "line 2: .*fractional", {"columns": (0, 1)}),
        ("who,whom\nAnn,Bob\nBob,Cy\n", "line 1: .*header=", {"header": True}),
        ("Ann,Bob\n#Bob,Cy\nBob,Ann\n", "line 2: .*comment", None),
        ('a,b\nb,"c\n', "line 2: .*quoted", None),
        (
            "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n",
            "line 3: .*directed=",
            {"directed": True},
        ),
        ("# Nodes: 3 Edges: 2\n1 2\n", "line 1: .*truncated", {"format": "edgelist"}),
        ("3 3\n2 3\n1 3\n1 2\n", "line 1: .*format=", {"format": "metis"}),
        ("", "no edges", None),
        (
            "from,to\nZoë,José\n".encode("mac_roman"),
            "line 2: .*encoding=",
            {"encoding": "mac_roman"},
        ),
        ("Source,Weight\na,1\nb,2\nc,3\n", "line 1: .*columns=", None),
        ("a,b\n1,2\n#N/A,3\n", "line 3: .*spreadsheet", None),
        ("1\n2\n", "line 1: .*two vertices", None),
        ("1 2\n3 4\n5 6\n7 8\n9 1\x00\n", "line 5: .*binary", None),
        ('<?xml version="1.0"?>\n<graphml>', "line 2: .*truncated", None),
        (b"PK\x03\x04", "zip", None),
    ],
)
def test_a_doubt_names_file_line_cause_and_remedy(write, content, cause, settled_by):
    with pytest.raises(FormatError, match=f"graph.txt.*{cause}"):
        fb.read_graph(write(content))
    if settled_by:
        assert fb.read_graph(write(content), **settled_by).num_edges


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("NA,Zoë\n007,7\n", "line 1: .*read as an edge"),
        ("Zo\u00eb,a\na,Zoe\u0308\n", "line 2: .*Unicode"),
        ("Bo Li,a\na,Bo\xa0Li\n", "line 2: .*Unicode"),
        ("1,2\n2,3\n3,n/a\n", "line 3: .*names"),
        ("1,2\n2,3\n3,inf\n", "line 3: .*names"),
        ("Ann,Bo\nBo,Ａｎｎ\n", "line 2: .*Unicode"),
        ("ANN,Bo\nBo,Ann\n", "line 2: .*spell them alike"),
        ("Ann,Bo\nBo,Ann.\n", "line 2: .*spell them alike"),
    ],
)
def test_every_row_is_kept_when_there_is_a_warning(write, content, cause):
    with pytest.warns(FormatWarning, match=cause):
        assert fb.read_graph(write(content)).num_edges == content.count("\n")


@pytest.mark.parametrize("content", ["9 4\n" + "1 2\n" * 4, "9 9 4\n" + "1 2 1\n" * 4])
def test_a_first_row_of_counts_is_pointed_out(write, content):
    with pytest.warns(FormatWarning, match="line 1: .*count"):
        fb.read_graph(write(content))


@pytest.mark.parametrize(
    "options",
    [
        {"format": "dot"},
        {"columns": "ab"},
        {"columns": (0, 0)},
        {"columns": (0, 5)},
        {"columns": ("a", "b")},
        {"encoding": "rot13"},
        {"directed": "yes"},
    ],
)
def test_bad_options(write, options):
    with pytest.raises(fb.FuncBFSError):
        fb.read_graph(write("1 2\n"), **options)


@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a.mtx", "a.graph", "a.gr"])
@pytest.mark.parametrize("content", ["", "\t\n", "# nothing\n", '""'])
def test_a_file_without_content_says_so(write, name, content):
    with pytest.raises(FormatError, match="no edges"):
        fb.read_graph(write(content, name))


def test_paths_that_are_no_plain_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="nothing"):
        fb.read_graph(tmp_path / "nothing")
    with pytest.raises(fb.FuncBFSError, match="directory"):
        fb.read_graph(tmp_path)
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=["1 2\n2 30\n"], daemon=True).start()
    assert fb.read_graph(pipe) == NUMBERS


@pytest.mark.parametrize(("thousand", "label"), [("1,000", "1,000"), ("1.000", 1)])
def test_a_thousands_separator_is_pointed_out(write, thousand, label):
    with pytest.warns(fb.errors.FormatWarning, match="line 3: .*thousands separator"):
        graph = fb.read_graph(write(f"1\t2\n2\t30\n{thousand}\t30\n"))
    assert label in graph.labels.tolist()


@pytest.mark.filterwarnings("error")
def test_three_decimals_in_one_column_are_no_separators(write):
    assert fb.read_graph(write("1 2.000\n2 3.000\n3 1.000\n")).labels.tolist() == [1, 2, 3]


@pytest.mark.parametrize("delimiter", ["\t", ",", " "])
@pytest.mark.parametrize("row", [0, 2])
def test_a_spreadsheets_error_is_no_comment_on_any_row(write, delimiter, row):
    rows = ["2 3", "3 4", "4 2"]
    rows.insert(row, "#DIV/0! 2")
    with pytest.raises(fb.errors.FormatError, match=f"line {row + 1}: .*spreadsheet's error"):
        fb.read_graph(write("\n".join(rows).replace(" ", delimiter)))
