import itertools
import threading
import time
import types

import pytest

import funcbfs as fb
from funcbfs.parallel import threads

GRAPH = fb.generators.kronecker(9)


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_results_come_in_order(n_jobs):
    sources = [5, [1, 2], 300, 5]
    found = fb.bfs_many(GRAPH, sources, algorithm="top_down", n_jobs=n_jobs, max_depth=2)
    assert list(found) == [fb.top_down_bfs(GRAPH, source, max_depth=2) for source in sources]


def test_it_stays_a_few_searches_ahead_of_a_slow_reader():
    ran, before = [], threading.active_count()
    found = fb.bfs_many(
        GRAPH, itertools.repeat(0), n_jobs=2, summarize=lambda _: ran.append(threading.get_ident())
    )
    assert not ran
    next(found)
    time.sleep(0.2)
    assert 1 <= len(ran) <= 5
    assert threading.get_ident() not in ran
    found.close()
    deadline = time.monotonic() + 30
    while threading.active_count() > before and time.monotonic() < deadline:
        time.sleep(0.01)
    assert threading.active_count() <= before


def test_an_error_surfaces_at_its_own_source():
    found = fb.bfs_many(GRAPH, [0, -1], n_jobs=2)
    assert next(found).level(0) == [0]
    with pytest.raises(KeyError, match="-1 is not a vertex"):
        next(found)


@pytest.mark.parametrize(
    "options", [{"sources": 3}, {"algorithm": "x"}, {"summarize": 1}, {"n_jobs": 0}]
)
def test_bad_arguments_are_refused_at_the_call(options):
    with pytest.raises(fb.FuncBFSError):
        fb.bfs_many(GRAPH, **{"sources": [0], **options})


def test_short_searches_run_in_the_caller_until_they_turn_out_long(monkeypatch):
    monkeypatch.setattr(threads, "_SHORT_CALL", 0.5)
    clock = [0.0]
    monkeypatch.setattr(threads, "time", types.SimpleNamespace(perf_counter=lambda: clock[0]))

    def where(result):
        clock[0] += result.level(0) == [1]  # a second
        return threading.current_thread() is threading.main_thread()

    in_caller = list(fb.bfs_many(GRAPH, [0] * 10 + [1] * 5, n_jobs=2, summarize=where))
    assert in_caller == [False] * 6 + [True] * 5 + [False] * 4
    stalled = list(fb.bfs_many(GRAPH, [0] * 7 + [1] + [0] * 9, n_jobs=2, summarize=where))
    assert stalled == [False] * 6 + [True] * 2 + [False] * 6 + [True] * 3
