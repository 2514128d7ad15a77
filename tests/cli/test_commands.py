import csv
import io
import json
import os
import subprocess
import sys
from unittest import mock

import pytest

import funcbfs as fb
from funcbfs import progress
from funcbfs.cli import main


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path, write):
    monkeypatch.chdir(tmp_path)
    write("1 2\n2 3\n7 8\n", "g.txt")

    def call(line, *more):
        return main([*line.split(), *more]), *capsys.readouterr()

    return call


def test_run_says_the_direction_and_is_quiet_in_a_pipe(cli):
    status, out, err = cli("run g.txt --source 1")
    assert (status, err) == (0, "")
    assert "5 vertices, 3 edges, undirected as the file does not say" in out
    assert "hybrid from 1: reached 3 of 5" in out
    assert "directed as asked" in cli("run g.txt --directed")[1]


def test_json_for_every_command(cli):
    data = json.loads(cli("run g.txt --source 3 --source 7 --max-depth 1 --json --jobs 2")[1])
    assert (data["sources"], data["level_sizes"], data["graph"]["directed"]) == (
        [3, 7],
        [2, 2],
        False,
    )
    assert json.loads(cli("compare g.txt --json")[1])["agree"] is True
    timed = json.loads(cli("demo --scale 6 --json")[1])["algorithms"]
    assert [row["algorithm"] for row in timed if row["milliseconds"] > 0] == list(fb.ALGORITHMS)
    assert json.loads(cli("convert g.txt g.fbg --json")[1])["graph"]["num_edges"] == 3


def test_convert_then_search_externally(cli):
    assert cli("convert g.txt g.fbg --memory 1MB --directed")[0] == 0
    data = json.loads(
        cli("run g.fbg --source 1 --algorithm external --memory 5 --block 2 --json")[1]
    )
    expected = fb.external_bfs(fb.read_graph("g.txt", directed=True), 1, memory=5, block=2)
    assert (data["io"], sorted(os.listdir())) == (expected.to_dict()["io"], ["g.fbg", "g.txt"])


def test_convert_says_when_names_make_it_use_memory(cli, write):
    write("a,b\nb,007\n", "n.csv")
    status, _, err = cli("convert n.csv n.fbg")
    assert (status, err.count("\n"), "converted in memory" in err) == (0, 1, True)
    assert json.loads(cli("run n.fbg --source 007 --json")[1])["sources"] == ["007"]


def test_output_is_by_label_and_runs_no_formula(cli, write):
    write("from,to\n=1+1,@x\n@x,-y\n<b>,\x1b[31m\n", "n.csv")
    status, out, _ = cli("run n.csv --output o.csv --plot p.svg --source", "=1+1")
    with open("o.csv", newline="") as file:
        assert list(csv.reader(file)) == [
            ["vertex", "depth", "parent"],
            ["\x1b[31m", "-1", ""],
            ["'-y", "2", "'@x"],
            ["<b>", "-1", ""],
            ["'=1+1", "0", "'=1+1"],
            ["'@x", "1", "'=1+1"],
        ]
    assert (status, os.path.getsize("p.svg") > 1000) == (0, True)
    assert "\x1b" not in out + cli("run n.csv")[1] + cli("run n.csv --source", "\x1b")[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("run nothing.txt", "cannot read nothing.txt"),
        ("run g.txt --source 9", "9 is not a vertex"),
        ("run g.txt --source -1", "-1 is not a vertex"),
        ("run g.txt --max-depth -1", "--max-depth must be at least 0"),
        ("run g.txt --jobs 0", "--jobs"),
        ("run g.txt --algorithm dfs", "invalid choice"),
        ("run g.txt --algorithm hybrid --memory 1MB", "external only"),
        ("run g.txt --memory lots", "256MB"),
        ("run g.txt --columns 0,5", "--columns asks for column 5"),
        ("run g.txt --output g.txt", "not replaced"),
        ("run g.txt --output no/o.csv", "no folder"),
        ("run g.txt --output .", "not a regular file"),
        ("run g.txt --plot p.doc", ".png"),
        ("convert g.txt g.txt", "not a stored graph"),
        ("convert g.txt no/g.fbg", "no/g.fbg"),
        ("demo --scale 99", "scale"),
    ],
)
def test_an_error_is_one_line_and_changes_no_file(cli, line, cause):
    status, out, err = cli(line)
    assert (bool(status), out, err.count("\n"), os.listdir()) == (True, "", 1, ["g.txt"])
    assert cause in err


@pytest.mark.parametrize(
    ("line", "stage"), [("run g.txt --output out", "writing"), ("convert g.txt out", "sealing")]
)
def test_an_interrupted_write_leaves_the_earlier_file(cli, line, stage):
    def interrupt(now, *_):
        if now == stage:
            raise KeyboardInterrupt

    cli(line, "--directed")
    with open("out", "rb") as file:
        before = file.read()
    with progress.listening(interrupt):
        assert cli(line) == (130, "", "funcbfs: error: interrupted\n")
    with open("out", "rb") as file:
        assert (file.read(), sorted(os.listdir())) == (before, ["g.txt", "out"])


def test_a_terminal_shows_progress_and_clears_it(cli, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    with mock.patch.object(sys, "stderr", screen):
        cli("convert g.txt g.fbg")
    assert screen.getvalue().startswith("\rsealing [")
    assert screen.getvalue().endswith(" \r")


def test_a_closed_pipe_is_no_traceback(write):
    command = [sys.executable, "-m", "funcbfs", "run", write("1 2\n")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
