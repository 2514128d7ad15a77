"""NetworkX's eccentricity and its extremes, with its signatures."""

import itertools
from typing import Any

import networkx as nx

import funcbfs as fb
from funcbfs.nx_backend.converted import Converted, HandBack


def _not_connected(G: Any) -> Any:
    kind = "digraph is not strongly" if G.is_directed() else "graph is not"
    return nx.NetworkXError(f"Found infinite path length because the {kind} connected")


def _reaches_all(G: Any, node: Any) -> bool:
    """By NetworkX, since a no costs it less than converting would."""
    search = nx.single_source_shortest_path_length
    return len(search(G, node, backend="networkx")) == len(G)


def _connected(G: Any, usebounds: Any = False) -> Converted:
    """Or NetworkX's error, from the searches with which it would have begun."""
    if not len(G):
        raise HandBack
    if usebounds is True and not G.is_directed():
        if not _reaches_all(G, max(G.degree, key=lambda pair: pair[1])[0]):
            raise nx.NetworkXError("Cannot compute metric because graph is not connected.")
    elif not all(_reaches_all(G, node) for node in itertools.islice(G, 1 + G.is_directed())):
        raise _not_connected(G)
    converted = Converted(G)
    if G.is_directed() and sum(fb.bfs(converted.graph.reverse(), 0).level_sizes) < len(G):
        raise _not_connected(G)
    return converted


def eccentricity(G: Any, v: Any = None, sp: Any = None, weight: Any = None) -> Any:
    if v is None:
        converted = _connected(G)
        return converted.by_node(fb.eccentricities(converted.graph).value)
    if v in G:
        raise HandBack
    converted = Converted(G)  # first, since what is handed back must not have been read from
    nodes = list(G.nbunch_iter(v))
    stats = fb.distance_stats(converted.graph, converted.indices(nodes)).value
    if (stats.reached < len(G)).any():
        raise _not_connected(G)
    return dict(zip(nodes, stats.farthest.tolist(), strict=True))


def diameter(G: Any, e: Any = None, usebounds: Any = False, weight: Any = None) -> Any:
    return int(fb.diameter(_connected(G, usebounds).graph).value)


def radius(G: Any, e: Any = None, usebounds: Any = False, weight: Any = None) -> Any:
    return _extreme(_connected(G, usebounds).graph, largest=False, every_one=False)[0]


def center(G: Any, e: Any = None, usebounds: Any = False, weight: Any = None) -> Any:
    converted = _connected(G, usebounds)
    return converted.named(_extreme(converted.graph, largest=False)[1])


def periphery(G: Any, e: Any = None, usebounds: Any = False, weight: Any = None) -> Any:
    converted = _connected(G, usebounds)
    return converted.named(_extreme(converted.graph, largest=True)[1])


def _extreme(graph: "fb.Graph", largest: bool, every_one: bool = True) -> tuple[int, Any]:
    from funcbfs.questions.eccentricity import extreme_eccentricity

    return extreme_eccentricity(graph, largest, every_one)
