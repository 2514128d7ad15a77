"""What NetworkX's dispatcher asks of a backend. Numba loads only once a search is run."""

import functools
import inspect
import numbers
from collections.abc import Callable, Sequence
from typing import Any

import networkx as nx

from funcbfs.nx_backend import FUNCTIONS, functions, payoff
from funcbfs.nx_backend.converted import Converted, kept_for

_RECENT = tuple(map(int, nx.__version__.split(".")[:2])) >= (3, 5)  # some answers changed type
_PARAMETERS = {name: inspect.signature(getattr(functions, name)).parameters for name in FUNCTIONS}
_MAY_DECLINE = ("cutoff", "distance", "weight", "e", "sp", "method")
_DEFAULTS = {  # by position, of the arguments for which a call may be declined
    name: [
        (k, given.default) for k, given in enumerate(keys.values()) if given.name in _MAY_DECLINE
    ]
    for name, keys in _PARAMETERS.items()
}
_GRAPHS = (nx.Graph, Converted)
_NO = "NetworkX would be as quick"


def _by_name(name: str, args: Sequence[Any], kwargs: dict[str, Any]) -> dict[str, Any]:
    return dict(zip(_PARAMETERS[name], args, strict=False), **kwargs)


def can_run(name: str, args: Sequence[Any], kwargs: dict[str, Any]) -> bool | str:
    if not _RECENT:
        return "funcbfs matches NetworkX 3.5 and later"
    # NetworkX asks this of each inner call too, with every argument by position. The usual call
    # must cost next to nothing.
    if not kwargs and len(args) == len(_PARAMETERS[name]) and isinstance(args[0], _GRAPHS):
        for position, default in _DEFAULTS[name]:
            if args[position] is not default:
                break
        else:
            return True
    for key, value in _by_name(name, args, kwargs).items():
        if key == "G":
            if not isinstance(value, _GRAPHS):
                return "G is not a NetworkX graph"
        elif key not in _PARAMETERS[name]:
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
    graph = args[0] if args else kwargs["G"]
    if name in payoff.ONE_SEARCH or (
        name == "shortest_path_length"
        and (args[1] if len(args) > 1 else kwargs.get("source")) is not None
    ):
        indexed = kept_for(graph)
        if indexed is None or not indexed.has_long_searches:
            return _NO
    elif payoff.ends_at_once(name, graph):
        return _NO
    return payoff.pays(name, graph, _by_name(name, args, kwargs)) or _NO


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Converted:
    return Converted(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.original if isinstance(result, Converted) else result


def _dispatched(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(G: Converted, *args: Any, **kwargs: Any) -> Any:
        G.take_over_cache()
        return function(G, *args, **kwargs)

    return call


globals().update({name: _dispatched(getattr(functions, name)) for name in FUNCTIONS})
