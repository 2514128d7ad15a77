import inspect
import math
import pickle
from unittest import mock

import joblib
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import parallel
from funcbfs.graph import networkx as conversion
from funcbfs.nx_backend import FUNCTIONS, functions, interface
from tests.helpers import python

pytestmark = pytest.mark.filterwarnings("error")

NODES = [3, 0, "a", (1, 2), 2.5, frozenset("x"), 7, "b"]
NODE = st.sampled_from(NODES)
ANY_NODE = NODE | st.sampled_from(["missing", None, ["unhashable"]])
SOME = st.none() | NODE | st.lists(NODE | st.just("missing"), max_size=9)
DEPTH = st.sampled_from([-1, 0, 1, 2, 1.5, 2.0, 10**30, math.inf, math.nan])
ARGUMENTS = {
    **dict.fromkeys(("source", "target", "n", "u"), ANY_NODE),
    **dict.fromkeys(("v", "nbunch", "sources"), SOME),
    **dict.fromkeys(("wf_improved", "usebounds"), st.booleans()),
    "cutoff": st.none() | DEPTH,
    "method": st.sampled_from(["dijkstra", "dijkstra", "bellman-ford", "unweighted", "other"]),
}


@st.composite
def networkx_graphs(draw):
    graph = draw(st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]))()
    graph.add_nodes_from(draw(st.lists(NODE)))
    graph.add_edges_from(draw(st.lists(st.tuples(NODE, NODE), max_size=12)))
    if draw(st.booleans()):
        nx.add_cycle(graph, draw(st.permutations(list(graph))))
    views = [graph, graph, graph.subgraph(NODES[1:]), graph.to_undirected(as_view=True)]
    return draw(st.sampled_from([*views, graph.to_directed(as_view=True).reverse(copy=False)]))


def described(value, name):
    """With every type, and every order but the one that is documented to differ."""
    if inspect.isgenerator(value) or isinstance(value, list | tuple):
        return type(value), [described(item, name) for item in value]
    if isinstance(value, dict) and name.endswith("shortest_path_length"):
        return type(value), value, [described(depth, name) for depth in value.values()]
    if isinstance(value, dict):
        return type(value), [(key, described(item, name)) for key, item in value.items()]
    summed = name in ("harmonic_centrality", "global_efficiency") and isinstance(value, float)
    return type(value), round(value, 10) if summed else value


def outcome(name, graph, arguments, backend):
    stage = "call"
    try:
        answer = getattr(nx, name)(graph, **arguments, backend=backend)
        stage = "iteration"
        return described(answer, name)
    except Exception as error:
        return stage, type(error), str(error)


@pytest.mark.parametrize("name", FUNCTIONS)
@settings(max_examples=100)
@given(networkx_graphs(), st.data())
def test_every_function_answers_as_networkx_does(name, graph, data):
    parameters = inspect.signature(getattr(functions, name)).parameters
    drawn = {**ARGUMENTS, **({"distance": DEPTH} if name == "descendants_at_distance" else {})}
    arguments = {
        key: data.draw(drawn[key], key)
        for key, parameter in parameters.items()
        if key in drawn and (parameter.default is parameter.empty or data.draw(st.booleans()))
    }
    expected = outcome(name, graph, arguments, "networkx")
    assert outcome(name, graph, arguments, "funcbfs") == expected
    assert outcome(name, graph, arguments, "funcbfs") == expected  # now from the cache
    assert interface.should_run(name, (graph,), arguments) is not True


@pytest.mark.parametrize("name", FUNCTIONS)
def test_signatures_are_networkxs(name):
    ours, theirs = (inspect.signature(getattr(module, name)) for module in (functions, nx))
    defaults = [(key, parameter.default) for key, parameter in theirs.parameters.items()]
    assert [(key, parameter.default) for key, parameter in ours.parameters.items()] == defaults[:-2]


@pytest.mark.parametrize("directed", [False, True])
def test_many_sources_cross_batches_and_follow_joblib(directed):
    graph = nx.gnm_random_graph(300, 700, seed=1, directed=directed)
    calls = [
        ("closeness_centrality", {}),
        ("all_pairs_shortest_path_length", {"cutoff": 3}),
        ("harmonic_centrality", {"sources": range(50)}),
        ("harmonic_centrality", {"sources": range(90), "nbunch": range(40, 80)}),
    ]
    spy = mock.patch.object(parallel, "as_finished", wraps=parallel.as_finished)
    with joblib.parallel_config(n_jobs=3), spy as threads:
        for name, arguments in calls:
            ours = outcome(name, graph, arguments, "funcbfs")
            assert ours == outcome(name, graph, arguments, "networkx")
    assert {call.args[2] for call in threads.mock_calls} == {3}


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("closeness_centrality", {"distance": "weight"}),
        ("diameter", {"weight": "weight"}),
        ("radius", {"e": {0: 1}}),
        ("average_shortest_path_length", {"method": "floyd-warshall"}),
        ("all_pairs_shortest_path_length", {"cutoff": "2"}),
    ],
)
def test_what_cannot_be_matched_is_declined(name, arguments):
    with pytest.raises(NotImplementedError):
        getattr(nx, name)(nx.path_graph(3), **arguments, backend="funcbfs")


def test_a_graph_is_converted_once_and_again_after_a_change():
    graph = nx.path_graph(4)
    view = graph.subgraph(range(3))
    with mock.patch.object(conversion, "numbered", wraps=conversion.numbered) as conversions:
        assert [nx.diameter(graph, backend="funcbfs") for _ in range(2)] == [3, 3]
        assert (conversions.call_count, nx.diameter(view, backend="funcbfs")) == (1, 2)
    assert b"funcbfs." not in pickle.dumps(graph)
    graph.add_edge(0, 2)
    assert [nx.diameter(each, backend="funcbfs") for each in (graph, view)] == [2, 1]


def test_a_generator_does_nothing_until_it_is_read():
    graph = nx.Graph()
    pairs = nx.all_pairs_shortest_path_length(graph, backend="funcbfs")
    nx.add_path(graph, range(999))
    with mock.patch.object(fb, "distances", wraps=fb.distances) as searches:
        assert next(pairs)[1][998] == 998
    assert [len(call.args[1]) for call in searches.mock_calls] == [1]


def test_only_calls_that_repay_conversion_are_taken():
    def taken(name, graph, *args, **kwargs):
        return interface.should_run(name, (graph, *args), kwargs) is True

    graph = nx.random_regular_graph(4, 4500, seed=0)
    graph.add_node("alone")
    assert taken("closeness_centrality", graph)
    assert taken("harmonic_centrality", graph, range(200))
    assert not taken("harmonic_centrality", graph, range(3))
    assert not taken("all_pairs_shortest_path_length", graph, 2)
    assert not taken("closeness_centrality", nx.Graph((k, -k) for k in range(999)))
    assert not taken("center", nx.path_graph(999))
    ring = nx.cycle_graph(999, nx.DiGraph)
    assert taken("average_shortest_path_length", ring)
    assert not taken("average_shortest_path_length", nx.DiGraph([(0, "sink"), *ring.edges]))
    assert not taken("descendants", graph, 0)
    nx.is_connected(graph, backend="funcbfs")
    assert taken("descendants", graph, 0)
    assert not taken("descendants", graph, "alone")
    assert not taken("shortest_path_length", graph, 0, 1)


def test_priority_needs_no_change_and_loads_numba_only_for_a_search():
    done = python("""
        import os, sys
        os.environ["NETWORKX_BACKEND_PRIORITY"] = "funcbfs"
        import networkx as nx
        print("numpy" in sys.modules, nx.diameter(nx.path_graph(5)), "numba" in sys.modules)
        print(nx.diameter(nx.grid_2d_graph(20, 20)), "numba" in sys.modules)
    """)
    assert (done.stdout, done.stderr) == ("False 4 False\n38 True\n", "")


@pytest.mark.parametrize("directed", [False, True])
def test_a_converted_graph_past_the_size_at_which_single_searches_are_taken(directed):
    graph = nx.circulant_graph(4500, [1, 67], nx.DiGraph if directed else nx.Graph)
    depths = nx.single_source_shortest_path_length(graph, 0, backend="networkx")
    for _ in range(2):  # the second time it is already converted
        assert nx.diameter(graph, backend="funcbfs") == max(depths.values())  # all nodes are alike
    assert interface.should_run("descendants", (graph, 0), {}) is True
    assert nx.eccentricity(graph, [0, 9], backend="funcbfs") == nx.eccentricity(graph, [0, 9])
    graph.add_node("alone")
    assert nx.descendants(graph, 0, backend="funcbfs") == set(range(1, 4500))
    with pytest.raises(nx.NetworkXError, match=r"not (strongly )?connected"):
        nx.diameter(graph, backend="funcbfs")
