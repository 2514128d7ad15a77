"""No answer is for a graph that no longer exists."""

import contextlib
import copy
from unittest import mock

import networkx as nx
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from funcbfs.nx_backend import SEARCHED, payoff
from tests.nx_backend.calls import NODE, arguments_for, assert_agree, first_in_priority, outcome

pytestmark = pytest.mark.filterwarnings("error")

PAIR = st.tuples(NODE, NODE)
BULK = {
    "add_edges_from": PAIR,
    "remove_edges_from": PAIR,
    "add_nodes_from": NODE,
    "remove_nodes_from": NODE,
    "add_weighted_edges_from": st.tuples(NODE, NODE, st.just(2)),
}


class EditsBetweenCalls(RuleBasedStateMachine):
    @initialize(
        kind=st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]),
        ring=st.lists(NODE, min_size=3, unique=True),
    )
    def start(self, kind, ring):
        self.graph = nx.cycle_graph(ring, kind)
        self.view = nx.restricted_view(self.graph, ["a"], [])
        self.twin = copy.copy(self.graph)  # shares the rows

    @rule(method=st.sampled_from(["add_edge", "remove_edge"]), pair=PAIR)
    def edit_an_edge(self, method, pair):
        with contextlib.suppress(nx.NetworkXError):
            getattr(self.graph, method)(*pair)

    @rule(method=st.sampled_from(["add_node", "remove_node"]), node=NODE)
    def edit_a_node(self, method, node):
        with contextlib.suppress(nx.NetworkXError):
            getattr(self.graph, method)(node)

    @rule(method=st.sampled_from(["clear", "clear_edges"]), path=st.lists(NODE))
    def start_again(self, method, path):
        getattr(self.graph, method)()
        nx.add_path(self.graph, path)

    @rule(old=NODE, new=NODE)
    def relabel(self, old, new):
        if old in self.graph:
            nx.relabel_nodes(self.graph, {old: new}, copy=False)

    @rule(method=st.sampled_from(list(BULK)), fails=st.booleans(), data=st.data())
    def edit_in_bulk_and_ask_meanwhile(self, method, fails, data):
        def items():
            for item in data.draw(st.lists(BULK[method], max_size=3)):
                yield item
                assert_agree("closeness_centrality", self.graph, {})
            if fails:
                raise InterruptedError

        with contextlib.suppress(InterruptedError):
            getattr(self.graph, method)(items())

    @rule(name=st.sampled_from(SEARCHED), caching=st.booleans(), data=st.data())
    def ask(self, name, caching, data):
        graph = data.draw(st.sampled_from([self.graph, self.view, self.twin]))
        arguments = data.draw(arguments_for(name))
        expected = outcome(name, graph, arguments, "networkx")
        always = dict.fromkeys(payoff.RULES, lambda **_: True)  # however small the graph
        with nx.config(cache_converted_graphs=caching):
            assert_agree(name, graph, arguments)
            with first_in_priority(), mock.patch.dict(payoff.RULES, always):
                assert outcome(name, graph, arguments, None) == expected

    @invariant()
    def agrees(self):
        for graph in (self.graph, self.view):
            assert_agree("closeness_centrality", graph, {})


TestEditsBetweenCalls = EditsBetweenCalls.TestCase
TestEditsBetweenCalls.settings = settings(max_examples=25, stateful_step_count=15)


def test_an_edit_that_fails_midway_is_seen():
    graph = nx.path_graph(200)
    with first_in_priority():
        assert nx.diameter(graph) == 199
        with pytest.raises(ValueError, match="None cannot be a node"):
            graph.add_edges_from([(0, 199), (5, None)])
        assert nx.diameter(graph) == 100
        with pytest.raises(TypeError, match="unhashable"):
            graph.remove_nodes_from([7, []])
        assert nx.diameter(graph) == 198


def test_a_generator_of_edges_sees_those_that_it_has_given():
    def shortcuts(graph):
        for _ in range(3):
            yield nx.periphery(graph)[0], nx.center(graph)[0]

    ours, theirs = nx.lollipop_graph(3, 110), nx.lollipop_graph(3, 110)
    theirs.add_edges_from(shortcuts(theirs))
    with first_in_priority():
        ours.add_edges_from(shortcuts(ours))
    assert list(ours.edges) == list(theirs.edges)
    assert ours.number_of_edges() == 116
