"""NetworkX's own calls, with and without the backend."""

import collections
import inspect
import operator
import random
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import joblib
import networkx as nx
import numpy as np

from benchmarks.harness import THREADS, interleaved, named_graph, ratio, repeated, show, timed
from funcbfs.nx_backend import HANDED_BACK, SEARCHED

_SAMPLE = 200  # sources, from which a time of minutes is estimated


def _sources(graph: Any) -> list[Any]:
    return random.Random(0).sample(list(graph), _SAMPLE)


# What each function does for every source, done for the sample alone. None if it takes no sources.
_ON_A_SAMPLE: dict[str, Callable[..., Any] | None] = {
    "betweenness_centrality": partial(nx.betweenness_centrality, k=_SAMPLE, seed=0),
    "edge_betweenness_centrality": partial(nx.edge_betweenness_centrality, k=_SAMPLE, seed=0),
    "closeness_centrality": lambda graph, backend: {
        node: nx.closeness_centrality(graph, node, backend=backend) for node in _sources(graph)
    },
    "diameter": lambda graph, backend: nx.eccentricity(graph, _sources(graph), backend=backend),
    "average_shortest_path_length": None,
}


def _from_cold(name: str, graph: Any, backend: str) -> Any:
    graph.__networkx_cache__.clear()  # nx-rustworkx keeps its conversion there
    return getattr(nx, name)(graph, backend=backend)


def _assert_close(ours: Any, theirs: Any) -> None:
    if isinstance(theirs, dict):
        ours, theirs = [ours[key] for key in theirs], list(theirs.values())
    assert np.allclose(ours, theirs, rtol=1e-9, atol=0)


def _whole_graph(graph: Any) -> None:
    rows = []
    for name, on_a_sample in _ON_A_SAMPLE.items():
        answer = _from_cold(name, graph, "funcbfs")
        ours = repeated(_from_cold, name, graph, "funcbfs")[0]
        if on_a_sample:
            plain, theirs = timed(partial(on_a_sample, backend="networkx"), graph)
            plain, how = plain * len(graph) / _SAMPLE, f"estimated from {_SAMPLE} sources"
            whole = name == "closeness_centrality"  # we hand its calls for one node back
            _assert_close(answer if whole else on_a_sample(graph, backend="funcbfs"), theirs)
        else:
            (plain, theirs), how = timed(_from_cold, name, graph, "networkx"), "run once"
            _assert_close(answer, theirs)
        rust, theirs = repeated(_from_cold, name, graph, "rustworkx")
        _assert_close(answer, theirs)
        rows.append([f"`{name}`", 1e3 * ours, plain / ours, how, rust / ours])
    columns = ["ours, ms", "NetworkX", "its time was", "nx-rustworkx"]
    show(["facebook_combined, with conversion", *columns], rows)


def _with_bounds(side: int) -> None:
    graph, rows = nx.grid_2d_graph(side, side), []
    for name in ("diameter", "radius", "center", "periphery"):
        call = partial(getattr(nx, name), graph, usebounds=True)
        answer = call(backend="funcbfs")
        ours = repeated(partial(call, backend="funcbfs"))[0]
        plain, theirs = repeated(partial(call, backend="networkx"))
        assert answer == theirs
        rows.append([f"`{name}`", 1e3 * ours, plain / ours])
    show([f"{side}×{side} grid, with `usebounds=True`", "ours, ms", "NetworkX"], rows)


def _shapes(shrink: int) -> Iterator[tuple[str, Any, bool]]:
    """Graphs on which NetworkX is quick, and whether it can search them from every node."""
    yield "complete", nx.complete_graph(46), True
    yield "dense", nx.gnm_random_graph(110, 3000, seed=0), True
    yield "sparse", nx.gnm_random_graph(300, 1000, seed=0), True
    yield "directed", nx.gnm_random_graph(300, 1000, seed=0, directed=True), True
    yield "pairs", nx.Graph((2 * k, 2 * k + 1) for k in range(1000)), True
    yield "star", nx.star_graph(4500), False
    yield "path", nx.path_graph(4500), False
    yield "tree", nx.gn_graph(1001, seed=0), True
    yield "large", nx.gnm_random_graph(20_000 >> shrink, 60_000 >> shrink, seed=0), False


def _call(name: str, graph: Any) -> Callable[[], None]:
    given = {"source": 0, "target": 1, "n": 0, "distance": 2}
    parameters = inspect.signature(getattr(nx, name)).parameters.values()
    args = [given[p.name] for p in parameters if p.name in given and p.default is p.empty]
    args += [0] if name == "shortest_path_length" else []

    def call() -> None:
        try:
            if inspect.isgenerator(answer := getattr(nx, name)(graph, *args)):
                collections.deque(answer, 0)
        except nx.NetworkXException:
            pass

    return call


def _worst_case(shrink: int) -> None:
    """Dispatch is set aside by giving plain NetworkX a backend that declines at once."""
    from funcbfs.nx_backend import interface

    asked = interface.can_run, interface.should_run

    def declining(call: Callable[[], None]) -> None:
        interface.can_run, interface.should_run = (lambda *_: True), (lambda *_: "no")
        call()
        interface.can_run, interface.should_run = asked

    def slowdown(call: Callable[[], None], rounds: int) -> float:
        times = interleaved({"ours": operator.call, "plain": declining}, [call] * rounds)
        return ratio(times["ours"], times["plain"])

    worst = (0.0, "")
    with nx.config.backend_priority(algos=["funcbfs"]):
        for shape, graph, small in _shapes(shrink):
            for name in HANDED_BACK + (SEARCHED if small else ()):
                if (slower := slowdown(call := _call(name, graph), 1)) > 1.2:  # noise, perhaps
                    slower = slowdown(call, 7)
                worst = max(worst, (slower, f"`{name}`, {shape}"))
    show(["first in priority: most time over NetworkX's", "where"], [worst])


def run(options: Namespace) -> None:
    with joblib.parallel_config(n_jobs=THREADS):
        if graph := named_graph(options, "facebook"):
            _whole_graph(nx.from_scipy_sparse_array(graph.to_scipy()))
        _with_bounds(200 >> options.shrink // 2)
        _worst_case(options.shrink)
