"""Time and memory follow the size of the input."""

import gzip
import resource
import tracemalloc
from unittest import mock

import pytest

import funcbfs as fb
from funcbfs.errors import FormatError
from funcbfs.formats.text.cells import MOST_FIELDS


@pytest.mark.parametrize("delimiter", " ,\t")
def test_one_line_of_many_fields_is_refused_at_the_limit(write, delimiter):
    with pytest.raises(FormatError, match=f"line 1: .*{MOST_FIELDS:,} fields"):
        fb.read_graph(write(f"1{delimiter}" * (MOST_FIELDS + 1)))


def test_a_few_bytes_may_not_unpack_to_endless_lines(write):
    with pytest.raises(FormatError, match="lines for each byte"):
        fb.read_graph(write(gzip.compress(b"\n" * 2**24 + b"1 2\n")))


def test_one_long_name_costs_its_own_length(write):
    name, ids = "x" * 10**6, [f"v{k}" for k in range(2000)]
    write("\n".join([*ids, name]), "g.v")
    path = write("".join(f"{vertex} v0\n" for vertex in [*ids, name]), "g.e")
    fb.read_graph(path)  # imports
    tracemalloc.start()
    graph, peak = fb.read_graph(path), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert graph.neighbors(name) == ["v0"]
    assert peak < 50 * len(name)


@pytest.mark.parametrize("inside", ["x", "x\n", '""'])
def test_a_quoted_cell_may_be_long(write, inside):
    graph = fb.read_graph(write(f'from,to,note\na,b,"{inside * 140_000}"\nb,c,\n'))
    assert graph == fb.Graph.from_edges([("a", "b"), ("b", "c")])


def test_the_memory_guard_honours_the_address_space_limit(write):
    path = write("p sp 100000000 0\n")
    with (
        mock.patch.object(resource, "getrlimit", return_value=(2**32, 2**32)),
        pytest.raises(fb.errors.TooLargeError, match=r"allows [0-4]\.\d GB"),
    ):
        fb.read_graph(path)
