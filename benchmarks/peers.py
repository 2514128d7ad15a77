"""`fb.bfs` against other libraries: the same graphs and sources, in turns, every answer checked."""

import functools
import statistics
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import funcbfs as fb
from benchmarks import contenders
from benchmarks.contenders import Contender, Gap
from benchmarks.harness import THREADS, figure, ratio, repeated, show, sources, timed
from funcbfs.graph import topology_of
from funcbfs.graph.scan_index import scan_index_of

_SLOW, _FEWEST_TURNS = 0.5, 2  # a contender slower than so many seconds gets only the first sources

OURS, ALONE = "funcbfs", "funcbfs, 1 thread"

# How to build each, and the most edges and levels that it is given: beyond them it takes minutes.
_FIELD: dict[str, tuple[Callable[[fb.Graph], Contender], float, float]] = {
    OURS: (functools.partial(contenders.ours, n_jobs=THREADS), np.inf, np.inf),
    ALONE: (functools.partial(contenders.ours, n_jobs=1), np.inf, np.inf),
    "SciPy": (contenders.scipy, np.inf, np.inf),
    "igraph": (contenders.igraph, 2e7, np.inf),
    "NetworKit": (contenders.networkit, 2e7, np.inf),
    "rustworkx": (contenders.rustworkx, 2e7, np.inf),
    "GraphBLAS push": (functools.partial(contenders.graphblas, pull=False), np.inf, 3000),
    "GraphBLAS pull": (functools.partial(contenders.graphblas, pull=True), 2e7, 100),
    "NetworkX": (contenders.networkx, 5e5, np.inf),
}


def _graphs(options: Namespace) -> Iterator[tuple[str, Callable[[], fb.Graph]]]:
    scale, side, length = 20 - options.shrink, 1000 >> options.shrink // 2, 10**6 >> options.shrink
    yield f"Kronecker {scale}", lambda: fb.generators.kronecker(scale)
    yield f"Kronecker {scale + 2}", lambda: fb.generators.kronecker(scale + 2)
    yield f"uniform {scale}", lambda: fb.generators.uniform(scale)
    yield f"grid {side}×{side}", lambda: fb.generators.grid(side)
    yield f"path {length:,}", lambda: fb.generators.path(length)
    for path in options.files:
        yield path.name, functools.partial(fb.read_graph, path)


def _check(
    name: str, contender: Contender, found: Any, graph: fb.Graph, source: int, depths: Any
) -> None:
    answer = np.array(contender.answer(found))
    if contender.gives == "parents":
        answer[source] = source
        fb.validate(graph, graph.labels.item(source), answer)
    elif not np.array_equal(answer, depths):
        raise AssertionError(f"{name} gives other depths from {source}")


def _race(graph: fb.Graph, options: Namespace, folder: Path) -> tuple[float, dict[str, float]]:
    """Our median seconds, and each contender's time over ours."""
    roots, degrees = sources(graph, options.sources), np.diff(graph.adjacency.offsets)
    levels = len(fb.bfs(graph, graph.labels.item(roots[0])).trace)
    field, builds = {}, {}
    for name, (build, most_edges, most_levels) in _FIELD.items():
        if graph.num_edges <= most_edges and levels <= most_levels:
            try:
                builds[name], field[name] = timed(build, graph)
            except ImportError:
                print(f"{name} is not installed")
    for name in (OURS, ALONE, "GraphBLAS push"):
        if name in field:
            field[name].search(roots[0])  # compiles
    gap = Gap(options.gap, graph, folder) if options.gap else None
    times: dict[str, list[float]] = {name: [] for name in [*field, *(["GAP"] if gap else [])]}
    traversed, beside_gap = [], []
    for turn, source in enumerate(roots):
        depths = fb.bfs(graph, graph.labels.item(source)).depths
        traversed.append(int(degrees[depths >= 0].sum()) // (1 if graph.directed else 2))
        for name in list(field)[:: -1 if turn % 2 else 1]:
            if turn >= _FEWEST_TURNS and min(times[name]) > _SLOW:
                continue
            seconds, found = repeated(field[name].search, source)
            times[name].append(seconds)
            _check(name, field[name], found, graph, source, depths)
        if gap:
            ours, theirs = gap.against(field[OURS].search, source)
            beside_gap.append(ours)
            times["GAP"].append(theirs)
    ratios = {
        name: ratio(own, beside_gap if name == "GAP" else times[OURS][: len(own)])
        for name, own in times.items()
    }
    show(
        [
            "contender",
            "median ms",
            "quartiles",
            "harmonic-mean MTEPS",
            "time / ours",
            "conversion s",
        ],
        (
            [
                name,
                1e3 * statistics.median(own),
                " to ".join(map(figure, 1e3 * np.percentile(own, [25, 75]))),
                statistics.harmonic_mean((np.array(traversed[: len(own)]) / own).tolist()) / 1e6,
                ratios[name],
                "" if name in (OURS, ALONE, "GAP") else builds[name],
            ]
            for name, own in times.items()
        ),
    )
    return statistics.median(times[OURS]), ratios


def run(options: Namespace) -> None:
    summary, names = [], ["GAP", *list(_FIELD)[1:]]
    for title, build in _graphs(options):
        building, graph = timed(build)
        indexing = timed(scan_index_of, *topology_of(graph).in_rows)[0]
        print(f"\n{title}: {graph}; built in {building:.2f} s, its scan index in {indexing:.3f} s")
        with tempfile.TemporaryDirectory() as folder:
            seconds, ratios = _race(graph, options, Path(folder))
        summary.append([title, 1e3 * seconds, *(ratios.get(name, "") for name in names)])
    print("\nEach contender's time over ours on two threads")
    show(["graph", "ours, ms", *names], summary)
