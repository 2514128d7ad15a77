import itertools
import pickle

import numpy as np
import pytest

import funcbfs as fb
from funcbfs.array import patched
from funcbfs.questions.repair import trees
from funcbfs.testing.shuffled import SHAPES, shuffled


def fresh(graph, source):
    return fb.tree(fb.Graph.from_scipy(graph.to_scipy(), directed=graph.directed), source)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_stream_on_a_graph_large_enough_that_most_repairs_go_through(shape, directed):
    (graph, source), random = shuffled(shape, 3000, directed), np.random.default_rng(0)
    tree = first = fb.tree(graph, source).value
    local = 0
    for _ in range(12):
        children = random.choice(np.flatnonzero(tree.depths >= 0), 2)
        graph = tree.graph.without_edges(np.column_stack([tree.parents[children], children]))
        graph = graph.with_edges([(children[0], random.choice(graph.adjacency.values))])
        repaired, expected = fb.repair(tree, graph), fresh(graph, source)
        assert repaired.value == expected.value
        local += repaired.cost.work < expected.cost.work
        tree = repaired.value
    assert fb.repair(tree, first.graph).value == first
    assert local or shape == "necklace"


def test_work_follows_what_changes_and_not_the_graph():
    def work(side):
        graph = fb.generators.grid(side)
        tree, corner = fb.tree(graph, 0).value, side * side - 1
        repair = fb.repair(tree, graph.without_edges_at(corner - 1))
        assert repair.value.changes_since(tree) == {corner - 1: (2 * side - 3, -1)}
        return repair.cost.work

    assert work(20) < work(400) < work(20) + 40 < 200


def test_a_subtree_that_ends_where_it_was_is_not_visited():
    """Vertex 3 loses its parent just as vertex 4 rises to replace it."""
    tail = [(v, v + 1) for v in range(5, 3000)]
    graph = fb.Graph.from_edges([(0, 1), (1, 3), (1, 4), (4, 3), (3, 5), *tail])
    tree = fb.tree(graph, 0).value
    repair = fb.repair(tree, graph.without_edges([(1, 3)]).with_edges([(0, 4)]))
    assert (repair.value.changes_since(tree), repair.value.path_to(5)) == (
        {4: (2, 1)},
        [0, 4, 3, 5],
    )
    assert repair.cost.work < 200


def test_repairs_stay_local_across_a_fold(monkeypatch):
    monkeypatch.setattr(patched, "ITEMS_A_KEY", 10**9)
    monkeypatch.setattr(patched, "SMALLEST_LIMIT", 20)
    graph = fb.Graph.from_edges([(0, v) for v in range(1, 9000)], directed=True)
    kept = [fb.tree(graph, 0).value]
    for leaf in range(1, 200):
        repair = fb.repair(kept[-1], kept[-1].graph.without_edges([(0, leaf)]))
        assert repair.cost.work < 100
        kept.append(repair.value)
    assert len({tree._cells.family for tree in kept}) > 2
    assert len({tree.graph._version.rows.family for tree in kept}) > 2
    monkeypatch.setattr(trees.Tree, "depths", None)
    for at in range(5, 200):
        assert fb.repair(kept[at], kept[at - 5].graph).cost.work < 200
        assert kept[at - 2].changes_since(kept[at]) == {at - 1: (-1, 1), at: (-1, 1)}
        assert (kept[at].level_sizes, kept[at].path_to(at)) == ((1, 8999 - at), None)


def test_a_repair_that_would_cost_more_gives_way_to_a_search():
    graph = fb.generators.grid(150)
    tree = fb.tree(graph, 0).value
    for edited in (graph.with_edges([(0, 150 * 150 - 1)]), graph.without_edges_at(0)):
        repair, search = fb.repair(tree, edited), fb.tree(edited, 0)
        assert repair.value == search.value
        assert search.cost.work < repair.cost.work < 1.5 * search.cost.work


def test_an_unrelated_graph_is_searched_from_the_same_labels():
    tree = fb.tree(fb.Graph.from_edges([("b", "c"), ("c", "d"), ("e", "f")]), ["b", "f"]).value
    other = fb.Graph.from_edges([("a", "b"), ("b", "d"), ("f", "e")])
    repair = fb.repair(tree, other)
    assert repair == fb.tree(other, ["b", "f"])
    assert repair.value.changes_since(tree) == {"a": (-1, 1), "c": (1, -1), "d": (2, 1)}
    with pytest.raises(fb.errors.UnknownVertexError, match="source 'f'"):
        fb.repair(tree, other.subgraph(["a", "b"]))


def test_a_reversed_graph_is_repaired_too():
    graph = fb.generators.path(3000, directed=True)
    tree = fb.tree(graph.reverse(), 2999).value
    repair = fb.repair(tree, graph.without_edges([(1, 2)]).reverse())
    assert repair.value.changes_since(tree) == {0: (2999, -1), 1: (2998, -1)}
    assert repair.cost.work < 200
    assert fb.repair(tree, graph).value.level_sizes == (1,)


def test_a_tree_is_a_value():
    graph = fb.Graph.from_edges([((0, 0), (0, 1)), ((0, 1), (1, 1))])
    first = fb.tree(graph, (0, 0)).value
    tree = fb.repair(first, graph.with_edges([((0, 0), (1, 1))])).value
    assert repr(tree) == "<Tree: reached 3 of 3, depth 1>"
    copy = pickle.loads(pickle.dumps(tree))
    assert len({tree, copy, first, fb.tree(graph, (1, 1)).value}) == 3
    for array in (tree.parents, tree.depths, copy.parents, first.depths):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)
    changes = tree.changes_since(first)
    assert (dict(changes), list(changes.items())) == ({(1, 1): (2, 1)}, [((1, 1), (2, 1))])
    with pytest.raises(TypeError):
        changes[0, 0] = 1
    for bad in (fb.tree(graph, (0, 0)), fb.bfs(graph, (0, 0))):
        with pytest.raises(fb.errors.InvalidTypeError, match="expected a Tree"):
            fb.repair(bad, graph)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("fewest", [1, 10**6])
def test_many_changes_are_listed_alike_whether_or_not_they_share_tuples(shape, fewest, monkeypatch):
    monkeypatch.setattr("funcbfs.questions.repair.changes.FEWEST_SHARED", fewest)
    graph, source = shuffled(shape, 600)
    whole = fb.tree(graph, source).value
    others = [fb.tree(graph.without_edges_at(range(0, 600, 9)), source), fb.tree(graph, 1)]
    for old, new in itertools.permutations([whole, *(other.value for other in others)], 2):
        depths = enumerate(zip(old.depths.tolist(), new.depths.tolist(), strict=True))
        assert list(new.changes_since(old).items()) == [(v, d) for v, d in depths if d[0] != d[1]]
