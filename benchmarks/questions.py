"""Paths, balls, distances and components against other libraries, every answer checked."""

import functools
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import csgraph

import funcbfs as fb
from benchmarks.contenders import edges_of, networkit_graph
from benchmarks.harness import (
    THREADS,
    kronecker,
    named_graph,
    repeated,
    show,
    sources,
    speedup,
    timed,
)

Lines = Iterator[list[Any]]


def _once(ours: Any, theirs: Any) -> tuple[list[float], Any, Any]:
    """For a slow peer: one run of it between several of ours. Gives both answers."""
    ours()
    (before, mine), (seconds, other), (after, _) = repeated(ours), timed(theirs), repeated(ours)
    return [500 * (before + after), 2 * seconds / (before + after)], mine, other


def _networkit_closeness(graph: Any) -> list[float]:
    from networkit.centrality import Closeness, ClosenessVariant

    return Closeness(graph, True, ClosenessVariant.GENERALIZED).run().scores()


def _closeness(options: Namespace) -> Lines:
    import igraph

    for name in ("Email-Enron", "musae_git", "facebook_combined"):
        if not (graph := named_graph(options, name)):
            continue
        sample = np.arange(graph.num_vertices)
        if name == "facebook_combined":
            peer = "NetworKit's `Closeness`"
            theirs = functools.partial(_networkit_closeness, networkit_graph(graph))
        else:  # it would take minutes
            peer = "igraph's `closeness`, scaled from 2,000 vertices"
            sample = np.random.default_rng(0).choice(sample, 2000, replace=False)
            other = igraph.Graph(graph.num_vertices, edges_of(graph))
            theirs = functools.partial(other.closeness, sample.tolist())
        (ours, ratio), stats, scores = _once(
            lambda g=graph: fb.distance_stats(g, n_jobs=THREADS).value, theirs
        )
        reached, total = stats.reached[sample], stats.total[sample]
        assert np.allclose((reached - 1)[total > 0] / total[total > 0], np.array(scores)[total > 0])
        ratio *= graph.num_vertices / len(sample)
        yield [f"`distance_stats`, every vertex of {name}", peer, ours, ratio]


def _renumbered(graph: fb.Graph) -> fb.Graph:
    names = np.random.default_rng(0).permutation(graph.num_vertices)
    return fb.Graph.from_edges(names[graph.edges()], num_vertices=graph.num_vertices)


def _totals(graph: fb.Graph, indices: Any) -> list[int]:
    """Of the distances from each of `indices`, by a search for each."""

    def total(result: fb.BFSResult) -> int:
        return int(np.dot(result.level_sizes, np.arange(len(result.level_sizes))))

    labels = graph.labels[indices].tolist()
    return list(fb.bfs_many(graph, labels, n_jobs=THREADS, summarize=total))


def _meshes(options: Namespace) -> Lines:
    """`bfs_many` from every vertex would take minutes, so it is timed on a sample and scaled."""
    side = 250 >> options.shrink // 2
    for name, graph in (
        ("wing", named_graph(options, "wing")),
        (f"a shuffled {side}×{side} grid", _renumbered(fb.generators.grid(side))),
        ("NY-pace", named_graph(options, "NY-pace")),
    ):
        if graph is None:
            continue
        sample = sources(graph, 512)
        fb.distance_stats(graph, graph.labels[sample], max_depth=30, n_jobs=THREADS)  # compiles
        _totals(graph, sample[:8])
        before, totals = timed(_totals, graph, sample)
        seconds, stats = timed(lambda g=graph: fb.distance_stats(g, n_jobs=THREADS).value)
        theirs = (before + timed(_totals, graph, sample)[0]) / 2 * graph.num_vertices / len(sample)
        assert stats.total[sample].tolist() == totals
        job = f"`distance_stats`, every vertex of {name}"
        yield [job, "our `bfs_many`", 1e3 * seconds, theirs / seconds]


def _scattered(options: Namespace) -> Lines:
    if roads := named_graph(options, "NY-pace"):
        sample = sources(roads, 512 >> options.shrink)

        def ours(_: Any) -> list[int]:
            return fb.distance_stats(
                roads, roads.labels[sample], n_jobs=THREADS
            ).value.total.tolist()

        assert ours(0) == _totals(roads, sample)
        yield [
            f"`distance_stats`, {len(sample)} sources of NY-pace",
            "our `bfs_many`",
            *speedup(ours, lambda _: _totals(roads, sample), range(3)),
        ]


def _separate_paths(vertices: int, length: int) -> fb.Graph:
    later = np.flatnonzero(np.arange(vertices) % length)
    return fb.Graph.from_edges(np.column_stack([later - 1, later]))


def _short_searches(options: Namespace) -> Lines:
    """Each run has new sources, so that none finds the large graph's rows in cache."""
    random, vertices = np.random.default_rng(0), 3000 * max(1000 >> options.shrink, 1)

    def ask(graph: fb.Graph, length: int, _: Any) -> None:
        chosen = random.integers(0, graph.num_vertices, 2048)
        assert (fb.distance_stats(graph, chosen, n_jobs=THREADS).value.reached == length).all()

    for length in (30, 300, 3000):
        large, small = (
            functools.partial(ask, _separate_paths(size, length), length)
            for size in (vertices, 30_000)
        )
        yield [
            f"`distance_stats`, 2,048 sources among paths of {length}, in {vertices:,} vertices",
            "the same in 30,000 vertices",
            *speedup(large, small, range(5)),
        ]


def _distances(options: Namespace) -> Lines:
    if graph := named_graph(options, "facebook_combined"):
        matrix = graph.to_scipy()
        figures, mine, other = _once(
            lambda: fb.distances(graph, n_jobs=THREADS).value,
            lambda: csgraph.shortest_path(matrix, "D", unweighted=True),
        )
        assert np.array_equal(mine, other)
        yield ["`distances`, all pairs of facebook_combined", "SciPy's `shortest_path`", *figures]


def _paths(options: Namespace) -> Lines:
    from networkit.distance import BidirectionalBFS

    scale = 20 - options.shrink
    for name, graph in (
        (f"Kronecker {scale}", kronecker(scale)),
        ("NY-pace", named_graph(options, "NY-pace")),
    ):
        if graph is None:
            continue
        other, labels = networkit_graph(graph), graph.labels.tolist()
        groups = np.reshape(sources(graph, 5 * 100 * 2), (5, 100, 2)).tolist()

        def ours(pairs: Any, graph: fb.Graph = graph, labels: Any = labels) -> list[Any]:
            return [fb.shortest_path(graph, labels[s], labels[t]).value for s, t in pairs]

        def theirs(pairs: Any, other: Any = other) -> list[Any]:
            runs = (BidirectionalBFS(other, s, t, True).run() for s, t in pairs)
            return [(run.getDistance(), run.getPath()) for run in runs]

        for pairs in groups:
            for (s, t), path, (hops, _) in zip(pairs, ours(pairs), theirs(pairs), strict=True):
                assert len(path) - 1 == hops
                assert path == fb.bfs(graph, labels[s], n_jobs=THREADS).path_to(labels[t])
        yield [
            f"`shortest_path`, 100 random pairs of {name}",
            "NetworKit's `BidirectionalBFS`",
            *speedup(ours, theirs, groups),
        ]


def _balls(options: Namespace) -> Lines:
    import networkx

    side = 3000 >> options.shrink // 2
    large, small = fb.generators.grid(side), fb.generators.grid(100)
    other, spots = (
        networkx.from_scipy_sparse_array(small.to_scipy()),
        np.random.default_rng(0).integers(3, min(side, 100) - 3, (32, 2)).tolist(),
    )
    stretch = max(side // 100, 1)

    def ours(spot: list[int]) -> Any:
        return fb.neighborhood(large, stretch * (spot[0] * side + spot[1]), 3).value

    peers = {
        "the same in a 100×100 grid": lambda spot: (
            fb.neighborhood(small, spot[0] * 100 + spot[1], 3).value
        ),
        "NetworkX in a 100×100 grid": lambda spot: networkx.single_source_shortest_path_length(
            other, spot[0] * 100 + spot[1], 3
        ),
    }
    for name, peer in peers.items():
        assert all(list(ours(spot).values()) == list(peer(spot).values()) for spot in spots)
        yield [f"`neighborhood`, 3 hops in a {side}×{side} grid", name, *speedup(ours, peer, spots)]


def _components(options: Namespace) -> Lines:
    graph = kronecker(20 - options.shrink)
    matrix = graph.to_scipy()

    def ours(_: Any) -> Any:
        return fb.components(graph, n_jobs=THREADS).value

    def theirs(_: Any) -> Any:
        return csgraph.connected_components(matrix, directed=False)[1]

    assert np.array_equal(np.unique(ours(0), return_inverse=True)[1], theirs(0))
    yield [
        f"`components` of Kronecker {20 - options.shrink}",
        "SciPy's `connected_components`",
        *speedup(ours, theirs, range(3)),
    ]


def _charges(options: Namespace) -> Lines:
    uniform, n = fb.generators.uniform(16), 2**16
    star = [(n, n + leaf) for leaf in range(1, 101)]
    for name, graph in (
        ("`uniform(16)`", uniform),
        ("the same beside a star of 100 leaves", fb.Graph.from_edges([*uniform.edges(), *star])),
        ("65,536 separate edges", _separate_paths(2 * n, 2)),
        ("a path of 65,536", fb.generators.path(n)),
    ):
        yield [f"`components`, work over span: {name}", fb.components(graph).cost.parallelism]
    for name in ("facebook_combined", "Email-Enron", "wing", "NY-pace"):
        if graph := named_graph(options, name):
            labels = graph.labels[sources(graph, 256)].tolist()
            one = np.mean([fb.bfs(graph, label).cost.work for label in labels[:32]])
            yield [
                f"`distance_stats`, work of 256 random sources over one `bfs`: {name}",
                float(fb.distance_stats(graph, labels, n_jobs=THREADS).cost.work / one),
            ]


def run(options: Namespace) -> None:
    parts = (
        _meshes,
        _scattered,
        _short_searches,
        _distances,
        _paths,
        _balls,
        _components,
        _closeness,
    )
    show(
        ["job", "against", "ours, ms", "their time / ours"],
        (row for part in parts for row in part(options)),
    )
    show(["charge", "ratio"], _charges(options))
