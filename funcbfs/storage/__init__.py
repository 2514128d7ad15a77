"""Graphs on disk, and the block device and external sort that work on them in bounded memory."""

from funcbfs.storage.reader import open_graph
from funcbfs.storage.writer import save_graph

__all__ = ["open_graph", "save_graph"]
