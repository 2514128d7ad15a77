"""Whether a call would be quicker here than in NetworkX, told in far less time than either takes.

Converting costs as much as a few of NetworkX's own searches, so only many long searches repay it.
Each rule takes a call's arguments by name. A function without a rule is never taken.
"""

import itertools
import numbers
from collections.abc import Callable, Collection
from typing import Any

_SHORT = 100  # nodes, which NetworkX reaches in the time that we spend on any source
_FEWEST_SOURCES = 16
_SAMPLES, _LONG_SAMPLES = 8, 2
_FEWEST_TO_BOUND = 2000  # nodes; NetworkX's bounds may end after one search
_MOST_ARCS_TO_BOUND = 64  # for each node; that search may read next to none of them


def _all_pairs(G: Any, **_: Any) -> bool:
    """Of a connected graph. Otherwise we too raise the error before converting."""
    rows = rows_of(G)
    return len(rows) > _SHORT and _reaches(rows, next(iter(rows)), _SHORT // 2)


def _extreme(G: Any, usebounds: Any = False, **_: Any) -> bool:
    if not _all_pairs(G):
        return False
    if usebounds is not True or G.is_directed():
        return True
    return len(G) >= _FEWEST_TO_BOUND and arcs_of(G) <= _MOST_ARCS_TO_BOUND * len(G)


def _center(G: Any, **given: Any) -> bool:
    """NetworkX has a shortcut for a tree."""
    return _extreme(G, **given) and (G.is_directed() or arcs_of(G) != 2 * len(G) - 2)


def _average(G: Any, **_: Any) -> bool:
    """NetworkX's test for strong connection goes depth first, and stops at the first component."""
    if not (pays := _all_pairs(G)) or not G.is_directed():
        return pays
    rows = rows_of(G)
    return _reaches(rows, _depth_first_from(rows, next(iter(rows))), _SHORT // 2)


def _eccentricity(G: Any, v: Any = None, **_: Any) -> bool:
    if v is None:
        return _all_pairs(G)
    return v not in G and isinstance(v, Collection) and _many_pay(G, v)


def _closeness(G: Any, u: Any = None, **_: Any) -> bool:
    return u is None and _many_pay(G, G, reverse=True)


def _harmonic(G: Any, nbunch: Any = None, sources: Any = None, **_: Any) -> bool:
    ends, starts = (G if group is None else group for group in (nbunch, sources))
    if not all(isinstance(group, Collection) and group not in G for group in (ends, starts)):
        return False
    return _many_pay(G, starts) if len(starts) < len(ends) else _many_pay(G, ends, reverse=True)


def _betweenness(G: Any, k: Any = None, **_: Any) -> bool:
    """For each source, NetworkX fills dicts of all nodes, however few it then reaches."""
    size, sources = len(G), len(G) if k is None else k
    if size <= _SHORT or not isinstance(sources, numbers.Integral) or sources < 4:
        return False
    searches = int(sources)
    if searches * size >= max(_SHORT**2, arcs_of(G) + 8 * size):
        return True
    return searches * size >= 10 * _SHORT and _are_long(G, G, size // 2)


RULES: dict[str, Callable[..., bool]] = {
    "average_shortest_path_length": _average,
    "betweenness_centrality": _betweenness,
    "center": _center,
    "closeness_centrality": _closeness,
    "diameter": _extreme,
    "eccentricity": _eccentricity,
    "edge_betweenness_centrality": _betweenness,
    "global_efficiency": lambda G: _many_pay(G, G),
    "harmonic_centrality": _harmonic,
    "periphery": _extreme,
    "radius": _extreme,
}


def rows_of(G: Any, reverse: bool = False) -> Any:
    """NetworkX's public views would take longer to read than its searches take."""
    return G._pred if reverse and G.is_directed() else G._adj  # noqa: SLF001


def arcs_of(G: Any) -> int:
    return sum(map(len, rows_of(G).values()))


def _many_pay(G: Any, sources: Collection[Any], reverse: bool = False) -> bool:
    """By whether a few of the searches reach enough to outweigh our costs for each."""
    size = len(G)
    if len(sources) < _FEWEST_SOURCES or size < _SHORT:
        return False
    enough = max(_SHORT + size // 128, 2 * (arcs_of(G) + 4 * size) // len(sources))
    return enough <= size and _are_long(G, sources, enough, reverse)


def _are_long(G: Any, sources: Collection[Any], enough: int, reverse: bool = False) -> bool:
    samples = itertools.islice(sources, 0, None, len(sources) // _SAMPLES)
    long = (node for node in samples if node in G and _reaches(rows_of(G, reverse), node, enough))
    return len(list(itertools.islice(long, _LONG_SAMPLES))) == _LONG_SAMPLES


def _reaches(rows: Any, source: Any, enough: int) -> bool:
    seen, queue = {source}, [source]
    for node in queue:
        for other in rows[node]:
            if other not in seen:
                seen.add(other)
                queue.append(other)
                if len(queue) >= enough:
                    return True
    return False


def _depth_first_from(rows: Any, node: Any) -> Any:
    """The node at which a walk gets stuck, or has gone far."""
    passed: set[Any] = set()
    while len(passed) < 2 * _SHORT:
        passed.add(node)
        for other in rows[node]:
            if other not in passed:
                node = other
                break
        else:
            break
    return node
