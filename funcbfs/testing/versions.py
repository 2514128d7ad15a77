"""A state machine that grows a tree of graph versions, beside plain sets of their edges."""

import pickle
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

import funcbfs as fb
from funcbfs.array import patch, patched
from funcbfs.testing.strategies import graphs_with_source, shuffled_graphs_with_source

Arc = tuple[int, int]

ANY = st.integers(0, 10**6)  # of whatever there is, modulo how many there are
SOME = st.lists(ANY, max_size=6)


class Kept(NamedTuple):
    arcs: frozenset[Arc]
    graph: fb.Graph
    tree: fb.Tree
    depths: list[int]  # as a queue finds them in `arcs`


def depths_in(arcs: frozenset[Arc], vertices: int, source: int) -> list[int]:
    rows: dict[int, list[int]] = {}
    for tail, head in arcs:
        rows.setdefault(tail, []).append(head)
    depths, queue = [-1] * vertices, [source]
    depths[source] = 0
    for tail in queue:
        for head in rows.get(tail, ()):
            if depths[head] < 0:
                depths[head] = depths[tail] + 1
                queue.append(head)
    return depths


def parents_in(arcs: frozenset[Arc], depths: list[int]) -> list[int]:
    parents = [vertex if depth == 0 else -1 for vertex, depth in enumerate(depths)]
    for tail, head in sorted(arcs, reverse=True):
        if 0 <= depths[tail] == depths[head] - 1:
            parents[head] = tail
    return parents


class Versions(RuleBasedStateMachine):
    """Each edit is of any version so far, and its tree is repaired from that of any other."""

    def __init__(self) -> None:
        super().__init__()
        self.kept: list[Kept] = []
        self.limits: list[Any] = []

    @initialize(
        case=graphs_with_source(max_vertices=40) | shuffled_graphs_with_source(max_vertices=150),
        limit=st.sampled_from([4, 16, patched.SMALLEST_LIMIT]),
    )
    def begin(self, case: tuple[fb.Graph, int], limit: int) -> None:
        """With a small `limit`, a few edits are enough for a patch to be folded into a new base."""
        self.limits = [
            mock.patch.object(patched, "SMALLEST_LIMIT", limit),
            mock.patch.object(patch, "SPARE_CELLS", 256),
        ]
        for lowered in self.limits:
            lowered.start()
        graph, self.source = case
        self.vertices, self.directed = graph.num_vertices, graph.directed
        self.keep(self.arcs_of(graph.edges().tolist()), graph, fb.tree(graph, self.source).value)

    def teardown(self) -> None:
        try:
            for kept in self.kept:
                self.check(kept)
        finally:
            for lowered in self.limits:
                lowered.stop()

    def arcs_of(self, pairs: list[Any]) -> frozenset[Arc]:
        arcs = {(tail, head) for tail, head in pairs if tail != head}
        return frozenset(arcs if self.directed else arcs | {arc[::-1] for arc in arcs})

    def pick(self, number: int) -> Kept:
        """Half the time the newest, so that chains grow long."""
        return self.kept[number // 2 % len(self.kept) if number % 2 else -1]

    def keep(self, arcs: frozenset[Arc], graph: fb.Graph, tree: fb.Tree) -> None:
        self.kept.append(Kept(arcs, graph, tree, depths_in(arcs, self.vertices, self.source)))
        self.check(self.kept[-1])

    def branch(self, arcs: frozenset[Arc], graph: fb.Graph, repaired_from: int) -> None:
        self.keep(arcs, graph, fb.repair(self.pick(repaired_from).tree, graph).value)

    def check(self, kept: Kept) -> None:
        """By the calls that read a version as it is kept, and then by those that lay it flat."""
        arcs, graph, tree, depths = kept
        everyone = range(self.vertices)
        assert graph.num_edges * (1 if self.directed else 2) == len(arcs)
        assert [(u, v) for u in everyone for v in graph.neighbors(u)] == sorted(arcs)
        assert [tree.depth_of(vertex) for vertex in everyone] == depths
        assert tree.level_sizes == tuple(np.bincount(np.array(depths) + 1)[1:].tolist())
        assert tree.depths.tolist() == depths
        assert tree.parents.tolist() == parents_in(arcs, depths)
        assert self.arcs_of(graph.edges().tolist()) == arcs

    @rule(of=ANY, pairs=st.lists(st.tuples(ANY, ANY), max_size=6), repaired_from=ANY)
    def add(self, of: int, pairs: list[Arc], repaired_from: int) -> None:
        old, pairs = self.pick(of), [(u % self.vertices, v % self.vertices) for u, v in pairs]
        self.branch(old.arcs | self.arcs_of(pairs), old.graph.with_edges(pairs), repaired_from)

    @rule(of=ANY, among=ANY, children=SOME, others=SOME, repaired_from=ANY)
    def remove(
        self, of: int, among: int, children: list[int], others: list[int], repaired_from: int
    ) -> None:
        """Edges of the tree, and edges that some version has, which this one may lack."""
        old, known = self.pick(of), sorted(self.pick(among).arcs)
        cut = [(old.tree.parents.item(v % self.vertices), v % self.vertices) for v in children]
        pairs = [arc for arc in cut if arc[0] >= 0] + [
            known[k % len(known)] for k in others if known
        ]
        self.branch(old.arcs - self.arcs_of(pairs), old.graph.without_edges(pairs), repaired_from)

    @rule(of=ANY, numbers=st.lists(ANY, max_size=2), repaired_from=ANY)
    def isolate(self, of: int, numbers: list[int], repaired_from: int) -> None:
        old, gone = self.pick(of), {number % self.vertices for number in numbers}
        arcs = frozenset(arc for arc in old.arcs if gone.isdisjoint(arc))
        self.branch(arcs, old.graph.without_edges_at(gone), repaired_from)

    @rule(first=ANY, second=ANY)
    def compare(self, first: int, second: int) -> None:
        old, new = self.pick(first), self.pick(second)
        pairs = enumerate(zip(old.depths, new.depths, strict=True))
        assert new.tree.changes_since(old.tree) == {v: d for v, d in pairs if d[0] != d[1]}
        assert (old.graph == new.graph) == (old.tree == new.tree) == (old.arcs == new.arcs)
        assert (hash(old.graph) == hash(new.graph)) == (old.arcs == new.arcs)
        assert fb.repair(old.tree, new.graph).value == new.tree

    @rule(of=ANY, number=ANY)
    def ask(self, of: int, number: int) -> None:
        """Every answer has the value and the cost that it has in the same graph built afresh."""
        (arcs, graph, tree, _), source, target = self.pick(of), self.source, number % self.vertices
        fresh = fb.Graph.from_edges(arcs, directed=self.directed, num_vertices=self.vertices)
        for ours, theirs in ((graph, fresh), (graph.reverse(), fresh.reverse())):
            assert fb.shortest_path(ours, source, target) == fb.shortest_path(
                theirs, source, target
            )
            assert fb.neighborhood(ours, target, 3) == fb.neighborhood(theirs, target, 3)
            assert fb.bfs(ours, source) == fb.bfs(theirs, source)
            assert (ours, hash(ours)) == (theirs, hash(theirs))
        assert fb.components(graph) == fb.components(fresh)
        assert tree.path_to(target) == fb.bfs(fresh, source).path_to(target)
        assert pickle.loads(pickle.dumps(tree)) == tree == fb.tree(fresh, source).value
