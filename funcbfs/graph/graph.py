"""`Graph`, the value that every search takes."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from funcbfs import parallel
from funcbfs.checks import Array, frozen
from funcbfs.errors import InvalidTypeError, doubt
from funcbfs.graph import outputs
from funcbfs.graph.building.build import build_topology
from funcbfs.graph.edits import by_label as edits
from funcbfs.graph.edits.version import Version
from funcbfs.graph.inputs import convert, matrices, networkx
from funcbfs.graph.labels import Labels
from funcbfs.graph.topology import Topology
from funcbfs.seq.nested import Nested, nested_of

_HASHED_LABELS = 1024
_WAYS_OUT = {
    "igraph": "Graph.from_edges(g.get_edgelist(), directed=g.is_directed(), "
    "num_vertices=g.vcount())"
}


class Graph:
    """An immutable graph without self-loops or repeated edges.

    Build one with a `from_` method or `read_graph`. Builders copy and check what they are given.
    Your name for a vertex is its label. Inside, vertices are the indices 0 to n - 1, in the sorted
    order of their labels.

    Examples
    --------
    >>> graph = Graph.from_edges([("b", "a"), ("b", "c")])
    >>> graph
    <Graph: undirected, 3 vertices, 2 edges>
    >>> "b" in graph, graph.index("b"), graph.neighbors("b")
    (True, 1, ['a', 'c'])
    """

    __slots__ = ("__weakref__", "_adjacency", "_labels", "_topology", "_version")

    def __init__(self, topology: Topology, labels: Labels | None = None) -> None:
        if not isinstance(topology, Topology):
            raise InvalidTypeError("build a Graph with Graph.from_edges or another from_ method")
        labels = Labels(range(topology.num_vertices)) if labels is None else labels
        self._become(Version.of(topology), labels)

    def _become(self, version: Version, labels: Labels) -> Graph:
        self._version, self._labels = version, labels
        self._topology = version.unedited
        self._adjacency: Nested | None = None
        return self

    @staticmethod
    def from_edges(
        pairs: Iterable[Any],
        *,
        directed: bool = False,
        num_vertices: int | None = None,
        relabel: bool | None = None,
        columns: Sequence[Any] | None = None,
        allow_blank: bool = False,
        n_jobs: int | None = None,
    ) -> Graph:
        """Build a graph from a list or a table of its edges.

        Parameters
        ----------
        pairs
            Pairs, an (m, 2) array, a pandas, Polars or Arrow table, or a NetworkX edge view.
        directed
            Whether an edge leads only from its first end to its second.
        num_vertices
            For ends that are indices. None means the largest plus one.
        relabel
            True takes integers as labels. Otherwise they are indices, and only other values are
            labels. Without this or `num_vertices`, indices warn if they run from 1 or half are
            unused.
        columns
            The two ends, by name or position. None takes those that a table's header names, or else
            its first two.
        allow_blank
            A row with one blank end names a vertex and no edge, as the root of an org chart does.
            None, NaN and empty text are blank.
        n_jobs
            How many workers to use, -1 for every core. None means 1, or what
            `joblib.parallel_config` says.

        Returns
        -------
        Graph
            Loops and repeats are dropped.

        Examples
        --------
        >>> Graph.from_edges([(10, 30), (30, 20)], relabel=True).labels.tolist()
        [10, 20, 30]
        """
        with parallel.configured(n_jobs):
            return Graph(
                *convert.from_edges(pairs, directed, num_vertices, relabel, columns, allow_blank)
            )

    @staticmethod
    def from_adjacency(
        rows: Iterable[Iterable[int]] | Mapping[Any, Iterable[Any]],
        *,
        directed: bool | None = None,
        n_jobs: int | None = None,
    ) -> Graph:
        """Build a graph from each vertex's neighbours.

        Parameters
        ----------
        rows
            A list of each index's neighbours, or a dict from label to labels.
        directed
            None makes the graph undirected if every edge is there both ways.
        n_jobs
            How many workers to use, -1 for every core. None means 1, or what
            `joblib.parallel_config` says.

        Returns
        -------
        Graph
            It has a vertex for each row, even an empty one.

        Examples
        --------
        >>> Graph.from_adjacency({"a": ["b"], "c": []})
        <Graph: directed, 3 vertices, 1 edges>
        """
        with parallel.configured(n_jobs):
            return Graph(*convert.from_adjacency(rows, directed))

    @staticmethod
    def from_scipy(
        matrix: Any, *, directed: bool | None = None, n_jobs: int | None = None
    ) -> Graph:
        """Build a graph from a square sparse matrix.

        Parameters
        ----------
        matrix
            Every stored entry is an edge, a stored zero included. Only the zeros that pad a BSR
            block or a DIA diagonal are not.
        directed
            None makes the graph undirected if every edge is there both ways.
        n_jobs
            How many workers to use, -1 for every core. None means 1, or what
            `joblib.parallel_config` says.

        Returns
        -------
        Graph
            Vertex i is row i.

        Examples
        --------
        >>> import scipy.sparse
        >>> Graph.from_scipy(scipy.sparse.eye_array(3, k=1))
        <Graph: directed, 3 vertices, 2 edges>
        """
        with parallel.configured(n_jobs):
            return Graph(*matrices.from_scipy(matrix, directed))

    @staticmethod
    def from_matrix(
        matrix: Any, *, directed: bool | None = None, n_jobs: int | None = None
    ) -> Graph:
        """Build a graph from a dense adjacency matrix.

        Parameters
        ----------
        matrix
            A square array, or a frame whose rows and columns carry the labels. Every cell that is
            not zero is an edge.
        directed
            None makes the graph undirected if every edge is there both ways.
        n_jobs
            How many workers to use, -1 for every core. None means 1, or what
            `joblib.parallel_config` says.

        Returns
        -------
        Graph
            It has a vertex for each row.

        Examples
        --------
        >>> Graph.from_matrix([[0, 1], [0, 0]])
        <Graph: directed, 2 vertices, 1 edges>
        """
        with parallel.configured(n_jobs):
            return Graph(*matrices.from_matrix(matrix, directed))

    @staticmethod
    def from_networkx(graph: Any, *, n_jobs: int | None = None) -> Graph:
        """Build a graph from any NetworkX graph.

        Parameters
        ----------
        graph
            Its attributes are ignored.
        n_jobs
            How many workers to use, -1 for every core. None means 1, or what
            `joblib.parallel_config` says.

        Returns
        -------
        Graph
            The nodes are its labels, in sorted order.

        Examples
        --------
        >>> import networkx as nx
        >>> Graph.from_networkx(nx.path_graph("cab")).labels.tolist()
        ['a', 'b', 'c']
        """
        with parallel.configured(n_jobs):
            return Graph(*networkx.from_networkx(graph))

    def to_scipy(self) -> Any:
        """Make the adjacency matrix, as `scipy.sparse.csgraph` takes it.

        Returns
        -------
        csr_array
            A new one by index, with 1.0 for each direction of each edge.

        Examples
        --------
        >>> Graph.from_edges([(0, 1)]).to_scipy().toarray().tolist()
        [[0.0, 1.0], [1.0, 0.0]]
        """
        import scipy.sparse

        offsets, targets = topology_of(self).out_rows
        index = np.int32 if len(targets) < 2**31 else np.int64
        entries = (np.ones(len(targets)), targets.astype(index), offsets.astype(index))
        return scipy.sparse.csr_array(entries, shape=(self.num_vertices, self.num_vertices))

    def to_networkx(self) -> Any:
        """Make an equal NetworkX graph, with the vertices that have no edge.

        Returns
        -------
        networkx.Graph or networkx.DiGraph :: A new one, whose nodes are the labels in sorted order.

        Examples
        --------
        >>> list(Graph.from_edges([("b", "a")], directed=True).to_networkx().edges)
        [('b', 'a')]
        """
        return outputs.to_networkx(self._labels, self.edges(), self.directed)

    def to_columns(self) -> dict[str, Array]:
        """Make a table of the edges by their labels, for pandas, Polars or Arrow.

        Returns
        -------
        dict
            The read-only arrays `source` and `target`, in the order of `edges()`.

        Examples
        --------
        >>> Graph.from_edges([("b", "c"), ("b", "a")]).to_columns()["target"].tolist()
        ['b', 'c']
        """
        source, target = map(self._labels.column, self.edges().T)
        return outputs.columns(source=source, target=target)

    def by_label(self, values: Any) -> dict[Any, Any]:
        """Name the items of an array that has one for each vertex.

        Parameters
        ----------
        values
            An array or a list by index, such as `degrees` or the value of `betweenness`.

        Returns
        -------
        dict
            From each label to its value, in index order.

        Examples
        --------
        >>> graph = Graph.from_edges([("b", "c"), ("b", "a")])
        >>> graph.by_label(graph.degrees)
        {'a': 1, 'b': 2, 'c': 1}
        """
        items = self._items(values, "by_label")
        return dict(zip(self.labels.tolist(), items, strict=True))

    def by_edge(self, values: Any) -> dict[tuple[Any, Any], Any]:
        """Name the items of an array that has one for each edge.

        Parameters
        ----------
        values
            An array or a list along `edges()`, such as the value of `edge_betweenness`.

        Returns
        -------
        dict
            From each pair of labels to its value. The keys can go straight into an edit. An
            undirected edge comes once, with the end that sorts first in front.

        Examples
        --------
        >>> Graph.from_edges([("b", "c"), ("b", "a")]).by_edge([0.5, 2.0])
        {('a', 'b'): 0.5, ('b', 'c'): 2.0}
        """
        items, ends = self._items(values, "by_edge"), map(self._labels.of, self.edges().T)
        return dict(zip(zip(*ends, strict=True), items, strict=True))

    def _items(self, values: Any, method: str) -> list[Any]:
        lengths = {"by_label": self.num_vertices, "by_edge": self.num_edges}
        return outputs.items_of(values, method, lengths)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Store the graph for `open_graph`, whole or not at all.

        Parameters
        ----------
        path
            Where to put it. See docs/storage.md.

        Examples
        --------
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Graph.from_edges([(0, 1)]).save(f"{folder}/edge.fbg")
        """
        # The one import that points up the layers, so that saving can be a method.
        from funcbfs.storage import save_graph

        save_graph(self, path)

    @property
    def num_vertices(self) -> int:
        """The number of vertices, those without an edge included."""
        return len(self._labels)

    @property
    def num_edges(self) -> int:
        """The number of edges, an undirected one counted once."""
        return self._version.num_arcs // (1 if self.directed else 2)

    @property
    def directed(self) -> bool:
        """Whether an edge leads one way only."""
        return self._version.directed

    @property
    def labels(self) -> Array:
        """What the user calls each vertex, by index. Read-only."""
        return self._labels.array.view()

    @property
    def degrees(self) -> Array:
        """The number of edges that lead out of each vertex, by index. Read-only."""
        return frozen(self._version.degrees())

    @property
    def adjacency(self) -> Nested:
        """Each vertex's out-neighbours by index, as the nested sequence that `seq` takes."""
        offsets, targets = topology_of(self).out_rows  # a stored graph checks its file here
        if self._topology is None:  # keeping it would keep a copy of the graph for each version
            return nested_of(targets, offsets)
        if self._adjacency is None:
            self._adjacency = nested_of(targets, offsets)
        return self._adjacency

    @property
    def incoming(self) -> Nested:
        """Each vertex's in-neighbours by index, ascending."""
        return self.reverse().adjacency

    def reverse(self) -> Graph:
        """Turn the edges round, in O(1) time.

        Returns
        -------
        Graph
            It shares this one's memory. An undirected graph is its own reverse.

        Examples
        --------
        >>> Graph.from_edges([("a", "b")], directed=True).reverse().neighbors("b")
        ['a']
        """
        if not self.directed:
            return self
        return object.__new__(type(self))._become(self._version.reverse(), self._labels)

    def index(self, label: Hashable) -> int:
        """Find a vertex's place in the arrays.

        Parameters
        ----------
        label
            The vertex.

        Returns
        -------
        int
            Its index.

        Examples
        --------
        >>> Graph.from_edges([("b", "a")]).index("b")
        1
        """
        return self._labels.index(label)

    def __contains__(self, label: object) -> bool:
        return self._labels.find(label) is not None

    def has_edge(self, source: Hashable, target: Hashable) -> bool:
        """Tell whether an edge leads from one vertex to another, in O(log n) time.

        Parameters
        ----------
        source
            The label where it starts.
        target
            The label where it ends.

        Returns
        -------
        bool
            False too if one of them is no vertex.

        Examples
        --------
        >>> graph = Graph.from_edges([("a", "b")], directed=True)
        >>> graph.has_edge("a", "b"), graph.has_edge("b", "a")
        (True, False)
        """
        tail, head = self._labels.find(source), self._labels.find(target)
        return tail is not None and head is not None and self._version.has_arc(tail, head)

    def neighbors(self, label: Hashable) -> list[Any]:
        """List the vertices that a vertex's edges lead to.

        Parameters
        ----------
        label
            The vertex.

        Returns
        -------
        list
            Their labels, in index order.

        Examples
        --------
        >>> Graph.from_edges([("b", "c"), ("b", "a")]).neighbors("b")
        ['a', 'c']
        """
        vertex = self.index(label)
        if self._topology is None:
            return self._labels.of(self._version.arcs_from(np.array([vertex], np.int32))[:, 1])
        return self._labels.of(self._topology.share(vertex, vertex + 1, incoming=False).targets)

    def edges(self) -> Array:
        """List the edges by index. `to_columns` and `by_edge` give them by label, for edits.

        Returns
        -------
        ndarray
            Sorted, read-only and of shape (m, 2). An undirected edge comes once, with its smaller
            end first.

        Examples
        --------
        >>> Graph.from_edges([(2, 0), (0, 1)]).edges().tolist()
        [[0, 1], [0, 2]]
        """
        offsets, heads = topology_of(self).out_rows
        tails = np.arange(self.num_vertices, dtype=np.int32).repeat(np.diff(offsets))
        listed = slice(None) if self.directed else tails < heads
        return frozen(np.stack([tails[listed], heads[listed]], axis=1))

    def with_edges(self, pairs: Iterable[Any], *, columns: Sequence[Any] | None = None) -> Graph:
        """Make a version with some more edges, in O(log n) time for each.

        Parameters
        ----------
        pairs
            Pairs of labels, as `from_edges` takes them. Each end must be a vertex already.
        columns
            The two ends in a table or in longer rows, by name or position.

        Returns
        -------
        Graph
            It shares its memory with this one, which stays as it is.

        Examples
        --------
        >>> old = Graph.from_edges([("a", "b"), ("b", "c")])
        >>> new = old.with_edges([("a", "c")])
        >>> old.neighbors("a"), new.neighbors("a")
        (['b'], ['b', 'c'])
        """
        return self._edited(pairs, columns, wanted=True)

    def without_edges(self, pairs: Iterable[Any], *, columns: Sequence[Any] | None = None) -> Graph:
        """Make a version without some edges, in O(log n) time for each.

        Parameters
        ----------
        pairs
            Pairs of labels, as `from_edges` takes them. A pair that is no edge changes nothing.
        columns
            The two ends in a table or in longer rows, by name or position.

        Returns
        -------
        Graph
            It shares its memory with this one, which stays as it is.

        Examples
        --------
        >>> Graph.from_edges([("a", "b"), ("b", "c")]).without_edges([("b", "a")]).neighbors("b")
        ['c']
        """
        return self._edited(pairs, columns, wanted=False)

    def without_edges_at(self, labels: object) -> Graph:
        """Make a version without any edge of some vertices, in time that follows those edges.

        Parameters
        ----------
        labels
            One vertex, or several.

        Returns
        -------
        Graph
            The vertices stay, so arrays by index still line up.

        Examples
        --------
        >>> Graph.from_edges([(0, 1), (1, 2), (2, 3)]).without_edges_at(1)
        <Graph: undirected, 4 vertices, 1 edges>
        """
        vertices = edits.vertices_of(self._labels, labels)
        return _graph_of(self._version.closed_at(vertices), self._labels)

    def _edited(self, given: Any, columns: Any, wanted: bool) -> Graph:
        pairs = edits.pairs_of(self._labels, given, self.directed, columns)
        if not wanted:
            edits.check_for_indices(self._version, given, pairs)
        return _graph_of(self._version.edited(pairs, wanted), self._labels)

    def subgraph(self, labels: object) -> Graph:
        """Keep some vertices and the edges among them, reading only their edges.

        Parameters
        ----------
        labels
            One vertex, or several.

        Returns
        -------
        Graph
            They have the same labels, and new indices.

        Examples
        --------
        >>> Graph.from_edges([(0, 1), (1, 2), (2, 3)]).subgraph([1, 2]).labels.tolist()
        [1, 2]
        """
        return Graph(*edits.subgraph(self._version, self._labels, labels))

    def with_vertices(self, labels: object) -> Graph:
        """Add vertices, which copies the graph.

        Parameters
        ----------
        labels
            One new label, or several. Those that are there already change nothing.

        Returns
        -------
        Graph
            Its indices follow the sorted order of all the labels.

        Examples
        --------
        >>> Graph.from_edges([("a", "c")]).with_vertices(["b"]).labels.tolist()
        ['a', 'b', 'c']
        """
        parts = edits.with_vertices(self._version, self._labels, labels)
        return Graph(*parts) if parts else self

    def undirected(self) -> Graph:
        """Forget the directions, which copies a directed graph.

        Returns
        -------
        Graph
            It has an edge wherever this one has an edge either way.

        Examples
        --------
        >>> Graph.from_edges([(0, 1)], directed=True).undirected().neighbors(1)
        [0]
        """
        if not self.directed:
            return self
        tails, heads = self.edges().T
        return Graph(build_topology(self.num_vertices, tails, heads, False), self._labels)

    def _shape(self) -> tuple[bool, int, int]:
        return self.directed, self.num_vertices, self.num_edges

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        if self._shape() != other._shape() or not same_labels(self, other):
            return False
        if (edited := self._version.since(other._version)) is not None:
            return not len(edited)
        return all(map(np.array_equal, topology_of(self).out_rows, topology_of(other).out_rows))

    def __hash__(self) -> int:
        """Of the edges and some labels. Only the first of a graph's versions reads every row."""
        some = range(0, self.num_vertices, self.num_vertices // _HASHED_LABELS + 1)
        return hash((self._shape(), self._version.fingerprint(), *self._labels.of(some)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _graph_of, (self._version, self._labels)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {kind}, {self.num_vertices:,} vertices, {self.num_edges:,} edges>"


def _graph_of(version: Version, labels: Labels) -> Graph:
    return object.__new__(Graph)._become(version, labels)


def as_graph(graph: object, n_jobs: int | None = None) -> Graph:
    """`graph`, converted if it is a SciPy sparse matrix or a NetworkX graph.

    `n_jobs` is for a caller that will read all of it, so an edited one is laid flat on those too.
    """
    if isinstance(graph, Graph):
        if graph._topology is None and n_jobs is not None:
            with parallel.configured(n_jobs):
                topology_of(graph)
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


def as_graph_in_order(given: Any, n_jobs: int | None = None, by_edge: bool = False) -> Graph:
    """`as_graph` for a call that returns an array, which may be read in NetworkX's order."""
    graph = as_graph(given, n_jobs)
    if networkx.is_networkx(given):
        what, method = ("edges", "by_edge") if by_edge else ("nodes", "by_label")
        ours = zip(*map(graph._labels.of, graph.edges().T), strict=True) if by_edge else None
        if list(ours or graph.labels.tolist()) != list(given.edges() if by_edge else given):
            doubt(
                f"the array follows the sorted {what}, and not this NetworkX graph's order; make "
                f"graph = Graph.from_networkx(G), and name the answer with graph.{method}(...)"
                + " or graph.by_label(...)"
                * by_edge
            )
    return graph


def topology_of(graph: Graph) -> Topology:
    """A graph's edges. With `labels_of`, the package's way in, kept off the public class."""
    return graph._topology or graph._version.flat()


def version_of(graph: Graph) -> Version:
    """Its edges as they are kept. Unlike `topology_of`, this never copies an edited graph."""
    return graph._version


def same_labels(graph: Graph, other: Graph) -> bool:
    return graph._labels is other._labels or graph._labels == other._labels


def labels_of(graph: Graph) -> Labels:
    return graph._labels


GraphLike: TypeAlias = Graph | Any
"""A `Graph`, or what `as_graph` converts."""
