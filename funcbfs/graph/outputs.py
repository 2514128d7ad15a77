"""From arrays by index to answers by label: dicts, columns and NetworkX graphs."""

from collections.abc import Mapping, Set, Sized
from typing import Any

import numpy as np

from funcbfs.checks import Array, frozen
from funcbfs.cost import Costed
from funcbfs.errors import InvalidTypeError, InvalidValueError, MissingExtraError
from funcbfs.graph.labels import Labels
from funcbfs.graph.labels.values import plain_labels

Columns = dict[str, Array]


def items_of(values: Any, method: str, lengths: dict[str, int]) -> list[Any]:
    """`values` as Python objects, if there are as many as `lengths` says that `method` needs."""
    scalar = not isinstance(values, Sized) or getattr(values, "ndim", 1) == 0
    if scalar or isinstance(values, str | bytes | Mapping | Set) or hasattr(values, "_fields"):
        advice = "; pass its .value" if isinstance(values, Costed) else ""
        advice = "; pass one of its fields" if hasattr(values, "_fields") else advice
        raise InvalidTypeError(f"{method} takes an array, not {type(values).__name__}{advice}")
    if len(values) != lengths[method]:
        fits = [f"{name} fits that many" for name, size in lengths.items() if size == len(values)]
        if getattr(values, "shape", ())[1:] == (lengths[method],):
            fits = ["pass one of its rows, or its .T"]
        raise InvalidValueError(
            f"{method} got {len(values):,} values, but by_label takes one for each of "
            f"{lengths['by_label']:,} vertices and by_edge one for each of {lengths['by_edge']:,} "
            f"edges; {fits[0] if fits else 'neither fits, so are they of another graph?'}"
        )
    if hasattr(values, "to_pylist"):
        values = values.to_pylist()
    is_array = hasattr(values, "dtype") or hasattr(values, "columns")
    return list(plain_labels(np.asarray(values)).tolist() if is_array else values)


def columns(**arrays: Array) -> Columns:
    return {name: frozen(array) for name, array in arrays.items()}


def tree_columns(labels: Labels, parents: Array, depths: Array) -> Columns:
    """A row for each reached vertex, in index order."""
    reached = np.flatnonzero(parents >= 0)
    # Each round doubles how far up the tree a vertex points, until all point at their sources.
    roots = np.array(parents)
    for _ in range(int(depths.max(initial=0)).bit_length()):
        roots[reached] = roots[roots[reached]]
    return columns(
        vertex=labels.column(reached),
        depth=depths[reached],
        parent=labels.column(parents[reached]),
        source=labels.column(roots[reached]),
    )


def to_networkx(labels: Labels, edges: Array, directed: bool) -> Any:
    try:
        import networkx
    except ImportError as error:
        raise MissingExtraError(
            'to_networkx needs NetworkX: pip install "funcbfs[networkx]"'
        ) from error
    if labels.find(None) is not None:
        raise InvalidValueError("None is a vertex of this graph, and NetworkX allows no such node")
    graph = networkx.DiGraph() if directed else networkx.Graph()
    graph.add_nodes_from(labels.array.tolist())
    graph.add_edges_from(zip(*map(labels.of, edges.T), strict=True))
    return graph
