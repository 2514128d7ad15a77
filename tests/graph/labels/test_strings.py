from unittest import mock

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from funcbfs import parallel
from funcbfs.graph.labels import kernels as names
from funcbfs.graph.labels import strings

WAYS = {
    "kernel": {"KEY": strings.KEY},
    "stand-in": {"code_names": names._code_names_in_arrow},
    "every hash collides": {"KEY": (np.uint64(0),) * 3},
    "sorted as numbers": {"_FEWEST_KEYED": 0},
}


def check(mentions, kind, way, cut=0):
    whole = pa.array(["before", *mentions, "after"], kind)
    with mock.patch.multiple(strings, **WAYS[way]):
        distinct, indices = strings.number_strings([whole[1 : cut + 1], whole[cut + 1 : -1]])
    assert distinct.to_pylist() == sorted(set(mentions))
    assert distinct.take(indices).to_pylist() == mentions


@pytest.mark.parametrize("way", WAYS)
@given(
    st.lists(
        st.tuples(st.sampled_from([0, 6, 7, 14, 15, 23]), st.text("a\0é", max_size=3)), min_size=1
    ),
    st.sampled_from([pa.string(), pa.large_string()]),
    st.sampled_from([1, 3]),
)
def test_names_that_differ_only_at_their_ends(way, ends, kind, n_jobs):
    with parallel.grain(0), parallel.configured(n_jobs):
        check(["a" * length + end for length, end in ends], kind, way, len(ends) // 3)


@pytest.mark.parametrize("prefix", ["", "u", "https://example.org/"])
@given(st.lists(st.text("\0az\x7fé😀", max_size=11), min_size=1))
def test_names_are_sorted_by_what_follows_their_prefix(prefix, ends):
    check([prefix + end for end in ends], pa.string(), "sorted as numbers")


@pytest.mark.parametrize("repeats", [1, 4])
@pytest.mark.parametrize("count", [85, 86, 256, 257, 20_000])
def test_the_table_grows(count, repeats):
    numbers = np.random.default_rng(0).permutation(count * repeats) % count
    check([f"{'x' * (number % 19)}{number}" for number in numbers], pa.string(), "kernel")
