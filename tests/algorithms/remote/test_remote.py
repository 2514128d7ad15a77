"""Searches on worker processes: loky's, and those of a Dask cluster on loopback."""

import contextlib
import itertools
import os
import pickle
import shutil
import signal
import time
from unittest import mock

import joblib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import parallel, progress
from funcbfs.algorithms.fast import fused
from funcbfs.algorithms.remote import levels as remote
from funcbfs.errors import StoreError, WorkerError
from funcbfs.parallel import dask_cluster
from funcbfs.parallel.processes import Processes
from funcbfs.storage import writer
from funcbfs.storage.store import Store
from funcbfs.testing import graphs_with_source
from tests.helpers import python

GRAPHS = [fb.generators.kronecker(11, 8), fb.generators.uniform(11, 6, directed=True)]
HUB = max(range(2**11), key=lambda vertex: len(GRAPHS[0].neighbors(vertex)))
NAMED = fb.Graph.from_edges([("a", "b"), ("b", "c")])


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, processes=True, **local
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.fixture(params=["threading", "loky", "dask"])
def backend(request):
    if request.param == "dask":
        request.getfixturevalue("client")
    with joblib.parallel_config(request.param, n_jobs=2), parallel.grain(0):
        yield request.param


@pytest.fixture(params=["in memory", "stored"])
def graphs(request, tmp_path):
    if request.param == "in memory":
        return GRAPHS
    for k, graph in enumerate(GRAPHS):
        graph.save(tmp_path / str(k))
    return [fb.open_graph(tmp_path / str(k)) for k in range(len(GRAPHS))]


def test_every_backend_gives_the_serial_result(backend, graphs):
    for graph in graphs:
        for name in ("top_down", "bottom_up", "hybrid", "blelloch"):
            with mock.patch.object(remote, "adopt", wraps=remote.adopt) as replies:
                assert fb.bfs(graph, [1, HUB], name) == fb.bfs(graph, [1, HUB], name, n_jobs=1)
            assert replies.called == (backend != "threading" and name != "blelloch")
        assert list(fb.bfs_many(graph, range(10))) == list(fb.bfs_many(graph, range(10), n_jobs=1))


def test_labels_and_summaries_cross_over(backend):
    assert [result.path_to("c") for result in fb.bfs_many(NAMED, ["a", iter("b")])] == [
        [*"abc"],
        [*"bc"],
    ]
    summaries = list(fb.bfs_many(NAMED, ["c"], summarize=lambda r: (r.level(1), os.getpid())))
    assert summaries[0][0] == ["b"]
    assert (summaries[0][1] == os.getpid()) == (backend == "threading")


def test_a_graph_is_sent_once_and_a_stored_one_never(graphs):
    graph = graphs[0]
    share = mock.patch.object(Processes, "share", autospec=True, side_effect=Processes.share)
    with joblib.parallel_config("loky", n_jobs=2), parallel.grain(0), share as spy:
        fb.bfs(graph, HUB)
        sent = [len(call.args[1]._own.targets) for call in spy.mock_calls]
        list(fb.bfs_many(graph, range(20)))
    stored = graph._topology.travels_by_path
    assert (len(sent), sum(sent), spy.call_count) == (
        (0, 0, 0) if stored else (2, 2 * graph.num_edges, 3)
    )


@pytest.fixture
def stored(tmp_path):
    GRAPHS[0].save(tmp_path / "graph")
    return fb.open_graph(tmp_path / "graph")


@contextlib.contextmanager
def tasks_run_here(workers=4, grain=0):
    def run(cluster, function, calls):
        return [function(*args) for args in calls if args]

    with (
        joblib.parallel_config("loky", n_jobs=workers),
        parallel.grain(grain),
        mock.patch.object(Processes, "map", run),
        mock.patch.object(Processes, "share", lambda _, value: value),
    ):
        yield


def test_workers_verify_and_index_their_own_rows_once(stored):
    load = mock.patch.object(Store, "load_rows", autospec=True, side_effect=Store.load_rows)
    with tasks_run_here(), load as loads, mock.patch.object(Store, "audit") as whole:
        results = [fb.bfs(stored, HUB), fb.bottom_up_bfs(stored, 1)]
    assert results == [fb.bfs(GRAPHS[0], HUB), fb.bottom_up_bfs(GRAPHS[0], 1)]
    spans = sorted(call.args[2:] for call in loads.mock_calls)
    assert [low for low, _ in spans] + [2**11] == [0] + [high for _, high in spans]
    assert (len(spans), whole.called) == (4, False)


@given(
    graphs_with_source(max_vertices=200),
    st.integers(2, 5),
    st.sampled_from([0, 40, 200]),
    st.sampled_from([1, 32]),
    st.sampled_from(["top_down", "bottom_up", "hybrid"]),
)
def test_any_cut_gives_the_serial_result(tmp_path_factory, case, workers, grain, deep, name):
    (graph, source), path = case, tmp_path_factory.getbasetemp() / "cut"
    graph.save(path)
    pairs = [(graph, graph), (graph, fb.open_graph(path))]
    for plain, given_as in [*pairs, (graph.reverse(), fb.open_graph(path).reverse())]:
        with tasks_run_here(workers, grain), mock.patch.object(fused, "_DEEP", deep):
            result = fb.bfs(given_as, source, name)
        assert result == fb.bfs(plain, source, name)


@pytest.mark.parametrize(("value", "cause"), [(10**9, "out of range"), (None, "mirror")])
def test_workers_find_bad_rows_under_good_checksums(tmp_path, value, cause):
    fb.generators.path(300).save(path := tmp_path / "graph")
    header = Store(path).header
    with path.open("r+b") as file:
        writer.put(file, header.sections()["out"], header.arcs - 1, np.array([value or 7]))
        writer.seal(file, header)
    with tasks_run_here(), pytest.raises(StoreError, match=cause):
        fb.bfs(fb.open_graph(path), 0)


def test_the_caller_verifies_what_it_reads_of_another_copy(tmp_path):
    fb.generators.uniform(16).save(path := tmp_path / "graph")
    shutil.copy(path, tmp_path / "copy")
    graph = fb.open_graph(path)
    with path.open("r+b") as file:
        file.seek(graph._topology.store.sections["out"].end - 1)
        file.write(b"\x7f")
    os.replace(tmp_path / "copy", path)  # which is what the workers find
    with tasks_run_here(grain=10**5), pytest.raises(StoreError, match="checksum"):
        fb.bfs(graph, 2**16 - 1)


@pytest.mark.parametrize("name", ["multiprocessing", "loky", "dask"])
def test_a_missing_file_is_an_error_and_no_hang(request, stored, tmp_path, name):
    if name == "dask":
        request.getfixturevalue("client")
    (tmp_path / "graph").unlink()
    with joblib.parallel_config(name, n_jobs=2), parallel.grain(0):
        for search in (fb.bfs, fb.distance_stats, lambda *args: list(fb.bfs_many(*args))):
            with pytest.raises(FileNotFoundError, match=r"cannot open .*graph"):
                search(stored, [1])


def test_a_stored_graph_is_passed_on_where_its_file_is_not(stored, tmp_path):
    data = pickle.dumps(stored)
    (tmp_path / "graph").rename(tmp_path / "elsewhere")
    passed_on = pickle.loads(data)
    with pytest.raises(FileNotFoundError):
        fb.bfs(passed_on, 0)
    (tmp_path / "elsewhere").rename(tmp_path / "graph")
    assert pickle.loads(pickle.dumps(passed_on)) == GRAPHS[0]


def test_loky_does_not_take_a_workers_rows_for_a_leak(stored):
    def allowance(_):
        return joblib.externals.loky.process_executor._MAX_MEMORY_LEAK_SIZE

    fresh = python(
        "import joblib; print(joblib.externals.loky.process_executor._MAX_MEMORY_LEAK_SIZE)"
    )
    with joblib.parallel_config("loky", n_jobs=2):
        (allowed,) = fb.bfs_many(stored, [0], summarize=allowance)
    assert allowed > int(fresh.stdout) + 8 * stored.num_edges


def test_questions_have_the_same_answers_on_a_cluster(client, graphs):
    expected = fb.distance_stats(graphs[1], range(300)), fb.components(graphs[0])
    with joblib.parallel_config("dask"), parallel.grain(0):
        assert fb.distance_stats(graphs[1], range(300)) == expected[0]
        assert fb.components(graphs[0]).value.tolist() == expected[1].value.tolist()


def test_a_failed_run_leaves_nothing_on_the_cluster(client):
    with joblib.parallel_config("dask"), pytest.raises(ZeroDivisionError) as kept:
        list(fb.bfs_many(GRAPHS[0], range(20), summarize=lambda _: 1 / 0))
    deadline = time.monotonic() + 30
    while client.cluster.scheduler.tasks and time.monotonic() < deadline:
        time.sleep(0.05)
    assert (kept.tb is not None, len(client.cluster.scheduler.tasks)) == (True, 0)


@contextlib.contextmanager
def empty_cluster():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=0, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_cluster_that_starts_empty_gets_the_work():
    with empty_cluster() as client:
        client.cluster.adapt(minimum=0, maximum=1, interval="50ms", wait_count=1000)
        with joblib.parallel_config("dask", client=client, wait_for_workers_timeout=120):
            places = list(fb.bfs_many(NAMED, ["a"], summarize=lambda _: os.getpid()))
    assert places != [os.getpid()]


def test_only_what_is_sent_waits_for_a_worker():
    expected = fb.blelloch_bfs(GRAPHS[0], HUB)
    with empty_cluster() as client, parallel.grain(0):
        with joblib.parallel_config("dask", client=client, wait_for_workers_timeout=0.1):
            assert fb.blelloch_bfs(GRAPHS[0], HUB) == expected
            assert fb.PArray(range(9)).gather([3, 1]).tolist() == [3, 1]
        with (
            joblib.parallel_config("dask", client=client, wait_for_workers_timeout=0),
            mock.patch.object(dask_cluster, "PATIENCE", 0.1),
            pytest.raises(WorkerError, match="no worker"),
        ):
            fb.bfs(GRAPHS[0], HUB)


def test_a_cluster_that_is_down_to_one_worker_still_finishes(client):
    with (
        joblib.parallel_config("dask"),
        mock.patch.object(
            client, "ncores", side_effect=itertools.chain([{"": 2}], itertools.repeat({"": 1}))
        ),
    ):
        assert list(fb.bfs_many(NAMED, ["a"])) == [fb.bfs(NAMED, "a", n_jobs=1)]


def kill_one_worker(client):
    client.wait_for_workers(2, timeout=120)
    os.kill(min(client.run(os.getpid).values()), signal.SIGKILL)


def test_a_search_survives_a_worker_killed_between_levels(client, graphs):
    kills = []

    def listener(stage, depth, _):
        if (stage, depth) == ("searching", 1):
            kills.append(kill_one_worker(client))

    client.wait_for_workers(2, timeout=120)
    with joblib.parallel_config("dask"), parallel.grain(0), progress.listening(listener):
        result = fb.bottom_up_bfs(graphs[1], 1)
    assert (len(kills), result) == (1, fb.bottom_up_bfs(graphs[1], 1))


def test_many_searches_survive_a_worker_killed_inside_a_task(client, tmp_path):
    marker = tmp_path / "killed"

    def die_once(result):
        if result.level(0) == [11] and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return result.cost

    client.wait_for_workers(2, timeout=120)
    with joblib.parallel_config("dask"):
        costs = list(fb.bfs_many(GRAPHS[0], range(20), summarize=die_once))
    assert marker.exists()
    assert costs == [fb.bfs(GRAPHS[0], source).cost for source in range(20)]


def test_a_task_that_kills_every_worker_is_an_error(client):
    with (
        joblib.parallel_config("dask"),
        mock.patch.object(client.cluster.scheduler, "allowed_failures", 0),
        pytest.raises(WorkerError, match=r"killed.*memory"),
    ):
        list(fb.bfs_many(NAMED, ["a"], summarize=lambda _: os.kill(os.getpid(), signal.SIGKILL)))
