"""Whole jobs and questions at every size, to show the whole curve and any cliff in it."""

import functools
import math
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from matplotlib.figure import Figure
from scipy.sparse.csgraph import breadth_first_order

import funcbfs as fb
from benchmarks.harness import THREADS, named_graph, show, sources, timed
from funcbfs.plot.canvas import COLOURS

REAL = ("asoiaf", "facebook_combined", "Email-Enron", "musae_git", "NY-pace")
JOBS = {
    "a symmetric CSR matrix": "SciPy's search alone",
    "a shuffled (m, 2) array": "SciPy's COO to CSR, and its search",
    "a CSV of integer ids": "pandas and SciPy",
}

_STEPS_TO_DOUBLE = 2
_SECONDS_A_POINT = 0.15

Run = Callable[[int], Any]


class Point(NamedTuple):
    arcs: int
    seconds: dict[str, float]  # ours, for each job and question
    ratios: dict[str, float]  # their time over ours, for each job


def _series(shrink: int) -> Iterator[tuple[str, Iterator[fb.Graph]]]:
    """Each kind of graph, growing by half steps. For a random one, a half step adds edges."""
    steps = [(scale, factor) for scale in range(5, 20 - shrink) for factor in (16, 23)]
    yield "Kronecker", (fb.generators.kronecker(*step) for step in steps)
    yield "uniform", (fb.generators.uniform(*step) for step in steps)
    yield "grid", (fb.generators.grid(round(math.sqrt(f * 2**scale / 2))) for scale, f in steps)


def _jobs(graph: fb.Graph, folder: Path) -> list[tuple[Run, Run]]:
    """Ours and theirs, from an index to the parents."""
    import pandas as pd
    import pyarrow.csv

    matrix, n, path = graph.to_scipy(), graph.num_vertices, folder / "edges.csv"
    edges = np.random.default_rng(0).permutation(graph.edges()).astype(np.int64)
    with path.open("wb") as file:
        file.write(b"source,target\n")
        table = pyarrow.table(list(edges.T), ["source", "target"])
        pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False))

    def ours(built: Any, source: int) -> Any:
        return fb.bfs(built, source, n_jobs=THREADS).parents

    def theirs(pairs: Any, source: int) -> Any:
        upper = scipy.sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(n, n))
        return breadth_first_order(upper, source, directed=False)[1]

    return [
        (functools.partial(ours, matrix), lambda s: breadth_first_order(matrix, s)[1]),
        (
            lambda s: ours(fb.Graph.from_edges(edges, num_vertices=n, n_jobs=THREADS), s),
            functools.partial(theirs, edges),
        ),
        (
            lambda s: ours(fb.read_graph(path, n_jobs=THREADS), s),
            lambda s: theirs(pd.read_csv(path).to_numpy(), s),
        ),
    ]


def _questions(graph: fb.Graph) -> dict[str, Run]:
    """Each does the same amount of asking at every size, on a graph that is already built."""
    roots = sources(graph, 64)
    return {
        "`bfs`": lambda s: fb.bfs(graph, s, n_jobs=THREADS).depths,
        "`shortest_path`": lambda _: [fb.shortest_path(graph, roots[0], t) for t in roots[1:17]],
        "`neighborhood`": lambda _: [fb.neighborhood(graph, s, 1) for s in roots],
        "`components`": lambda _: fb.components(graph, n_jobs=THREADS),
        "`distances`": lambda _: fb.distances(graph, roots[:4], n_jobs=THREADS),
        "`distance_stats`": lambda _: fb.distance_stats(graph, roots[:16], n_jobs=THREADS),
    }


def _in_turns(runs: tuple[Run, ...], roots: list[int]) -> np.ndarray:
    """A row of times for each round. Every source gets as many rounds."""
    rounds, due = [], time.perf_counter() + _SECONDS_A_POINT
    while time.perf_counter() < due:
        rounds += [[timed(run, source)[0] for run in runs] for source in roots]
    return np.array(rounds)


def _measure(graph: fb.Graph) -> Point:
    graph = fb.Graph.from_scipy(graph.to_scipy())  # by index, as SciPy has it
    point, roots = Point(2 * graph.num_edges, {}, {}), sources(graph, 3)
    with tempfile.TemporaryDirectory() as folder:
        for name, (ours, theirs) in zip(JOBS, _jobs(graph, Path(folder)), strict=True):
            assert (ours(roots[0]) >= 0).sum() == (theirs(roots[0]) >= 0).sum() + 1
            mine, others = _in_turns((ours, theirs), roots).T
            point.seconds[name], point.ratios[name] = np.median(mine), np.median(others / mine)
    for name, question in _questions(graph).items():
        question(roots[0])
        point.seconds[name] = np.median(_in_turns((question,), roots))
    return point


def _range_from(curves: dict[str, list[Point]], job: str, arcs: int) -> str:
    ratios = [p.ratios[job] for points in curves.values() for p in points if p.arcs >= arcs]
    return " / ".join(f"{r:.2f}" for r in np.percentile(ratios, [0, 50, 100])) if ratios else ""


def _steepest_cliff(curves: dict[str, list[Point]], name: str) -> tuple[float, str]:
    return max(
        (small.seconds[name] / large.seconds[name], f"{kind}, {small.arcs:,} arcs")
        for kind, points in curves.items()
        for small, large in zip(points, points[_STEPS_TO_DOUBLE:], strict=False)
    )


def _plot(curves: dict[str, list[Point]], real: dict[str, Point], path: Path) -> None:
    figure = Figure((11, 4.2), layout="constrained")
    panels = figure.subplots(1, len(JOBS), sharey=True)
    for ax, (job, rival) in zip(panels, JOBS.items(), strict=True):
        for (kind, points), colour in zip(curves.items(), COLOURS, strict=False):
            ax.plot(
                *zip(*((p.arcs, p.ratios[job]) for p in points), strict=True), colour, label=kind
            )
        for (name, point), marker in zip(real.items(), "osD^v", strict=False):
            ax.plot(point.arcs, point.ratios[job], marker, color="black", mfc="none", label=name)
        ax.axhline(1, color="grey", linestyle="--", linewidth=1, label="as fast as they are")
        ax.set(xscale="log", yscale="log", xlabel="arcs")
        ax.set_title(f"{job}\nagainst {rival}", fontsize=10)
        ax.spines[["top", "right"]].set_visible(False)
    ticks = [0.1, 0.2, 0.5, 1, 2, 5, 10]
    panels[0].set_yticks(ticks, map(str, ticks))
    panels[0].set_ylabel("their time / ours")
    entries = panels[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(path, dpi=100)


def run(options: Namespace) -> None:
    curves = {kind: list(map(_measure, graphs)) for kind, graphs in _series(options.shrink)}
    real = {name: _measure(graph) for name in REAL if (graph := named_graph(options, name))}
    show(
        ["their time / ours: least, median, most", "from 10⁵ arcs", "from 2 million"],
        ([job, *(_range_from(curves, job, arcs) for arcs in (10**5, 2 * 10**6))] for job in JOBS),
    )
    ends = {f"{kind} {at}": points[at] for kind, points in curves.items() for at in (0, -1)}
    show(
        ["graph", "arcs", *(f"{job}: {unit}" for job in JOBS for unit in ("ms", "ratio"))],
        (
            [name, p.arcs, *(x for job in JOBS for x in (1e3 * p.seconds[job], p.ratios[job]))]
            for name, p in (real | ends).items()
        ),
    )
    show(
        ["job", "its time over that at twice the size, at most", "where"],
        ([name, *_steepest_cliff(curves, name)] for name in curves["grid"][0].seconds),
    )
    _plot(curves, real, path := options.plot.with_name("sweep.png"))
    print(f"\nThe plot is in {path}")
