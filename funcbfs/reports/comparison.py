"""The algorithms side by side on one graph."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from funcbfs import progress
from funcbfs.algorithms.registry import ALGORITHMS, bfs
from funcbfs.algorithms.result import BFSResult
from funcbfs.algorithms.trace import columns_of
from funcbfs.checks import one_of, whole_number
from funcbfs.cost import Cost
from funcbfs.errors import InvalidValueError
from funcbfs.graph import Graph
from funcbfs.reports.bounds import proven_bound
from funcbfs.reports.run import reach, source_names
from funcbfs.reports.table import Report, Table

# Unless asked for, a search that would take minutes on a deep graph is left out.
_MOST_RESCANS = 2 * 10**9  # levels times (n + m), for those that pass over the graph at each level
_MOST_LEVELS = 50_000  # for those that return to Python at each level


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`results` and their proven `bounds`, by algorithm. It prints as tables."""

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
                "work_bound": self.bounds[name].work,
                "span_bound": self.bounds[name].span,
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
            [row["algorithm"], *_against(row, "work"), *_against(row, "span")] for row in records
        ]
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
            Table(
                "Against the proven bounds",
                ["algorithm", "work bound", "used", "span bound", "used"],
                bounds,
            ),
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
    rescans = levels * (graph.num_vertices + graph._topology.num_arcs) > _MOST_RESCANS
    slow = {"bottom_up", "einsum"} if rescans else set()
    slow |= {"blelloch", "external", "einsum"} if levels > _MOST_LEVELS else set()
    return [name for name in ALGORITHMS if name in slow]


def compare(
    graph: Graph,
    source: object,
    *,
    algorithms: Iterable[str] | None = None,
    processors: int | Iterable[int] = (1, 8, 64, 1024),
    max_depth: int | None = None,
    n_jobs: int | None = None,
) -> Comparison:
    """Run `algorithms` from `source`, and set their costs against each other and their bounds.

    By default that is all of them, but for those that would take minutes on a very deep graph.
    """
    processors = processors if isinstance(processors, Iterable) else [processors]
    counts = tuple(whole_number(p, "a number of processors", 1) for p in processors)
    hybrid = bfs(graph, source, max_depth=max_depth, n_jobs=n_jobs)
    skipped = _too_slow(graph, len(hybrid.trace)) if algorithms is None else []
    asked = [algorithms] if isinstance(algorithms, str) else algorithms
    names = [
        one_of(name, "algorithm", ALGORITHMS) for name in (ALGORITHMS if asked is None else asked)
    ]
    if not names:
        raise InvalidValueError("there must be at least one algorithm to compare")
    results, roots = {}, hybrid.level(0)  # `source` may have been an iterator
    for done, name in enumerate(name for name in names if name not in skipped):
        progress.report(f"running {name}", done, len(names))
        results[name] = (
            hybrid
            if name == "hybrid"
            else bfs(graph, roots, name, max_depth=max_depth, n_jobs=n_jobs)
        )
    bounds = {name: proven_bound(name, graph, len(hybrid.trace)) for name in results}
    return Comparison(results, bounds, counts, tuple(skipped))
