"""From a text file to a graph that can be searched, beside NetworKit, and pandas with SciPy."""

import tempfile
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import breadth_first_order

import funcbfs as fb
from benchmarks.edge_files import write_edges
from benchmarks.harness import THREADS, interleaved, ratio, show


def run(options: Namespace) -> None:
    beside_networkit(options)
    for edges in (62_500, 2_000_000):
        beside_pandas(edges >> options.shrink)


def matrix_of(frame: Any) -> Any:
    """The quickest way that we know from a frame to a matrix that SciPy can search."""
    import pandas as pd

    codes, labels = pd.factorize(pd.concat([frame["source"], frame["target"]]))
    entries = np.ones(len(frame)), tuple(codes.reshape(2, -1))
    return scipy.sparse.csr_array(entries, shape=(len(labels), len(labels)))


def _whole_job(given: Any, source: Any, build: Any, load: Any, rounds: int) -> list[float]:
    def ours(data: Any, n_jobs: int) -> Any:
        return fb.bfs(build(data, n_jobs=n_jobs), source, n_jobs=n_jobs)

    def theirs(data: Any) -> Any:
        return breadth_first_order(matrix_of(load(data)), 0, directed=False)[0]

    assert (ours(given, THREADS).depths >= 0).sum() == len(theirs(given))
    jobs = {
        "ours": partial(ours, n_jobs=THREADS),
        "alone": partial(ours, n_jobs=1),
        "theirs": theirs,
    }
    times = interleaved(jobs, [given] * rounds)
    ratios = (ratio(times["theirs"], times[name]) for name in ("ours", "alone"))
    return [1e3 * float(np.median(times["ours"])), *ratios]


def beside_pandas(edges: int) -> None:
    import pandas as pd

    ids, rows = np.random.default_rng(0).integers(0, edges // 10, (edges, 2)), []
    numbered = pd.DataFrame(ids, columns=["source", "target"])

    for kind, frame in (("names", "user" + numbered.astype(str)), ("integer ids", numbered)):
        with tempfile.TemporaryDirectory() as folder:
            frame.to_csv(path := Path(folder, "edges.csv"), index=False)
            source, from_frame = (
                frame.iloc[0].tolist()[0],
                partial(fb.Graph.from_edges, relabel=True),
            )
            for holder, job in (
                ("CSV", (path, source, fb.read_graph, pd.read_csv)),
                ("frame", (frame, source, from_frame, pd.DataFrame)),
            ):
                rows.append(
                    [f"{kind} in a {holder}", *_whole_job(*job, 5 if edges > 10**6 else 25)]
                )
    show(
        [f"{edges:,} edges to one search", "ours, ms", "pandas and SciPy / ours", "on one thread"],
        rows,
    )


def beside_networkit(options: Namespace) -> None:
    import networkit

    networkit.setNumberOfThreads(THREADS)
    edges, rows = 5_000_000 >> options.shrink, []
    ends = np.random.default_rng(0).integers(0, edges // 5, (2, edges), np.int32)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        write_edges(path, *ends[:, ends[0] != ends[1]])
        readers = {
            "read_graph": partial(fb.read_graph, n_jobs=THREADS),
            "NetworKit, ids as indices": lambda name: networkit.graphio.EdgeListReader(" ", 0).read(
                name
            ),
            "NetworKit, ids as labels": lambda name: networkit.graphio.EdgeListReader(
                " ", 0, continuous=False
            ).read(name),
        }
        graphs = [read(str(path)) for read in readers.values()]
        assert {graph.numberOfEdges() for graph in graphs[1:]} == {graphs[0].num_edges}
        del graphs
        times = interleaved(readers, [str(path)] * 5)
    rows = [
        [name, float(np.median(own)), ratio(own, times["read_graph"])]
        for name, own in times.items()
    ]
    show([f"{edges:,} edges", "seconds", "time / ours"], rows)
