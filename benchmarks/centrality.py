"""Betweenness, diameters and eccentricities against other libraries, every answer checked."""

import functools
import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import funcbfs as fb
from benchmarks.contenders import networkit_graph
from benchmarks.harness import THREADS, named_graph, repeated, show, speedup, timed

Lines = Iterator[list[Any]]

_SAMPLE = 256
_LONGEST = 30  # seconds; a peer that would take longer is timed on a sample
_FEWEST_EDGES = 10_000


def _sample(graph: fb.Graph, options: Namespace) -> Any:
    count = min(max(_SAMPLE >> options.shrink, 1), graph.num_vertices)
    return np.random.default_rng(500).choice(graph.num_vertices, count, replace=False)


def _igraph(graph: fb.Graph) -> Any:
    import igraph

    return igraph.Graph(graph.num_vertices, graph.edges(), directed=graph.directed)


def _networkit(graph: fb.Graph) -> Callable[[], Any]:
    from networkit.centrality import Betweenness

    other = networkit_graph(graph)
    return lambda: np.array(Betweenness(other).run().scores()) / (1 if graph.directed else 2)


def _rustworkx(graph: fb.Graph) -> Callable[[], Any]:
    os.environ["RAYON_NUM_THREADS"] = str(THREADS)
    import rustworkx

    other = rustworkx.PyDiGraph() if graph.directed else rustworkx.PyGraph()
    other.add_nodes_from(range(graph.num_vertices))
    other.add_edges_from_no_data(list(map(tuple, graph.edges().tolist())))
    return lambda: list(rustworkx.betweenness_centrality(other, normalized=False).values())


def _scores(graph: fb.Graph, indices: Any = None, ask: Any = fb.betweenness) -> Any:
    return ask(graph, None if indices is None else graph.labels[indices], n_jobs=THREADS).value


def _race(ours: Callable[[], Any], theirs: Callable[[], Any]) -> list[float]:
    """The peer runs between two turns of ours."""
    (before, mine), (seconds, other), (after, _) = repeated(ours), repeated(theirs), repeated(ours)
    assert np.allclose(mine, other, 1e-9, 1e-9)
    return [500 * (before + after), 2 * seconds / (before + after)]


def _every_source(options: Namespace) -> Lines:
    """NetworKit and rustworkx take no sources, so they run only where igraph can run whole."""
    for name in ("facebook_combined", "Email-Enron", "musae_git"):
        if not (graph := named_graph(options, name)):
            continue
        other, sample, job = _igraph(graph), _sample(graph, options), f"`betweenness` of {name}"
        on_sample = functools.partial(other.betweenness, sources=sample.tolist())
        before, expected = timed(on_sample)
        assert np.allclose(_scores(graph, sample), expected, 1e-9, 1e-9)
        ours, scale = functools.partial(_scores, graph), graph.num_vertices / len(sample)
        if before * scale <= _LONGEST:
            yield [job, "igraph", *_race(ours, other.betweenness)]
            yield [job, "NetworKit", *_race(ours, _networkit(graph))]
            yield [job, "rustworkx", *_race(ours, _rustworkx(graph))]
            continue
        seconds, scores = timed(ours)
        theirs = (before + timed(on_sample)[0]) / 2 * scale
        stats = fb.distance_stats(graph, n_jobs=THREADS).value
        assert np.isclose(2 * scores.sum(), (stats.total - (stats.reached - 1)).sum(), 1e-9)
        peer = f"igraph, estimated from {len(sample)} sources and checked on those"
        yield [job, peer, 1e3 * seconds, theirs / seconds]


def _edges(options: Namespace) -> Lines:
    if graph := named_graph(options, "facebook_combined"):
        ours = functools.partial(_scores, graph, None, fb.edge_betweenness)
        _scores(graph, [0], fb.edge_betweenness)  # compiles
        figures = _race(ours, _igraph(graph).edge_betweenness)
        yield ["`edge_betweenness` of facebook_combined", "igraph", *figures]


def _some_sources(options: Namespace) -> Lines:
    for path in options.files:
        if (graph := fb.read_graph(path)).num_edges <= _FEWEST_EDGES:
            continue
        sample, other = _sample(graph, options), _igraph(graph)
        ours, peer = functools.partial(_scores, graph, sample), "igraph"
        ours()  # compiles
        few = sample[: max(len(sample) // 16, 1)]
        seconds, expected = timed(functools.partial(other.betweenness, sources=few.tolist()))
        if (theirs := seconds * len(sample) / len(few)) <= _LONGEST:
            figures = _race(ours, functools.partial(other.betweenness, sources=sample.tolist()))
        else:
            assert np.allclose(_scores(graph, few), expected, 1e-9, 1e-9)
            seconds, peer = (
                repeated(ours)[0],
                f"igraph, estimated from {len(few)} and checked on those",
            )
            figures = [1e3 * seconds, theirs / seconds]
        yield [f"`betweenness`, {len(sample)} sources of {path.name}", peer, *figures]


def _diameters(options: Namespace) -> Lines:
    from networkit.distance import Diameter, DiameterAlgo

    for name in ("Email-Enron", "musae_git", "NY-pace"):
        if not (graph := named_graph(options, name)):
            continue

        def ours(_: Any, graph: fb.Graph = graph) -> int:
            return fb.diameter(graph, n_jobs=THREADS).value

        other = networkit_graph(graph)

        def theirs(_: Any, other: Any = other) -> int:
            return int(Diameter(other, DiameterAlgo.EXACT).run().getDiameter()[0])

        assert ours(0) == theirs(0)
        peer = "NetworKit's exact `Diameter`"
        yield [f"`diameter` of {name}", peer, *speedup(ours, theirs, range(3))]


def _eccentricities_of_roads(options: Namespace) -> Lines:
    if not (graph := named_graph(options, "NY-pace")):
        return
    sample = _sample(graph, options)

    def deepest(result: fb.BFSResult) -> int:
        return len(result.level_sizes) - 1

    def search_each() -> list[int]:
        labels = graph.labels[sample].tolist()
        return list(fb.bfs_many(graph, labels, n_jobs=THREADS, summarize=deepest))

    before, expected = timed(search_each)
    seconds, found = timed(lambda: fb.eccentricities(graph, n_jobs=THREADS).value)
    theirs = (before + timed(search_each)[0]) / 2 * graph.num_vertices / len(sample)
    assert found[sample].tolist() == expected
    peer = f"our `bfs_many` from each vertex, estimated from {len(sample)} and checked on those"
    yield ["`eccentricities` of NY-pace", peer, 1e3 * seconds, theirs / seconds]


def _eccentricities_in_lanes(options: Namespace) -> Lines:
    scale, around = 14 - options.shrink, np.arange(10_000 >> options.shrink)
    cycle = fb.Graph.from_edges(np.column_stack([around, np.roll(around, 1)]))
    for name, graph in (
        ("musae_git", named_graph(options, "musae_git")),
        (f"`uniform({scale})`", fb.generators.uniform(scale)),
        (f"a cycle of {len(around):,}", cycle),
    ):
        if graph is None:
            continue

        def ours(_: Any, graph: fb.Graph = graph) -> Any:
            return fb.eccentricities(graph, n_jobs=THREADS).value

        def theirs(_: Any, graph: fb.Graph = graph) -> Any:
            return fb.distance_stats(graph, n_jobs=THREADS).value.farthest

        assert np.array_equal(ours(0), theirs(0))
        figures = speedup(ours, theirs, range(3))
        yield [f"`eccentricities` of {name}", "our `distance_stats`", *figures]


def _many_paths(options: Namespace) -> None:
    """From a corner, the counts outgrow float64. A path of d edges goes through d - 1 vertices."""
    side = 1200 >> options.shrink // 2
    grid = fb.generators.grid(side)
    seconds, scores = repeated(_scores, grid, [0])
    expected = (fb.bfs(grid, 0).depths - 1).clip(0).sum() / 2
    error = abs(scores.sum() / expected - 1)
    assert error < 1e-9
    print(f"\nFrom a corner of a {side}×{side} grid: {seconds:.2f} s, relative error {error:.0e}")


def run(options: Namespace) -> None:
    parts = (
        _every_source,
        _edges,
        _some_sources,
        _diameters,
        _eccentricities_of_roads,
        _eccentricities_in_lanes,
    )
    show(
        ["job", "against", "ours, ms", "their time / ours"],
        (row for part in parts for row in part(options)),
    )
    _scores(fb.generators.grid(600), [0])  # compiles
    _many_paths(options)
