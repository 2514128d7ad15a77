"""From NetworkX graphs, without importing NetworkX."""

import itertools
from typing import Any

import numpy as np

from funcbfs.array.values import objects
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.graph.build import build_topology
from funcbfs.graph.labels import number_labels
from funcbfs.graph.matrices import Parts


def is_networkx(graph: object) -> bool:
    return all(hasattr(graph, name) for name in ("is_directed", "nodes", "adjacency"))


def from_networkx(graph: Any) -> Parts:
    if not is_networkx(graph):
        raise InvalidTypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    nodes, rows = [], []
    for node, row in graph.adjacency():
        nodes.append(node)
        rows.append(row)
    plain = set(map(type, nodes)) == {int} and min(nodes) > -(2**62) and max(nodes) < 2**62
    labels, owners = number_labels(np.array(nodes) if plain else objects(nodes))
    lengths = np.fromiter(map(len, rows), np.int64, len(rows))
    neighbours, arcs = itertools.chain.from_iterable(rows), int(lengths.sum())
    if plain and isinstance(labels.names, range):  # no look-up is needed
        heads = np.fromiter(neighbours, np.int64, arcs) - labels.names.start
    else:
        indices = dict(zip(nodes, owners.tolist(), strict=True))
        heads = np.fromiter(map(indices.__getitem__, neighbours), np.int32, arcs)
    if arcs and not 0 <= heads.min() <= heads.max() < len(nodes):
        raise InvalidValueError("the NetworkX graph has a neighbour that is not among its nodes")
    tails, directed = owners.repeat(lengths), bool(graph.is_directed())
    if not directed and not getattr(graph, "frozen", False):  # a view can hide one direction
        once = np.flatnonzero(tails < heads)
        tails, heads = tails[once], heads[once]
    return build_topology(len(labels), tails, heads, directed), labels
