"""Hypothesis strategies for graphs.

A graph is a few shapes laid over its vertices, plus loose edges, perhaps cut in two or renumbered.
Each part shrinks away, so a failure ends as a few edges on a few vertices. Larger graphs come from
`shuffled`, and shrink only in size.
"""

import itertools
import random
from collections.abc import Callable, Iterable

from hypothesis import strategies as st

from funcbfs.checks import whole_number
from funcbfs.graph import Graph
from funcbfs.testing.shuffled import SHAPES, shuffled

Edge = tuple[int, int]

_LARGEST_CLIQUE = 40


def _nothing(vertices: range) -> Iterable[Edge]:
    return ()


def _path(vertices: range) -> Iterable[Edge]:
    return itertools.pairwise(vertices)


def _odd_cycle(vertices: range) -> Iterable[Edge]:
    ring = vertices[: len(vertices) - 1 + len(vertices) % 2]
    return [*_path(ring), (ring[-1], ring[0])]


def _star(vertices: range) -> Iterable[Edge]:
    return ((vertices[0], leaf) for leaf in vertices[1:])


def _clique(vertices: range) -> Iterable[Edge]:
    return itertools.permutations(vertices[:_LARGEST_CLIQUE], 2)


def _clique_on_a_tail(vertices: range) -> Iterable[Edge]:
    tail = max(len(vertices) // 2, len(vertices) - _LARGEST_CLIQUE)
    return [*_path(vertices[: tail + 1]), *_clique(vertices[tail:])]


def _beads(vertices: range) -> Iterable[Edge]:
    """Cliques strung on a path. The frontier swells and shrinks, so hybrid turns both ways."""
    period = max(len(vertices) // 2, 1)
    beads = (vertices[low + 2 : low + period - 2] for low in range(0, len(vertices), period))
    return [*_path(vertices), *itertools.chain.from_iterable(map(_clique, beads))]


def _grid(vertices: range) -> Iterable[Edge]:
    width = max(int(len(vertices) ** 0.5), 1)
    across = (edge for k, edge in enumerate(_path(vertices)) if (k + 1) % width)
    return [*across, *zip(vertices, vertices[width:], strict=False)]


def _tangle(vertices: range) -> Iterable[Edge]:
    """Three arbitrary edges a vertex, too many to draw one by one."""
    pick = random.Random(len(vertices) * 1000 + vertices.start).choice
    return [(vertex, pick(vertices)) for vertex in vertices for _ in range(3)]


_SHAPES: tuple[Callable[[range], Iterable[Edge]], ...] = (
    _nothing,
    _path,
    _star,
    _odd_cycle,
    _grid,
    _tangle,
    _clique,
    _clique_on_a_tail,
    _beads,
)


def _sizes(most: int) -> st.SearchStrategy[int]:
    at_word_edges = [
        size for k in range(64, most + 2, 64) for size in (k - 1, k, k + 1) if size <= most
    ]
    return st.one_of(
        st.integers(1, min(most, 12)),
        st.integers(1, most),
        st.sampled_from(at_word_edges or [most]),
    )


@st.composite
def graphs(draw: st.DrawFn, *, max_vertices: int = 200, directed: bool | None = None) -> Graph:
    """Make a Hypothesis strategy for graphs that tend to break a search.

    They include disconnected graphs, odd cycles, stars, long paths, a clique on a tail, sizes
    around multiples of 64, and frontiers that make the hybrid search turn both ways.

    Parameters
    ----------
    max_vertices
        The largest size. The smallest is 1.
    directed
        True or False for graphs of that kind only. None gives both.

    Returns
    -------
    SearchStrategy[Graph]
        A failure shrinks to a few edges.

    Examples
    --------
    >>> from hypothesis import find
    >>> find(graphs(directed=False), lambda graph: graph.num_edges > 0)
    <Graph: undirected, 2 vertices, 1 edges>
    """
    size = draw(_sizes(whole_number(max_vertices, "max_vertices", 1)))
    vertex = st.integers(0, size - 1)
    edges = draw(st.lists(st.tuples(vertex, vertex), max_size=3 * size))
    edges += draw(st.sampled_from(_SHAPES))(range(size))
    for shape in draw(st.lists(st.sampled_from(_SHAPES), max_size=2)):
        low = draw(vertex)
        edges += shape(range(low, draw(st.integers(low + 1, size))))
    if draw(st.integers(0, 3)) == 3:  # cut in two
        cut = draw(vertex)
        edges = [(tail, head) for tail, head in edges if (tail < cut) == (head < cut)]
    names = list(range(size))
    if draw(st.integers(0, 3)):
        random.Random(draw(st.integers(0, 1000))).shuffle(names)
    return Graph.from_edges(
        [(names[tail], names[head]) for tail, head in edges],
        directed=draw(st.booleans()) if directed is None else directed,
        num_vertices=size,
    )


@st.composite
def graphs_with_source(
    draw: st.DrawFn, *, max_vertices: int = 200, directed: bool | None = None
) -> tuple[Graph, int]:
    """Make a Hypothesis strategy for a graph from `graphs`, with one of its vertices.

    Parameters
    ----------
    max_vertices
        The largest size. The smallest is 1.
    directed
        True or False for graphs of that kind only. None gives both.

    Returns
    -------
    SearchStrategy[tuple]
        A graph and a source, which more often than not has an edge.

    Examples
    --------
    >>> from hypothesis import find
    >>> find(graphs_with_source(directed=False), lambda case: True)
    (<Graph: undirected, 1 vertices, 0 edges>, 0)
    """
    graph = draw(graphs(max_vertices=max_vertices, directed=directed))
    source = draw(st.integers(0, graph.num_vertices - 1))
    offsets = graph.adjacency.offsets
    busy = (offsets[1:] > offsets[:-1]).nonzero()[0].tolist()
    if draw(st.integers(0, 7)) and busy and source not in busy:
        source = busy[source % len(busy)]
    return graph, source


@st.composite
def shuffled_graphs_with_source(
    draw: st.DrawFn, *, max_vertices: int = 2000, directed: bool | None = None
) -> tuple[Graph, int]:
    """Make a Hypothesis strategy for graphs that are numbered at random and full of ties.

    Many of their vertices could take one of several parents. They are quick to make at any size.

    Parameters
    ----------
    max_vertices
        The largest size. The smallest is 1.
    directed
        True or False for graphs of that kind only. None gives both.

    Returns
    -------
    SearchStrategy[tuple]
        A graph, and a source that reaches much of it.

    Examples
    --------
    >>> from hypothesis import find
    >>> find(shuffled_graphs_with_source(directed=False), lambda case: True)
    (<Graph: undirected, 1 vertices, 0 edges>, 0)
    """
    most = whole_number(max_vertices, "max_vertices", 1)
    return shuffled(
        draw(st.sampled_from(list(SHAPES))),
        draw(st.integers(1, most) | st.integers(most // 2 + 1, most)),
        draw(st.booleans()) if directed is None else directed,
        draw(st.integers(0, 1000)),
    )
