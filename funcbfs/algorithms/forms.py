"""Every form of a search, run in one way for `compare`, the testing kit, `validate` and the plots.

A search is a built-in's name, a step, or a function of `(graph, source)`. That function returns a
`BFSResult`, the parents, or a `Costed` of either.
"""

import contextlib
import inspect
import itertools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.algorithms.registry import ALGORITHMS, bfs
from funcbfs.algorithms.search import name_of, search
from funcbfs.checks import frozen, one_of
from funcbfs.cost import Cost, Costed
from funcbfs.cost.audit import Audit
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.graph import Graph
from funcbfs.run.result import BFSResult
from funcbfs.run.trace import NO_COPIES, Copies, Trace

Entrant = str | Callable[..., Any]


def by_name(algorithms: Any) -> dict[str, Entrant]:
    if isinstance(algorithms, str) or not isinstance(algorithms, Iterable):
        algorithms = [algorithms]
    keyed = isinstance(algorithms, Mapping)
    named: dict[str, Entrant] = {}
    for key in algorithms:
        entrant = algorithms[key] if keyed else key
        if not callable(entrant):
            one_of(entrant, "algorithm", ALGORITHMS)
        entrant = next((name for name in ALGORITHMS if ALGORITHMS[name] is entrant), entrant)
        name = str(key) if keyed else entrant if isinstance(entrant, str) else name_of(entrant)
        numbered = (f"{name} {k}" if k > 1 else name for k in itertools.count(1))
        named[next(free for free in numbered if named.get(free, entrant) == entrant)] = entrant
    if not named:
        raise InvalidValueError("there must be at least one algorithm to compare")
    return named


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a user's function returned. What it does not tell is None."""

    algorithm: str
    parents: Any  # as given, and so perhaps not even an array
    depths: Any = None
    cost: Cost | None = None
    trace: Trace | None = None
    copies: Copies = NO_COPIES


Run = BFSResult | Outcome


def outcome_of(name: str, given: Any, copies: Copies = NO_COPIES) -> Run:
    """A `BFSResult` stays one, unless it came with a cost that is not its own."""
    cost = None
    if isinstance(given, Costed):
        cost, given = given.cost, given.value
    if isinstance(given, Outcome) or (isinstance(given, BFSResult) and cost in (None, given.cost)):
        return given
    parents, depths = getattr(given, "parents", given), getattr(given, "depths", None)
    with contextlib.suppress(ValueError):  # ragged
        if np.ndim(parents) == 1:
            parents = frozen(np.array(parents))
    return Outcome(name, parents, depths, cost, getattr(given, "trace", None), copies)


def run_search(
    entrant: Entrant,
    graph: Graph,
    source: object,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    name: str | None = None,
) -> Run:
    if not callable(entrant):
        return bfs(graph, source, entrant, max_depth=max_depth, n_jobs=n_jobs)
    name = name or name_of(entrant)
    if is_step(entrant):
        return search(graph, source, entrant, name=name, max_depth=max_depth, n_jobs=n_jobs)
    limit = {} if max_depth is None else {"max_depth": max_depth}
    if not accepts(entrant, graph, source, **limit):
        wanted = ", ".join(["graph", "source", *limit])
        raise InvalidTypeError(f"{name} must take ({wanted}), or be a step that takes a state")
    with parallel.configured(n_jobs), Audit() as audit:
        given = entrant(graph, source, **limit)
        run = outcome_of(name, given, Copies(audit.copies, audit.copied))
        if not isinstance(given, Costed):  # it claims no cost of its own, and so has lost none
            audit.owed.clear()
    return run


def has_parents(run: Run, graph: Graph) -> bool:
    parents = run.parents
    return (
        isinstance(parents, np.ndarray)
        and parents.shape == (graph.num_vertices,)
        and parents.dtype.kind in "iu"
    )


def lacking_parents(run: Run, graph: Graph) -> str:
    advice = "; a function that yields needs @fb.do" if inspect.isgenerator(run.parents) else ""
    return (
        f"must return a BFSResult, {graph.num_vertices} integer parents or a Costed of either, not "
        f"{run.parents!r:.200}{advice}"
    )


def is_step(function: Callable[..., Any]) -> bool:
    """Whether one argument is enough for it, and that is all it takes or is called `state`."""
    return accepts(function, None) and (
        not accepts(function, None, None) or "state" in inspect.signature(function).parameters
    )


def accepts(function: Callable[..., Any], /, *args: Any, **options: Any) -> bool:
    try:
        inspect.signature(function).bind(*args, **options)
    except (TypeError, ValueError):
        return False
    return True
