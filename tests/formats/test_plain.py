"""The quick ways through a block give what splitting each line gives, or else decline."""

import random
from unittest import mock

import numpy as np
import pytest

import funcbfs as fb
from funcbfs.formats.text import columns, plain
from funcbfs.formats.text import kernels as parsing
from funcbfs.formats.text.cells import is_comment, split_line
from funcbfs.formats.text.lines import Block
from funcbfs.graph.labels import number_labels
from funcbfs.graph.labels.ids import _code_ids_in_numpy, code_ids
from funcbfs.tables.spelling import is_integer

ODD = [
    "",
    "007",
    "00",
    "-1",
    "+7",
    "1.5",
    "1:",
    ":",
    "9" * 19,
    "12345678x",
    "1234567:",
    "a b",
    " a",
]
ODD += ["a ", "é", "aéb", "a\xa0", "#", "%", '"a"', "{}", "//", "a/b", "1/", "1,2", "1\n2", "1\t"]


@pytest.fixture(params=["compiled", "in NumPy"])
def way(request):
    names = ["find_cells", "read_ids", "copy_names"] * (request.param == "in NumPy")
    coding = _code_ids_in_numpy if names else code_ids
    with (
        mock.patch.dict(vars(parsing), {n: getattr(parsing, f"_{n}_in_numpy") for n in names}),
        mock.patch("funcbfs.graph.labels.code_ids", coding),
    ):
        yield


@pytest.mark.parametrize("delimiter", [",", "\t", None])
def test_a_block_is_split_as_its_lines_are(way, delimiter):
    r = random.Random(0)
    for _ in range(700):
        width, prefix = (
            r.randint(2, 4),
            r.choice(["", "", "", "n", "é/", "a b" if delimiter else "c"]),
        )
        rows = [
            [prefix + str(r.randrange(10 ** r.randint(0, 18))) for _ in range(width)]
            for _ in range(r.choice([3, 4, 9]))
        ]
        if odd := r.random() < 0.7:
            r.choice(rows)[r.randrange(width)] = r.choice(ODD)
            if r.random() < 0.2:  # one row too long, and another too short
                rows[0].append(rows[-1].pop())
        text = "".join((delimiter or r.choice(" \t")).join(row) + "\n" for row in rows)
        ends = tuple(r.sample(range(width), 2))
        found = plain.ends_in(Block.of(1, text), delimiter, width, ends)
        assert odd or isinstance(found, list if prefix else np.ndarray)
        if found is not None:
            lines = text.split("\n")[:-1]
            cells = [split_line(line, delimiter) for line in lines]
            assert set(map(len, cells)) == {width}
            assert not any(map(is_comment, lines))
            ids = isinstance(found, np.ndarray)
            sides = found.T.astype(str).tolist() if ids else list(map(columns.texts, found))
            assert sides == [[row[k] for row in cells] for k in ends]
            assert not ids or all(map(is_integer, sides[0]))


@pytest.mark.parametrize("size", [499, 500, 5000])
@pytest.mark.parametrize("dtype", [np.int32, np.int64, np.uint64])
@pytest.mark.parametrize("distinct", [3, 10**6])
def test_sparse_ids_are_numbered_in_order(way, size, dtype, distinct):
    draw, limits = np.random.default_rng(size), np.iinfo(dtype)
    ids = draw.choice(draw.integers(limits.min, limits.max, min(distinct, 9 * size), dtype), size)
    labels, indices = number_labels(ids)
    assert labels.array.tolist() == sorted(set(ids.tolist()))
    assert labels.of(indices) == ids.tolist()


def test_a_full_hash_table_wraps_around():
    ids = np.frombuffer(np.arange(1, 60, dtype=np.uint64).tobytes() * 2, np.uint64)
    for key in np.random.default_rng(0).integers(0, 2**64, 20, np.uint64):
        slots, distinct = np.zeros(62, np.int32), np.zeros(len(ids), np.uint64)
        codes = np.empty(len(ids), np.int32)
        assert code_ids(ids, key, slots[:60], distinct, codes) == 59
        assert codes.tolist() == [*range(59)] * 2
        assert not slots[60:].any()


@pytest.mark.parametrize("rows", [300, 600, 20_000])  # around what is read only once, and sampled
def test_a_header_that_is_repeated_far_down_is_no_edge(write, rows):
    pairs = [(f"a{k}", f"b{k // 2}") for k in range(rows)]
    half = "from,to\n" + "".join(f"{tail},{head}\n" for tail, head in pairs)
    assert fb.read_graph(write(half * 2)) == fb.Graph.from_edges(pairs)
