"""Calls of NetworkX's functions, and all that a caller can see of their outcomes."""

import contextlib
import inspect
import math

import networkx as nx
import pytest
from hypothesis import strategies as st

NODES = [3, 0, "a", (1, 2), 2.5, frozenset("x"), 7, "b"]
NODE = st.sampled_from(NODES)
ANY_NODE = NODE | st.sampled_from(["missing", None, ["unhashable"]])
SOME = st.none() | NODE | st.lists(NODE | st.just("missing"), max_size=9)
DEPTH = st.sampled_from([-1, 0, 1, 2, 1.5, 2.0, 10**30, math.inf, math.nan])
ARGUMENTS = {
    **dict.fromkeys(("source", "target", "n", "u"), ANY_NODE),
    **dict.fromkeys(("v", "nbunch", "sources"), SOME),
    **dict.fromkeys(("wf_improved", "usebounds", "normalized", "endpoints"), st.booleans()),
    "cutoff": st.none() | DEPTH,
    "method": st.sampled_from(["dijkstra", "dijkstra", "bellman-ford", "unweighted", "other"]),
    "k": st.integers(1, 4) | st.sampled_from([None, -1, 0, 8, 9, 1.5]),
}
SUMMED = ("harmonic_centrality", "global_efficiency", "betweenness_centrality")


def arguments_for(name):
    drawn = {**ARGUMENTS, **({"distance": DEPTH} if name == "descendants_at_distance" else {})}
    parameters = inspect.signature(getattr(nx, name)).parameters
    needed, optional = {"seed": st.integers(0, 9)} if "seed" in parameters else {}, {}
    for key, parameter in parameters.items():
        if key in drawn:
            (needed if parameter.default is parameter.empty else optional)[key] = drawn[key]
    return st.fixed_dictionaries(needed, optional=optional)


@contextlib.contextmanager
def first_in_priority():
    with nx.config.backend_priority(algos=["funcbfs"]):
        yield


def described(value, name, ordered):
    """With every type and order. Sums of fractions may differ in their last digits."""
    if inspect.isgenerator(value) or isinstance(value, list | tuple | set):
        return type(value), [described(item, name, ordered) for item in value]
    if isinstance(value, dict) and not ordered:
        return type(value), value, [described(depth, name, ordered) for depth in value.values()]
    if isinstance(value, dict):
        return type(value), [(key, described(item, name, ordered)) for key, item in value.items()]
    if name.endswith(SUMMED) and isinstance(value, float):
        return type(value), Nearly(value)
    return type(value), value


class Nearly(float):
    def __eq__(self, other):
        return float(self) == pytest.approx(float(other), rel=1e-11, abs=0, nan_ok=True)


def outcome(name, graph, arguments, backend, ordered=True):
    stage = "call"
    try:
        answer = getattr(nx, name)(graph, **arguments, backend=backend)
        stage = "iteration"
        return described(answer, name, ordered)
    except Exception as error:
        return stage, type(error), str(error)


def assert_agree(name, graph, arguments):
    """When named, the backend lists the nodes of one level of all pairs in the graph's order."""
    ends = [arguments.get(end) for end in ("source", "target")]
    ordered = not (name.endswith("shortest_path_length") and ends == [None, None])
    expected = outcome(name, graph, arguments, "networkx", ordered)
    assert outcome(name, graph, arguments, "funcbfs", ordered) == expected
