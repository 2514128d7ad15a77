"""How well recorded work predicts the time on one thread."""

from argparse import Namespace

import numpy as np
from matplotlib.figure import Figure

import funcbfs as fb
from benchmarks.harness import our_search, repeated, show, sources
from funcbfs.plot.canvas import COLOURS

_MARKERS = {"Kronecker": "o", "uniform": "s", "grid": "^"}


def _graphs(shrink: int) -> list[tuple[str, fb.Graph]]:
    scales = range(max(12 - shrink, 2), 20 - shrink + 1, 2)
    return [
        *(("Kronecker", fb.generators.kronecker(scale)) for scale in scales),
        *(("uniform", fb.generators.uniform(scale)) for scale in scales),
        *(("grid", fb.generators.grid(2 ** (scale // 2))) for scale in scales[:-2]),
    ]


def run(options: Namespace) -> None:
    figure, rows, everything = Figure((8, 5), layout="constrained"), [], []
    ax, graphs = figure.subplots(), _graphs(options.shrink)
    names = ("top_down", "bottom_up", "hybrid", "blelloch", "external", "einsum", "sequential")
    for name, colour in zip(names, COLOURS, strict=True):
        points = []
        for kind, graph in graphs:
            search, source = our_search(graph, name, 1), sources(graph, 1)[0]
            search(source)
            seconds, (_, cost) = repeated(search, source)
            points.append((cost.work, seconds))
            ax.plot(cost.work, seconds, _MARKERS[kind], color=colour, alpha=0.8)
        ax.plot([], [], "-", linewidth=5, color=colour, label=name)
        rows.append([name, *_fit(points)])
        everything += points
    for kind, marker in _MARKERS.items():
        ax.plot([], [], marker, color="grey", label=kind)
    rows.append(["all", *_fit(everything)])
    ends = np.array([min(everything)[0], max(everything)[0]])
    ax.plot(
        ends, ends * rows[-1][1] * 1e-9, "k--", linewidth=1, label=f"{rows[-1][1]:.2g} ns a unit"
    )
    ax.set(xscale="log", yscale="log", xlabel="recorded work", ylabel="seconds on one thread")
    ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(options.plot, dpi=100)
    show(["algorithm", "median ns a unit", "least", "most", "correlation of logs"], rows)
    print(f"\nThe plot is in {options.plot}")


def _fit(points: list[tuple[int, float]]) -> list[float]:
    work, seconds = np.array(points).T
    rates = np.percentile(1e9 * seconds / work, [50, 0, 100]).tolist()
    return [*rates, float(np.corrcoef(np.log(work), np.log(seconds))[0, 1])]
