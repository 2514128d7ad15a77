"""How a function's work and span grow with its input."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from funcbfs.algorithms.forms import accepts, run_search
from funcbfs.algorithms.search import name_of
from funcbfs.cost import Cost
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.graph import Graph, as_graph
from funcbfs.graph.inputs.matrices import is_sparse
from funcbfs.graph.inputs.networkx import is_networkx
from funcbfs.plot.canvas import COLOURS, axes, literal


def growth(
    function: Callable[..., Any] | str,
    inputs: Iterable[Any],
    *,
    size: Callable[[Any], float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw work and span against size on log axes, with the slopes that fit them.

    Parameters
    ----------
    function
        A function of one input that returns a `Costed` or a `BFSResult`. Or a search, in any form
        that `compare` takes.
    inputs
        Two or more, of different sizes. For a search each is a `(graph, source)` pair, or a graph
        to search from its first vertex.
    size
        A function that measures an input. None means its length, its value if it is an integer, or
        a graph's vertices and edges.
    ax
        The Matplotlib axes to draw on. None makes a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import funcbfs as fb
    >>> ax = growth(lambda n: fb.seq.full(n, 0), [100, 1000, 10_000])
    >>> ax.get_lines()[0].get_label()
    '<lambda>: work, slope 1.00'
    """
    name = function if isinstance(function, str) else name_of(function)
    points = sorted(
        (float((size or _size_of)(one)), *_cost_of(name, function, one)) for one in inputs
    )
    if len({point[0] for point in points}) < 2 or points[0][0] <= 0:
        raise InvalidValueError("growth needs inputs of two or more sizes, all above 0")
    (sizes, *measures), ax = np.transpose(points), axes(ax)
    colour = COLOURS[len(ax.get_lines()) // 2 % len(COLOURS)]
    for measure, values, look in zip(("work", "span"), measures, ("o-", "s--"), strict=True):
        slope = round(np.polyfit(np.log(sizes), np.log(values.clip(1)), 1)[0], 2) + 0.0
        label = f"{literal(name, 30)}: {measure}, slope {slope:.2f}"
        ax.plot(sizes, values, look, color=colour, markersize=4, linewidth=1.5, label=label)
    ax.set(xlabel="size", ylabel="operations", xscale="log", yscale="log")
    ax.set_title("Growth of work and span; a slope of 1 is linear", loc="left")
    ax.grid(alpha=0.25)
    lines = ax.get_lines()
    ax.legend(lines, [str(line.get_label()) for line in lines], frameon=False)
    return ax


def _is_graph(given: Any) -> bool:
    return isinstance(given, Graph) or is_sparse(given) or is_networkx(given)


def _is_case(given: Any) -> bool:
    return isinstance(given, tuple) and len(given) == 2 and _is_graph(given[0])


def _size_of(given: Any) -> int:
    if _is_case(given) or _is_graph(given):
        graph = as_graph(given[0] if _is_case(given) else given)
        return graph.num_vertices + graph.num_edges
    if isinstance(given, int | np.integer):
        return int(given)
    if not hasattr(given, "__len__"):
        raise InvalidTypeError(f"a {type(given).__name__} has no length; pass size=")
    return len(given)


def _takes_one_graph(function: Any) -> bool:
    return accepts(function, None) and "state" not in inspect.signature(function).parameters


def _cost_of(name: str, function: Any, given: Any) -> tuple[int, int]:
    if _is_graph(given) and not _takes_one_graph(function):
        graph = as_graph(given)
        given = graph, graph.labels.item(0) if graph.num_vertices else []
    if _is_case(given):
        ran = run_search(function, as_graph(given[0]), given[1])
    elif callable(function):
        ran = function(given)
    else:
        raise InvalidTypeError(f"growth takes a function, or a search and graphs, not {function!r}")
    cost = ran if isinstance(ran, Cost) else getattr(ran, "cost", None)
    if not isinstance(cost, Cost):
        raise InvalidTypeError(f"{name} gives no cost; write it with @fb.do, or as a step")
    return cost.work, cost.span
