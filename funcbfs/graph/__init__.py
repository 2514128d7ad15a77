"""The immutable graph: rows of neighbours by index, and the labels that users know."""

from funcbfs.graph.graph import Graph, GraphLike, as_graph, labels_of, topology_of, version_of

__all__ = ["Graph", "GraphLike", "as_graph", "labels_of", "topology_of", "version_of"]
