"""What a single search pays for running on worker processes of this machine."""

import tempfile
from argparse import Namespace
from pathlib import Path
from unittest import mock

import joblib
import numpy as np
from distributed import Client, LocalCluster

import funcbfs as fb
from benchmarks.harness import THREADS, interleaved, kronecker, our_search, show, sources
from funcbfs import parallel


def run(options: Namespace) -> None:
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        tempfile.TemporaryDirectory() as folder,
        LocalCluster(n_workers=THREADS, processes=True, **local) as cluster,
        Client(cluster),
    ):
        kronecker(22 - options.shrink).save(Path(folder, "graph"))
        graph = fb.open_graph(Path(folder, "graph"))
        search, roots = our_search(graph), sources(graph, options.sources)

        def under(backend: str, source: int) -> None:
            with joblib.parallel_config(backend):
                search(source)

        def idle(backend: str, _: int) -> None:
            with joblib.parallel_config(backend):
                joblib.Parallel(THREADS)(joblib.delayed(abs)(k) for k in range(THREADS))

        rows = []
        for backend in ("threading", "loky", "dask"):
            with mock.patch.object(
                parallel.Cluster, "map", autospec=True, side_effect=parallel.Cluster.map
            ) as spy:
                under(backend, roots[0])
            times = interleaved(
                {
                    "search": lambda s, b=backend: under(b, s),
                    "idle": lambda s, b=backend: idle(b, s),
                },
                roots,
            )
            trip = 1e3 * float(np.median(times["idle"])) if spy.called else ""
            rows.append([backend, 1e3 * float(np.median(times["search"])), spy.call_count, trip])
    show(
        [
            f"stored Kronecker {22 - options.shrink}",
            "ms",
            "levels sent out",
            "ms for an empty round",
        ],
        rows,
    )
