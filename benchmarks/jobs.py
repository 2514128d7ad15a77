"""Whole jobs, from the data that a user holds to the answer, and searches of every size."""

import functools
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import breadth_first_order

import funcbfs as fb
from benchmarks.contenders import Gap
from benchmarks.harness import (
    THREADS,
    interleaved,
    kronecker,
    named_graph,
    our_search,
    ratio,
    scipy_search,
    show,
    sources,
    speedup,
)

Figures = Iterator[list[Any]]


def _from_matrices(options: Namespace) -> Figures:
    scale = 20 - options.shrink
    for graph in (kronecker(scale), fb.generators.kronecker(scale, directed=True)):
        matrix, roots = graph.to_scipy(), sources(graph, 5)
        assert fb.Graph.from_scipy(matrix, n_jobs=THREADS) == graph
        contenders = {
            "ours": lambda source, a=matrix: fb.bfs(a, source, n_jobs=THREADS).parents,
            "SciPy's search": functools.partial(breadth_first_order, matrix),
        }
        if graph.directed:
            contenders["SciPy's `tocsc()` alone"] = lambda _, a=matrix: a.tocsc()
        times = interleaved(contenders, roots)
        job = (
            f"{'directed' if graph.directed else 'symmetric'} CSR Kronecker {scale}, and one search"
        )
        for name in list(times)[1:]:
            yield [job, name, 1e3 * np.median(times["ours"]), ratio(times[name], times["ours"])]


def _from_edges(options: Namespace) -> Figures:
    graph = kronecker(20 - options.shrink)
    upper, n = scipy.sparse.triu(graph.to_scipy()), graph.num_vertices
    edges = np.random.default_rng(0).permutation(np.column_stack(upper.coords).astype(np.int64))
    arcs = np.concatenate([edges, edges[:, ::-1]])
    entries = scipy.sparse.coo_array(
        (np.ones(len(arcs), bool), tuple(arcs.T.astype(np.int32, order="C"))), (n, n)
    )
    build = functools.partial(fb.Graph.from_edges, edges, num_vertices=n, n_jobs=THREADS)
    assert build() == graph
    job = f"`from_edges` on Kronecker {20 - options.shrink}'s edges, shuffled"
    yield [
        job,
        "SciPy's COO to CSR",
        *speedup(lambda _: build(), lambda _: entries.tocsr(), range(3)),
    ]


def _from_networkx(options: Namespace) -> Figures:
    import networkx

    if graph := named_graph(options, "Email-Enron"):
        other, roots = networkx.from_scipy_sparse_array(graph.to_scipy()), sources(graph, 8)
        assert fb.Graph.from_networkx(other).adjacency == graph.adjacency
        theirs = functools.partial(networkx.single_source_shortest_path_length, other)
        yield [
            "`from_networkx` on Email-Enron",
            "one NetworkX search",
            *speedup(lambda _: fb.Graph.from_networkx(other), theirs, roots),
        ]


def _built(options: Namespace) -> Figures:
    import networkx

    side = 1000 >> options.shrink // 2
    graphs = {
        "karate": fb.Graph.from_networkx(networkx.karate_club_graph()),
        **{
            name: named_graph(options, name)
            for name in ("facebook_combined", "Email-Enron", "musae_git")
        },
        f"a {side}×{side} grid": fb.generators.grid(side),
    }
    for name, graph in graphs.items():
        if graph is None:
            continue
        search, roots = our_search(graph), sources(graph, 2 * options.sources)
        for source in roots:
            fb.validate(graph, graph.labels.item(source), search(source)[0])
        yield [f"a search of {name}", "SciPy", *speedup(search, scipy_search(graph), roots)]
        if options.gap and name != "karate":  # which is below GAP's clock
            with tempfile.TemporaryDirectory() as folder:
                gap = Gap(options.gap, graph, Path(folder))
                ours, theirs = np.array([gap.against(search, s) for s in roots]).T
            yield [f"a search of {name}", "GAP", 1e3 * np.median(ours), ratio(theirs, ours)]


def _against_itself(options: Namespace) -> Figures:
    graph = kronecker(20 - options.shrink)
    job, roots = (
        f"a search of Kronecker {20 - options.shrink} with `.depths` read",
        sources(graph, 32),
    )
    yield [
        job,
        "the search alone",
        *speedup(lambda s: fb.bfs(graph, s, n_jobs=THREADS).depths, our_search(graph), roots),
    ]
    if small := named_graph(options, "asoiaf"):
        two, one = (
            lambda labels, n=n: list(fb.bfs_many(small, labels, n_jobs=n)) for n in (THREADS, 1)
        )
        yield [
            "`bfs_many` on asoiaf",
            "one thread",
            *speedup(two, one, [small.labels.tolist()] * 9),
        ]
    sparse = fb.generators.uniform(21 - options.shrink, 4)
    for algorithm in ("top_down", "hybrid"):
        searches = [our_search(sparse, algorithm, n_jobs) for n_jobs in (32, 1)]
        times = [[_cpu_seconds(search, s) for search in searches] for s in sources(sparse, 9)]
        many, one = np.array(times[1:]).T  # the first compiles, and starts the threads
        job = f"CPU time of `{algorithm}` on 32 threads, `uniform({21 - options.shrink}, 4)`"
        yield [job, "one thread", 1e3 * np.median(many), ratio(one, many)]


def _cpu_seconds(search: Any, source: int) -> float:
    started = time.process_time()
    search(source)
    return time.process_time() - started


def run(options: Namespace) -> None:
    parts = (_from_matrices, _from_edges, _from_networkx, _built, _against_itself)
    show(
        ["job", "against", "ours, ms", "their time / ours"],
        (row for part in parts for row in part(options)),
    )
