"""The graphs of science and engineering, at two sizes and in two numberings, against GAP."""

from __future__ import annotations

import os
import statistics
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import funcbfs as fb
from benchmarks import meshes
from benchmarks.contenders import Gap
from benchmarks.harness import interleaved, our_search, ratio, show, sources

SIZES = 130_000, 2_000_000
MEASURES = {  # with the least that each should be
    "GAP's time over ours": 1,
    "one thread's over two's": 0.9,
    "top_down's over hybrid's": 0.8,
    "one thread's over four's, on one core": 0.7,
}
Row = tuple[str, int, bool, list[float]]


def _graphs(options: Namespace) -> Iterator[tuple[str, bool, fb.Graph]]:
    for kind, make in meshes.KINDS.items():
        for size in SIZES:
            yield kind, False, (graph := make(max(size >> options.shrink, 64)))
            yield kind, True, meshes.renumbered(graph)
    for path in options.files:
        if path.name.startswith(("wing", "NY")):
            graph = fb.Graph.from_scipy(fb.read_graph(path).to_scipy())
            yield path.name.partition(".")[0], False, graph
            yield path.name.partition(".")[0], True, meshes.renumbered(graph)


def _on_one_core(graph: fb.Graph, roots: list[int]) -> float:
    allowed, threads = os.sched_getaffinity(0), list(map(int, os.listdir("/proc/self/task")))
    try:
        for thread in threads:
            os.sched_setaffinity(thread, [min(allowed)])
        return ratio(
            *interleaved({str(n): our_search(graph, n_jobs=n) for n in (1, 4)}, roots).values()
        )
    finally:
        for thread in map(int, os.listdir("/proc/self/task")):
            os.sched_setaffinity(thread, allowed)


def _measure(graph: fb.Graph, options: Namespace) -> list[float]:
    roots, search = sources(graph, max(options.sources // 2, 1)), our_search(graph)
    fb.validate(graph, roots[0], search(roots[0])[0])
    others = {"alone": our_search(graph, n_jobs=1), "top_down": our_search(graph, "top_down")}
    times, against_gap = interleaved({"ours": search, **others}, 2 * roots), np.nan
    if options.gap:
        with tempfile.TemporaryDirectory() as folder:
            gap = Gap(options.gap, graph, Path(folder))
            ours, theirs = zip(*(gap.against(search, root) for root in roots), strict=True)
        against_gap = ratio(theirs, ours)
    own = [ratio(times[name], times["ours"]) for name in others]
    return [1e3 * float(np.median(times["ours"])), against_gap, *own, _on_one_core(graph, roots)]


def _draw(rows: list[Row], path: Path) -> None:
    from matplotlib import pyplot

    kinds = list(dict.fromkeys(kind for kind, *_ in rows))
    figure, panels = pyplot.subplots(1, 4, figsize=(12, 4.2), sharey=True, layout="constrained")
    for column, (ax, title) in enumerate(zip(panels, MEASURES, strict=True), 1):
        for kind, vertices, shuffled, figures in rows:
            large = vertices > max(size for other, size, *_ in rows) // 2
            colour, place = (
                "#E69F00" if shuffled else "#0072B2",
                kinds.index(kind) + 0.3 * shuffled - 0.15,
            )
            label = (
                f"{'millions' if large else 'smaller'}, {'shuffled' if shuffled else 'in order'}"
            )
            face = colour if large else "white"
            ax.plot(figures[column], place, "o", color=colour, markerfacecolor=face, label=label)
        ax.axvline(1, color="#555555", linewidth=1)
        ax.set(xlim=(0, None), yticks=range(len(kinds)), yticklabels=kinds)
        ax.set_title(title.replace(", ", ",\n"), loc="left", size=10)
        ax.grid(axis="y", alpha=0.25)
        ax.spines[["top", "right"]].set_visible(False)
    panels[0].invert_yaxis()
    keys = dict(zip(*panels[0].get_legend_handles_labels()[::-1], strict=True))
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, dpi=100)


def run(options: Namespace) -> None:
    rows = [
        (kind, graph.num_vertices, shuffled, _measure(graph, options))
        for kind, shuffled, graph in _graphs(options)
    ]
    show(
        ["graph", "vertices", "numbered", "ours, ms", *MEASURES],
        (
            [kind, size, "at random" if mixed else "in order", *rest]
            for kind, size, mixed, rest in rows
        ),
    )
    columns = np.transpose([figures[1:] for *_, figures in rows]).tolist()
    show(
        ["measure", "least", "geometric mean", "most", "should be at least"],
        (
            [
                title,
                min(own),
                statistics.geometric_mean(own) if options.gap or k else np.nan,
                max(own),
                floor,
            ]
            for k, ((title, floor), own) in enumerate(zip(MEASURES.items(), columns, strict=True))
        ),
    )
    _draw(rows, options.plot.with_name("shapes.png"))
