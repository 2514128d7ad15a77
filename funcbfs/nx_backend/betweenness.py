"""NetworkX's betweenness, with its signatures, its samples and its scaling."""

import functools
import itertools
import math
from typing import Any

import networkx as nx

import funcbfs as fb
from funcbfs.nx_backend.converted import Converted, HandBack, as_keys, batches


def betweenness_centrality(
    G: Any,
    k: Any = None,
    normalized: Any = True,
    weight: Any = None,
    endpoints: Any = False,
    seed: Any = None,
) -> dict[Any, float]:
    converted = Converted(G)
    sources = _sample(converted, None if k == len(G) else k, seed)
    paths = fb.betweenness(converted.graph, sources).value * _ways(G)
    if endpoints:
        paths += _paths_that_end(converted, sources)
    ends = len(G) if endpoints else len(G) - 1  # the nodes at which a counted path may end
    scores = paths * _scale(G, ends, ends if sources is None else len(sources), normalized)
    if sources is not None and not endpoints and ends >= 2:  # a source's own paths do not count
        others = len(sources) - 1
        scores[sources] = paths[sources] * (
            _scale(G, ends, others, normalized) if others else math.nan
        )
    return converted.by_node(scores)


def edge_betweenness_centrality(
    G: Any, k: Any = None, normalized: Any = True, weight: Any = None, seed: Any = None
) -> dict[Any, float]:
    import numpy as np

    if any(isinstance(node, tuple) and len(node) == 2 and G.has_edge(*node) for node in G):
        raise HandBack  # NetworkX keeps nodes and edges in one dict, and mixes these up
    converted = Converted(G)
    sources = _sample(converted, k, seed)
    searches = len(sources) if sources is not None and _scales_sampled_edges() else len(G)
    paths = fb.edge_betweenness(converted.graph, sources).value * _ways(G)
    scores = np.append(paths * _scale(G, len(G), searches, normalized), 0)  # the last for loops
    edges = list(iter(G.edges))
    rows = _rows_of(converted, edges)
    parallel = np.bincount(rows)[rows]  # the edges of a multigraph share their score
    return dict(zip(edges, (scores[rows] / parallel).tolist(), strict=True))


def _sample(converted: Converted, k: Any, seed: Any) -> list[int] | None:
    """NetworkX has already made `seed` a generator, which we leave as its own draw would."""
    return None if k is None else converted.indices(seed.sample(list(converted.nodes), k))


def _ways(G: Any) -> int:
    """NetworkX counts an undirected path from each end, and funcbfs counts it once."""
    return 1 if G.is_directed() else 2


def _scale(G: Any, ends: int, searches: int, normalized: Any) -> float:
    if ends < 2:
        return 1
    return 1 / (searches * (ends - 1)) if normalized else ends / (searches * _ways(G))


@functools.cache
def _scales_sampled_edges() -> bool:
    """Whether a sample's scores are scaled up to stand for all nodes. NetworkX 3.5's are not."""
    scores = nx.edge_betweenness_centrality(nx.Graph([(0, 1)]), 1, seed=0, backend="networkx")
    return bool(scores[0, 1] == 1)


def _paths_that_end(converted: Converted, sources: list[int] | None) -> Any:
    """For each node, the others that it reaches as a source, and the sources that reach it."""
    import numpy as np

    size = len(converted.nodes)
    sources, counts = list(range(size)) if sources is None else sources, np.zeros(size)
    if converted.graph.directed:
        long = []
        for batch, (sizes, vertices, depths) in converted.reach(sources):
            np.add.at(counts, vertices[depths > 0], 1)
            counts[batch] += (sizes - 1).clip(0)
            long += batch[sizes == 0].tolist()
        for batch in batches(long, size):
            reached = fb.distances(converted.graph, batch).value > 0
            counts += reached.sum(axis=0)
            counts[batch] += reached.sum(axis=1)
    else:
        roots = fb.components(converted.graph).value
        counts += np.bincount(roots[sources], minlength=size)[roots]
        counts[sources] += np.bincount(roots)[roots[sources]] - 2  # itself, in both counts
    return counts


def _rows_of(converted: Converted, edges: list[Any]) -> Any:
    """Where each of NetworkX's edges is in `graph.edges()`, or past its end for a loop."""
    import numpy as np

    width = len(edges[0]) if edges else 2  # a multigraph's have keys
    flat = list(itertools.chain.from_iterable(edges))
    tails, heads = (np.array(converted.indices(flat[end::width]), np.int64) for end in (0, 1))
    if not converted.graph.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    ours = as_keys(*converted.graph.edges().T)
    rows = np.searchsorted(ours, as_keys(tails, heads))
    return np.where(tails == heads, len(ours), rows)
