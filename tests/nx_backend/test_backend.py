import inspect
import pickle
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import joblib
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import parallel
from funcbfs.nx_backend import HANDED_BACK, SEARCHED, interface, start_up
from tests.helpers import python
from tests.nx_backend.calls import (
    NODE,
    NODES,
    arguments_for,
    assert_agree,
    first_in_priority,
    outcome,
)

pytestmark = pytest.mark.filterwarnings("error")


@st.composite
def networkx_graphs(draw):
    graph = draw(st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]))()
    graph.add_nodes_from(draw(st.lists(NODE)))
    graph.add_edges_from(draw(st.lists(st.tuples(NODE, NODE), max_size=12)))
    if draw(st.booleans()):
        nx.add_cycle(graph, draw(st.permutations(list(graph))))
    hidden = draw(st.sets(st.sampled_from([None, *graph.edges()]), max_size=3))
    one_way = nx.subgraph_view(graph, filter_edge=lambda *edge: edge[:2] not in hidden)
    views = [graph.subgraph(NODES[1:]), graph.to_undirected(as_view=True), one_way]
    views += [each.to_directed(as_view=True).reverse(copy=False) for each in (graph, one_way)]
    return draw(st.sampled_from([graph, graph, graph, *views]))


def taken(name, graph, *args, **kwargs):
    return interface.should_run(name, (graph, *args), kwargs) is True


@pytest.mark.parametrize("name", SEARCHED)
@settings(max_examples=100)
@given(networkx_graphs(), st.data())
def test_every_function_answers_as_networkx_does(name, graph, data):
    arguments = data.draw(arguments_for(name))
    assert_agree(name, graph, arguments)
    assert not taken(name, graph, **arguments)


@pytest.mark.parametrize("name", HANDED_BACK)
@settings(max_examples=20)
@given(networkx_graphs(), st.data())
def test_one_search_can_still_be_asked_of_the_backend(name, graph, data):
    assert_agree(name, graph, data.draw(arguments_for(name)))


@pytest.mark.parametrize("name", SEARCHED)
def test_signatures_are_networkxs(name):
    ours, theirs = map(inspect.signature, (interface._OURS[name], getattr(nx, name)))
    defaults = [(key, parameter.default) for key, parameter in theirs.parameters.items()]
    own = [(key, parameter.default) for key, parameter in ours.parameters.items()]
    assert own in (defaults[:-2], [*defaults[:-2], ("sp", None)])  # which 3.7 added to closeness


@pytest.mark.parametrize("name", SEARCHED)
def test_a_plain_graph_or_view_is_not_handed_back(name):
    for graph in (nx.cycle_graph(6), nx.cycle_graph(9).subgraph(range(6))):
        with mock.patch.object(fb, "Graph", wraps=fb.Graph) as conversions:
            assert_agree(name, graph, {})
        assert conversions.call_count == 1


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
            assert_agree(name, graph, arguments)
    assert {call.args[2] for call in threads.mock_calls} == {3}


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("closeness_centrality", {"distance": "weight"}),
        ("diameter", {"weight": "weight"}),
        ("betweenness_centrality", {"weight": "weight"}),
        ("edge_betweenness_centrality", {"weight": "weight"}),
        ("radius", {"e": {0: 1}}),
        ("average_shortest_path_length", {"method": "floyd-warshall"}),
        ("all_pairs_shortest_path_length", {"cutoff": "2"}),
    ],
)
def test_what_cannot_be_matched_is_declined(name, arguments):
    with pytest.raises(NotImplementedError):
        getattr(nx, name)(nx.path_graph(3), **arguments, backend="funcbfs")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_betweenness_under_priority_on_a_shuffled_graph(kind):
    draw = random.Random(5)
    graph = kind((f"v{draw.randrange(120)}", f"v{draw.randrange(120)}") for _ in range(260))
    calls = [
        ("betweenness_centrality", {"endpoints": True}),
        ("betweenness_centrality", {"k": 90, "seed": 1, "normalized": False}),
        ("betweenness_centrality", {"k": 90, "seed": 2, "endpoints": True}),
        ("edge_betweenness_centrality", {}),
        ("edge_betweenness_centrality", {"k": 90, "seed": 3, "normalized": False}),
    ]
    for name, arguments in calls:
        assert taken(name, graph, **arguments)
        with first_in_priority():
            ours = outcome(name, graph, arguments, None)
        assert ours == outcome(name, graph, arguments, "networkx")


@pytest.mark.parametrize("name", ["betweenness_centrality", "edge_betweenness_centrality"])
@pytest.mark.parametrize("make", [random.Random, np.random.default_rng, np.random.RandomState])
def test_a_sample_leaves_its_generator_as_networkx_does(name, make):
    graph, ours, theirs = nx.karate_club_graph(), make(7), make(7)
    for k in (5, 34):
        expected = outcome(name, graph, {"k": k, "seed": theirs}, "networkx")
        assert outcome(name, graph, {"k": k, "seed": ours}, "funcbfs") == expected
        assert ours.random() == theirs.random()


def test_a_node_that_looks_like_an_edge_is_scored_as_networkx_scores_it():
    assert_agree("edge_betweenness_centrality", nx.Graph([(1, 2), (2, (1, 2)), (3, 1)]), {})


def test_a_subclass_that_reads_its_rows_in_its_own_way_is_left_to_networkx():
    class Unlisted(nx.Graph):
        def adjacency(self):
            return ((node, {}) for node in self)

    for name in SEARCHED:
        assert_agree(name, nx.path_graph(4, Unlisted), {})


def test_the_order_within_a_level_is_networkxs_under_priority():
    graph = nx.random_regular_graph(3, 5000, seed=0)

    def answers():
        return (
            list(nx.single_source_shortest_path_length(graph, 0)),
            list(next(nx.all_pairs_shortest_path_length(graph))[1]),
            list(next(nx.shortest_path_length(graph))[1]),
            list(nx.descendants(graph, 0)),
            [nx.approximation.diameter(graph, seed=seed) for seed in range(5)],
        )

    expected = answers()
    with first_in_priority():
        nx.eccentricity(graph, range(40), backend="funcbfs")
        assert answers() == expected


@pytest.mark.parametrize("version", ["3.6rc0", "3.7rc0.dev0", "3.10", "4.0b1", "unknown"])
def test_a_recent_networkx_is_served(version):
    with mock.patch.object(nx, "__version__", version):
        assert nx.diameter(nx.path_graph(3), backend="funcbfs") == 2


@pytest.mark.parametrize("version", ["3.4.2", "3.4rc0", "2.8"])
def test_an_old_networkx_is_declined_with_a_reason(version):
    graph = nx.path_graph(200)
    with mock.patch.object(nx, "__version__", version), first_in_priority():
        reason = interface.can_run("diameter", (graph,), {})
        assert reason == f"funcbfs needs NetworkX 3.5 or later, and this is {version}"
        assert not reason
        assert nx.diameter(graph) == 199


def test_a_function_that_has_gained_an_argument_is_declined():
    known = {**interface._parameters("radius"), "new": None}
    with mock.patch.object(interface, "_parameters", return_value=known):
        assert "does not know the arguments of radius" in interface._unmatched("radius", "9.0")


def test_threads_that_share_graphs_get_their_own_answers_and_no_warning():
    graphs, together = [nx.path_graph(size) for size in (3, 4)], threading.Barrier(4)

    def ask(thread):
        together.wait()
        return {nx.diameter(graphs[thread % 2], backend="funcbfs") for _ in range(60)}

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(ask, range(4))) == [{2}, {3}, {2}, {3}]
    finally:
        sys.setswitchinterval(interval)


def test_nothing_of_ours_stays_with_a_graph():
    graph = nx.path_graph(4)
    nx.diameter(graph, backend="funcbfs")
    assert not any(graph.__networkx_cache__["backends"]["funcbfs"].values())
    assert b"funcbfs." not in pickle.dumps(graph)


def test_a_generator_does_nothing_until_it_is_read():
    graph = nx.Graph()
    pairs = nx.all_pairs_shortest_path_length(graph, backend="funcbfs")
    nx.add_path(graph, range(999))
    with mock.patch.object(fb, "distances", wraps=fb.distances) as searches:
        assert next(pairs)[1][998] == 998
    assert [len(call.args[1]) for call in searches.mock_calls] == [1]


def test_only_calls_that_repay_conversion_are_taken():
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
    assert not any(taken(name, graph, 0) for name in HANDED_BACK)
    assert not taken("shortest_path_length", graph, 0, 1)
    assert taken("betweenness_centrality", graph, 4)
    assert not taken("betweenness_centrality", graph, 1)
    assert not taken("betweenness_centrality", nx.gn_graph(4500, seed=0), 4)
    assert taken("radius", nx.grid_2d_graph(50, 50), usebounds=True)
    assert not taken("radius", nx.grid_2d_graph(20, 20), usebounds=True)


@pytest.mark.parametrize("cached", [True, False])
def test_priority_needs_no_change_and_starts_funcbfs_only_once_that_is_repaid(cached, tmp_path):
    fb.distance_stats(fb.generators.grid(20))  # so that the cache has its kernel
    hide = "funcbfs.jit.cache.KernelCache.holds_any = lambda _: False" * (not cached)
    done = python(f"""
        import os, sys
        os.environ["NETWORKX_BACKEND_PRIORITY"] = "funcbfs"
        import networkx as nx
        print("numpy" in sys.modules, nx.diameter(nx.grid_2d_graph(20, 20)), "numba" in sys.modules)
        from funcbfs.nx_backend.interface import should_run
        def calls_until_taken(graph):
            return next(k for k in range(9999) if should_run("diameter", [graph], {{}}) is True)
        import funcbfs.jit.cache
        {hide}
        print(*(calls_until_taken(nx.grid_2d_graph(side, side)) for side in (20, 99)))
    """)
    assert (done.stdout, done.stderr) == (f"False 38 False\n{33 if cached else 353} 0\n", "")


def test_a_call_that_fails_at_once_or_reaches_little_counts_for_little():
    whole = nx.grid_2d_graph(30, 30)
    pieces = nx.disjoint_union_all([nx.grid_2d_graph(10, 10)] * 9)
    seconds = [
        start_up._seconds(name, {"G": G})
        for name, G in [("diameter", whole), ("global_efficiency", pieces), ("diameter", pieces)]
    ]
    assert seconds == pytest.approx([0.215, 0.215 / 9, 0.215 / 900], 0.05)


@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(12, 15),
        nx.cycle_graph(130),
        nx.barabasi_albert_graph(200, 2, seed=1),
        nx.lollipop_graph(20, 110),
        nx.compose(nx.cycle_graph(150, nx.DiGraph), nx.gnm_random_graph(150, 30, 2, directed=True)),
    ],
    ids=["grid", "cycle", "social", "lollipop", "directed"],
)
def test_extremes_where_bounds_rule_nodes_out_and_where_they_do_not(graph):
    farthest = nx.eccentricity(graph)
    assert nx.eccentricity(graph, backend="funcbfs") == farthest
    for name in ("diameter", "radius", "center", "periphery"):
        function = getattr(nx, name)
        assert function(graph, usebounds=True, backend="funcbfs") == function(graph, e=farthest)
