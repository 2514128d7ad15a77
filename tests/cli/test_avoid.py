import json
from pathlib import Path

import pytest

import funcbfs as fb
from funcbfs.cli import main


@pytest.fixture(params=["g.csv", "g.fbg"])
def run(request, capsys, monkeypatch, tmp_path, write):
    """On a ring of five, as a table and as a stored graph."""
    monkeypatch.chdir(tmp_path)
    fb.read_graph(write("from,to\na,b\nb,c\nc,d\nd,e\x1b\ne\x1b,a\n", "g.csv")).save("g.fbg")
    return lambda line: (main(["run", request.param, *line.split()]), *capsys.readouterr())


@pytest.mark.parametrize("more", ["", "--algorithm external", "--output tree.csv"])
def test_a_path_goes_around(run, more):
    text = run(f"--source a --target c --avoid b {more}")[1]
    assert "\navoiding 'b', which leaves out 2 edges\npath of 3 edges: a -> e\\x1b -> d" in text
    line = f"--source a --target c --avoid d --avoid b --avoid d --json {more}"
    data = json.loads(run(line)[1])
    assert (data["avoided"], data["path"], data["graph"]["num_edges"]) == (["d", "b"], None, 5)


def test_a_whole_search_starts_elsewhere_and_leaves_them_unreached(run):
    data = json.loads(run("--avoid a --json --output tree.csv")[1])
    assert (data["avoided"], data["sources"]) == (["a"], ["b"])
    assert Path("tree.csv").read_text().split()[1:4] == ["a,-1,", "b,0,b", "c,1,b"]
    assert "avoiding 'e\\x1b'," in run("--avoid e\x1b")[1]
    assert json.loads(run("--avoid a --avoid b --avoid d --json")[1])["sources"] == ["c"]
    assert json.loads(run("--json")[1])["avoided"] == []
    assert "avoiding" not in run("")[1]


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ("--avoid z", "'z' is not a vertex of this graph; its vertices are 'a', 'b', 'c', ..."),
        ("--source a --source b --avoid b", "'b' is given to both --source and --avoid"),
        ("--target b --avoid b", "'b' is given to both --target and --avoid"),
        (
            "--avoid a --avoid b --avoid c --avoid d --avoid e\x1b",
            "--avoid names every vertex, so there is none to start from",
        ),
    ],
)
def test_refusals(run, line, error):
    assert run(line) == (1, "", f"funcbfs: error: {error}\n")


def test_numbers_are_compared_as_vertices(write, capsys):
    path = str(write("1 2\n2 3\n"))
    assert main(["run", path, "--source", "2", "--avoid", "02"]) == 1
    assert "2 is given to both" in capsys.readouterr().err
