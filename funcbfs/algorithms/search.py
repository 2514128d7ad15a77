"""Any step, folded into a search."""

import functools

from funcbfs import parallel
from funcbfs.errors import InvalidTypeError
from funcbfs.graph import GraphLike
from funcbfs.run.fold import Step, depth_limit, fold, result_of
from funcbfs.run.result import BFSResult
from funcbfs.run.state import setup
from funcbfs.run.user_steps import checked_step


def search(
    graph: GraphLike,
    source: object,
    step: Step,
    *,
    name: str | None = None,
    max_depth: int | None = None,
    n_jobs: int | None = None,
) -> BFSResult:
    """Repeat a step of your own until the frontier is empty.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    step
        A function from a `SearchState` to a `Costed` later one.
    name
        What the result is called. None takes the step's name.
    max_depth
        Stop once the vertices at this depth are found. None means no limit.
    n_jobs
        How many workers the step's calls may use, -1 for every core. None means 1, or what
        `joblib.parallel_config` says.

    Returns
    -------
    BFSResult
        Its work and span are the sums of the steps'. What no built-in part of a step has a name for
        is the phase "step".

    Examples
    --------
    >>> from funcbfs import bottom_up_step, generators, top_down_step
    >>> def zigzag(state):
    ...     return bottom_up_step(state) if state.depth % 2 else top_down_step(state)
    >>> [level.direction for level in search(generators.path(3), 0, zigzag).trace]
    ['top_down', 'bottom_up', 'top_down']
    """
    if not callable(step):
        raise InvalidTypeError(f"step must be a function of a state, not {step!r}")
    if name is not None and not isinstance(name, str):
        raise InvalidTypeError(f"name must be a string, not {name!r}")
    checked = functools.partial(checked_step, step, depth_limit(max_depth))
    return fold_definition(name or name_of(step), checked, graph, source, max_depth, n_jobs)


def name_of(function: object) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__))


def fold_definition(
    name: str,
    step: Step,
    graph: GraphLike,
    source: object,
    max_depth: int | None,
    n_jobs: int | None,
) -> BFSResult:
    """`search`, for a step that keeps its own trace in order."""
    last_depth, first = depth_limit(max_depth), setup(graph, source, n_jobs)
    with parallel.configured(n_jobs):
        return result_of(name, first, fold(step, first, last_depth))
