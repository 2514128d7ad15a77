"""The immutable graph: rows of neighbours by index, and the labels that users know."""

from funcbfs.graph.graph import Graph

__all__ = ["Graph"]
