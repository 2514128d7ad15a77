"""Whether a call would be quicker here than in NetworkX, told in far less time than either takes.

Converting costs as much as a few of NetworkX's own searches. So only many long searches repay it,
and one search is taken only on a graph that is already converted.
"""

import itertools
from collections.abc import Collection
from typing import Any

from funcbfs.nx_backend import FUNCTIONS
from funcbfs.nx_backend.converted import kept_for
from funcbfs.nx_backend.functions import depth_for

_OFTEN_SHORT = ("has_path", "descendants_at_distance")
ONE_SEARCH = frozenset(
    [*_OFTEN_SHORT, "ancestors", "descendants"]
    + [name for name in FUNCTIONS if "connected" in name or name.startswith("single")]
)

# Every search reaches every node, or else we raise the error before converting.
_CONNECTED_ONLY = frozenset(
    {"average_shortest_path_length", "eccentricity", "diameter", "radius", "center", "periphery"}
)
_SHORT = 100  # nodes, which NetworkX reaches in the time that we spend on any source
_FEWEST_SOURCES = 16
_SAMPLES, _LONG_SAMPLES = 8, 2
_BACKWARD = frozenset(
    {
        "ancestors",
        "single_target_shortest_path_length",
        "closeness_centrality",
        "harmonic_centrality",
    }
)


def ends_at_once(name: str, graph: Any) -> bool:
    """Whether the graph is so small, or its first node so cut off, that no argument matters."""
    if name not in _CONNECTED_ONLY:
        return False
    rows = _rows(graph, False)
    return len(rows) <= _SHORT or not _reaches(rows, next(iter(rows)), _SHORT // 2, None)


def pays(name: str, graph: Any, given: dict[str, Any]) -> bool:
    """`given` has the call's other arguments by name."""
    if name in _CONNECTED_ONLY and given.get("v") is None:
        return given.get("usebounds") is not True and _whole_graph_pays(name, graph)
    if name in _OFTEN_SHORT:
        return False
    get, reverse = given.get, name in _BACKWARD
    ends = [given[key] for key in ("source", "target", "n", "u") if get(key) is not None]
    if ends:
        reverse = reverse or get("target") is not None
        return len(ends) == 1 and get("cutoff") is None and _one_pays(graph, ends[0], reverse)
    if "connected" in name:
        return _one_pays(graph, next(iter(graph), None), reverse=False)
    if get("v") in graph:
        return _one_pays(graph, get("v"), reverse=False)
    nodes, starts = (
        graph if group is None else group for group in (get("v", get("nbunch")), get("sources"))
    )
    if not (isinstance(nodes, Collection) and isinstance(starts, Collection)):
        return False
    if len(starts) < len(nodes):
        nodes, reverse = starts, False
    return _many_pay(graph, nodes, reverse, depth_for(get("cutoff")))


def _whole_graph_pays(name: str, graph: Any) -> bool:
    """Not where NetworkX has a shortcut: for the centre of a tree, or to an early error."""
    rows = _rows(graph, False)
    if name == "average_shortest_path_length" and graph.is_directed():
        # Its test for strong connection goes depth first, and stops at the first component.
        return _reaches(rows, _depth_first_from(rows, next(iter(rows))), _SHORT // 2, None)
    return name != "center" or graph.is_directed() or _arcs(graph) != 2 * len(rows) - 2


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


def _rows(graph: Any, reverse: bool) -> Any:
    """NetworkX's public views would take longer to read than its searches take."""
    return graph._pred if reverse and graph.is_directed() else graph._adj  # noqa: SLF001


def _arcs(graph: Any) -> int:
    return sum(map(len, _rows(graph, False).values()))


def _one_pays(graph: Any, node: Any, reverse: bool) -> bool:
    indexed = kept_for(graph)
    return indexed is not None and node in graph and indexed.reaches_far(node, reverse)


def _many_pay(graph: Any, sources: Collection[Any], reverse: bool, depth: int | None) -> bool:
    """By whether a few of the searches reach enough to outweigh our costs for each."""
    size = len(graph)
    enough = _SHORT + size // 128
    if len(sources) < _FEWEST_SOURCES or enough > size:
        return False
    rows = _rows(graph, reverse)
    if not kept_for(graph):
        enough = max(enough, 2 * (_arcs(graph) + 4 * size) // len(sources))
    samples = itertools.islice(sources, 0, None, len(sources) // _SAMPLES)
    long = (node for node in samples if node in graph and _reaches(rows, node, enough, depth))
    return enough <= size and len(list(itertools.islice(long, _LONG_SAMPLES))) == _LONG_SAMPLES


def _reaches(rows: Any, source: Any, enough: int, depth: int | None) -> bool:
    depths, queue = {source: 0}, [source]
    for node in queue:
        if depths[node] == depth:
            break
        for other in rows[node]:
            if other not in depths:
                depths[other] = depths[node] + 1
                queue.append(other)
                if len(queue) >= enough:
                    return True
    return False
