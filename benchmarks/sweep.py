"""Whole jobs and questions at every size, to show the whole curve and any cliff in it."""

import collections
import functools
import math
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from matplotlib.figure import Figure
from scipy.sparse.csgraph import breadth_first_order

import funcbfs as fb
from benchmarks import growth
from benchmarks.harness import THREADS, named_graph, show, sources, timed
from funcbfs.plot.canvas import COLOURS

REAL = ("asoiaf", "facebook_combined", "Email-Enron", "musae_git", "NY-pace")
JOBS = {
    "a symmetric CSR matrix": "SciPy's search alone",
    "a shuffled (m, 2) array": "SciPy's COO to CSR, and its search",
    "a CSV of integer ids": "pandas and SciPy",
}

_STEPS_TO_DOUBLE = 2
_SOURCES = 5
_SECONDS_A_POINT = 0.1

Run = Callable[[int], Any]


class Point(NamedTuple):
    arcs: int
    seconds: dict[str, float]  # ours, for each job and question
    ratios: dict[str, float]  # their time over ours, for each job
    cliffs: dict[str, float]  # our time on the graph of half the size, over that on this one


def _series(shrink: int) -> Iterator[tuple[str, Iterator[fb.Graph]]]:
    """Each kind of graph, growing by half steps. For a random one, a half step adds edges."""
    steps = [(scale, factor) for scale in range(6, max(19 - shrink, 8)) for factor in (16, 23)]
    yield "Kronecker", (fb.generators.kronecker(*step) for step in steps)
    yield "uniform", (fb.generators.uniform(*step) for step in steps)
    yield "grid", (fb.generators.grid(round(math.sqrt(f * 2**scale / 2))) for scale, f in steps)


def _jobs(graph: fb.Graph, path: Path) -> list[tuple[Run, Run]]:
    """Ours and theirs, from an index to the parents."""
    import pandas as pd
    import pyarrow.csv

    matrix, n = graph.to_scipy(), graph.num_vertices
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


def _questions(graph: fb.Graph, roots: list[int]) -> dict[str, Run]:
    """Each does the same amount of asking at every size, on a graph that is already built."""
    # A ball's time follows its centre's degree, and a few random ones differ too much in that.
    by_degree = np.diff(graph.adjacency.offsets).argsort(kind="stable")
    centres = by_degree[np.arange(1, 128, 2) * len(by_degree) // 128].tolist()
    return {
        "`bfs`": lambda s: fb.bfs(graph, s, n_jobs=THREADS).depths,
        "`shortest_path`": lambda s: [fb.shortest_path(graph, s, t) for t in roots[-16:]],
        "`neighborhood`": lambda _: [fb.neighborhood(graph, s, 1) for s in centres],
        "`components`": lambda _: fb.components(graph, n_jobs=THREADS),
        "`distances`": lambda _: fb.distances(graph, roots[:4], n_jobs=THREADS),
        "`distance_stats`": lambda _: fb.distance_stats(graph, roots[:16], n_jobs=THREADS),
    }


def _in_turns(runs: list[Run]) -> np.ndarray:
    """A row of times for each of `runs`, which take turns so that all meet the same noise."""
    rounds, due = [], time.perf_counter() + _SECONDS_A_POINT
    while time.perf_counter() < due:
        rounds += [[timed(run, turn)[0] for run in runs] for turn in range(_SOURCES)]
    return np.array(rounds).T


def _measure(graphs: Iterable[fb.Graph]) -> Iterator[Point]:
    """Each graph beside the others' way, and beside the graph of half its size."""
    earlier: collections.deque[dict[str, Run]] = collections.deque(maxlen=_STEPS_TO_DOUBLE)
    with tempfile.TemporaryDirectory() as folder:
        for position, labelled in enumerate(graphs):
            graph = fb.Graph.from_scipy(labelled.to_scipy())  # by index, as SciPy has it
            roots, point = sources(graph, 64), Point(2 * graph.num_edges, {}, {}, {})
            jobs = dict(zip(JOBS, _jobs(graph, Path(folder, f"{position % 3}.csv")), strict=True))
            for ours, theirs in jobs.values():
                assert (ours(roots[0]) >= 0).sum() == (theirs(roots[0]) >= 0).sum() + 1
            runs = {name: _from(roots, ours) for name, (ours, _) in jobs.items()}
            runs |= {name: _from(roots, ask) for name, ask in _questions(graph, roots).items()}
            for name, run in runs.items():
                half = [earlier[0][name]] if len(earlier) == _STEPS_TO_DOUBLE else []
                rival = [_from(roots, jobs[name][1])] if name in jobs else []
                mine, *others = _in_turns([run, *half, *rival])
                point.seconds[name] = np.median(mine)
                if half:
                    point.cliffs[name] = _typical(others[0]) / _typical(mine)
                if rival:
                    point.ratios[name] = np.median(others[-1] / mine)
            earlier.append(runs)
            yield point


def _from(roots: list[int], run: Run) -> Run:
    return lambda turn: run(roots[turn])


def _typical(times: np.ndarray) -> float:
    """The mean over sources, of each one's median."""
    return float(np.median(times.reshape(-1, _SOURCES), axis=0).mean())


def _range_from(curves: dict[str, list[Point]], job: str, arcs: int) -> str:
    ratios = [p.ratios[job] for points in curves.values() for p in points if p.arcs >= arcs]
    return " / ".join(f"{r:.2f}" for r in np.percentile(ratios, [0, 50, 100])) if ratios else ""


def _steepest_cliff(curves: dict[str, list[Point]], name: str) -> tuple[float, str]:
    return max(
        (large.cliffs[name], f"{kind}, {small.arcs:,} arcs")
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
    curves = {kind: list(_measure(graphs)) for kind, graphs in _series(options.shrink)}
    real = {n: p for n in REAL if (graph := named_graph(options, n)) for p in _measure([graph])}
    show(
        ["their time / ours: least, median, most", "from 10⁵ arcs", "from 2 million"],
        ([job, *(_range_from(curves, job, arcs) for arcs in (10**5, 2 * 10**6))] for job in JOBS),
    )
    ends = {
        f"{kind}, near {arcs:,}": min(points, key=lambda p: abs(math.log(p.arcs / arcs)))
        for kind, points in curves.items()
        for arcs in (5000, 10**5, 10**7)
    }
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
    growth.run(options.shrink)
    _plot(curves, real, path := options.plot.with_name("sweep.png"))
    print(f"\nThe plot is in {path}")
