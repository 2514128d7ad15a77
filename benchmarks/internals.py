"""The library against itself: threads, directions, composition, purity, many searches, memory."""

import functools
import tracemalloc
from argparse import Namespace
from typing import Any

import numpy as np

import funcbfs as fb
from benchmarks.harness import (
    THREADS,
    interleaved,
    kronecker,
    our_search,
    ratio,
    scipy_search,
    show,
    sources,
    timed,
)
from funcbfs import parallel
from funcbfs.algorithms.fast.direction import SWITCHING, Policy
from funcbfs.algorithms.fast.large_level import top_down_level
from funcbfs.algorithms.fast.many_levels import many_levels
from funcbfs.algorithms.fast.workspace import accounted
from funcbfs.algorithms.kernels.partner import CALLED, UNCALLED
from funcbfs.graph import topology_of
from funcbfs.jit.bits import words_for
from funcbfs.run.counts import Counts
from funcbfs.run.frontier import Edges, Workspace


def bare_kernels(edges: tuple[Any, ...], source: int) -> np.ndarray:
    """The hybrid search's kernels on plain arrays: no checks, versions, monad, trace or result."""
    named, policy = Edges(*edges), Policy(SWITCHING)
    n, arcs = len(named.offsets) - 1, len(named.targets)
    parents, order = np.empty(n, np.uint32), np.empty(n, np.uint32)
    parents.view(np.uint8).fill(0xFF)
    space = parents, order, *np.zeros((2, words_for(n)), np.uint64)
    parents[source], order[0], grain = source, source, parallel.GRAIN.get()
    counts, wanted = Counts(0, 1, 1, 0, 0, 0, 0, 0, arcs, 0), False
    while counts.frontier:
        limits, partner = (counts.summed, n, grain, False), CALLED if wanted else UNCALLED
        counts, tally, _, wanted = many_levels(edges, space, counts, policy, limits, partner)
        if tally is None and not wanted:  # a level of hubs comes next
            level = top_down_level(named, counts, THREADS, Workspace(*space))
            counts, _ = accounted(counts, True, n, False, level)
    return parents.view(np.int32)


def _bytes_per_vertex(graph: fb.Graph) -> float:
    search, source = our_search(graph), sources(graph, 1)[0]
    search(source)
    tracemalloc.start()
    search(source)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / graph.num_vertices


def run(options: Namespace) -> None:
    graph, larger = kronecker(20 - options.shrink), kronecker(22 - options.shrink)
    roots = sources(graph, 2 * options.sources)
    bare = functools.partial(bare_kernels, topology_of(graph).edges())
    assert np.array_equal(bare(roots[0]), fb.bfs(graph, roots[0]).parents)
    quick = interleaved({"bare": bare, "hybrid": our_search(graph)}, 4 * roots)
    slow = {name: our_search(graph, name) for name in ("hybrid", "top_down", "blelloch")}
    times = interleaved(
        {**slow, "alone": our_search(graph, "blelloch", 1), "SciPy": scipy_search(graph)}, roots
    )
    threads = interleaved(
        {str(n): our_search(larger, n_jobs=n) for n in (1, THREADS)}, sources(larger, len(roots))
    )

    def many(n_jobs: int, batch: list[int]) -> list[fb.Cost]:
        return list(fb.bfs_many(graph, batch, n_jobs=n_jobs, summarize=lambda result: result.cost))

    batches = interleaved(
        {str(n): functools.partial(many, n) for n in (1, THREADS)}, [sources(graph, 128)] * 5
    )
    deep = {path.name: fb.read_graph(path) for path in options.files if ".gr" in path.suffixes}
    deep[f"a {500 >> options.shrink // 2}-wide grid"] = fb.generators.grid(
        500 >> options.shrink // 2
    )
    composed = {
        name: interleaved(
            {"ours": our_search(g, "blelloch"), "SciPy": scipy_search(g)},
            sources(g, options.sources),
        )
        for name, g in deep.items()
    }
    shapes = {"Kronecker": graph, "path": fb.generators.path(graph.num_vertices)}
    show(
        [f"on Kronecker {20 - options.shrink}, two threads unless said", "measured"],
        [
            ["hybrid's time over the bare kernels'", ratio(quick["hybrid"], quick["bare"])],
            ["top_down's time over hybrid's", ratio(times["top_down"], times["hybrid"])],
            ["blelloch's time over SciPy's", ratio(times["blelloch"], times["SciPy"])],
            ["the same on one thread", ratio(times["alone"], times["SciPy"])],
            *([f"the same on {name}", ratio(*pair.values())] for name, pair in composed.items()),
            ["one thread's time over two's, at 4 times the size", ratio(*threads.values())],
            ["bfs_many of 128 sources, one thread's time over two's", ratio(*batches.values())],
            *(
                [f"bytes a vertex that hybrid allocates, {name}", _bytes_per_vertex(shape)]
                for name, shape in shapes.items()
            ),
            [
                "seconds to validate",
                timed(fb.validate, graph, roots[0], fb.bfs(graph, roots[0]))[0],
            ],
        ],
    )
