"""`assert_equivalent`: the built-in searches against each other, and a user's against them."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from funcbfs.algorithms.registry import ALGORITHMS
from funcbfs.algorithms.search import name_of
from funcbfs.checks import Array
from funcbfs.errors import InvalidTypeError, ValidationError
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of, topology_of
from funcbfs.run.result import BFSResult
from funcbfs.validation import validate

Search = Callable[[Graph, Any], Any]

_MOST_EDGES_SHOWN = 20_000


def assert_equivalent(graph: GraphLike, source: Any, *others: Search) -> None:
    """Assert that the built-in searches give one valid tree, and that yours give valid ones.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    *others
        Functions of `(graph, source)`. Each returns a `BFSResult`, or each index's parent: -1 if
        unreached, and itself for a source. It may pick any valid parents.

    Raises
    ------
    AssertionError
        It names the search and the first wrong vertex, and ends in code to paste.

    Examples
    --------
    >>> import funcbfs as fb
    >>> assert_equivalent(fb.generators.path(3), 0, lambda graph, source: [0, 0, 1])
    """
    __tracebackhide__ = True
    if not all(map(callable, others)):
        raise InvalidTypeError("assert_equivalent takes functions of (graph, source), not results")
    source = list(source) if isinstance(source, Iterator) else source
    graph = as_graph(graph)
    expected = ALGORITHMS["sequential"](graph, source)
    trials = [(name, search, True) for name, search in ALGORITHMS.items()]
    for name, search, exact in [*trials, *((name_of(other), other, False) for other in others)]:
        try:
            found = search(graph, source)
        except Exception as error:
            raise AssertionError(f"{name} raised {error!r}\n{recipe(graph, source)}") from error
        if fault := _fault(graph, source, expected, found, exact):
            raise AssertionError(f"{name} {fault}\n{recipe(graph, source)}")


def _fault(graph: Graph, source: Any, expected: BFSResult, found: Any, exact: bool) -> str | None:
    try:
        parents = np.asarray(getattr(found, "parents", found))
    except ValueError:  # ragged
        parents = np.empty(0, object)
    if parents.shape != expected.parents.shape or parents.dtype.kind not in "iu":
        return (
            f"must return a BFSResult or {graph.num_vertices} integer parents, not {found!r:.200}"
        )
    depths = np.asarray(getattr(found, "depths", expected.depths))
    wrong = parents != expected.parents if exact else ~_valid(graph, expected, parents)
    wrong |= depths != expected.depths
    try:
        validate(graph, source, parents, depths=depths)
        broken = ""
    except ValidationError as error:
        broken = f"\n{error}"
    if not wrong.any():
        return f"gives no breadth-first tree{broken}" if broken else None
    vertex = int(wrong.argmax())
    where = f"differs first at vertex {labels_of(graph).of([vertex])[0]!r}"
    if depths[vertex] != expected.depths[vertex]:
        return f"{where}: depth {depths[vertex]}, not {expected.depths[vertex]}{broken}"
    choice = "" if exact or expected.depths[vertex] <= 0 else " or another on that level"
    right = f"{expected.parents[vertex]}{choice}"
    return f"{where}: parents[{vertex}] is {parents[vertex]}, not {right}{broken}"


def _arcs(graph: Graph) -> tuple[Array, Array]:
    offsets, heads = topology_of(graph).out_rows
    return np.repeat(np.arange(graph.num_vertices), np.diff(offsets)), heads


def _valid(graph: Graph, expected: BFSResult, parents: Array) -> Array:
    """Which vertices have an in-neighbour on the level before as their parent, if they need one."""
    depths, (tails, heads) = expected.depths, _arcs(graph)
    valid: Array = (depths <= 0) & (parents == expected.parents)
    upward = (depths[tails] >= 0) & (depths[tails] + 1 == depths[heads])
    valid[heads[upward & (parents[heads] == tails)]] = True
    return valid


def recipe(graph: Graph, source: Any) -> str:
    """Python that builds `graph` and `source` again."""
    source = source.tolist() if isinstance(source, np.ndarray | np.generic) else source
    if graph.num_edges > _MOST_EDGES_SHOWN:
        return f"on {graph!r}, too large to show, from {source!r}"
    if isinstance(names := labels_of(graph).names, range) and not names.start:
        arcs = zip(*(side.tolist() for side in _arcs(graph)), strict=True)
        edges = [(tail, head) for tail, head in arcs if graph.directed or tail < head]
        call = f"from_edges({edges}, directed={graph.directed}, num_vertices={graph.num_vertices})"
    else:
        rows = {label: graph.neighbors(label) for label in graph.labels.tolist()}
        call = f"from_adjacency({rows}, directed={graph.directed})"
    return f"import funcbfs as fb\ngraph = fb.Graph.{call}\nsource = {source!r}"
