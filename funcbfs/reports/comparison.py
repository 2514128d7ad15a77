"""The algorithms side by side on one graph."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from funcbfs import progress
from funcbfs.algorithms.bounds import Shape, proven_bound
from funcbfs.algorithms.registry import ALGORITHMS, bfs
from funcbfs.checks import whole_number
from funcbfs.cost import Cost
from funcbfs.graph import Graph, GraphLike, as_graph, topology_of
from funcbfs.reports.entrants import Entrant, by_name, run_own
from funcbfs.reports.forecast import RESCANNING, forecast
from funcbfs.reports.run import reach, source_names
from funcbfs.reports.table import Report, Table
from funcbfs.run.result import BFSResult
from funcbfs.run.trace import columns_of

# Unless asked for, a search that would take minutes on a deep graph is left out.
_MOST_RESCANS = 2 * 10**9  # levels times (n + m), for those that pass over the graph at each level
_MOST_LEVELS = 50_000  # for those that return to Python at each level


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`results` by name, and the proven `bounds` of the built-in ones. It prints as tables."""

    results: Mapping[str, BFSResult]
    bounds: Mapping[str, Cost]
    processors: tuple[int, ...]
    skipped: tuple[str, ...]

    @property
    def agree(self) -> bool:
        """Whether every algorithm found the same tree."""
        return all(self._agrees(result) for result in self.results.values())

    def _agrees(self, result: BFSResult) -> bool:
        return np.array_equal(result.parents, next(iter(self.results.values())).parents)

    def to_records(self) -> list[dict[str, Any]]:
        """A flat dict for each algorithm, ready for `pandas.DataFrame` or JSON."""
        return [
            {
                "algorithm": name,
                "work": result.cost.work,
                "span": result.cost.span,
                "parallelism": result.cost.parallelism,
                "edges_examined": int(columns_of(result.trace).edges_examined.sum()),
                "work_bound": getattr(self.bounds.get(name), "work", None),
                "span_bound": getattr(self.bounds.get(name), "span", None),
                **{f"time_on_{p}": result.cost.time_on(p) for p in self.processors},
                "agrees": self._agrees(result),
            }
            for name, result in self.results.items()
        ]

    def report(self) -> Report:
        first, records = next(iter(self.results.values())), self.to_records()
        verdict = "All the trees agree." if self.agree else "THE TREES DIFFER."
        summary = f"From {source_names(first)}: {reach(first)}. {verdict}"
        if self.skipped:
            summary += f"\nLeft out as too slow at this depth: {', '.join(self.skipped)}."
        counts = ("algorithm", "work", "span", "parallelism", "edges_examined", "agrees")
        times = [
            [row["algorithm"], *(math.ceil(row[f"time_on_{p}"]) for p in self.processors)]
            for row in records
        ]
        bounds = [
            [row["algorithm"], *_against(row, "work"), *_against(row, "span")]
            for row in records
            if row["algorithm"] in self.bounds
        ]
        against = ["algorithm", "work bound", "used", "span bound", "used"]
        return Report(
            summary,
            Table(
                "",
                [name.replace("_", " ") for name in counts],
                [[row[k] for k in counts] for row in records],
            ),
            Table(
                "Steps on p processors, by Brent's bound",
                ["algorithm", *(f"p={p:,}" for p in self.processors)],
                times,
            ),
            *([Table("Against the proven bounds", against, bounds)] if bounds else []),
        )

    def __post_init__(self) -> None:
        for name in ("results", "bounds"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    def __reduce__(self) -> tuple[Any, ...]:
        return Comparison, (dict(self.results), dict(self.bounds), self.processors, self.skipped)

    def __repr__(self) -> str:
        return str(self.report())

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()


def _against(row: dict[str, Any], measure: str) -> tuple[int, str]:
    return row[f"{measure}_bound"], f"{row[measure] / row[f'{measure}_bound']:.1%}"


def _too_slow(graph: Graph, levels: int) -> list[str]:
    rescans = levels * (graph.num_vertices + topology_of(graph).num_arcs) > _MOST_RESCANS
    slow = set(RESCANNING) if rescans else set()
    slow |= {"blelloch", "external", "einsum"} if levels > _MOST_LEVELS else set()
    return [name for name in ALGORITHMS if name in slow]


def compare(
    graph: GraphLike,
    source: object,
    *,
    algorithms: Iterable[Entrant] | Mapping[str, Entrant] | None = None,
    processors: int | Iterable[int] = (1, 8, 64, 1024),
    max_depth: int | None = None,
    n_jobs: int | None = None,
) -> Comparison:
    """Run several searches on one graph, and set their trees and costs side by side.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    algorithms
        A list of searches, or a dict that names them. Each is a built-in's name, a step, or a
        function of `(graph, source)` that returns a `BFSResult`. None means the built-in ones, but
        for those that would take minutes on a very deep graph.
    processors
        The numbers of processors for which to give Brent's bound on the time.
    max_depth
        Stop once the vertices at this depth are found. None means no limit.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Comparison
        It prints as tables of work and span. It has `agree`, `results`, `bounds`, `skipped`,
        `report()` and `to_records()`.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.compare(fb.generators.grid(4), 0).agree
    True
    """
    graph = as_graph(graph, n_jobs)
    processors = processors if isinstance(processors, Iterable) else [processors]
    counts = tuple(whole_number(p, "a number of processors", 1) for p in processors)
    source = list(source) if isinstance(source, Iterator) else source
    limits: dict[str, Any] = {"max_depth": max_depth, "n_jobs": n_jobs}
    entrants = by_name(ALGORITHMS.keys() if algorithms is None else algorithms)
    hybrid = functools.cache(lambda: bfs(graph, source, **limits))
    skipped = _too_slow(graph, len(hybrid().trace)) if algorithms is None else []
    names = [name for name in entrants if name not in skipped]
    results: dict[str, BFSResult] = {}
    bounds: dict[str, Cost] = {}
    with progress.shown():
        for place, name in enumerate(names, 1):
            entrant, stage = entrants[name], f"{name} ({place} of {len(names)})"
            with forecast(stage, entrant if isinstance(entrant, str) else "", graph, hybrid):
                if not isinstance(entrant, str):
                    results[name] = run_own(name, entrant, graph, source, max_depth, n_jobs)
                    continue
                results[name] = (
                    hybrid() if entrant == "hybrid" else bfs(graph, source, entrant, **limits)
                )
            bounds[name] = proven_bound(entrant, shape_of(graph, len(results[name].trace)))
    return Comparison(results, bounds, counts, tuple(skipped))


def shape_of(graph: Graph, levels: int) -> Shape:
    in_degrees = np.diff(graph.incoming.offsets)
    sizes = graph.num_vertices, int(in_degrees.sum())
    return Shape(*sizes, graph.directed, int(in_degrees.max()), levels)
