"""Graph500's five checks of a breadth-first tree, for undirected and directed graphs.

This is plain NumPy on the graph's rows. Its checks share no code with the searches.
"""

from collections.abc import Iterator
from typing import Any, NoReturn

import numpy as np

from funcbfs.algorithms.forms import outcome_of, run_search
from funcbfs.checks import Array, whole_number
from funcbfs.errors import InvalidValueError, ValidationError
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of, topology_of

RULES = {
    1: "the parents form a tree rooted at each source",
    2: "a tree edge goes down exactly one level",
    3: "no edge goes down more than one level",
    4: "the tree spans every vertex that can be reached",
    5: "each vertex is joined to its parent by an edge",
}

_BATCH = 1 << 20  # edges checked at a time


def validate(
    graph: GraphLike,
    source: object,
    parents: Any,
    *,
    depths: Any = None,
    max_depth: int | None = None,
) -> None:
    """Check that some parents are a breadth-first tree, by Graph500's five rules.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    parents
        Each index's parent: -1 if unreached, and itself for a source. Or a `BFSResult`, a `Costed`
        of either, or any search that `compare` takes, which is then run.
    depths
        Each index's depth, to check against the tree.
    max_depth
        The depth at which the search was told to stop.

    Raises
    ------
    ValidationError
        With the `rule` that is broken, and the `vertex` that breaks it.

    Examples
    --------
    >>> triangle = Graph.from_edges([(0, 1), (1, 2), (2, 0)])
    >>> validate(triangle, 0, [0, 0, 1])
    Traceback (most recent call last):
    funcbfs.errors.ValidationError: rule 3 (no edge goes down more than one level) fails at
    vertex 2: it has depth 2, but its neighbour 0 has depth 0
    """
    graph = as_graph(graph)
    roots, used_up = labels_of(graph).roots(source), isinstance(source, Iterator)
    last = graph.num_vertices if max_depth is None else whole_number(max_depth, "max_depth")
    if isinstance(parents, str) or callable(parents):
        parents = run_search(
            parents, graph, labels_of(graph).of(roots) if used_up else source, max_depth
        )
    run = outcome_of("", parents)
    parents, depths = run.parents, run.depths if depths is None else depths
    tree = _Checker(graph, _by_vertex(parents, "parents", graph))
    levels = tree.levels(roots)
    tree.check_edges(levels, min(last, graph.num_vertices))
    if depths is not None:
        claimed = _by_vertex(depths, "depths", graph)
        for vertex in _first(claimed != levels):
            tree.fail(2, vertex, f"its depth is given as {claimed[vertex]}, not {levels[vertex]}")


def _by_vertex(values: Any, name: str, graph: Graph) -> Array:
    try:
        array = np.asarray(values)
    except ValueError:  # ragged
        array = np.empty(0, object)
    if array.shape != (graph.num_vertices,) or array.dtype.kind not in "iu":
        raise InvalidValueError(
            f"{name} must be {graph.num_vertices} integers, one for each vertex, "
            f"not an array of {array.dtype} with shape {array.shape}"
        )
    return array


def _first(wrong: Array) -> list[int]:
    return [int(wrong.argmax())] if wrong.any() else []


class _Checker:
    def __init__(self, graph: Graph, parents: Array) -> None:
        self._graph, self._parents = graph, parents

    def _name(self, vertex: int) -> Any:
        return labels_of(self._graph).of([vertex])[0]

    def fail(self, rule: int, vertex: int, cause: str) -> NoReturn:
        label = self._name(vertex)
        message = f"rule {rule} ({RULES[rule]}) fails at vertex {label!r}: {cause}"
        raise ValidationError(message, rule, label)

    def levels(self, roots: Array) -> Array:
        """Each vertex's depth in the tree, by pointer doubling. Checks rule 1."""
        parents, vertices = self._parents, np.arange(len(self._parents))
        for vertex in _first((parents < -1) | (parents >= len(parents))):
            self.fail(1, vertex, f"its parent {parents[vertex]} is neither an index nor -1")
        is_root = np.zeros(len(parents), bool)
        is_root[roots] = True
        for vertex in _first(is_root != (parents == vertices)):
            cause = "a source must be" if is_root[vertex] else "only a source may be"
            self.fail(1, vertex, f"{cause} its own parent")
        reached = parents >= 0
        above = np.where(reached, parents.astype(np.int64), vertices)
        depths = (above != vertices).astype(np.int64)
        for _ in range(len(parents).bit_length()):
            if not (further := depths[above]).any():
                break
            depths, above = depths + further, above[above]
        for vertex in _first(reached & ~is_root[above]):
            ending = "run into a cycle" if reached[above[vertex]] else "end at an unreached vertex"
            self.fail(1, vertex, f"its ancestors {ending}")
        return np.where(reached, depths, -1).astype(np.int32)

    def _edges(self) -> Iterator[tuple[Array, Array]]:
        offsets, targets = topology_of(self._graph).out_rows
        for low in range(0, len(targets), _BATCH):
            high = min(low + _BATCH, len(targets))
            first, last = offsets.searchsorted([low, high - 1], side="right") - 1
            lengths = np.diff(offsets[first : last + 2].clip(low, high))
            yield np.repeat(np.arange(first, last + 1), lengths), targets[low:high].astype(np.intp)

    def check_edges(self, levels: Array, last: int) -> None:
        """Rules 5, 3 and 4, each at the first vertex that breaks it."""
        joined = levels <= 0
        witness = np.full(len(levels), -1)  # an in-neighbour that shows a vertex to be too deep
        for tails, heads in self._edges():
            joined[heads[self._parents[heads] == tails]] = True
            upper, lower = levels[tails], levels[heads]
            skipped = (upper >= 0) & (upper < last) & ((lower < 0) | (lower > upper + 1))
            witness[heads[skipped]] = tails[skipped]
        for vertex in _first(~joined):
            self.fail(5, vertex, f"no edge leads to it from {self._name(self._parents[vertex])!r}")
        for vertex in _first(witness >= 0):
            tail = witness[vertex]
            fact = f"its neighbour {self._name(tail)!r} has depth {levels[tail]}"
            if levels[vertex] < 0:
                self.fail(4, vertex, f"it is unreached, but {fact}")
            self.fail(3, vertex, f"it has depth {levels[vertex]}, but {fact}")
        for vertex in _first(levels > last):
            self.fail(4, vertex, f"it has depth {levels[vertex]}, beyond max_depth")
