"""A NetworkX graph as funcbfs searches it, converted anew for each call.

No conversion is kept, since nothing says when one is out of date. NetworkX empties a graph's cache
only after an edit that ends without an error, and never empties that of a view.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import networkx as nx

import funcbfs as fb

_CELLS_AT_A_TIME = 1 << 24  # of a matrix of distances
_MOST_ROWS = 1024
_CELLS_AN_EDGE = 64  # of a row, that we fill in about the time that NetworkX takes to read an edge
_CLASSES = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)
_READERS = ("adj", "adjacency", "neighbors", "__getitem__", "__iter__")


class HandBack(Exception):
    """NetworkX's own code is to answer this call: only it knows the answer, or it is quicker."""


class Converted:
    """Vertex i is the graph's i-th node, so any node will do, and answers keep their order."""

    def __init__(self, G: Any) -> None:
        self.nodes = list(G)
        self.index = {node: index for index, node in enumerate(self.nodes)}
        self.graph = fb.Graph(_topology(G, self.nodes, self.index))

    def turned(self, reverse: bool) -> "fb.Graph":
        return self.graph.reverse() if reverse else self.graph

    def named(self, indices: Any) -> list[Any]:
        return list(map(self.nodes.__getitem__, indices.tolist()))

    def indices(self, nodes: Iterable[Any]) -> list[int]:
        return list(map(self.index.__getitem__, nodes))

    def reach(
        self, sources: list[int], depth: int | None = None, reverse: bool = False
    ) -> Iterator[tuple[Any, Any]]:
        """Batches of sources, as arrays, each with the `Balls` of those that reach little.

        A row of a matrix would take those longer than NetworkX's own search does.
        """
        import numpy as np

        from funcbfs.questions.distances.fast.balls import short_balls

        graph, size = self.turned(reverse), len(self.nodes)
        depth = size if depth is None else min(depth, size)
        for batch in map(np.array, batches(sources, size // _CELLS_AN_EDGE)):
            yield batch, short_balls(graph, batch, depth, size // _CELLS_AN_EDGE)

    def by_node(self, values: Any) -> dict[Any, Any]:
        return dict(zip(self.nodes, values.tolist(), strict=True))


def _topology(G: Any, nodes: list[Any], index: dict[Any, int]) -> Any:
    """Only of a graph that looks the same whichever way NetworkX's functions read it."""
    import numpy as np

    from funcbfs.graph.building import build
    from funcbfs.graph.inputs import networkx

    base = next(kind for kind in type(G).__mro__ if kind in _CLASSES)
    if any(getattr(type(G), name) is not getattr(base, name) for name in _READERS):
        raise HandBack
    own_index = set(map(type, nodes)) == {int} and nodes == list(range(len(nodes)))
    key: dict[Any, int] | int = 0 if own_index else index  # look-ups are half of a conversion
    numbering = G, nodes, np.arange(len(nodes), dtype=np.int32), key
    if not _passes_an_undirected_view(G):
        return networkx.numbered(*numbering)
    tails, heads = networkx.arcs_of(*numbering)
    if not np.array_equal(np.sort(as_keys(tails, heads)), np.sort(as_keys(heads, tails))):
        raise HandBack  # a filter may have hidden an edge from just one of its ends
    return build.build_topology(len(nodes), tails, heads, G.is_directed())


def as_keys(tails: Any, heads: Any) -> Any:
    """One integer for each arc, which sorts as the pair does."""
    return tails.astype("int64") << 32 | heads


def _passes_an_undirected_view(G: Any) -> bool:
    while isinstance(under := getattr(G, "_graph", None), nx.Graph):
        if not G.is_directed():
            return True
        G = under
    return False


def batches(sources: list[int], columns: int) -> Iterator[list[int]]:
    """They start small, since the reader of a generator may want only its first items."""
    low, size = 0, 1
    while low < len(sources):
        yield sources[low : low + size]
        low, size = low + size, min(32 * size, _MOST_ROWS, _CELLS_AT_A_TIME // (columns + 1) + 1)
