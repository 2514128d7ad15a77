"""Filling the kernel cache, by doing a little of everything on tiny graphs."""

import contextlib
import io
import json
import tempfile
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import numpy as np

import funcbfs as fb
from funcbfs import parallel, progress
from funcbfs.cli import main
from funcbfs.errors import InvalidValueError
from funcbfs.graph.labels.strings import arrow
from funcbfs.jit import stand_ins
from funcbfs.jit.cache import folders_for
from funcbfs.jit.internals import KNOWN
from funcbfs.questions.distances.fast.balls import short_balls
from funcbfs.reports.table import plural, printable


def _build(graph: fb.Graph, folder: Path) -> None:
    matrix = graph.to_scipy()
    matrix.setdiag(1)
    matrix.sort_indices()  # as an older SciPy does not
    for index in (np.int32, np.int64):
        matrix.indices = matrix.indices.astype(index)
        fb.Graph.from_scipy(matrix)
    fb.Graph.from_edges(graph.edges(), directed=graph.directed, num_vertices=graph.num_vertices)


def _search(graph: fb.Graph, folder: Path) -> None:
    for algorithm in fb.ALGORITHMS:
        for threads in (2, 4):  # more than two divide a level in another way
            result = fb.bfs(graph, [0, 1], algorithm, n_jobs=threads)
        fb.validate(graph, [0, 1], result)
        result.report()


def _ask(graph: fb.Graph, folder: Path) -> None:
    fb.shortest_path(graph, 0, 9)
    fb.neighborhood(graph, 0, 2)
    fb.components(graph)
    for sources in ([0], range(300)):
        fb.distances(graph, sources)
        fb.distance_stats(graph, sources)
        fb.betweenness(graph, sources)
        fb.edge_betweenness(graph, sources)
    fb.eccentricities(graph)
    fb.diameter(graph)


def _read(graph: fb.Graph, folder: Path) -> None:
    edges = 1000 * graph.edges().astype(np.int64)  # ids too sparse for a table
    fb.Graph.from_edges(edges, relabel=True)
    for spelling in ("%d", "v%d"):
        np.savetxt(folder / "edges.csv", edges, spelling, ",", header="source,target", comments="")
        fb.read_graph(folder / "edges.csv")
    (folder / "edge.graph").write_text("2 1\n2\n1\n")
    fb.read_graph(folder / "edge.graph", format="metis")
    pa, _ = arrow()
    for kind in (pa.string(), pa.large_string()):
        ends = [pa.array(side.tolist()).cast(kind) for side in edges.T]
        fb.Graph.from_edges(pa.table(ends, ["source", "target"]))


def _edit(graph: fb.Graph, folder: Path) -> None:
    tree, edited = fb.tree(graph, 0).value, graph.with_edges([(0, 1), (0, 2)]).without_edges_at(3)
    repaired = fb.repair(tree, edited).value
    repaired.changes_since(tree), repaired.path_to(1), hash(edited)
    _ask(edited, folder)


def _store(graph: fb.Graph, folder: Path) -> None:
    np.savetxt(folder / "edges.txt", graph.edges(), "%d")
    fb.read_graph(folder / "edges.txt", directed=graph.directed).save(folder / "saved.fbg")
    with contextlib.redirect_stdout(io.StringIO()):
        main(["convert", str(folder / "edges.txt"), str(folder / "made.fbg"), "--memory", "64KB"])
    for bitmap in (True, False):
        fb.external_bfs(fb.open_graph(folder / "saved.fbg"), 0, memory="64KB", bitmap=bitmap)
    stored = fb.open_graph(folder / "saved.fbg")
    fb.external_bfs(stored, stored.labels[::20], block=8, max_depth=1)  # many scattered reads


def _update_arrays() -> None:
    cells = np.arange(20_000)
    for dtype in (np.int32, np.int64, np.float64):
        old = fb.PArray.full(4 * len(cells), 0, dtype)
        old.inject(cells, cells).inject(cells, cells, "min")
        fb.seq.get(old, 0)
        fb.seq.get(old, cells)
        fb.seq.filter(cells % 2 == 0, cells.astype(dtype))
        fb.seq.tag(fb.seq.Nested([cells.astype(dtype)]), np.zeros(1, dtype))


def _rarities() -> None:
    fb.bfs(fb.generators.path(5000), 0)  # deep, and along a chain
    fb.betweenness(fb.generators.grid(540), 0)  # more paths than a float can count
    mesh = fb.generators.grid(40)
    fb.distances(fb.generators.grid(70), range(24), max_depth=20)  # scouted first
    fb.diameter(mesh)  # by narrow searches
    fb.distances(mesh, np.random.default_rng(0).permutation(1600))  # grouped first
    fb.eccentricities(fb.generators.path(9))  # a forest
    short_balls(mesh, np.arange(9), 2, 99)
    with parallel.grain(0, cores=4):  # rows so long that threads divide the destinations
        fb.top_down_bfs(fb.generators.uniform(9, 200), 0, n_jobs=4)
    with parallel.grain(0):  # so many vertices that an arc takes a 64-bit word
        fb.Graph.from_edges([(0, 1)], num_vertices=2**22 + 1)


def compile(options: Namespace) -> str:
    """Compile every kernel now and cache it, so that no later run waits for the compiler."""
    if not KNOWN:
        raise InvalidValueError("funcbfs cannot cache kernels with this release of Numba")
    if (cache := folders_for(fb.__file__).to_write) is None:
        raise PermissionError("no folder for the cache can be written; set NUMBA_CACHE_DIR to one")
    jobs: list[Callable[[fb.Graph, Path], None]] = [_build, _read, _search, _ask, _edit, _store]
    with stand_ins.forbidden(), tempfile.TemporaryDirectory() as scratch, parallel.configured(2):
        graphs = [fb.generators.kronecker(13, 4, directed=directed) for directed in (False, True)]
        for done, job in enumerate(jobs):
            for graph in graphs:
                for grain in (parallel.GRAIN.get(), 256):
                    with parallel.grain(grain, cores=4):
                        job(graph, Path(scratch))
            progress.report("compiling", done + 1, len(jobs))
        _update_arrays()
        _rarities()
    kernels = len(list(cache.glob("*.kernel")))
    if options.json:
        return json.dumps({"kernels": kernels, "folders": [str(cache)]})
    return f"{plural(kernels, 'compiled kernel')} in {printable(cache)}"
