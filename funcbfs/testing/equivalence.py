"""The built-in searches against each other, and a user's against them, in value and in cost."""

import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np

from funcbfs.algorithms.forms import Entrant, Run, by_name, has_parents, lacking_parents, run_search
from funcbfs.algorithms.registry import ALGORITHMS
from funcbfs.checks import Array
from funcbfs.errors import InvalidTypeError, InvalidValueError, ValidationError
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of, topology_of
from funcbfs.run.result import BFSResult
from funcbfs.validation import validate

_MOST_EDGES_SHOWN = 20_000


def assert_equivalent(graph: GraphLike, source: Any, *others: Entrant) -> None:
    """Assert that the built-in searches give one valid tree, and that yours give valid ones.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    *others
        Searches, in any form that `compare` takes. Parents are by index: -1 if unreached, and
        itself for a source. Any valid parents will do.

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
    graph, source = as_graph(graph), _reusable(source)
    expected = ALGORITHMS["sequential"](graph, source)
    trials = [(name, search, True) for name, search in ALGORITHMS.items()]
    for name, search, exact in [*trials, *((*named, False) for named in _named(others))]:
        if fault := _fault(graph, source, expected, _run(name, search, graph, source), exact):
            raise AssertionError(f"{name} {fault}\n{recipe(graph, source)}")


def assert_efficient(graph: GraphLike, source: Any, *others: Entrant, factor: float = 4) -> None:
    """Assert that searches cost no more than a few times what Blelloch's does here.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    *others
        Searches, in any form that `compare` takes and that has a cost.
    factor
        How many times Blelloch's work, and his span, each may have.

    Raises
    ------
    AssertionError
        It names the search and the measure, and ends in code to paste.

    Examples
    --------
    >>> import funcbfs as fb
    >>> assert_efficient(fb.generators.grid(5), 0, fb.top_down_step)
    """
    __tracebackhide__ = True
    if isinstance(factor, bool) or not isinstance(factor, numbers.Real) or not factor > 0:
        raise InvalidValueError(f"factor must be a positive number, not {factor!r}")
    if not others:
        raise InvalidTypeError("assert_efficient needs a search to check, after the source")
    graph, source = as_graph(graph), _reusable(source)
    theirs = ALGORITHMS["top_down"](graph, source).cost  # which is Blelloch's, and quicker to get
    for name, search in _named(others):
        if (cost := _run(name, search, graph, source).cost) is None:
            raise InvalidTypeError(f"{name} gives no cost; write it with @fb.do, or as a step")
        for measure, own, limit in (
            ("work", cost.work, theirs.work),
            ("span", cost.span, theirs.span),
        ):
            if own > factor * limit:
                raise AssertionError(
                    f"{name} has {measure} {own:,}, which is over {factor} times the {limit:,} of "
                    f"Blelloch's search\n{recipe(graph, source)}"
                )


def _reusable(source: Any) -> Any:
    return list(source) if isinstance(source, Iterator) else source


def _named(others: tuple[Entrant, ...]) -> list[tuple[str, Entrant]]:
    if not all(callable(other) or isinstance(other, str) for other in others):
        raise InvalidTypeError(
            "the kit takes searches, such as functions of (graph, source), not results"
        )
    return list(by_name(others).items()) if others else []


def _run(name: str, search: Entrant, graph: Graph, source: Any) -> Run:
    __tracebackhide__ = True
    try:
        return run_search(search, graph, source, name=name)
    except Exception as error:
        raise AssertionError(f"{name} raised {error!r}\n{recipe(graph, source)}") from error


def _fault(graph: Graph, source: Any, expected: BFSResult, found: Run, exact: bool) -> str | None:
    if not has_parents(found, graph):
        return lacking_parents(found, graph)
    parents, depths = (
        found.parents,
        np.asarray(expected.depths if found.depths is None else found.depths),
    )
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
