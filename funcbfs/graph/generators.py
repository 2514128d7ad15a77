"""The generators behind `funcbfs.generators`."""

import numpy as np

from funcbfs.checks import Array, flag, whole_number
from funcbfs.errors import TooLargeError
from funcbfs.graph.building.build import build_topology
from funcbfs.graph.graph import Graph
from funcbfs.graph.topology import require_room

_A, _B, _C = 0.57, 0.19, 0.19
_MAX_SCALE = 30
_BATCH = 1 << 16  # edges drawn at a time, to stay in cache; the random stream depends on it


def kronecker(scale: int, edge_factor: int = 16, *, seed: int = 0, directed: bool = False) -> Graph:
    """Draw Graph500's Kronecker graph, which is shaped like a social network.

    Parameters
    ----------
    scale
        It has 2**scale vertices, numbered at random.
    edge_factor
        Edges drawn for each vertex. Loops and repeats among them are dropped.
    seed
        The same seed gives the same graph.
    directed
        Whether an edge leads one way only.

    Returns
    -------
    Graph
        A few of its vertices have most of the edges.

    Examples
    --------
    >>> kronecker(10).num_vertices
    1024
    """
    vertices, edges = _size(scale, edge_factor)
    random = np.random.default_rng(whole_number(seed, "seed"))
    names = random.permutation(vertices).astype(np.int32)
    tails, heads = np.zeros((2, edges), np.int32)
    for low in range(0, edges, _BATCH):
        tail, head = tails[low : low + _BATCH], heads[low : low + _BATCH]
        for _ in range(scale):
            quadrant = random.random(len(tail), np.float32)
            lower = quadrant >= _A + _B
            tail <<= 1
            tail |= lower
            head <<= 1
            head |= (quadrant >= _A) ^ lower ^ (quadrant >= _A + _B + _C)
        tail[:], head[:] = names[tail], names[head]
    return _graph(vertices, tails, heads, directed)


def uniform(scale: int, edge_factor: int = 16, *, seed: int = 0, directed: bool = False) -> Graph:
    """Draw a graph whose edges join vertices chosen uniformly at random.

    Parameters
    ----------
    scale
        It has 2**scale vertices.
    edge_factor
        Edges drawn for each vertex. Loops and repeats among them are dropped.
    seed
        The same seed gives the same graph.
    directed
        Whether an edge leads one way only.

    Returns
    -------
    Graph
        If it is undirected, its mean degree is about twice `edge_factor`.

    Examples
    --------
    >>> uniform(10).num_vertices
    1024
    """
    vertices, edges = _size(scale, edge_factor)
    random = np.random.default_rng(whole_number(seed, "seed"))
    tails, heads = random.integers(0, vertices, (2, edges), np.int32)
    return _graph(vertices, tails, heads, directed)


def grid(rows: int, columns: int | None = None) -> Graph:
    """Make a grid, in which a vertex is joined to its four neighbours.

    Parameters
    ----------
    rows
        Its height.
    columns
        Its width. None makes it square.

    Returns
    -------
    Graph
        The vertex in row r and column c is r * columns + c.

    Examples
    --------
    >>> grid(3).neighbors(4)
    [1, 3, 5, 7]
    """
    rows = whole_number(rows, "rows", 1)
    columns = rows if columns is None else whole_number(columns, "columns", 1)
    require_room(rows * columns, 4 * rows * columns)
    cells = np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)
    tails = np.concatenate([cells[:, :-1], cells[:-1]], axis=None)
    heads = np.concatenate([cells[:, 1:], cells[1:]], axis=None)
    return _graph(cells.size, tails, heads, directed=False)


def path(n: int, *, directed: bool = False) -> Graph:
    """Make the path 0, 1, ..., n - 1.

    Parameters
    ----------
    n
        The number of vertices.
    directed
        Whether the edges lead only from 0 onward.

    Returns
    -------
    Graph
        It has n - 1 edges.

    Examples
    --------
    >>> path(3).edges().tolist()
    [[0, 1], [1, 2]]
    """
    n = whole_number(n, "n", 1)
    require_room(n, 2 * n)
    cells = np.arange(n, dtype=np.int32)
    return _graph(n, cells[:-1], cells[1:], directed)


def _size(scale: int, edge_factor: int) -> tuple[int, int]:
    scale = whole_number(scale, "scale")
    if scale > _MAX_SCALE:
        raise TooLargeError(
            f"scale is the base-2 logarithm of the vertex count, at most {_MAX_SCALE}, not {scale}"
        )
    edges = whole_number(edge_factor, "edge_factor") << scale
    require_room(1 << scale, 2 * edges)
    return 1 << scale, edges


def _graph(vertices: int, tails: Array, heads: Array, directed: bool) -> Graph:
    return Graph(build_topology(vertices, tails, heads, flag(directed, "directed")))
