"""What every search returns."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from funcbfs.array import PArray, write_once
from funcbfs.checks import Array, frozen, whole_number
from funcbfs.cost import Cost, Costed
from funcbfs.graph import Graph
from funcbfs.graph.labels import Labels
from funcbfs.graph.outputs import tree_columns
from funcbfs.lazy import lazy
from funcbfs.run.frontier import write_depths
from funcbfs.run.trace import IOCounts, Trace, discoveries_of

if TYPE_CHECKING:
    from funcbfs.reports.table import Report


MOST_DRAWN = 120  # vertices


def in_memory(size: int) -> Array:
    return np.empty(size, np.int32)


@dataclass(frozen=True, eq=False, repr=False, init=False)
class BFSResult:
    """A breadth-first tree, with the history and the cost of the run that found it.

    Arrays are by index. Methods take and list vertices by their labels.

    Attributes
    ----------
    algorithm
        The name of the search.
    cost
        Its work and span: `setup_cost`, followed by the cost of every row of `trace`.
    setup_cost
        That of making the parents and writing the sources.
    trace
        `trace[k]` is the step from level k, with its `direction`, counts, `cost` and `phases`.
    io
        The transfers of an external search, or else None.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.bfs(fb.generators.path(3), 0).depths.tolist()
    [0, 1, 2]
    """

    algorithm: str
    cost: Cost
    setup_cost: Cost
    trace: Trace
    _tree: PArray[int]  # the last version, whose history is the order of discovery
    _labels: Labels
    io: IOCounts | None = None
    _allocate: Callable[[int], Array] = in_memory
    _graph: Graph | None = None  # only one that can be drawn, lest a result keep a large one alive
    _parents: Array = field(init=False)

    def __init__(
        self,
        algorithm: str,
        cost: Cost,
        setup_cost: Cost,
        trace: Trace,
        _tree: PArray[int],
        _labels: Labels,
        io: IOCounts | None = None,
        _allocate: Callable[[int], Array] = in_memory,
        _graph: Graph | None = None,
    ) -> None:
        tree, parents = write_once.seal(_tree)
        # In one call: a frozen dataclass's own __init__ takes a tenth of a small search.
        vars(self).update(
            algorithm=algorithm,
            cost=cost,
            setup_cost=setup_cost,
            trace=trace,
            _tree=tree,
            _labels=_labels,
            io=io,
            _allocate=_allocate,
            _graph=_graph,
            _parents=parents,
        )

    @property
    def parents(self) -> Array:
        """Each vertex's parent, or -1 if it was not reached. A source is its own parent."""
        return self._parents.view()

    @property
    def depths(self) -> Array:
        """Each vertex's distance from the nearest source, or -1."""
        return self._depths.view()

    @lazy
    def _depths(self) -> Array:
        depths, order = self._allocate(len(self._tree)), write_once.fill_order(self._tree)
        write_depths(self._parents, order, self._ends, depths)
        return frozen(depths)

    @lazy
    def _ends(self) -> Array:
        """How many vertices lie at each depth or above."""
        discovered = discoveries_of(self.trace)
        sources = len(write_once.fill_order(self._tree)) - discovered.sum()
        return np.cumsum(np.concatenate([[sources], discovered[discovered > 0]]))

    @lazy
    def level_sizes(self) -> tuple[int, ...]:
        """The number of vertices at each depth."""
        return tuple(np.diff(self._ends, prepend=0).tolist())

    def _reached_by(self, depth: int) -> int:
        return int(self._ends[min(depth, len(self._ends) - 1)]) if depth >= 0 else 0

    def level(self, k: int) -> list[Any]:
        """List the vertices at one depth.

        Parameters
        ----------
        k
            The depth.

        Returns
        -------
        list
            Their labels, in index order. It is empty beyond the last level.

        Examples
        --------
        >>> import funcbfs as fb
        >>> fb.bfs(fb.generators.path(3), 1).level(1)
        [0, 2]
        """
        k, order = whole_number(k, "a depth"), write_once.fill_order(self._tree)
        return self._labels.of(np.sort(order[self._reached_by(k - 1) : self._reached_by(k)]))

    def path_to(self, label: Hashable) -> list[Any] | None:
        """Follow the tree from a source to a vertex.

        Parameters
        ----------
        label
            Where the path ends.

        Returns
        -------
        list or None
            The labels along a shortest path, or None if there is none.

        Examples
        --------
        >>> import funcbfs as fb
        >>> fb.bfs(fb.generators.path(3), 2).path_to(0)
        [2, 1, 0]
        """
        path = [self._labels.index(label)]
        while (parent := self._parents.item(path[-1])) != path[-1]:
            if parent < 0:
                return None
            path.append(parent)
        return self._labels.of(path[::-1])

    def parents_after(self, k: int) -> PArray[int]:
        """Look at the parents as they stood after a level.

        Parameters
        ----------
        k
            The last depth that is filled in.

        Returns
        -------
        PArray
            The run's own version of the parents. Nothing is copied.

        Examples
        --------
        >>> import funcbfs as fb
        >>> fb.bfs(fb.generators.path(3), 0).parents_after(1)
        PArray([0, 0, -1])
        """
        return write_once.earlier(self._tree, self._reached_by(whole_number(k, "a depth")))

    def to_columns(self) -> dict[str, Array]:
        """Make a table of the reached vertices by their labels, for pandas, Polars or Arrow.

        Returns
        -------
        dict
            Read-only arrays in index order: `vertex`, its `depth`, its `parent`, and the `source`
            that it hangs from, which is a nearest one. A source is its own parent.

        Examples
        --------
        >>> import funcbfs as fb
        >>> table = fb.bfs(fb.generators.path(5), [0, 4]).to_columns()
        >>> table["parent"].tolist(), table["source"].tolist()
        ([0, 0, 1, 4, 4], [0, 0, 0, 4, 4])
        """
        return tree_columns(self._labels, self.parents, self.depths)

    def costed(self) -> Costed[BFSResult]:
        """Make this result part of a larger costed program.

        Returns
        -------
        Costed[BFSResult]
            The result, with its work and span.

        Examples
        --------
        >>> import funcbfs as fb
        >>> result = fb.bfs(fb.generators.path(3), 0)
        >>> result.costed().cost == result.cost
        True
        """
        return Costed(self, self.cost)

    # Reports sit in the layer above. They are imported on use so that these can be methods.

    def report(self) -> Report:
        """Tabulate the run by level and by phase.

        Returns
        -------
        str
            The tables as text, which a notebook shows as HTML.

        Examples
        --------
        >>> import funcbfs as fb
        >>> fb.bfs(fb.generators.path(3), 0).report().splitlines()[0]
        'hybrid from 0: reached 3 of 3 vertices in 3 levels'
        """
        from funcbfs.reports.run import run_report

        return run_report(self)

    def to_dict(self, *, vertices: bool = True) -> dict[str, Any]:
        """Describe the run as plain JSON data.

        Parameters
        ----------
        vertices
            False leaves out the labels, parents and depths.

        Returns
        -------
        dict
            The sources, the sizes of the levels, the costs and the trace.

        Examples
        --------
        >>> import funcbfs as fb
        >>> fb.bfs(fb.generators.path(3), 0).to_dict()["level_sizes"]
        [1, 1, 1]
        """
        from funcbfs.reports.run import run_data

        return run_data(self, vertices)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()

    def __repr__(self) -> str:
        io = f", {self.io.steps:,} I/O steps" if self.io else ""
        return (
            f"<BFSResult {self.algorithm}: reached {self._ends[-1]:,} of {len(self._tree):,}, "
            f"depth {len(self._ends) - 1:,}, work {self.cost.work:,}, span {self.cost.span:,}{io}>"
        )

    def __eq__(self, other: object) -> bool:
        """Equal results have the same tree, and got it by the same run."""
        if not isinstance(other, BFSResult):
            return NotImplemented
        names = ("algorithm", "cost", "io", "_tree", "_labels", "trace")
        return all(getattr(self, name) == getattr(other, name) for name in names)

    def __hash__(self) -> int:
        return hash((self.algorithm, self.cost))

    def __reduce__(self) -> tuple[Any, ...]:
        tree = write_once.contents(self._tree)
        head = (self.algorithm, self.cost, self.setup_cost, self.trace)
        return _unpickle, (head, tree, self._labels, self.io)


def _unpickle(
    head: tuple[str, Cost, Cost, Trace],
    tree: tuple[int, Array, Array],
    labels: Labels,
    io: IOCounts | None,
) -> BFSResult:
    return BFSResult(*head, write_once.with_cells(*tree), labels, io)


def with_labels(result: BFSResult, labels: Labels) -> BFSResult:
    return replace(result, _labels=labels)


def small_graph_of(result: BFSResult) -> Graph | None:
    return result._graph


def vertex_labels(result: BFSResult) -> Labels:
    return result._labels


def sources_of(result: BFSResult) -> Array:
    """The indices at depth 0, ascending."""
    return write_once.fill_order(result._tree)[: result._ends[0]]


def order_of(result: BFSResult) -> tuple[Array, Array]:
    """The indices that were reached, level by level, and where each level ends among them."""
    return write_once.fill_order(result._tree), result._ends


def extent_of(result: BFSResult) -> tuple[int, int]:
    """How many vertices were reached, and in how many levels."""
    return int(result._ends[-1]), len(result._ends)


def level_sizes_of(result: BFSResult) -> Array:
    """`level_sizes`, without a Python integer for each level."""
    return np.diff(result._ends, prepend=0)
