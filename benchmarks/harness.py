"""Timing, sources and tables."""

import functools
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

import funcbfs as fb

THREADS = 2
REPEATS = 3
_LONG = 0.5  # seconds, beyond which a run is not repeated

kronecker = functools.lru_cache(maxsize=2)(fb.generators.kronecker)


def timed(function: Callable[..., Any], *args: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    value = function(*args)
    return time.perf_counter() - started, value


def repeated(function: Callable[..., Any], *args: Any) -> tuple[float, Any]:
    """The median of a few runs in a row, as the GAP suite runs its trials."""
    times: list[float] = []
    while len(times) < REPEATS and max(times, default=0) < _LONG:
        value = None  # so that the next run can reuse its memory
        seconds, value = timed(function, *args)
        times.append(seconds)
    return statistics.median(times), value


def interleaved(
    contenders: Mapping[str, Callable[[Any], Any]], inputs: Sequence[Any]
) -> dict[str, Any]:
    """Each contender's time on each input, taking turns so that all meet the same noise."""
    for contender in contenders.values():
        contender(inputs[0])  # compiles
    times = [[repeated(run, item)[0] for run in contenders.values()] for item in inputs]
    return dict(zip(contenders, np.array(times).T, strict=True))


def ratio(slower: Any, faster: Any) -> float:
    """The median over inputs of one time over another."""
    return float(np.median(np.asarray(slower) / np.asarray(faster)))


def sources(graph: fb.Graph, count: int) -> list[int]:
    """Seeded indices of vertices that have an edge, as in Graph500."""
    busy = np.flatnonzero(np.diff(graph.adjacency.offsets))
    return np.random.default_rng(500).choice(busy, count).tolist()


def our_search(
    graph: fb.Graph, algorithm: str = "hybrid", n_jobs: int = THREADS
) -> Callable[[int], Any]:
    labels = graph.labels

    def search(source: int) -> Any:
        result = fb.bfs(graph, labels.item(source), algorithm, n_jobs=n_jobs)
        return result.parents, result.cost

    return search


def scipy_search(graph: fb.Graph) -> Callable[[int], Any]:
    """On float64 entries and 32-bit indices, which SciPy need not convert."""
    return functools.partial(breadth_first_order, graph.to_scipy(), directed=True)


def figure(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def show(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a Markdown table."""
    print()
    for row in [columns, ["---"] * len(columns), *rows]:
        print(f"| {' | '.join(map(figure, row))} |", flush=True)
