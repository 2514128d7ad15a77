"""Graphs between the small worlds and the flat ones, each of about `size` vertices.

They are numbered as their makers would number them: by position, so that neighbours are near.
"""

import itertools
from collections.abc import Callable

import numpy as np
from scipy.spatial import Delaunay, KDTree

import funcbfs as fb


def _graph(tails: list[np.ndarray], heads: list[np.ndarray], size: int) -> fb.Graph:
    ends = [np.concatenate([part.ravel() for part in side]) for side in (tails, heads)]
    return fb.Graph.from_edges(np.column_stack(ends), num_vertices=size, n_jobs=2)


def _lattice(size: int, dimensions: int, diagonals: bool) -> fb.Graph:
    side = round(size ** (1 / dimensions))
    cells = np.arange(side**dimensions, dtype=np.int32).reshape([side] * dimensions)
    steps = [
        step
        for step in itertools.product((-1, 0, 1), repeat=dimensions)
        if step > (0,) * dimensions and (diagonals or np.count_nonzero(step) == 1)
    ]
    inner = {-1: slice(1, None), 0: slice(None), 1: slice(-1)}
    tails, heads = ([cells[*(inner[way * k] for k in step)] for step in steps] for way in (1, -1))
    return _graph(tails, heads, cells.size)


def hypercube(size: int) -> fb.Graph:
    bits = round(np.log2(size))
    corners = np.arange(1 << bits, dtype=np.int32)
    tails = [corners[corners >> bit & 1 == 0] for bit in range(bits)]
    return _graph(tails, [low | 1 << bit for bit, low in enumerate(tails)], len(corners))


def watts_strogatz(size: int) -> fb.Graph:
    """A ring of degree 8, with 2% of its edges led to a random vertex."""
    random, tails = np.random.default_rng(0), np.arange(size).repeat(4)
    heads = (tails + np.tile([1, 2, 3, 4], size)) % size
    rewired = random.random(len(heads)) < 0.02
    heads[rewired] = random.integers(0, size, rewired.sum())
    return _graph([tails], [heads], size)


def _points(size: int) -> np.ndarray:
    """In the unit square, in strips about as high as neighbours are apart."""
    points = np.random.default_rng(0).random((size, 2))
    return points[np.lexsort([points[:, 0], (points[:, 1] * np.sqrt(size) / 2).astype(int)])]


def geometric(size: int) -> fb.Graph:
    """Points are joined within the distance that gives a mean degree of 12."""
    pairs = KDTree(_points(size)).query_pairs(np.sqrt(12 / np.pi / size), output_type="ndarray")
    return _graph([pairs[:, 0]], [pairs[:, 1]], size)


def delaunay(size: int) -> fb.Graph:
    triangles = Delaunay(_points(size)).simplices
    return _graph([triangles], [np.roll(triangles, 1, axis=1)], size)


def renumbered(graph: fb.Graph) -> fb.Graph:
    numbers = np.random.default_rng(1).permutation(graph.num_vertices).astype(np.int32)
    return fb.Graph.from_edges(numbers[graph.edges()], num_vertices=len(numbers), n_jobs=2)


KINDS: dict[str, Callable[[int], fb.Graph]] = {
    "2D grid": lambda size: _lattice(size, 2, diagonals=False),
    "3D grid": lambda size: _lattice(size, 3, diagonals=False),
    "27-point stencil": lambda size: _lattice(size, 3, diagonals=True),
    "hypercube": hypercube,
    "Watts-Strogatz": watts_strogatz,
    "random geometric": geometric,
    "Delaunay": delaunay,
}
