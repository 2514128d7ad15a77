"""Every question on the thinnest shapes, at sizes ten times apart: how fast does its time grow?"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import funcbfs as fb
from benchmarks.harness import figure, repeated, show
from funcbfs.checks import Array

_PATIENCE = 5000  # milliseconds; a size is left out if it promises to take longer
_SOURCES = 256

# Each vertex from 1 on has one edge, to the vertex that the rule gives it.
SHAPES: dict[str, Callable[[Array, np.random.Generator], Array]] = {
    "binary tree": lambda v, _: (v - 1) // 2,
    "random tree": lambda v, random: random.integers(0, v),
    "star": lambda v, _: 0 * v,
    "caterpillar": lambda v, _: np.where(v % 4, v - v % 4, v - 4),
    "directed path": lambda v, _: v - 1,
    "cycles of eight": lambda v, _: np.where(v % 8, v - 1, np.minimum(v + 7, v[-1])),
}


def shaped(shape: str, size: int) -> fb.Graph:
    """Numbered at random."""
    random, vertices = np.random.default_rng(0), np.arange(1, size)
    edges = random.permutation(size)[np.column_stack([SHAPES[shape](vertices, random), vertices])]
    return fb.Graph.from_edges(edges, directed="directed" in shape, num_vertices=size)


def _questions(graph: fb.Graph) -> dict[str, Callable[[], Any]]:
    some = range(min(_SOURCES, graph.num_vertices))
    tree, cuts = fb.tree(graph, some[:16]).value, graph.edges()[:16]
    return {
        "16 `bfs`": lambda: [fb.bfs(graph, source).depths for source in some[:16]],
        "16 `shortest_path`": lambda: [fb.shortest_path(graph, s, s + 1) for s in some[:16]],
        "16 `neighborhood`": lambda: [fb.neighborhood(graph, s, 3) for s in some[:16]],
        "16 `repair`": lambda: [fb.repair(tree, graph.without_edges([cut])) for cut in cuts],
        "`components`": lambda: fb.components(graph),
        "`distances` of 256 to 1": lambda: fb.distances(graph, some, [0]),
        "`distance_stats` of 256": lambda: fb.distance_stats(graph, some),
        "`betweenness` from 16": lambda: fb.betweenness(graph, some[:16]),
        "`eccentricities`": lambda: fb.eccentricities(graph),
        "`diameter`": lambda: fb.diameter(graph),
        "`distance_stats` of all": lambda: fb.distance_stats(graph),
        "`betweenness` of all": lambda: fb.betweenness(graph),
    }


def _milliseconds(shape: str, sizes: list[int]) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {}
    for size in sizes:
        for name, ask in _questions(shaped(shape, size)).items():
            before = times.setdefault(name, [])
            growth = before[-1] / before[-2] if len(before) > 1 else 1
            if not before or before[-1] * max(growth, 10) < _PATIENCE:
                if not before:
                    ask()  # compiles
                before.append(1e3 * repeated(ask)[0])
    return times


def _rows(sizes: list[int]) -> Iterator[list[str]]:
    by_shape = [_milliseconds(shape, sizes) for shape in SHAPES]
    for name in by_shape[0]:
        yield [name, *(" / ".join(map(figure, times[name])) for times in by_shape)]


def run(shrink: int) -> None:
    sizes = [max(10**power >> shrink, 20) for power in range(3, 7)]
    show([f"ms at {' / '.join(map(figure, sizes))} vertices", *SHAPES], _rows(sizes))
