import bz2
import contextlib
import gzip
import lzma
import warnings
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import checks, parallel
from funcbfs.formats.convert import convert
from funcbfs.formats.edges import Options
from funcbfs.formats.text import lines as text
from funcbfs.testing import graphs
from tests.formats import writers
from tests.formats.writers import WRITERS

PACKERS = st.sampled_from([bytes, gzip.compress, bz2.compress, lzma.compress])
SAVED = st.tuples(
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
)
JOBS = st.integers(1, 3)
BLOCKS = st.sampled_from([1, 40, 1 << 20])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("formats") / "graph"


def options_for(writer, graph):
    said = (
        {"directed": graph.directed}
        if writer.__name__ in ("edgelist", "csv", "ligra", "adjlist", "sif", "matrix", "pajek")
        else {}
    )
    unmarked = writer.__name__ in ("adjlist", "sif", "matrix")
    if writer is writers.metis:  # which is a valid edge list too, if its rows are of one length
        rows = [line.split() for line in writer(graph).splitlines() if line[:1] not in "%"]
        unmarked = len(set(map(len, rows))) == 1
    return {**said, "format": writer.__name__} if unmarked else said


def graphs_for(writer):
    return graphs(max_vertices=30, directed=False if writer is writers.metis else None)


@pytest.mark.parametrize("writer", WRITERS)
@given(st.data(), PACKERS, SAVED, BLOCKS, JOBS)
def test_a_written_graph_reads_back(path, writer, data, pack, saved, block, n_jobs):
    graph = data.draw(graphs_for(writer))
    path.write_bytes(pack(writer(graph).replace("\n", saved[0]).encode(saved[1])))
    with mock.patch.object(text, "BLOCK_CHARACTERS", block), parallel.grain(0):
        read = fb.read_graph(path, n_jobs=n_jobs, **options_for(writer, graph))
    assert (read.adjacency, read.directed) == (graph.adjacency, graph.directed)
    assert read.labels.tolist() == (graph.labels + (writer is not writers.ligra)).tolist()


@pytest.mark.parametrize("writer", WRITERS)
@settings(max_examples=15)
@given(st.data(), st.sampled_from([4, 100, "1MB"]))
@pytest.mark.filterwarnings("ignore:.*converted in memory")
def test_convert_stores_what_read_graph_gives(path, writer, data, memory):
    graph, target = data.draw(graphs_for(writer)), path.with_name("stored")
    path.write_text(writer(graph))
    convert(path, target, Options(**options_for(writer, graph)), memory=memory)
    assert fb.open_graph(target) == fb.read_graph(path, **options_for(writer, graph))


@given(
    st.sampled_from([99, 10**4, 2**63 - 1]).flatmap(
        lambda top: st.lists(st.integers(-top - 1, top), min_size=1, max_size=40)
    ),
    st.data(),
    st.sampled_from([4, 30, "1MB"]),
    st.sampled_from(["", "# Directed graph\n"]),
)
def test_convert_renumbers_any_ids(path, ids, data, memory, comment):
    pairs = data.draw(st.lists(st.tuples(*[st.sampled_from(ids)] * 2), min_size=1))
    path.write_text(comment + "".join(f"{u} {v}\n" for u, v in pairs))
    convert(path, path.with_name("stored"), Options(header=False), memory=memory)
    stored = fb.open_graph(path.with_name("stored"))
    assert stored == fb.read_graph(path, header=False)
    assert stored == fb.Graph.from_edges(pairs, relabel=True, directed=stored.directed)


NAMES = st.text(
    st.characters(exclude_categories=["Cs", "Cc", "Cf", "Z"]) | st.sampled_from(' ,;"#'),
    min_size=1,
    max_size=6,
)


@given(st.lists(st.tuples(NAMES, NAMES), min_size=1), st.sampled_from(",;\t"), BLOCKS, JOBS)
@pytest.mark.filterwarnings("ignore:.*looks like part of one")
def test_quoted_names_stay_as_written(path, pairs, delimiter, block, n_jobs):
    pairs = [(f"{u}x".strip(), f"{v}x".strip()) for u, v in pairs]
    rows = [("From", "To", "note"), *((u, v, "two\nlines") for u, v in pairs)]
    quoted = (delimiter.join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows)
    path.write_text("\n".join(quoted), "utf-8")
    with mock.patch.object(text, "BLOCK_CHARACTERS", block), parallel.grain(0):
        assert fb.read_graph(path, n_jobs=n_jobs) == fb.Graph.from_edges(pairs)


JUNK = st.binary(max_size=3) | st.sampled_from(
    [
        b"-",
        b"\n",
        b" ",
        b",",
        b";",
        b'"',
        b"#",
        b"[",
        b"]",
        b"{",
        b"*",
        b"null",
        b"%",
        b"0",
        b"9" * 9,
        b"9" * 30,
        b".5",
        b"e9",
        b"nan",
        b"\t",
        b"\x0c",
        "²".encode(),
    ]
)


@pytest.mark.parametrize("writer", WRITERS)
@settings(max_examples=150)
@given(
    st.data(),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 30), JUNK), min_size=1, max_size=3),
    st.booleans(),
)
def test_a_damaged_file_raises_only_funcbfs_errors(path, writer, data, edits, packed):
    graph = data.draw(graphs(max_vertices=6, directed=False))
    content = gzip.compress(writer(graph).encode(), mtime=0) if packed else writer(graph).encode()
    for spot, length, junk in edits:
        at = spot % (len(content) + 1)
        content = content[:at] + junk + content[at + length :]
    path.write_bytes(content)
    for name in (None, writer.__name__):
        with (
            warnings.catch_warnings(),
            contextlib.suppress(fb.FuncBFSError),
            mock.patch.object(checks, "machine_memory", return_value=10**7),
        ):
            warnings.simplefilter("ignore", fb.errors.FormatWarning)
            read = fb.read_graph(path, format=name)
            assert read.adjacency.values.max(initial=-1) < read.num_vertices


@pytest.mark.parametrize(
    "writer", [writers.konect, writers.mtx, writers.dimacs, writers.metis, writers.ligra]
)
def test_a_file_cut_at_any_line_is_refused(path, writer):
    lines = writer(fb.generators.grid(3)).splitlines(keepends=True)
    for kept in range(2, len(lines)):
        path.write_text("".join(lines[:kept]))
        with pytest.raises(fb.errors.FormatError, match=r"graph, line \d+: "):
            fb.read_graph(path, format=writer.__name__)
