"""A Dask client that is closed is named as the cause, whenever that happens."""

import threading
import time

import joblib
import pytest

import funcbfs as fb
from funcbfs import progress
from funcbfs.errors import WorkerError

GRAPH = fb.generators.grid(20)


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", **local) as cluster:
        yield cluster


@pytest.fixture
def client(cluster):
    with cluster.get_client() as client, joblib.parallel_config("dask", client=client):
        yield client


@pytest.mark.parametrize("call", [fb.distance_stats, lambda graph: list(fb.bfs_many(graph, [0]))])
def test_before_a_call(client, call):
    client.close()
    with pytest.raises(WorkerError, match="client is closed"):
        call(GRAPH)


def test_between_tasks(client):
    def close(stage, *_):
        if stage == "searching":
            client.close()

    with progress.listening(close), pytest.raises(WorkerError, match="client is closed"):
        fb.distance_stats(GRAPH)


def test_before_a_lazy_result_is_read(client):
    results = fb.bfs_many(GRAPH, range(400))
    next(results)
    client.close()
    with pytest.raises(WorkerError, match="client is closed"):
        list(results)


def test_while_a_task_runs(client):
    closer = threading.Timer(0.2, client.close)
    closer.start()
    with pytest.raises(WorkerError, match="client is closed"):
        list(fb.bfs_many(GRAPH, [0], summarize=lambda _: time.sleep(1)))
    closer.join()
