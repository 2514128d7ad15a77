"""Stored graphs on worker processes of this machine: time, traffic and the caller's memory."""

import contextlib
import multiprocessing
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import joblib
import numpy as np
from distributed import Client, LocalCluster

import funcbfs as fb
from benchmarks.harness import THREADS, interleaved, kronecker, our_search, ratio, show, sources
from funcbfs import parallel
from funcbfs.parallel.dask_cluster import DaskCluster


@contextlib.contextmanager
def _client(workers: int) -> Iterator[Client]:
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=workers, processes=True, scheduler_port=0, **local) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def _under(config: dict[str, Any], job: Any, item: Any) -> Any:
    with joblib.parallel_config(**config):
        return job(item)


def _bytes_in(values: Any) -> int:
    return sum(part.nbytes for value in values for part in value or () if hasattr(part, "nbytes"))


def _search(graph: fb.Graph, roots: list[int], client: Client) -> list[list[Any]]:
    dask = {"backend": "dask", "client": client}
    configs = {"threads": {"backend": "threading"}, "loky": {"backend": "loky"}, "Dask": dask}
    jobs = {name: partial(_under, config, our_search(graph)) for name, config in configs.items()}
    times, rounds, send = interleaved(jobs, roots), [], DaskCluster.map

    def counted(cluster: DaskCluster, function: Any, calls: Any) -> Any:
        replies = send(cluster, function, calls)
        rounds.append((_bytes_in(calls), _bytes_in(replies)))
        return replies

    with mock.patch.object(DaskCluster, "map", counted):
        list(map(jobs["Dask"], roots))
    out, back = np.sum([(0, 0), *rounds], axis=0) / len(roots) / graph.num_vertices
    idle = interleaved({"": lambda _: client.submit(abs, 0, pure=False).result()}, roots)[""]
    return [
        ["ms for a later search on threads", 1e3 * float(np.median(times["threads"]))],
        *(
            [f"{name}'s time over that", ratio(times[name], times["threads"])]
            for name in ("Dask", "loky")
        ),
        ["levels sent out", len(rounds) / len(roots)],
        ["bytes a vertex that go out", out],
        ["bytes a vertex that come back", back],
        ["ms for an empty round trip on Dask", 1e3 * float(np.median(idle))],
    ]


def _stats(graph: fb.Graph, count: int, client: Client, scale: int) -> list[list[Any]]:
    """The gain from a second thread shows how much a second core of this machine can give."""
    with _client(1) as single:
        configs = [{"backend": "dask", "client": own} for own in (single, client)]
        configs += [{"backend": "threading", "n_jobs": n_jobs} for n_jobs in (1, THREADS)]
        job = partial(fb.distance_stats, graph)
        jobs = {str(k): partial(_under, config, job) for k, config in enumerate(configs)}
        one, two, one_thread, two_threads = interleaved(jobs, [sources(graph, count)] * 5).values()
    return [
        [f"`distance_stats` of Kronecker {scale}: one worker's time over two's", ratio(one, two)],
        ["the same on threads", ratio(one_thread, two_threads)],
    ]


def _resident(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def _added_memory(address: str, tiny: Path, path: Path, roots: list[int]) -> float:
    """In a new process: its peak over what it held once a tiny search had loaded all the code."""
    with Client(address), joblib.parallel_config("dask"):
        for grain in (0, 2000):
            with parallel.grain(grain):
                fb.bfs(fb.open_graph(tiny), 1)
        before, graph = _resident("VmRSS"), fb.open_graph(path)
        for root in roots:
            fb.bfs(graph, root)
        return (_resident("VmHWM") - before) / graph.num_vertices


def run(options: Namespace) -> None:
    scale, rows = 22 - options.shrink, []
    with tempfile.TemporaryDirectory() as folder, _client(THREADS) as client:
        fb.generators.uniform(10).save(tiny := Path(folder, "tiny"))
        for size, factor in ((scale, 16), (scale - 2, 64)):
            built = kronecker(size) if factor == 16 else fb.generators.kronecker(size, factor)
            built.save(path := Path(folder, f"factor {factor}"))
            roots = sources(built, options.sources)
            del built
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                added = fresh.submit(_added_memory, client.scheduler.address, tiny, path, roots)
                rows.append(
                    [
                        f"caller's added bytes a vertex: scale {size}, edge factor {factor}",
                        added.result(),
                    ]
                )
            if factor == 16:
                rows += _search(fb.open_graph(path), roots, client)
        fb.generators.kronecker(scale - 3).save(path)
        rows += _stats(fb.open_graph(path), 4096 >> options.shrink, client, scale - 3)
    show([f"stored Kronecker {scale}, two workers", "value"], rows)
