"""What every reader is given, and what it gives back."""

from collections.abc import Iterator
from typing import NamedTuple

from funcbfs.checks import Array

Column = int | str


class Options(NamedTuple):
    format: str | None = None
    directed: bool | None = None
    columns: tuple[Column, Column] | None = None
    header: bool | None = None


class Edges(NamedTuple):
    """A file's edges as a stream of (k, 2) arrays, of int64 ids or of strings.

    The stream makes the checks that need the whole file as it ends. A vertex that is declared
    without an edge comes as a self-loop, unless `vertices` covers it.
    """

    format: str
    chunks: Iterator[Array]
    directed: bool | None = None  # as the file declares
    vertices: range | None = None
    both_ways: bool = False  # an entry stands for its reverse as well
    unless_symmetric: bool = False  # said to be directed by a source that says so of every graph
