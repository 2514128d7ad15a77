"""`Graph`, the value that every search takes."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from funcbfs import parallel
from funcbfs.checks import Array, frozen
from funcbfs.errors import InvalidTypeError
from funcbfs.graph import convert, matrices, networkx
from funcbfs.graph.labels import Labels
from funcbfs.graph.topology import Topology
from funcbfs.seq.nested import Nested, nested_of

_WAYS_OUT = {
    "igraph": "Graph.from_edges(g.get_edgelist(), directed=g.is_directed(), "
    "num_vertices=g.vcount())"
}


class Graph:
    """An immutable graph without self-loops or repeated edges. Build one with a `from_` method.

    Inside, vertices are the indices 0 to n - 1, in the sorted order of their labels. Builders copy
    and check what they are given, on `n_jobs` threads.

    >>> graph = Graph.from_edges([("b", "a"), ("b", "c")])
    >>> graph
    <Graph: undirected, 3 vertices, 2 edges>
    >>> graph.index("b"), graph.neighbors("b")
    (1, ['a', 'c'])
    """

    __slots__ = ("__weakref__", "_adjacency", "_labels", "_topology")

    def __init__(self, topology: Topology, labels: Labels | None = None) -> None:
        if not isinstance(topology, Topology):
            raise InvalidTypeError("build a Graph with Graph.from_edges or another from_ method")
        self._topology = topology
        self._labels = Labels(range(topology.num_vertices)) if labels is None else labels
        self._adjacency: Nested | None = None

    @staticmethod
    def from_edges(
        pairs: Iterable[Any],
        *,
        directed: bool = False,
        num_vertices: int | None = None,
        relabel: bool = False,
        columns: Sequence[Any] | None = None,
        n_jobs: int | None = None,
    ) -> Graph:
        """From pairs, an (m, 2) array, or a pandas, Polars or Arrow table.

        Integers are indices unless `relabel` is set, and other values are labels. `num_vertices`
        defaults to the largest index plus one. `columns` picks the two ends by name or position.
        Without it, a table's header or data must show which they are.
        """
        with parallel.configured(n_jobs):
            return Graph(*convert.from_edges(pairs, directed, num_vertices, relabel, columns))

    @staticmethod
    def from_adjacency(
        rows: Iterable[Iterable[int]] | Mapping[Any, Iterable[Any]],
        *,
        directed: bool | None = None,
        n_jobs: int | None = None,
    ) -> Graph:
        """From a list of each index's neighbours, or a dict from label to labels.

        The graph is undirected if every edge is listed both ways, unless `directed` says.
        """
        with parallel.configured(n_jobs):
            return Graph(*convert.from_adjacency(rows, directed))

    @staticmethod
    def from_scipy(
        matrix: Any, *, directed: bool | None = None, n_jobs: int | None = None
    ) -> Graph:
        """From a square sparse matrix. Every stored entry is an edge, a stored zero included.

        Only the zeros that pad a BSR block or a DIA diagonal are not.
        The graph is undirected if the pattern is symmetric, unless `directed` says.
        """
        with parallel.configured(n_jobs):
            return Graph(*matrices.from_scipy(matrix, directed))

    @staticmethod
    def from_matrix(
        matrix: Any, *, directed: bool | None = None, n_jobs: int | None = None
    ) -> Graph:
        """From a square dense array, or a frame whose rows and columns carry the labels.

        Every cell that is not zero is an edge. The graph is undirected if that pattern is
        symmetric, unless `directed` says.

        >>> Graph.from_matrix([[0, 1], [0, 0]])
        <Graph: directed, 2 vertices, 1 edges>
        """
        with parallel.configured(n_jobs):
            return Graph(*matrices.from_matrix(matrix, directed))

    @staticmethod
    def from_networkx(graph: Any, *, n_jobs: int | None = None) -> Graph:
        """From any NetworkX graph. Its nodes become the labels."""
        with parallel.configured(n_jobs):
            return Graph(*networkx.from_networkx(graph))

    def to_scipy(self) -> Any:
        """A new `csr_array` by index, with 1.0 for each arc, as `scipy.sparse.csgraph` takes."""
        import scipy.sparse

        offsets, targets = self._topology.out_rows
        index = np.int32 if len(targets) < 2**31 else np.int64
        entries = (np.ones(len(targets)), targets.astype(index), offsets.astype(index))
        return scipy.sparse.csr_array(entries, shape=(self.num_vertices, self.num_vertices))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Store the graph for `open_graph`, whole or not at all. See docs/storage.md."""
        # The one import that points up the layers, so that saving can be a method.
        from funcbfs.storage import save_graph

        save_graph(self, path)

    @property
    def num_vertices(self) -> int:
        return self._topology.num_vertices

    @property
    def num_edges(self) -> int:
        """The number of edges, an undirected one counted once."""
        return self._topology.num_arcs // (1 if self.directed else 2)

    @property
    def directed(self) -> bool:
        return self._topology.directed

    @property
    def labels(self) -> Array:
        """What the user calls each vertex, by index. Read-only."""
        return self._labels.array.view()

    @property
    def adjacency(self) -> Nested:
        """Each vertex's out-neighbours by index, as the nested sequence that `seq` takes."""
        offsets, targets = self._topology.out_rows  # a stored graph checks its file here
        if self._adjacency is None:
            self._adjacency = nested_of(targets, offsets)
        return self._adjacency

    @property
    def incoming(self) -> Nested:
        """Each vertex's in-neighbours by index, ascending."""
        return self.reverse().adjacency

    def reverse(self) -> Graph:
        """The graph with its arcs turned round. O(1): it shares this one's rows and labels.

        >>> Graph.from_edges([("a", "b")], directed=True).reverse().neighbors("b")
        ['a']
        """
        return type(self)(self._topology.transpose, self._labels) if self.directed else self

    def index(self, label: Hashable) -> int:
        """The index of the vertex called `label`."""
        return self._labels.index(label)

    def neighbors(self, label: Hashable) -> list[Any]:
        """The labels of a vertex's out-neighbours, in index order."""
        vertex = self.index(label)
        return self._labels.of(self._topology.share(vertex, vertex + 1, incoming=False).targets)

    def edges(self) -> Array:
        """The edges by index, as a sorted and read-only (m, 2) array.

        An undirected edge comes once, with its smaller end first.

        >>> Graph.from_edges([(2, 0), (0, 1)]).edges().tolist()
        [[0, 1], [0, 2]]
        """
        offsets, heads = self._topology.out_rows
        tails = np.arange(self.num_vertices, dtype=np.int32).repeat(np.diff(offsets))
        listed = slice(None) if self.directed else tails < heads
        return frozen(np.stack([tails[listed], heads[listed]], axis=1))

    def _shape(self) -> tuple[bool, int, int]:
        return self.directed, self.num_vertices, self.num_edges

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        return self is other or (
            self._shape() == other._shape()
            and self._labels == other._labels
            and all(map(np.array_equal, self._topology.out_rows, other._topology.out_rows))
        )

    def __hash__(self) -> int:
        return hash(self._shape())

    def __reduce__(self) -> tuple[Any, ...]:
        return Graph, (self._topology, self._labels)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {kind}, {self.num_vertices:,} vertices, {self.num_edges:,} edges>"


def as_graph(graph: object, n_jobs: int | None = None) -> Graph:
    """`graph`, converted if it is a SciPy sparse matrix or a NetworkX graph."""
    if isinstance(graph, Graph):
        return graph
    if matrices.is_sparse(graph):
        return Graph.from_scipy(graph, n_jobs=n_jobs)
    if networkx.is_networkx(graph):
        return Graph.from_networkx(graph, n_jobs=n_jobs)
    kind = type(graph)
    library = kind.__module__.partition(".")[0]
    name = kind.__name__ if library == "builtins" else f"{library}.{kind.__name__}"
    way_out = _WAYS_OUT.get(library, "Graph.from_edges, Graph.from_matrix or read_graph")
    raise InvalidTypeError(
        f"expected a funcbfs Graph, a SciPy sparse matrix or a NetworkX graph, not {name}; "
        f"convert it with {way_out}"
    )


def topology_of(graph: Graph) -> Topology:
    """A graph's edges. With `labels_of`, the package's way in, kept off the public class."""
    return graph._topology


def labels_of(graph: Graph) -> Labels:
    return graph._labels


GraphLike: TypeAlias = Graph | Any
"""A `Graph`, or what `as_graph` converts."""
