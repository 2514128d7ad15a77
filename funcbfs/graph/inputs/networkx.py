"""From NetworkX graphs, without importing NetworkX."""

import itertools
from typing import Any

import numpy as np

from funcbfs.array.values import objects
from funcbfs.checks import Array
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.graph.building.build import build_topology
from funcbfs.graph.inputs.matrices import Parts
from funcbfs.graph.labels import number_labels
from funcbfs.graph.topology import Topology


def is_networkx(graph: object) -> bool:
    return all(hasattr(graph, name) for name in ("is_directed", "nodes", "adjacency"))


def from_networkx(graph: Any) -> Parts:
    if not is_networkx(graph):
        raise InvalidTypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    nodes = [node for node, _ in graph.adjacency()]
    plain = set(map(type, nodes)) == {int} and min(nodes) > -(2**62) and max(nodes) < 2**62
    labels, owners = number_labels(np.array(nodes) if plain else objects(nodes))
    if plain and isinstance(labels.names, range):
        return numbered(graph, nodes, owners, labels.names.start), labels
    return numbered(graph, nodes, owners, dict(zip(nodes, owners.tolist(), strict=True))), labels


def numbered(graph: Any, nodes: list[Any], indices: Array, key: dict[Any, int] | int) -> Topology:
    """The edges of a NetworkX graph whose `nodes` get these `indices`.

    `key` maps a node to its index, or is what to subtract from one where that needs no look-up.
    """
    (tails, heads), directed = arcs_of(graph, nodes, indices, key), bool(graph.is_directed())
    if not directed and not getattr(graph, "frozen", False):  # a view can hide one direction
        once = np.flatnonzero(tails < heads)
        tails, heads = tails[once], heads[once]
    return build_topology(len(nodes), tails, heads, directed)


def arcs_of(
    graph: Any, nodes: list[Any], indices: Array, key: dict[Any, int] | int
) -> tuple[Array, Array]:
    """The tail and head of each entry of the graph's rows, numbered in the same way."""
    rows = list(map(dict(graph.adjacency()).__getitem__, nodes))
    if not all(type(row) is dict for row in rows):  # a view filters a row each time it is read
        rows = list(map(list, rows))
    lengths = np.fromiter(map(len, rows), np.int64, len(rows))
    neighbours, arcs = itertools.chain.from_iterable(rows), int(lengths.sum())
    heads: Array
    if isinstance(key, dict):
        heads = np.fromiter(map(key.__getitem__, neighbours), np.int32, arcs)
    else:
        heads = np.fromiter(neighbours, np.int64, arcs) - key
    if arcs and not 0 <= heads.min() <= heads.max() < len(nodes):
        raise InvalidValueError("the NetworkX graph has a neighbour that is not among its nodes")
    return indices.repeat(lengths), heads
