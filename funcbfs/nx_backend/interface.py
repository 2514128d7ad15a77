"""What NetworkX's dispatcher asks of a backend. Numba loads only once a search is run."""

import contextlib
import functools
import inspect
import numbers
import re
import threading
from collections.abc import Callable, Sequence
from typing import Any

import networkx as nx

from funcbfs.nx_backend import (
    FUNCTIONS,
    HANDED_BACK,
    betweenness,
    distances,
    extremes,
    payoff,
    start_up,
)
from funcbfs.nx_backend.converted import HandBack

_OURS = {
    name: getattr(module, name)
    for module in (betweenness, distances, extremes)
    for name in FUNCTIONS
    if hasattr(module, name)
}
_OLDEST = (3, 5)  # in which some answers changed type
_MAY_DECLINE = ("cutoff", "distance", "weight", "e", "sp", "method")
_NO = "NetworkX would be as quick, or would list nodes in another order"
_NOT_YET = "this process's calls have not yet taken as long as starting funcbfs would"
_passing = threading.local()


class _Reason(str):
    """False as well, since NetworkX before 3.3 takes any other string for a yes."""

    def __bool__(self) -> bool:
        return False


@functools.cache
def _parameters(name: str) -> dict[str, Any]:
    """Those of the installed NetworkX's function, with their defaults."""
    given = inspect.signature(getattr(nx, name)).parameters
    return {key: given[key].default for key in given if not key.startswith("backend")}


@functools.cache
def _unmatched(name: str, version: str) -> str | None:
    """Why no call of this function can be matched in the installed NetworkX."""
    release = re.match(r"(\d+)\.(\d+)", version)
    if release and (int(release[1]), int(release[2])) < _OLDEST:
        return _Reason(f"funcbfs needs NetworkX 3.5 or later, and this is {version}")
    # Ours have the newest release's arguments, of which an older one lacks the last.
    theirs = list(_parameters(name))
    if name in _OURS and list(inspect.signature(_OURS[name]).parameters)[: len(theirs)] != theirs:
        return _Reason(f"funcbfs does not know the arguments of {name} in NetworkX {version}")
    return None


@functools.cache
def _defaults_that_matter(name: str) -> list[tuple[int, Any]]:
    """By position, of the arguments for which a call may be declined."""
    parameters = enumerate(_parameters(name).items())
    return [(position, default) for position, (key, default) in parameters if key in _MAY_DECLINE]


def _by_name(name: str, args: Sequence[Any], kwargs: dict[str, Any]) -> dict[str, Any]:
    return dict(zip(_parameters(name), args, strict=False), **kwargs)


def can_run(name: str, args: Sequence[Any], kwargs: dict[str, Any]) -> bool | str:
    if (reason := _unmatched(name, nx.__version__)) is not None:
        return reason
    # NetworkX asks this of each inner call too, with every argument by position. The usual call
    # must cost next to nothing.
    if not kwargs and len(args) == len(_parameters(name)) and isinstance(args[0], nx.Graph):
        for position, default in _defaults_that_matter(name):
            if args[position] is not default:
                break
        else:
            return True
    for key, value in _by_name(name, args, kwargs).items():
        if key == "G":
            if not isinstance(value, nx.Graph):
                return "G is not a NetworkX graph"
        elif key not in _parameters(name):
            return f"funcbfs does not know the argument {key}"
        elif key == "cutoff" or (key, name) == ("distance", "descendants_at_distance"):
            if not isinstance(value, int | numbers.Real) and (value is not None or key != "cutoff"):
                return f"{key} is not a real number"
        elif key in ("weight", "distance") and value is not None:
            return "funcbfs ignores weights"
        elif key in ("e", "sp") and value is not None:
            return f"with {key} there is nothing to search"
        elif key == "method" and str(value).startswith("floyd"):
            return "funcbfs only searches breadth first"
    return True


def should_run(name: str, args: Sequence[Any], kwargs: dict[str, Any]) -> bool | str:
    rule = payoff.RULES.get(name)
    if rule is None or not rule(**(given := _by_name(name, args, kwargs))):
        return _NO
    return start_up.is_repaid(name, given) or _NOT_YET


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> None:
    """Pass the graph to the function that NetworkX calls next, but not through NetworkX.

    It would cache anything but None, and warn each time that it used its cache.
    """
    _passing.graph = graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def _dispatched(name: str) -> Callable[..., Any]:
    def call(G: Any, *args: Any, **kwargs: Any) -> Any:
        graph = vars(_passing).pop("graph") if G is None else G
        if name not in HANDED_BACK:
            with contextlib.suppress(HandBack):
                return _OURS[name](graph, *args, **kwargs)
        return getattr(nx, name)(graph, *args, **kwargs, backend="networkx")

    return call


globals().update({name: _dispatched(name) for name in FUNCTIONS})
