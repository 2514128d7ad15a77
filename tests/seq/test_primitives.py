import itertools
import operator
import os
import threading
from unittest import mock

import joblib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from funcbfs import Cost, Costed, FuncBFSError, PArray, parallel, seq
from funcbfs.array import bulk
from tests.helpers import EXAMPLE_B

LISTS = st.lists(st.integers(-20, 20), max_size=150)
ROWS = st.lists(st.lists(st.integers(0, 20), max_size=9), max_size=30)


def each(k):
    return Cost(k, 1 + (k - 1).bit_length()) if k else Cost()


def plain(costed):
    return costed.value.tolist(), costed.cost


@pytest.fixture(scope="module", autouse=True, params=["numpy", "kernels on threads"])
def _path(request):
    if request.param == "numpy":
        yield
        return
    with (
        mock.patch.object(bulk, "KERNEL_FROM", 1),
        parallel.grain(0),
        joblib.parallel_config(n_jobs=3),
    ):
        yield


@given(LISTS)
def test_map_tabulate_and_filter(xs):
    k = len(xs)
    assert plain(seq.map(np.abs, xs)) == plain(seq.map(abs, xs)) == ([abs(x) for x in xs], each(k))
    assert seq.map(np.add, xs, xs).value.tolist() == [x + x for x in xs]
    assert plain(seq.tabulate(lambda i: i * i, k, vectorized=True)) == (
        [i * i for i in range(k)],
        each(k),
    )
    expected = ([x for x in xs if x % 3], each(k))
    assert plain(seq.filter(lambda x: x % 3, xs)) == expected
    assert plain(seq.filter([x % 3 != 0 for x in xs], xs)) == expected


@given(ROWS)
def test_tag_flatten_and_rows(rows):
    tagged, items = seq.tag(rows, range(len(rows))), sum(map(len, rows))
    pairs = [[(x, k) for x in row] for k, row in enumerate(rows)]
    assert plain(tagged) == (pairs, each(items))
    assert plain(seq.flatten(tagged.value)) == (
        [p for row in pairs for p in row],
        each(len(rows) + items),
    )
    assert seq.flatten(rows).value.tolist() == [x for row in rows for x in row]
    assert seq.get(tagged.value, range(len(rows))[::-2]).value == pairs[::-2]
    assert seq.filter(len, seq.Nested(rows)).value == [row for row in rows if row]


@given(LISTS)
def test_scan_and_reduce(xs):
    sums, k = [0, *itertools.accumulate(xs)], len(xs)
    for scanned in (seq.scan(np.add, xs), seq.scan(operator.add, xs, 0)):
        assert (scanned.value[0].tolist(), scanned.value[1]) == (sums[:-1], sums[-1])
        assert scanned.cost == each(k) + each(k)
    assert seq.reduce(np.add, xs) == Costed(sum(xs), each(k))
    words = list(map(str, xs))  # not commutative
    assert seq.reduce(operator.add, words, "").value == "".join(words)


@given(LISTS, LISTS)
def test_sort_unique_and_difference(xs, ys):
    k, passes = len(xs), max((len(xs) - 1).bit_length(), 1)
    assert plain(seq.sort(xs)) == (sorted(xs), Cost(k * passes, each(k).span * passes))
    assert plain(seq.unique(sorted(xs))) == (sorted(set(xs)), each(k))
    kept = [x for x in sorted(xs) if x not in ys]
    assert plain(seq.difference(sorted(xs), sorted(ys))) == (kept, each(k + len(ys)))
    assert seq.difference(xs, ys).value.tolist() == [x for x in xs if x not in ys]
    extra = Cost() if xs == sorted(xs) else seq.sort(xs).cost
    assert plain(seq.unique(xs)) == (sorted(set(xs)), each(k) + extra)
    pairs = seq.Pairs(xs, xs[::-1])
    assert seq.sort(pairs).value == sorted(pairs)
    assert seq.unique(pairs).value == sorted(set(pairs))


def test_history_and_copies_are_charged_when_they_happen():
    old = PArray.full(1000, 0)
    assert seq.get(old, [1, 2, 3]).cost == each(3)
    new = seq.inject(old, [1, 2, 2], [7, 8, 9])
    assert (new.value[:3], new.cost) == ([0, 7, 9], each(3))
    assert seq.get(old, [1, 2, 3]).cost == each(3) + Cost(30, 10)
    assert seq.get(old, 2) == Costed(0, Cost(11, 11))
    assert seq.reduce(np.add, old) == Costed(0, each(1000) + each(2))
    assert seq.update(old, 0, 1).cost == each(1000) + each(1)
    assert seq.update(new.value, 0, 1).cost == each(1)


def test_a_costed_function_is_mapped_in_parallel():
    mapped = seq.map(lambda x: Costed(-x, Cost(10 * x, x)), [1, 5, 2])
    assert plain(mapped) == ([-1, -5, -2], each(3) + Cost(80, 5))


def test_map_runs_on_joblibs_workers():
    threads = seq.map(lambda _: threading.get_ident(), range(20), n_jobs=2).value
    assert threading.get_ident() not in threads
    with joblib.parallel_config("loky", n_jobs=2):
        assert os.getpid() not in seq.map(lambda _: os.getpid(), range(20)).value


def test_results_are_read_only_and_do_not_alias_their_input():
    given = np.array([1, 2, 3])
    results = [seq.map(lambda xs: xs, given, vectorized=True), seq.sort(given), seq.unique(given)]
    results += [seq.filter(given > 0, given), seq.flatten([given]), seq.difference(given, [])]
    given[0] = 9
    assert all(r.value.tolist() == [1, 2, 3] and not r.value.flags.writeable for r in results)


def test_example_b():
    rows = seq.get(EXAMPLE_B.adjacency, [1, 4]).value
    assert seq.flatten(rows).value.tolist() == [0, 2, 3, 4, 0, 1, 2, 5]
    parents, pairs = PArray([0, 0, -1, -1, 0, -1]), seq.tag(rows, [1, 4]).bind(seq.flatten).value
    offers = seq.filter(lambda pair: parents[pair[0]] == -1, pairs).value
    assert offers == [(2, 1), (3, 1), (2, 4), (5, 4)]
    assert seq.inject(parents, offers.first, offers.second, "min").value == [0, 0, 1, 1, 0, 4]
    later = seq.inject(parents, offers.first, offers.second).value
    assert later == [0, 0, 4, 1, 0, 4]
    assert seq.filter(lambda p: later[p[0]] == p[1], offers).value.first.tolist() == [3, 2, 5]


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: seq.get([1], [1]),
        lambda: seq.get(seq.Nested([[1]]), [5]),
        lambda: seq.map([1], abs),
        lambda: seq.map(np.add, [1], [1, 2]),
        lambda: seq.map(lambda xs: xs[:1], [1, 2], vectorized=True),
        lambda: seq.filter([True], [1, 2]),
        lambda: seq.filter([1, 0], [1, 2]),
        lambda: seq.tag([[1]], [1, 2]),
        lambda: seq.flatten([1, 2]),
        lambda: seq.tabulate(abs, -1),
        lambda: seq.reduce(max, []),
        lambda: seq.scan(lambda a, b: Costed(a), [1, 2], 0),
        lambda: seq.reduce_by_key(lambda a, b: Costed(a), [(1, 2), (1, 3)]),
        lambda: seq.sort([1, "a"]),
    ],
)
def test_misuse_is_explained(misuse):
    with pytest.raises(FuncBFSError):
        misuse()
