import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import joblib
import pytest

import funcbfs as fb
from funcbfs import parallel
from funcbfs.parallel import threads
from tests.helpers import interrupted_at, python


@pytest.mark.parametrize(
    ("config", "n_jobs", "expected"),
    [
        ({}, None, (1, False)),
        ({}, 3, (3, False)),
        ({}, -1, (joblib.cpu_count(), False)),
        ({}, -(10**6), (1, False)),
        ({"n_jobs": 3}, None, (3, False)),
        ({"n_jobs": 3}, 1, (1, False)),
        ({"backend": "threading", "n_jobs": 3}, 2, (2, False)),
        ({"backend": "sequential"}, 4, (1, False)),
        ({"backend": "loky", "n_jobs": 3}, None, (3, True)),
    ],
)
def test_n_jobs_means_what_it_does_in_scikit_learn(config, n_jobs, expected):
    with joblib.parallel_config(**config):
        assert parallel.workers(n_jobs) == expected


def test_calls_really_overlap_and_errors_come_back():
    barrier = threading.Barrier(3, timeout=60)
    assert sorted(parallel.on_threads(barrier.wait, [(), (), ()])) == [0, 1, 2]
    with pytest.raises(ZeroDivisionError):
        parallel.on_threads(divmod, [(1, 1), (1, 0)])


def test_searches_from_many_threads_and_inside_a_users_parallel():
    graph = fb.generators.uniform(16)
    expected = [fb.bfs(graph, source) for source in range(8)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda source: fb.bfs(graph, source, n_jobs=2), range(8))) == expected
    for backend in ("threading", "loky"):
        calls = (joblib.delayed(fb.bfs)(graph, source, n_jobs=2) for source in range(8))
        assert joblib.Parallel(2, backend=backend)(calls) == expected


def test_a_forked_child_gets_threads_of_its_own_and_nothing_blocks_exit():
    done = python("""
        import itertools, os, sys, threading, warnings
        import funcbfs as fb
        from funcbfs import parallel
        warnings.simplefilter("ignore", DeprecationWarning)
        graph = fb.generators.uniform(16)
        expected = fb.bfs(graph, 0, n_jobs=2)
        if not (child := os.fork()):
            parallel.on_threads(threading.Barrier(2, timeout=60).wait, [(), ()])
            sys.exit(fb.bfs(graph, 0, n_jobs=2) != expected)
        print(os.waitpid(child, 0)[1], fb.bfs(graph, 0, n_jobs=2) == expected)
        unfinished = fb.bfs_many(graph, itertools.repeat(0), n_jobs=2)
        next(unfinished)
    """)
    assert (done.returncode, done.stdout, done.stderr) == (0, "0 True\n", "")


def test_a_child_forked_during_another_threads_work_can_work():
    done = python("""
        import os, signal, threading, time, warnings
        import funcbfs as fb
        from funcbfs.array.parray import place_of
        from numba.core.compiler_lock import global_compiler_lock
        warnings.simplefilter("ignore", DeprecationWarning)
        graph = fb.generators.grid(9)
        state, held = fb.start(graph, 0), threading.Event()

        def busy():
            with place_of(state.parents)[0].lock:
                with global_compiler_lock:
                    held.set()
                    time.sleep(0.2)
                threading.Event().wait()

        threading.Thread(target=busy, daemon=True).start()
        held.wait()
        if not (child := os.fork()):
            signal.alarm(120)
            os._exit(fb.top_down_step(state).value.frontier.tolist() != [1, 9])
        print(os.waitpid(child, 0)[1])
    """)
    assert (done.stdout, done.stderr) == ("0\n", "")


def test_a_read_that_waits_on_a_pipe_holds_up_no_other(tmp_path, write):
    os.mkfifo(tmp_path / "pipe")
    with ThreadPoolExecutor(2) as pool:
        waiting = pool.submit(fb.read_graph, tmp_path / "pipe")
        with open(tmp_path / "pipe", "w") as pipe:
            other = pool.submit(fb.read_graph, write("1 2\n")).result(60)
            pipe.write("1 2\n")
        assert waiting.result() == other


def test_ctrl_c_while_threads_start_leaves_none_behind():
    before, start = set(threading.enumerate()), threading.Thread.start

    def interrupted(thread):
        start(thread)
        signal.raise_signal(signal.SIGINT)

    if threading.current_thread() is not threading.main_thread():
        pytest.skip("only the main thread gets signals")
    with (
        mock.patch.object(threading.Thread, "start", interrupted),
        pytest.raises(KeyboardInterrupt),
    ):
        list(fb.bfs_many(fb.generators.path(3), [0, 1], n_jobs=2, summarize=id))
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("count", [1, 2, 9])
def test_as_finished_runs_each_call_once(count):
    results = parallel.as_finished(pow, [(k, 2) for k in range(500)], count)
    assert sorted(results) == [(k, k * k) for k in range(500)]


def test_as_finished_raises_a_helpers_error_and_drops_the_rest():
    failed, ran = threading.Event(), []

    def call(k):
        ran.append(k)
        if threading.current_thread() is not threading.main_thread():
            failed.set()
            raise ValueError("in a helper")
        assert failed.wait(30)
        time.sleep(0.01)

    with pytest.raises(ValueError, match="in a helper"):
        list(parallel.as_finished(call, [(k,) for k in range(500)], 2))
    assert len(ran) < 500


def test_an_interrupt_while_the_helpers_start_leaves_them_usable():
    for step in range(25):
        with mock.patch.object(threads, "_helpers", helpers := threads._Helpers()):
            with interrupted_at(step):
                threads.on_threads(abs, [[-1], [-2]])
            assert threads.on_threads(abs, [[-3], [-4]]) == [3, 4]
        helpers.stop()
