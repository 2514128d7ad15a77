"""From a text file to a graph that can be searched, beside NetworKit's reader."""

import tempfile
from argparse import Namespace
from pathlib import Path

import numpy as np

import funcbfs as fb
from benchmarks.edge_files import write_edges
from benchmarks.harness import THREADS, interleaved, ratio, show


def run(options: Namespace) -> None:
    import networkit

    networkit.setNumberOfThreads(THREADS)
    edges, rows = 5_000_000 >> options.shrink, []
    ends = np.random.default_rng(0).integers(0, edges // 5, (2, edges), np.int32)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        write_edges(path, *ends[:, ends[0] != ends[1]])
        readers = {
            "read_graph": fb.read_graph,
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
