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
from funcbfs.algorithms.forms import (
    Entrant,
    Outcome,
    Run,
    by_name,
    has_parents,
    lacking_parents,
    run_search,
)
from funcbfs.algorithms.registry import ALGORITHMS, bfs
from funcbfs.checks import whole_number
from funcbfs.cost import Cost
from funcbfs.errors import InvalidTypeError, ValidationError
from funcbfs.graph import Graph, GraphLike, as_graph, topology_of
from funcbfs.reports.forecast import RESCANNING, forecast
from funcbfs.reports.run import copied, reach, source_names
from funcbfs.reports.table import Report, Table, plural, printable
from funcbfs.run.result import BFSResult
from funcbfs.run.trace import columns_of, copies_of
from funcbfs.validation import validate

# Unless asked for, a search that would take minutes on a deep graph is left out.
_MOST_RESCANS = 2 * 10**9  # levels times (n + m), for those that pass over the graph at each level
_MOST_LEVELS = 50_000  # for those that return to Python at each level


SAME, VALID, INVALID = "same", "valid", "invalid"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`results` by name, and the proven `bounds` of the built-in ones. It prints as tables."""

    results: Mapping[str, Any]  # each a `Run`
    bounds: Mapping[str, Cost]
    processors: tuple[int, ...]
    skipped: tuple[str, ...]
    _built_in: BFSResult
    _faults: Mapping[str, str]  # of the invalid ones

    @property
    def agree(self) -> bool:
        """Whether all the trees are valid, and equal."""
        first, *others = (run.parents for run in self.results.values())
        return not self._faults and all(np.array_equal(first, other) for other in others)

    def _verdict(self, name: str) -> str:
        if name in self._faults:
            return INVALID
        return SAME if np.array_equal(self.results[name].parents, self._built_in.parents) else VALID

    def to_records(self) -> list[dict[str, Any]]:
        """A flat dict for each algorithm, for pandas or JSON. What is absent is None."""
        return [
            {
                "algorithm": name,
                "work": run.cost and run.cost.work,
                "span": run.cost and run.cost.span,
                "parallelism": run.cost and run.cost.parallelism,
                "edges_examined": None
                if run.trace is None
                else int(columns_of(run.trace).edges_examined.sum()),
                "work_bound": getattr(self.bounds.get(name), "work", None),
                "span_bound": getattr(self.bounds.get(name), "span", None),
                **{f"time_on_{p}": run.cost and run.cost.time_on(p) for p in self.processors},
                "agrees": name not in self._faults,
                "verdict": self._verdict(name),
            }
            for name, run in self.results.items()
        ]

    def _summary(self) -> str:
        verdict = (
            "All the trees agree." if self.agree else "THE TREES DIFFER, though each is valid."
        )
        if self._faults:
            verdict = f"{plural(len(self._faults), 'TREE IS', 'TREES ARE')} INVALID."
        lines = [f"From {source_names(self._built_in)}: {reach(self._built_in)}. {verdict}"]
        lines += [printable(f"{name}: {fault}") for name, fault in self._faults.items()]
        for name, run in self.results.items():
            copies = run.copies if isinstance(run, Outcome) else copies_of(run.trace)
            lines += [printable(f"{name}: {copied(copies)}")] if copies.updates else []
        if self.skipped:
            lines.append(f"Left out as too slow at this depth: {', '.join(self.skipped)}.")
        return "\n".join(lines)

    def report(self) -> Report:
        records = self.to_records()
        counts = ("algorithm", "work", "span", "parallelism", "edges_examined", "verdict")
        times = [
            [row["algorithm"], *(math.ceil(row[f"time_on_{p}"]) for p in self.processors)]
            for row in records
            if row["work"] is not None
        ]
        bounds = [
            [row["algorithm"], *_against(row, "work"), *_against(row, "span")]
            for row in records
            if row["algorithm"] in self.bounds
        ]
        against = ["algorithm", "work bound", "used", "span bound", "used"]
        processors = ["algorithm", *(f"p={p:,}" for p in self.processors)]
        return Report(
            self._summary(),
            Table(
                "",
                [name.replace("_", " ") for name in counts],
                [["-" if row[k] is None else row[k] for k in counts] for row in records],
            ),
            *(
                [Table("Steps on p processors, by Brent's bound", processors, times)]
                if times
                else []
            ),
            *([Table("Against the proven bounds", against, bounds)] if bounds else []),
        )

    def __post_init__(self) -> None:
        for name in ("results", "bounds"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    def __reduce__(self) -> tuple[Any, ...]:
        head = dict(self.results), dict(self.bounds), self.processors, self.skipped
        return Comparison, (*head, self._built_in, self._faults)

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

    Each tree is validated. Its verdict is "same" as the built-in tree, another "valid" one, or
    "invalid".

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    algorithms
        A list of searches, or a dict that names them. A search is a built-in's name, a step, or a
        function of `(graph, source)` that returns a `BFSResult`, the parents, or a `Costed` of
        either. None means the built-in ones, but for those that would take minutes on a very deep
        graph.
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
        It prints as tables of work, span and verdict. `agree` is true if all the trees are valid
        and equal. It also has `results`, `bounds`, `skipped`, `report()` and `to_records()`.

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
    results: dict[str, Run] = {}
    bounds: dict[str, Cost] = {}
    with progress.shown():
        for place, name in enumerate(names, 1):
            entrant, stage = entrants[name], f"{name} ({place} of {len(names)})"
            with forecast(stage, entrant if isinstance(entrant, str) else "", graph, hybrid):
                run = results[name] = (
                    hybrid()
                    if entrant == "hybrid"
                    else run_search(entrant, graph, source, name=name, **limits)
                )
            if not has_parents(run, graph):
                raise InvalidTypeError(f"{name} {lacking_parents(run, graph)}")
            if isinstance(entrant, str):
                bounds[name] = proven_bound(entrant, shape_of(graph, len(run.trace or ())))
        faults = _faults(graph, source, max_depth, results)
    return Comparison(results, bounds, counts, tuple(skipped), hybrid(), faults)


def _faults(
    graph: Graph, source: object, max_depth: int | None, runs: Mapping[str, Run]
) -> dict[str, str]:
    """The vertex and the rule, for each invalid tree. A valid one is checked only once."""
    faults, passed = {}, list[Run]()
    for name, run in runs.items():
        if not any(
            np.array_equal(run.parents, other.parents) and np.array_equal(run.depths, other.depths)
            for other in passed
        ):
            try:
                validate(graph, source, run, max_depth=max_depth)
                passed.append(run)
            except ValidationError as error:
                faults[name] = str(error)
    return faults


def shape_of(graph: Graph, levels: int) -> Shape:
    in_degrees = np.diff(graph.incoming.offsets)
    sizes = graph.num_vertices, int(in_degrees.sum())
    return Shape(*sizes, graph.directed, int(in_degrees.max()), levels)


def built_in_of(compared: Comparison) -> BFSResult:
    """The tree against which the verdicts were given."""
    return compared._built_in
