"""Which columns are the ends: one rule, for files and frames."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest

import funcbfs as fb
from funcbfs.errors import FormatWarning
from funcbfs.tables.statistics import MOST_ROWS

pytestmark = pytest.mark.filterwarnings("error")


def columns_of(rows, vertices, seed=0):
    draw = np.random.default_rng(seed)
    u, v = draw.integers(0, vertices, (2, rows))
    return {
        "u": u,
        "v": v,
        "sorted u": np.sort(u),
        "name u": np.char.add("n", u.astype(str)),
        "name v": np.char.add("n", v.astype(str)),
        "row": np.arange(rows),
        "edge": np.char.add("e", np.arange(rows).astype(str)),
        "epoch": np.sort(draw.integers(1_600_000_000, 1_700_000_000, rows)),
        "date": (np.datetime64("2020-01-01") + draw.integers(0, 900, rows)).astype(str),
        "rating": draw.integers(1, 6, rows),
        "weight": draw.random(rows).round(3),
        "one": np.ones(rows, int),
        "kind": draw.choice(["likes", "knows", "pays"], rows),
    }


def from_file(write, frame):
    return fb.read_graph(write(frame.to_csv(header=False, index=False)))


def from_frame(write, frame):
    return fb.Graph.from_edges(frame, relabel=True)


def table(layout, rows, vertices):
    columns = columns_of(rows, vertices)
    return pd.DataFrame({k: columns[name] for k, name in enumerate(layout.split(","))})


SIZES = [(30, 12), (MOST_ROWS + 1, 60), (3000, 1000)]


@pytest.mark.parametrize("load", [from_file, from_frame])
@pytest.mark.parametrize(("rows", "vertices"), SIZES)
@pytest.mark.parametrize(
    "layout",
    [
        "u,v,weight",
        "u,v,rating,epoch",
        "u,v,one,one",
        "sorted u,v,rating",
        "u,v,date",
        "name u,name v,kind",
        "name u,name v,rating,rating",
    ],
)
def test_weights_and_times_after_the_ends_are_no_doubt(write, load, layout, rows, vertices):
    frame = table(layout, rows, vertices)
    assert load(write, frame) == fb.Graph.from_edges(frame[[0, 1]].values.tolist(), relabel=True)


@pytest.mark.parametrize("load", [from_file, from_frame])
@pytest.mark.parametrize(("rows", "vertices"), SIZES)
@pytest.mark.parametrize(
    "layout",
    [
        "row,u,v",
        "row,name u,name v",
        "edge,name u,name v",
        "epoch,u,v",
        "date,name u,name v",
        "weight,u,v",
        "name u,kind,name v",
        "u,kind,v",
        "kind,u,v",
    ],
)
def test_other_ends_are_pointed_out_with_the_option(write, load, layout, rows, vertices):
    with pytest.raises((fb.FuncBFSError, FormatWarning), match=r"first rows.*columns="):
        load(write, table(layout, rows, vertices))


@pytest.mark.parametrize(
    "content",
    [
        "1 -> 2\n2 -> 30\n",
        "2 <- 1\n30 <- 2\n",
        "# time target source\n7 2 1\n8 30 2\n",
        ",0,1\n0,1,2\n1,2,30\n",
        "from to\n4 1 2\n9 2 30\n",
        '"V1" "V2"\n"4" 1 2\n"9" 2 30\n',
        "time,a_node,b_node\n700,1,2\n800,2,30\n",
    ],
)
def test_a_header_or_an_arrow_settles_it(write, content):
    expected = fb.Graph.from_edges([(1, 2), (2, 30)], relabel=True, directed=True)
    assert fb.read_graph(write(content), directed=True) == expected


def test_the_header_that_pandas_makes_up_is_no_edge(write):
    pairs = [("Ann", "Bo"), ("Bo", "Cy")]
    assert fb.read_graph(write(pd.DataFrame(pairs).to_csv(index=False))) == fb.Graph.from_edges(
        pairs
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('"from","to"\n"a","b"\n"b",NA\n', "line 3: NA"),
        ("a,b\nb,nan\na,nan\n", "line 2: .*missing"),
        ("0 1 2 3 4 5\n1 2 3 4 5 0\n", "two rows"),
        ("Id,Label\n1,Ann\n2,Bo\n", "node table"),
    ],
)
def test_what_may_be_no_edge_is_pointed_out(write, content, cause):
    with pytest.raises((fb.FuncBFSError, FormatWarning), match=cause):
        fb.read_graph(write(content))


def test_columns_settle_every_doubt(write):
    frame = table("row,u,v", 50, 9)
    expected = fb.Graph.from_edges(frame[[1, 2]].values, relabel=True)
    assert fb.read_graph(write(frame.to_csv(header=False, index=False)), columns=(1, 2)) == expected
    assert fb.Graph.from_edges(frame, columns=(1, 2), relabel=True) == expected


@pytest.mark.parametrize("header", ["to,w,from", "Weight,Target,Source", "id,a,b", "x,y,z"])
def test_a_frame_is_read_as_its_file_is(write, header):
    content = f"{header}\n1,5,2\n2,6,3\n3,7,1\n4,5,1\n"

    def outcome(load):
        try:
            with warnings.catch_warnings(action="error"):
                return load()
        except (fb.FuncBFSError, FormatWarning):
            return "doubted"

    frame = pd.read_csv(io.StringIO(content))
    assert outcome(lambda: fb.read_graph(write(content), directed=True)) == outcome(
        lambda: fb.Graph.from_edges(frame, directed=True, relabel=True)
    )
