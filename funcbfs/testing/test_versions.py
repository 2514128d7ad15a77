"""Every version of a graph is what it would be if built afresh, and so is every repaired tree."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import seq
from funcbfs.graph import version_of
from funcbfs.questions.repair.definition import repair
from funcbfs.questions.repair.fast import first_allowance, repaired
from funcbfs.questions.repair.schedule import within_allowance
from funcbfs.testing import graphs_with_source, shuffled_graphs_with_source
from funcbfs.testing.equivalence import recipe
from funcbfs.testing.profiles import suite_settings
from funcbfs.testing.versions import Versions

SUITE = suite_settings()

TestVersions = Versions.TestCase
TestVersions.settings = settings(
    SUITE, max_examples=max(SUITE.max_examples // 2, 1), stateful_step_count=20
)


def arcs_only_in(graph: fb.Graph, other: fb.Graph) -> seq.Pairs:
    tails, heads = (graph.to_scipy() > other.to_scipy()).nonzero()
    return seq.Pairs(heads, tails)


def work_bound(old: fb.Tree, new: fb.Tree, edited: int) -> int:
    """As docs/costs.md proves it."""
    graph, changed = new.graph, (old.depths != new.depths) | (old.parents != new.parents)
    sizes = 1 + np.diff(graph.adjacency.offsets) + np.diff(graph.incoming.offsets)
    passes = 1 + (graph.num_vertices + len(graph.adjacency.values) - 1).bit_length()
    return 3 * (passes + 7) * (edited + int(sizes[changed].sum()))


@SUITE
@given(
    graphs_with_source() | shuffled_graphs_with_source(max_vertices=400),
    st.integers(0, 99),
    st.sampled_from([0.1, 1, 100]),
)
def test_a_repair_equals_its_definition_and_its_schedule(
    case: tuple[fb.Graph, int], seed: int, room: float
) -> None:
    (graph, source), random = case, np.random.default_rng(seed)
    vertices = graph.num_vertices
    sources = [source, *random.integers(0, vertices, seed % 4 // 3).tolist()]
    tree = fb.tree(graph, sources).value
    for _ in range(3):
        children = random.choice(np.flatnonzero(tree.depths >= 0), random.integers(6))
        graph = tree.graph.without_edges(np.column_stack([tree.parents[children], children]))
        graph = graph.with_edges(random.integers(0, vertices, (random.integers(4), 2)))
        added, removed = arcs_only_in(graph, tree.graph), arcs_only_in(tree.graph, graph)
        first = max(int(room * first_allowance(vertices)), len(added) + len(removed))
        edits = version_of(graph).since(version_of(tree.graph))
        assert edits is not None
        tuned, defined = (
            repaired(tree, graph, edits, first),
            within_allowance(tree, graph, added, removed, first),
        )
        fresh, how = fb.tree(graph, sources), recipe(graph, sources)
        assert tuned.cost == defined.cost, how
        assert tuned.value == (defined.value and fresh.value), how
        arrays = fresh.value.depths.tolist(), fresh.value.parents.tolist()
        assert repair(tree, graph, added, removed).value == arrays, how
        if defined.value:
            assert defined.value == arrays, how
            assert defined.cost.work <= work_bound(tree, fresh.value, len(edits)), how
        whole = fb.repair(tree, graph)
        if first == first_allowance(vertices):
            assert whole.cost == defined.cost + (fb.Cost() if defined.value else fresh.cost), how
        tree = whole.value
        assert tree == fresh.value, how


def test_an_offer_from_the_deepest_level_there_can_be() -> None:
    graph = fb.generators.path(4, directed=True).with_edges([(3, 1)])
    edited = graph.without_edges([(0, 1)])
    edits = version_of(edited).since(version_of(graph))
    assert edits is not None
    assert repaired(fb.tree(graph, 0).value, edited, edits, 999).value == fb.tree(edited, 0).value
