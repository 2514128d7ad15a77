"""Breadth-first search as pure functions over a persistent array, with work and span recorded."""

import importlib
import threading
from typing import TYPE_CHECKING, Any

from funcbfs.lazy import hold_across_forks

__version__ = "0.1.0"

__all__ = [
    "ALGORITHMS",
    "BFSResult",
    "Cost",
    "Costed",
    "FuncBFSError",
    "Graph",
    "PArray",
    "SearchState",
    "Tree",
    "betweenness",
    "bfs",
    "bfs_many",
    "blelloch_bfs",
    "bottom_up_bfs",
    "bottom_up_step",
    "compare",
    "components",
    "diameter",
    "distance_stats",
    "distances",
    "do",
    "eccentricities",
    "edge_betweenness",
    "einsum_bfs",
    "einsum_steps",
    "errors",
    "external_bfs",
    "external_step",
    "generators",
    "hybrid_bfs",
    "hybrid_step",
    "neighborhood",
    "open_graph",
    "par",
    "read_graph",
    "repair",
    "search",
    "seq",
    "sequential_bfs",
    "shortest_path",
    "start",
    "top_down_bfs",
    "top_down_step",
    "tree",
    "validate",
]

_MODULES = ("errors", "generators", "plot", "seq", "testing")

_loading = threading.RLock()
hold_across_forks(_loading)

if TYPE_CHECKING:
    from funcbfs.public import *
else:

    def __getattr__(name: str) -> Any:
        """Names load on first use.

        Importing Numba takes a second, which neither NetworkX, as it lists its backends, nor the
        command line, before it can catch Ctrl-C, should wait for.
        """
        with _loading:
            if name in _MODULES:
                return importlib.import_module(f"funcbfs.{name}")
            if name in __all__:
                public = importlib.import_module("funcbfs.public")
                globals().update({key: vars(public)[key] for key in __all__})
                return globals()[name]
        raise AttributeError(f"module 'funcbfs' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__all__, *_MODULES, "__version__"})
