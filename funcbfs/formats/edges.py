"""What every reader is given, and what it gives back."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from funcbfs.array.values import objects
from funcbfs.checks import Array
from funcbfs.graph.labels import Labels, number_labels

Column = int | str


class Options(NamedTuple):
    format: str | None = None
    directed: bool | None = None
    columns: tuple[Column, Column] | None = None
    header: bool | None = None
    allow_blank: bool = False


class Names:
    """A chunk of edges whose ends are names: two Arrow arrays of bytes."""

    def __init__(self, tails: Any, heads: Any) -> None:
        self.sides = tails, heads

    def __len__(self) -> int:
        return len(self.sides[0])


Chunk = Array | Names


def turned(chunk: Chunk) -> Chunk:
    return Names(*chunk.sides[::-1]) if isinstance(chunk, Names) else chunk[:, ::-1]


class EdgeStream(NamedTuple):
    """A file's edges as a stream of chunks: (k, 2) arrays of int64 ids, or `Names`.

    The stream makes the checks that need the whole file as it ends. A vertex that is declared
    without an edge comes as a self-loop, unless `vertices` covers it.
    """

    format: str
    chunks: Iterator[Chunk]
    directed: bool | None = None  # as the file declares
    vertices: range | None = None
    both_ways: bool = False  # an entry stands for its reverse as well
    unless_symmetric: bool = False  # said to be directed by a source that says so of every graph
    labels: Labels | None = None  # of `vertices`, from a file that was read whole


def listed_edges(
    format: str, names: list[Any], pairs: Any, directed: bool | None, **more: bool
) -> EdgeStream:
    """From a file that lists its distinct vertices, and edges as positions in that list."""
    labels, indices = number_labels(objects(names))
    chunks = iter([indices[np.array(pairs, np.int64).reshape(-1, 2)].astype(np.int64)])
    return EdgeStream(
        format, chunks, directed, range(len(labels)), directed is False, labels=labels, **more
    )


def mixed_edges(
    format: str, names: list[Any], edges: list[tuple[int, int, str]], default: str | None
) -> EdgeStream:
    """`listed_edges` whose kinds are "directed", "undirected" or "mutual". One arc directs it."""
    kinds, pairs = {kind for _, _, kind in edges}, [(tail, head) for tail, head, _ in edges]
    if "directed" in kinds or (default == "directed" and kinds != {"undirected"}):
        pairs += [(head, tail) for tail, head, kind in edges if kind != "directed"]
        return listed_edges(format, names, pairs, True)
    return listed_edges(format, names, pairs, False if default or kinds - {""} else None)
