"""What needs a process of its own: streams and signals."""

import os
import signal
import subprocess
import sys
from unittest import mock

import pytest

import funcbfs as fb
from funcbfs.cli import inputs, main
from funcbfs.storage.store import Store
from tests.helpers import python

TREE = "vertex,depth,parent\n1,0,1\n2,1,1\n"


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_output_to_a_log_is_appended(write, name):
    with write("earlier\n", "log").open("a") as log:
        command = [sys.executable, "-m", "funcbfs", "run", "-", "--output", name]
        done = subprocess.run(command, input=b"1 2\n", stdout=log, stderr=subprocess.PIPE)
    with open(log.name) as written:
        assert written.read() == "earlier\n" + TREE
    assert b"reached 2 of 2" in done.stderr


def test_output_to_a_named_pipe(write, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        assert main(["run", str(write("1 2\n")), "--output", str(tmp_path / "pipe")]) == 0
        assert pipe.read() == TREE


@pytest.mark.parametrize(
    "moment",
    [
        "sys.addaudithook(lambda event, args: event == 'import' and args[0] == 'numba' and stop())",
        "import funcbfs.jit.cache as c; c.KernelCache.load_overload = stop",
        "os.fsync = stop",
    ],
)
def test_ctrl_c_is_one_line_and_leaves_no_file(write, tmp_path, moment):
    program = f"""
        import os, signal, sys
        class Finaliser:  # where an exception would be printed and lost, as in LLVM's callbacks
            __del__ = lambda _: signal.raise_signal(signal.SIGINT)
        stop = lambda *_: Finaliser() and None
        {moment}
        from funcbfs.cli import main
        sys.exit(main())
    """
    done = python(program, "run", write("1 2\n"), "--output", tmp_path / "tree.csv")
    assert (done.returncode, done.stderr) == (128 + signal.SIGINT, "funcbfs: error: interrupted\n")
    assert os.listdir(tmp_path) == ["graph.txt"]


@pytest.mark.parametrize("first", [0, 4095, 4096, 200_000])
def test_the_default_source_is_found_many_rows_at_a_time(tmp_path, first):
    fb.Graph.from_edges([(first, first + 1)], relabel=False).save(tmp_path / "graph")
    with mock.patch.object(Store, "load_rows", autospec=True, side_effect=Store.load_rows) as loads:
        assert inputs.sources(fb.open_graph(tmp_path / "graph"), None) == [first]
    assert loads.call_count < 60
