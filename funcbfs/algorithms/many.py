"""Independent searches of one graph, as a joblib map."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from funcbfs import parallel
from funcbfs.algorithms.registry import algorithm_named
from funcbfs.errors import InvalidTypeError
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of, topology_of
from funcbfs.graph.inputs.matrices import is_sparse
from funcbfs.graph.labels import Labels
from funcbfs.run.graph_workers import GraphWorkers
from funcbfs.run.result import BFSResult, with_labels

Summarize = Callable[[BFSResult], Any]


def bfs_many(
    graph: GraphLike,
    sources: Iterable[object],
    *,
    algorithm: str = "hybrid",
    n_jobs: int | None = None,
    summarize: Summarize | None = None,
    **options: Any,
) -> Iterator[Any]:
    """Run a separate search from each of many sources, on several workers.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    sources
        An iterable whose items are each a `source`, as `bfs` takes it.
    algorithm
        A key of `ALGORITHMS`.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.
    summarize
        A function of a result, run on the worker. What it returns is yielded in the result's place.
    **options
        Passed on to the algorithm, such as `max_depth`.

    Yields
    ------
    BFSResult
        One for each source, in order, with its own work and span. The workers keep only a few ahead
        of the reader.

    Examples
    --------
    >>> from funcbfs.generators import path
    >>> list(bfs_many(path(5), [0, 2], summarize=lambda result: len(result.level_sizes)))
    [5, 3]
    """
    graph = as_graph(graph, n_jobs)
    if isinstance(sources, tuple | frozenset) and sources in graph:
        sources = [sources]
    if not isinstance(sources, Iterable) or isinstance(sources, str | bytes) or is_sparse(sources):
        raise InvalidTypeError(f"sources must be an iterable of sources, not {sources!r}")
    if summarize is not None and not callable(summarize):
        raise InvalidTypeError(f"summarize must be a function of a result, not {summarize!r}")
    search = functools.partial(algorithm_named(algorithm, options), n_jobs=1, **options)
    task, team = functools.partial(_search, search, summarize), parallel.workers(n_jobs)
    if team.remote:
        return _on_cluster(task, graph, sources, team, summarize is None)
    calls = ((graph, source) for source in sources)
    if team.count > 1 and topology_of(graph).num_arcs > 8 * parallel.GRAIN.get():
        return parallel.lazily_on_threads(task, calls, team.count)
    if team.count > 1:  # the searches may well be short, but `summarize` could take any time
        return parallel.lazily_where_quicker(
            task, calls, team.count, 3 * team.count if summarize else 0
        )
    return (task(graph, source) for source in sources)


def _search(
    search: Callable[..., BFSResult], summarize: Summarize | None, graph: Graph, source: object
) -> Any:
    result = search(graph, source)
    return result if summarize is None else summarize(result)


def _on_cluster(
    task: Callable[[Graph, object], Any],
    graph: Graph,
    sources: Iterable[object],
    team: parallel.Workers,
    whole: bool,
) -> Iterator[Any]:
    labels = labels_of(graph)
    with GraphWorkers(graph, team) as workers:
        # Sources travel as indices, since an iterator, or a label equal only to itself, cannot.
        calls = ((task, labels.roots(source).tolist(), whole) for source in sources)
        for outcome in workers.map(_by_index, calls):
            yield with_labels(outcome, labels) if whole else outcome


def _by_index(
    graph: Graph, task: Callable[[Graph, object], Any], roots: list[int], whole: bool
) -> Any:
    outcome = task(graph, labels_of(graph).of(roots))
    # The caller has the labels, so they need not come back with every result.
    return with_labels(outcome, Labels(range(graph.num_vertices))) if whole else outcome
