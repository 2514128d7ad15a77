"""Editing a graph and repairing its tree, against searching again.

Times are means, since a few cuts cost far more than the rest.
"""

import functools
import gc
import tracemalloc
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import funcbfs as fb
from benchmarks.harness import THREADS, kronecker, named_graph, repeated, show, sources, timed

Figures = Iterator[list[Any]]
Edge = tuple[Any, Any]

_EDITS, _BATCHES, _ROUNDS = 2000, 1000, 10


def _fresh(graph: fb.Graph, source: Any) -> fb.Tree:
    return fb.tree(graph, source, n_jobs=THREADS).value


def _search_seconds(graph: fb.Graph, source: Any) -> float:
    return repeated(lambda: fb.bfs(graph, source, n_jobs=THREADS))[0]


def _beside_searches(
    graph: fb.Graph, source: Any, job: Callable[[Any], Any], inputs: list[Any]
) -> list[float]:
    """Our mean microseconds, and a search's time over that. The two take turns."""
    ours, searches = [], []
    for part in np.array_split(np.arange(len(inputs)), _ROUNDS):
        searches.append(_search_seconds(graph, source))
        ours += [timed(job, inputs[at])[0] for at in part]
    return [1e6 * np.mean(ours), np.mean(searches) / np.mean(ours)]


def _tree_edges(tree: fb.Tree, count: int) -> list[Edge]:
    children = np.random.default_rng(0).choice(np.flatnonzero(tree.depths > 0), count)
    return list(map(tuple, tree.graph.labels[[tree.parents[children], children]].T.tolist()))


def _shortcuts(tree: fb.Tree, count: int) -> list[Edge]:
    """Pairs that are two hops apart, found by random steps from reached vertices."""
    random, rows, found = np.random.default_rng(0), tree.graph.adjacency, []
    reached = np.flatnonzero(tree.depths >= 0)
    while len(found) < count:
        start = random.choice(reached)
        end = random.choice(rows[random.choice(rows[start])])
        if end != start and end not in rows[start]:
            found.append(tuple(tree.graph.labels[[start, end]].tolist()))
    return found


def _dynbfs(tree: fb.Tree, source: Any, adding: bool) -> Callable[[Edge], Any]:
    """NetworKit overwrites its one version, so it must undo each edit."""
    import networkit

    graph, kinds = tree.graph, networkit.dynamics.GraphEventType
    other = networkit.Graph(graph.num_vertices)
    other.addEdges(tuple(np.ascontiguousarray(graph.edges().T, np.uint64)))
    search = networkit.distance.DynBFS(other, graph.index(source))
    search.run()
    steps = [(other.removeEdge, kinds.EDGE_REMOVAL), (other.addEdge, kinds.EDGE_ADDITION)]

    def edit_and_undo(edge: Edge) -> None:
        ends = list(map(graph.index, edge))
        for change, kind in steps[::-1] if adding else steps:
            change(*ends)
            search.update(networkit.dynamics.GraphEvent(kind, *ends, 1.0))

    return edit_and_undo


def _one_edge(name: str, graph: fb.Graph, source: Any, peer: bool) -> Figures:
    tree = _fresh(graph, source)
    for job, edit, edges in (
        ("cut a tree edge", graph.without_edges, _tree_edges(tree, _EDITS)),
        ("join vertices two hops apart", graph.with_edges, _shortcuts(tree, _EDITS)),
    ):

        def ours(edge: Edge, edit: Any = edit) -> tuple[fb.Tree, int]:
            new = fb.repair(tree, edit([edge]), n_jobs=THREADS).value
            return new, len(new.changes_since(tree))

        def listed(edge: Edge) -> dict[Any, Any]:
            return dict(ours(edge)[0].changes_since(tree).items())

        for edge in [*edges[:10], *sorted(edges, key=lambda edge: ours(edge)[1])[-10:]]:
            new, moved = ours(edge)
            assert new == _fresh(new.graph, source)
            assert moved == (new.depths != tree.depths).sum()
        title = f"{job}, repair, count the changes: {name}"
        yield [title, "a search", *_beside_searches(graph, source, ours, edges)]
        yield ["the same, as a dict", "a search", *_beside_searches(graph, source, listed, edges)]
        if peer:
            theirs = _dynbfs(tree, source, adding=job.startswith("join"))
            mine, others = np.mean(
                [[timed(f, e)[0] for f in (ours, theirs)] for e in edges], axis=0
            )
            yield [
                "the same, counted",
                "NetworKit's `DynBFS` and its undo",
                1e6 * mine,
                others / mine,
            ]


def _chain(name: str, graph: fb.Graph, source: Any) -> Figures:
    random, edges = np.random.default_rng(0), graph.edges()
    removals = edges[random.choice(len(edges), (_BATCHES, 100), replace=len(edges) < 10**6)]
    additions = random.integers(0, graph.num_vertices, (_BATCHES, 100, 2))
    latest = [_fresh(graph, source)]

    def step(batch: int) -> None:
        edited = latest[0].graph.without_edges(removals[batch]).with_edges(additions[batch])
        latest[0] = fb.repair(latest[0], edited, n_jobs=THREADS).value

    figures = _beside_searches(graph, source, step, list(range(_BATCHES)))
    assert latest[0] == _fresh(fb.Graph.from_scipy(latest[0].graph.to_scipy()), source)
    yield [f"a chain of 100 removals, 100 additions and a repair: {name}", "a search", *figures]


def _hard_cuts(tree: fb.Tree, source: Any) -> Iterator[Callable[[], fb.Graph]]:
    """Edits after which much changes, near the source and further down."""
    graph, depths, levels = tree.graph, tree.depths, len(tree.level_sizes)
    yield lambda: graph.without_edges_at(source)
    yield lambda: graph.with_edges([(source, graph.labels.item(depths.argmax()))])
    for depth in {1, 2, levels // 4, levels // 2, 3 * levels // 4} - {0}:
        level = np.flatnonzero(depths == depth)
        busiest = level[np.diff(graph.adjacency.offsets)[level].argsort()[::-1][:200]]
        yield functools.partial(graph.without_edges_at, graph.labels[busiest[:1]])
        cut = graph.labels[[tree.parents[busiest], busiest]].T
        yield functools.partial(graph.without_edges, cut)
        yield functools.partial(graph.with_edges, [(source, end) for end in cut[:, 1].tolist()])


def _worst(name: str, graph: fb.Graph, source: Any) -> Figures:
    """Each contender gets a version of its own, which it is the first to search."""
    tree, found = _fresh(graph, source), []
    for edit in _hard_cuts(tree, source):
        times = []
        for _ in range(5):
            ours, new = timed(lambda g: fb.repair(tree, g, n_jobs=THREADS).value, edit())
            theirs, expected = timed(_fresh, edit(), source)
            times.append((ours, theirs))
        assert new == expected
        ours, theirs = np.median(times, axis=0)
        found.append((theirs / ours, 1e6 * ours))
    job = f"the worst of {len(found)} hard repairs: {name}"
    yield [job, "`fb.tree` of the edited graph", *min(found)[::-1]]


def _then_asking(name: str, graph: fb.Graph, source: Any) -> Figures:
    def edit_and_search(edge: Edge) -> Any:
        return fb.bfs(graph.without_edges([edge]), source, n_jobs=THREADS)

    cuts = _tree_edges(_fresh(graph, source), 40)
    fb.validate(graph.without_edges(cuts[:1]), source, edit_and_search(cuts[0]))
    job = f"cut an edge, then a whole `bfs`: {name}"
    yield [job, "a search", *_beside_searches(graph, source, edit_and_search, cuts)]

    def path(start: int, end: int, avoided: int | None = None) -> Any:
        version = graph if avoided is None else graph.without_edges_at(avoided)
        return fb.shortest_path(version, start, end).value

    trips = np.reshape(sources(graph, 3 * 300), (-1, 3)).tolist()
    on_path = [[*trip[:2], p[len(p) // 2]] for trip in trips if len(p := path(*trip[:2])) > 2]
    for which, chosen in (("a random vertex", trips), ("the middle of the path", on_path)):
        for start, end, avoided in chosen[:5]:
            expected = fb.bfs(graph.without_edges_at(avoided), start).path_to(end)
            assert path(start, end, avoided) == expected
        # The first round is dropped, or whoever went first would pay for bringing rows into cache.
        rounds = [[timed(path, *t[:size])[0] for t in chosen] for _ in range(4) for size in (2, 3)]
        plain, ours = np.mean(rounds[2::2]), np.mean(rounds[3::2])
        job = f"`without_edges_at` {which}, then `shortest_path`: {name}"
        yield [job, "the plain path", 1e6 * ours, plain / ours]


def _memory(name: str, graph: fb.Graph, source: Any) -> None:
    matrix = graph.to_scipy()
    tracemalloc.start()
    graph = fb.Graph.from_scipy(matrix)
    copy = tracemalloc.get_traced_memory()[0]
    trees = [_fresh(graph, source)]
    cuts, before = _tree_edges(trees[0], 1000), tracemalloc.get_traced_memory()[0]

    def copies() -> float:
        gc.collect()
        return (tracemalloc.get_traced_memory()[0] - before) / copy

    for edge in cuts:
        trees.append(fb.repair(trees[-1], trees[-1].graph.without_edges([edge])).value)
    rows = [["1,000 graphs and trees, one edge apart", copies()]]
    for tree in trees[1::25]:
        assert np.array_equal(fb.bfs(tree.graph, source, n_jobs=THREADS).parents, tree.parents)
    rows.append(["after 40 of them are searched", copies()])
    tracemalloc.stop()
    show([f"memory kept, {name}", f"copies of the graph, which takes {copy / 1e6:.0f} MB"], rows)


def _with_source(name: str, graph: fb.Graph) -> tuple[str, fb.Graph, Any]:
    return name, graph, graph.labels.item(sources(graph, 1)[0])


def _figures(options: Namespace, social: tuple[str, fb.Graph, Any]) -> Figures:
    roads = [_with_source("NY-pace", g) for g in [named_graph(options, "NY-pace")] if g]
    yield from _one_edge(*social, peer=False)
    for case in roads:
        yield from _one_edge(*case, peer=True)
    yield from _chain(*social)
    size = 2**20 >> options.shrink
    meshes = {"a grid": fb.generators.grid(int(size**0.5)), "a path": fb.generators.path(size)}
    for case in (social, *roads, *(_with_source(*named) for named in meshes.items())):
        yield from _worst(*case)
    yield from _then_asking(*social)


def run(options: Namespace) -> None:
    scale = 20 - options.shrink
    social = _with_source(f"Kronecker {scale}", kronecker(scale))
    show(["job", "against", "ours, µs", "their time / ours"], _figures(options, social))
    _memory(*social)
