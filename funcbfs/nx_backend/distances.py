"""NetworkX's functions of the distances from many nodes, with its signatures."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

import networkx as nx

import funcbfs as fb
from funcbfs.nx_backend.converted import Converted, HandBack, batches


def all_pairs_shortest_path_length(G: Any, cutoff: Any = None) -> Iterator[Any]:
    try:
        converted = Converted(G)
    except HandBack:  # by now the call has returned, and nobody else can catch it
        yield from nx.all_pairs_shortest_path_length(G, cutoff, backend="networkx")
        return
    nodes, depth = converted.nodes, _depth_for(cutoff)
    for batch, balls in converted.reach(list(range(len(nodes))), depth):
        near = zip(converted.named(balls.vertices), balls.depths.tolist(), strict=True)
        rows = (
            row
            for some in batches(batch[balls.sizes == 0].tolist(), len(nodes))
            for row in fb.distances(converted.graph, some, max_depth=depth).value
        )
        for node, size in zip(converted.named(batch), balls.sizes.tolist(), strict=True):
            yield node, dict(islice(near, size)) if size else _nearest_first(converted, next(rows))


def _depth_for(cutoff: Any) -> int | None:
    """NetworkX goes one level on for as long as `cutoff` is above the depth."""
    if cutoff is None or cutoff == math.inf:
        return None
    return math.ceil(cutoff) if cutoff > 0 else 0


def _nearest_first(converted: Converted, depths: Any) -> dict[Any, int]:
    reached = (depths >= 0).nonzero()[0]
    reached = reached[depths[reached].argsort(kind="stable")]
    return dict(zip(converted.named(reached), depths[reached].tolist(), strict=True))


def shortest_path_length(
    G: Any, source: Any = None, target: Any = None, weight: Any = None, method: Any = "dijkstra"
) -> Any:
    if source is not None or target is not None or method not in ("dijkstra", "bellman-ford"):
        raise HandBack
    return all_pairs_shortest_path_length(G)


def closeness_centrality(
    G: Any, u: Any = None, distance: Any = None, wf_improved: Any = True, *, sp: Any = None
) -> Any:
    if u is not None and not (G.is_directed() and u in G):  # NetworkX would copy a directed one
        raise HandBack
    converted = Converted(G)
    sources = None if u is None else converted.indices([u])
    stats = fb.distance_stats(converted.graph.reverse(), sources).value
    others = stats.reached - 1.0
    values = others / stats.total.clip(1)
    values = values * (others / max(len(G) - 1, 1)) if wf_improved else values
    return converted.by_node(values) if u is None else values.item()


def harmonic_centrality(
    G: Any, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> dict[Any, Any]:
    converted = Converted(G)
    # As sets, since NetworkX's answer is in the order of one.
    nodes, starts = (list(set(G.nbunch_iter(given))) for given in (nbunch, sources))
    ends = converted.indices(nodes)
    if len(starts) == len(G):
        sums = fb.distance_stats(converted.graph.reverse(), ends).value.harmonic
    else:
        sums = _reciprocal_sums(converted, converted.indices(starts), ends)
    return {node: total or 0 for node, total in zip(nodes, sums.tolist(), strict=True)}


def _reciprocal_sums(converted: Converted, starts: list[int], ends: list[int]) -> Any:
    """For each of `ends`, by searches from whichever are fewer."""
    import numpy as np

    reverse, sums = len(ends) < len(starts), np.zeros(len(converted.nodes))
    sources, targets = (ends, starts) if reverse else (starts, ends)
    wanted, long = np.bincount(np.array(targets, int), minlength=len(sums)), []
    for batch, (sizes, vertices, depths) in converted.reach(sources, reverse=reverse):
        shares = wanted[vertices] * (depths > 0) / depths.clip(1)
        np.add.at(sums, batch.repeat(sizes) if reverse else vertices, shares)
        long += batch[sizes == 0].tolist()
    for some in batches(long, len(targets)):
        depths = fb.distances(converted.turned(reverse), some, targets).value
        shares = (depths > 0) / depths.clip(1)
        sums[some if reverse else targets] += shares.sum(axis=1 if reverse else 0)
    return sums[ends]


def global_efficiency(G: Any) -> Any:
    if (size := len(G)) < 2:
        raise HandBack
    return math.fsum(fb.distance_stats(Converted(G).graph).value.harmonic) / (size * (size - 1))


def average_shortest_path_length(G: Any, weight: Any = None, method: Any = None) -> Any:
    if (size := len(G)) < 2 or method not in (None, "unweighted", "dijkstra", "bellman-ford"):
        raise HandBack
    connected = nx.is_strongly_connected if G.is_directed() else nx.is_connected
    if not connected(G, backend="networkx"):  # a no costs NetworkX less than converting would
        raise nx.NetworkXError(f"Graph is not {'strongly ' * G.is_directed()}connected.")
    return sum(fb.distance_stats(Converted(G).graph).value.total.tolist()) / (size * (size - 1))
