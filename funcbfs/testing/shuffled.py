"""Graphs that are numbered at random and full of ties, at any size.

On a tidily numbered graph the first parent to be offered is the smallest, so a search that forgets
the rule still passes. On a small one, most of a tuned search never runs.
"""

import functools
import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.random import Generator

from funcbfs.checks import Array
from funcbfs.graph import Graph

Arcs = tuple[Array, Array]  # tails and heads, which mostly lead away from vertex 0


def _joined(*parts: Arcs) -> Arcs:
    tails, heads = zip(*parts, strict=True)
    return np.concatenate(tails), np.concatenate(heads)


def _grid(size: int, random: Generator) -> Arcs:
    width, cells = math.isqrt(size), np.arange(size)
    right, lower = cells[cells % width > 0], cells[width:]
    return _joined((right - 1, right), (lower - width, lower))


def _layers(size: int, random: Generator) -> Arcs:
    """Each vertex has 1 to 8 arcs from the layer before."""
    width = math.isqrt(4 * size)
    heads = np.arange(1, size).repeat(random.integers(1, 9, size - 1))
    tails = (heads // width - 1) * width + random.integers(0, width, len(heads))
    return tails.clip(0), heads


def _necklace(size: int, random: Generator) -> Arcs:
    """A ring, in which a vertex now and then has a twin."""
    length = size - size // 16
    ring, twins = np.arange(length), np.arange(length, size)
    before = random.integers(0, length, len(twins))
    return _joined((ring, (ring + 1) % length), (before, twins), (twins, (before + 2) % length))


def _hubs(size: int, random: Generator) -> Arcs:
    """Vertex 0 leads to three hubs. All the rest hang from the first, and half from each other."""
    hubs, leaves = np.arange(size)[1:4], np.arange(4, size)
    halves = (leaves[random.random(len(leaves)) < 0.5] for _ in range(2))
    rays = (
        (np.full(len(ends), hub), ends) for hub, ends in zip(hubs, (leaves, *halves), strict=False)
    )
    return _joined((np.zeros_like(hubs), hubs), *rays)


def _small_world(size: int, random: Generator) -> Arcs:
    """Random arcs, more of them at the first vertices. Some vertices have none."""
    tails, heads = (size * random.random((2, 3 * size)) ** 2).astype(np.int64)
    return tails, heads


def _dense(size: int, random: Generator) -> Arcs:
    """Four layers, with up to 150 arcs into each vertex from the layer before."""
    width = size // 4 + 1
    heads = np.arange(1, size).repeat(min(width, 150))
    tails = (heads // width - 1) * width + random.integers(0, width, len(heads))
    return tails.clip(0), heads


def _islands(size: int, random: Generator) -> Arcs:
    """A grid, cut into pieces of many sizes. The piece with vertex 0 has a third of it."""
    tails, heads = _grid(size, random)
    cuts = np.sort(random.integers(size // 3, size, math.isqrt(size)))
    kept = cuts.searchsorted(tails) == cuts.searchsorted(heads)
    return tails[kept], heads[kept]


SHAPES: Mapping[str, Callable[[int, Generator], Arcs]] = {
    shape.__name__[1:]: shape
    for shape in (_grid, _layers, _necklace, _hubs, _small_world, _dense, _islands)
}


def shuffled(shape: str, size: int, directed: bool = False, seed: int = 0) -> tuple[Graph, int]:
    """A graph of `size` vertices, and a source from which its arcs lead far."""
    random = np.random.default_rng(seed)
    names = random.permutation(size)
    edges = names[np.column_stack(SHAPES[shape](size, random))]
    return Graph.from_edges(edges, directed=directed, num_vertices=size), int(names[0])


LARGE = {
    "grid": 70 * 70,  # more vertices than NumPy handles in place of kernels
    "layers": 9_000,  # more than one block of a bottom-up scan
    "necklace": 5_000,  # more levels than one kernel call runs
    "hubs": 70_000,  # rows and levels that outgrow a batch, a byte and two bytes
    "small_world": 270_000,  # more vertices than fit in cache, and levels that threads share
    "dense": 5_000,  # such levels again, of long rows
    "islands": 9_000,
}
"""For each shape, a size that takes it past some of the library's thresholds."""


@functools.cache
def large(shape: str, directed: bool = False) -> tuple[Graph, int]:
    return shuffled(shape, LARGE[shape], directed)
