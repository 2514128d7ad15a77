"""How far a slow search has got, told from the levels that a quick one found first."""

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from funcbfs import progress
from funcbfs.checks import Array
from funcbfs.graph import Graph, topology_of
from funcbfs.progress import Listener
from funcbfs.run.result import BFSResult

RESCANNING = ("bottom_up", "einsum")  # which pass over the graph at each level
_SLOW = ("blelloch", "external", *RESCANNING)
_DEPTH, _EDGES = "searching", "reading edges"  # what any search reports, and an external one too
_EDGES_A_LEVEL = 10_000  # as many as take the time of coming back to Python


@contextlib.contextmanager
def forecast(stage: str, name: str, graph: Graph, quick: Callable[[], BFSResult]) -> Iterator[None]:
    """Report the block's search by algorithm `name` as `stage`, with a total where one is known.

    `quick` gives the same search by `hybrid`. It is called only if a slow one is watched.
    """
    if not (tell := progress.listener()):
        yield
        return
    if name not in _SLOW:
        relay = _by_depth(tell, stage)
    elif name == "external" and topology_of(graph).travels_by_path:
        relay = _by_edges(tell, stage)  # hybrid would not keep to its memory
    else:
        relay = _by_effort(tell, stage, _effort_by_depth(name, graph, quick().depths))
    with progress.listening(relay):
        yield


def _by_depth(tell: Listener, stage: str) -> Listener:
    def relay(inner: str, done: int, total: int | None) -> None:
        tell(f"{stage}, at depth" if inner == _DEPTH and total is None else inner, done, total)

    return relay


def _by_edges(tell: Listener, stage: str) -> Listener:
    """Out of all the graph's, so the search may end sooner than this says."""

    def relay(inner: str, done: int, total: int | None) -> None:
        if inner != _DEPTH:
            tell(stage if inner == _EDGES else inner, done, total)

    return relay


def _by_effort(tell: Listener, stage: str, effort: Array) -> Listener:
    depth, whole = 0, int(effort[-1])

    def relay(inner: str, done: int, total: int | None) -> None:
        nonlocal depth
        if inner == _DEPTH:
            depth = done
            tell(stage, int(effort[depth]), whole)
        elif inner == _EDGES:
            tell(stage, done + depth * _EDGES_A_LEVEL, whole)
        else:
            tell(inner, done, total)

    tell(stage, 0, whole)
    return relay


def _effort_by_depth(name: str, graph: Graph, depths: Array) -> Array:
    """The edges that it has read on coming to each depth, and then in all."""
    degrees = np.diff(topology_of(graph).offsets(incoming=name in RESCANNING))
    edges = np.bincount(depths + 1, degrees).astype(np.int64)  # of the unreached, then by level
    if name == "einsum":
        read = np.full(len(edges) - 1, edges.sum())
    elif name == "bottom_up":
        read = edges.sum() - edges[1:].cumsum()
    else:
        read = edges[1:]
    return np.append(0, (read + _EDGES_A_LEVEL).cumsum())
