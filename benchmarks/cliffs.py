"""Ordinary inputs on which a question or a long history could take far more than it needs."""

import functools
import pickle
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import numpy as np

import funcbfs as fb
from benchmarks import meshes
from benchmarks.growth import shaped
from benchmarks.harness import named_graph, repeated, show

Figures = Iterator[list[Any]]

_SOURCES, _SAMPLED = 256, 8


def _seconds(function: Callable[..., Any], *args: Any) -> float:
    function(*args)
    return repeated(function, *args)[0]


def _a_search(graph: fb.Graph, sources: Any) -> float:
    return float(np.mean([_seconds(fb.bfs, graph, source) for source in sources[:_SAMPLED]]))


def _many_sources(sized: Callable[[int], int]) -> Figures:
    graphs = {f"a binary tree of {n:,}": shaped("binary tree", sized(n)) for n in (300_000, 10**6)}
    graphs["a caterpillar"] = shaped("caterpillar", sized(100_000))
    graphs["a 2D grid"] = fb.generators.grid(round(sized(250_000) ** 0.5))
    graphs["a 3D grid, shuffled"] = meshes.renumbered(meshes.KINDS["3D grid"](sized(200_000)))
    for name, graph in graphs.items():
        sources = np.random.default_rng(0).choice(graph.num_vertices, _SOURCES)
        ours = _seconds(fb.distance_stats, graph, sources)
        singly = _SOURCES * _a_search(graph, sources)
        yield [f"`distance_stats` of 256 sources: {name}", "a `bfs` from each", ours / singly]


def _forests(size: int) -> Figures:
    for shape in ("caterpillar", "random tree", "directed path"):
        graph = shaped(shape, size)
        ours = _seconds(fb.eccentricities, graph)
        yield [f"`eccentricities`: a {shape}", "one `bfs`", ours / _a_search(graph, range(size))]


def _one_target(graph: fb.Graph) -> Figures:
    sources, target = np.random.default_rng(0).choice(graph.labels, 265), graph.labels[:1]
    there, back = (
        _seconds(fb.distances, graph, *ends) for ends in ((sources, target), (target, sources))
    )
    yield ["`distances` from 265 sources to one target: roads", "the transposed call", there / back]


def _backend(size: int) -> Figures:
    graph = nx.DiGraph((v, v + 1) for v in range(size) if v % 5)
    calls = {
        "all_pairs_shortest_path_length": {},
        "harmonic_centrality": {"sources": list(graph)[::2]},
        "betweenness_centrality": {"endpoints": True, "k": min(size // 2, 200), "seed": 0},
    }
    for name, options in calls.items():
        call = functools.partial(getattr(nx, name), graph, **options)
        ours, theirs = (
            _seconds(lambda b, f=call: dict(f(backend=b)), b) for b in ("funcbfs", "networkx")
        )
        yield [f"the backend's `{name}`: short directed paths", "NetworkX", ours / theirs]


def _history(size: int, edits: int) -> Figures:
    trees = [fb.tree(fb.generators.grid(round(size**0.5)), 0).value]
    for edge in np.random.default_rng(0).permutation(trees[0].graph.edges())[:edits].tolist():
        trees.append(fb.repair(trees[-1], trees[-1].graph.without_edges([edge])).value)
    for name, kept in (("graphs", [tree.graph for tree in trees]), ("trees", trees)):
        share = len(pickle.dumps(kept)) / len(pickle.dumps(kept[0]))
        yield [f"the bytes of 4,000 pickled {name}, one edge apart: a grid", "the first", share]


def _one_more_vertex(kind: str, numbered: fb.Graph) -> Figures:
    for naming, name in (("integers", int), ("names", "v{}".format)):
        graph = fb.Graph.from_edges(
            [map(name, edge) for edge in numbered.edges().tolist()], relabel=True
        )
        source, new = name(numbered.edges().item(0)), name(5 * numbered.num_vertices)
        tree = fb.tree(graph, source).value

        def grow(tree: fb.Tree = tree, edge: Any = (source, new)) -> Any:
            grown = tree.graph.with_vertices([edge[1]]).with_edges([edge])
            return dict(fb.repair(tree, grown).value.changes_since(tree))

        job = f"add a vertex and its edge, repair, read the changes: {kind}, {naming}"
        yield [job, "one `bfs`", _seconds(grow) / _a_search(graph, [source])]


def _large_changes(size: int) -> Figures:
    tree = fb.tree(grid := fb.generators.grid(round(size**0.5)), 0).value
    changes = fb.repair(tree, grid.with_edges([(0, grid.num_vertices - 1)])).value.changes_since(
        tree
    )
    ours, theirs = (
        _seconds(lambda moves: sum(after - before for before, after in moves.values()), moves)
        for moves in (changes, dict(changes.items()))
    )
    yield ["sum over the `values()` of half a million changes", "a `dict`", ours / theirs]


def run(options: Namespace) -> None:
    def sized(size: int) -> int:
        return max(size >> options.shrink, 300)

    def rows() -> Figures:
        yield from _many_sources(sized)
        yield from _forests(sized(100_000))
        if roads := named_graph(options, "NY-pace"):
            yield from _one_target(roads)
        yield from _backend(sized(40_000))
        yield from _history(sized(90_000), sized(4000))
        yield from _one_more_vertex("a random tree", shaped("random tree", sized(50_000)))
        yield from _one_more_vertex("a grid", fb.generators.grid(round(sized(50_000) ** 0.5)))
        yield from _one_more_vertex(
            "Kronecker", fb.generators.kronecker(sized(50_000).bit_length())
        )
        yield from _large_changes(sized(10**6))

    show(["job", "against", "ours over theirs"], rows())
