"""The parts that users hold in the hand: a step in `seq` calls, and their maps on two threads."""

from __future__ import annotations

import functools
import tempfile
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import joblib
import numpy as np

import funcbfs as fb
from benchmarks.harness import THREADS, kronecker, named_graph, show, sources, speedup
from funcbfs import seq


@fb.do
def push(state: fb.SearchState) -> Any:
    """The tutorial's step."""
    rows = yield seq.get(state.graph.adjacency, state.frontier)
    pairs = yield seq.tag(rows, state.frontier).bind(seq.flatten)
    held = yield seq.get(state.parents, pairs.first)
    offers = yield seq.filter(held == -1, pairs)
    return (yield state.advance(offers, edges_examined=len(pairs)))


def in_numpy(graph: fb.Graph, source: int) -> np.ndarray:
    """The same levels, with no history, checks or costs."""
    offsets, targets = graph.adjacency.offsets, graph.adjacency.values
    parents, frontier = np.full(graph.num_vertices, -1, np.int32), np.array([source])
    parents[source] = source
    while len(frontier):
        starts = offsets[frontier]
        lengths = offsets[frontier + 1] - starts
        ends = lengths.cumsum()
        heads = targets[(starts - ends + lengths).repeat(lengths) + np.arange(ends[-1])]
        fresh = parents[heads] == -1
        tails = frontier.repeat(lengths)[fresh]
        frontier, first = np.unique(heads[fresh], return_index=True)
        parents[frontier] = tails[first]
    return parents


def by_push(graph: fb.Graph, source: int, n_jobs: int = 1) -> np.ndarray:
    return fb.search(graph, graph.labels.item(source), push, n_jobs=n_jobs).parents


def fibonacci(k: int) -> fb.Costed[int]:
    """A recursion of tiny calls."""
    if k < 2:
        return fb.Costed.pure(k)
    return fb.par(lambda: fibonacci(k - 1), lambda: fibonacci(k - 2)).map(sum)


def _on(n_jobs: int, function: Callable[..., Any], *args: Any) -> Any:
    with joblib.parallel_config(n_jobs=n_jobs):
        return function(*args)


def run(options: Namespace) -> None:
    rows, side, scale = [], 1000 >> options.shrink // 2, 18 - options.shrink
    deep = {
        "NY-pace": named_graph(options, "NY"),
        f"a {side}×{side} grid": fb.generators.grid(side),
    }
    for name, graph in deep.items():
        if graph is not None:
            roots = sources(graph, options.sources)
            assert np.array_equal(by_push(graph, roots[0]), in_numpy(graph, roots[0]))
            sides = (functools.partial(search, graph) for search in (by_push, in_numpy))
            rows.append([f"the tutorial's step on {name}", "plain NumPy", *speedup(*sides, roots)])
    wide, keys = kronecker(scale), np.random.default_rng(0).random((2, 10**6 >> options.shrink))
    with tempfile.TemporaryDirectory() as folder:
        fb.generators.uniform(scale + 2).save(Path(folder, "graph"))
        stored, roots = fb.open_graph(Path(folder, "graph")), sources(wide, options.sources)
        jobs: dict[str, tuple[Callable[[Any], Any], list[int]]] = {
            f"`blelloch_bfs` of Kronecker {scale}": (lambda s: fb.blelloch_bfs(wide, s), roots),
            "the tutorial's step on it": (lambda s: fb.search(wide, s, push), roots),
            f"`external_bfs(bitmap=False)` of a stored `uniform({scale + 2})` in 32MB": (
                lambda s: fb.external_bfs(stored, s, memory="32MB", bitmap=False),
                [*range(options.sources)],
            ),
            f"`par` of two sorts of {keys.shape[1]:,} floats": (
                lambda _: fb.par(*(functools.partial(seq.sort, row) for row in keys)),
                roots,
            ),
            "`par` in a recursion of tiny calls": (fibonacci, [18] * options.sources),
        }
        for name, (job, inputs) in jobs.items():
            sides = (functools.partial(_on, n_jobs, job) for n_jobs in (THREADS, 1))
            rows.append([f"{name}, on two threads", "one thread", *speedup(*sides, inputs)])
    show(["job", "against", "ours, ms", "their time / ours"], rows)
