import concurrent.futures
import gc
import itertools
import pickle
import weakref

import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import parallel
from funcbfs.array import patched
from funcbfs.errors import UnknownVertexError
from funcbfs.graph import topology_of, version_of
from funcbfs.graph.edits import flatten
from funcbfs.testing import graphs
from funcbfs.testing.shuffled import shuffled
from tests.helpers import arcs, interrupted_at

TOWNS = fb.Graph.from_edges([("Ely", "Hay"), ("Hay", "Rye"), ("Rye", "Wem")])
NAMINGS = [int, lambda v: v + 5, lambda v: 7 * v - 9, lambda v: 2**63 + v, str, lambda v: (v, 0)]


def afresh(graph):
    rows = {label: graph.neighbors(label) for label in graph.labels.tolist()}
    return fb.Graph.from_adjacency(rows, directed=graph.directed)


def same(graph, other):
    """In all that a search reads, the scan index included."""
    assert (graph, hash(graph), graph.incoming) == (other, hash(other), other.incoming)
    assert np.array_equal(
        topology_of(graph).scan_index.longer, topology_of(other).scan_index.longer
    )
    source = graph.labels.item(np.diff(graph.adjacency.offsets).argmax())
    assert fb.bottom_up_bfs(graph, [source]) == fb.bottom_up_bfs(other, [source])


def randomly_edited(graph, random, count):
    edges = graph.edges()
    removed = edges[random.integers(0, len(edges), count)]
    return graph.without_edges(removed).with_edges(
        random.integers(0, graph.num_vertices, (count, 2))
    )


@given(graphs(max_vertices=30), st.sampled_from(NAMINGS), st.sampled_from([3, 40]), st.data())
def test_every_edit_by_label(graph, name, count, data):
    names = [name(v) for v in range(graph.num_vertices)]
    rows = {names[v]: [names[w] for w in row] for v, row in enumerate(graph.adjacency.tolist())}
    graph = fb.Graph.from_adjacency(rows, directed=graph.directed)
    before, vertex = arcs(graph), st.sampled_from(names)
    pairs = data.draw(st.lists(st.tuples(vertex, vertex), min_size=count, max_size=count))
    proper = {(u, v) for u, v in pairs if u != v}
    both = proper if graph.directed else proper | {(v, u) for u, v in proper}
    more, some = graph.with_edges(iter(pairs)), set(data.draw(st.lists(vertex)))
    after = before | both
    assert (arcs(more), arcs(graph.without_edges(pairs))) == (after, before - both)
    assert arcs(more.without_edges_at(some)) == {arc for arc in after if some.isdisjoint(arc)}
    assert arcs(more.undirected()) == after | {(v, u) for u, v in after}
    turned = more.reverse().without_edges(pairs[:1]).reverse()
    assert turned == more.without_edges([pairs[0][::-1]])
    part = {u: [v for v in more.neighbors(u) if v in some] for u in some}
    assert more.subgraph(some) == fb.Graph.from_adjacency(part, directed=graph.directed)
    extra = [name(-1 if name is not NAMINGS[3] else 77), name(99), names[0]]
    rows = {label: [] for label in extra} | {u: more.neighbors(u) for u in names}
    assert more.with_vertices(extra) == fb.Graph.from_adjacency(rows, directed=graph.directed)
    assert arcs(graph) == before


@pytest.mark.parametrize(
    "make",
    [np.array, pd.DataFrame, lambda pairs: map(set, pairs), lambda pairs: nx.Graph(pairs).edges],
)
def test_other_forms_of_pairs(make):
    assert TOWNS.with_edges(make([("Ely", "Wem")])).neighbors("Ely") == ["Hay", "Wem"]


def test_a_table_names_its_ends():
    table = pd.DataFrame({"weight": [0.5], "target": [0], "source": [2]})
    assert fb.generators.path(3, directed=True).with_edges(table).neighbors(2) == [0]


def test_one_new_vertex_may_come_alone():
    assert TOWNS.with_vertices("Ayr").labels.tolist() == ["Ayr", "Ely", "Hay", "Rye", "Wem"]
    assert fb.generators.path(2).with_vertices(2) == fb.Graph.from_edges([(0, 1)], num_vertices=3)
    assert fb.Graph.from_edges([((0, 0), (0, 1))]).with_vertices((1, 1)).num_vertices == 3
    assert fb.generators.path(2).with_vertices(["a"]).labels.tolist() == [0, 1, "a"]
    assert fb.Graph.from_edges([]).with_vertices([4]).with_edges([]).labels.tolist() == [4]
    with pytest.raises(ValueError, match="True and False"):
        fb.generators.path(2).with_vertices([True])


@pytest.mark.parametrize("edit", ["with_edges", "without_edges"])
@pytest.mark.parametrize(
    ("pairs", "named"),
    [
        ([("Ely", "Ayr")], "'Ayr' is not a vertex"),
        (("Ely", "Hay"), "edge 0 is 'Ely'"),
        ([("Ely", "Hay"), ("Ely", "Hay", 9)], r"edge 1 is \('Ely', 'Hay', 9\)"),
        ([7], "edge 0 is 7"),
        ([("Ely", ["Hay"])], r"\['Hay'\] is not a vertex"),
        ({"Ely": "Hay"}, "list of pairs"),
        (None, "not None"),
        (nx.path_graph([("Ely", "Wem")]), "list of pairs"),
    ],
)
def test_a_bad_edit_is_named(edit, pairs, named):
    with pytest.raises(fb.FuncBFSError, match=f"{named}.*with_vertices"):
        getattr(TOWNS, edit)(pairs)


@pytest.mark.parametrize("step", [1, 3])
@pytest.mark.parametrize("unknown", [-1, 30, 2**63, 2**70, 1.5, True])
def test_an_unknown_label_among_many_integers(step, unknown):
    graph = fb.Graph.from_edges([(v, v + step) for v in range(0, 27, step)], relabel=True)
    for make in (list, np.array)[: 1 if unknown is True else 2]:
        with pytest.raises(UnknownVertexError, match="with_vertices"):
            graph.with_edges(make([(0, 3)] * 20 + [(0, unknown)]))
    for call in (graph.subgraph, graph.without_edges_at):
        with pytest.raises(UnknownVertexError, match="with_vertices"):
            call([0, unknown])


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("grain", [20, 10**6])
def test_flat_copies_are_right_in_memory_that_held_other_versions(directed, grain):
    graph, random = shuffled("small_world", 700, directed)[0], np.random.default_rng(1)
    held = graph.with_edges([(1, 699)]).adjacency
    expected = held.tolist()
    with parallel.grain(grain), parallel.configured(2):
        for count in [1, 1, 2, 0, 30, 1, 400, 1, 1, 2000]:
            edited = randomly_edited(graph, random, count)
            same(edited, afresh(edited))
            del edited
        for last in (
            graph.with_edges([(v, 0) for v in range(400)]),
            graph.without_edges_at(range(700)),
        ):
            same(last, afresh(last))
    assert held.tolist() == expected
    with pytest.raises(ValueError, match="WRITEABLE"):
        held.values.setflags(write=True)


def test_local_questions_copy_nothing_and_whole_ones_keep_two_copies(monkeypatch):
    graph, copies = fb.generators.grid(20), []
    monkeypatch.setattr(flatten, "Topology", lambda *parts: note(flatten_type(*parts)))
    flatten_type = type(topology_of(graph))

    def note(topology):
        copies.append(weakref.ref(topology))
        return topology

    versions, tree = [graph.without_edges_at(v) for v in range(300, 305)], fb.tree(graph, 0).value
    for edited in versions:
        fb.shortest_path(edited, 0, 399), fb.neighborhood(edited, 0, 9), edited.subgraph([0, 1])
        assert (hash(edited), edited) != (hash(graph), graph)
        assert fb.repair(tree, edited).value.changes_since(tree)
    assert not copies
    for edited in versions + versions[-2:]:
        fb.bfs(edited, 0)
    assert [copy() is not None for copy in copies] == [False] * 3 + [True] * 2
    del versions, edited
    assert not any(copy() for copy in copies)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("closed", [[3], [0, 5, 6, 299], range(0, 300, 3)])
def test_local_questions_step_round_closed_vertices_without_writing_a_patch(directed, closed):
    graph, random = shuffled("small_world", 300, directed)[0], np.random.default_rng(0)
    hubs = [(v, hub)[::way] for v in range(0, 300, 2) for hub in (3, 5, 6) for way in (1, -1)]
    for before in (graph, randomly_edited(graph.with_edges(hubs), random, 40)):
        for whole in (before, before.reverse()):
            kept = whole.edges()[~np.isin(whole.edges(), closed).any(axis=1)]
            fresh = fb.Graph.from_edges(kept, directed=directed, num_vertices=300)
            edited = whole.without_edges_at(closed)
            for start, end in random.integers(0, 300, (12, 2)).tolist():
                assert fb.shortest_path(edited, start, end) == fb.shortest_path(fresh, start, end)
                assert fb.neighborhood(edited, start, 2) == fb.neighborhood(fresh, start, 2)
            assert arcs(edited.subgraph(range(300))) == arcs(fresh)
            assert "rows" not in vars(version_of(edited).closure)
            same(edited, fresh)


def test_a_long_stream_lets_go_of_its_past():
    graph, random = fb.generators.uniform(8, 4), np.random.default_rng(0)
    first, sizes = weakref.ref(topology_of(graph)), []
    for _ in range(600):
        graph = randomly_edited(graph, random, 5)
        sizes.append(version_of(graph).rows.patch.fields()[0].nbytes)
    gc.collect()
    assert first() is None
    assert max(sizes) < 10**6
    same(graph, afresh(graph))


def test_few_branches_from_a_version_near_its_limit_pay_for_a_copy():
    graph = fb.generators.path(5000)
    limit = version_of(graph).rows.family.limit
    for low in range(limit // 2):
        graph = graph.with_edges([(low, low + 2)])
    twigs = (graph.with_edges([(0, v)]).with_edges([(1, v)]) for v in range(3000, 3200))
    assert len({version_of(twig).rows.family for twig in twigs}) < 5


@pytest.mark.parametrize("directed", [False, True])
def test_a_stored_graph_is_edited_searched_and_saved_but_never_changed(tmp_path, directed):
    graph = shuffled("layers", 60, directed)[0].with_vertices(["x"])
    graph.save(path := tmp_path / "g.fbg")
    before, stored = path.read_bytes(), fb.open_graph(path)
    edited, expected = (g.without_edges_at(5).with_edges([(0, "x")]) for g in (stored, graph))
    fresh = afresh(expected)
    same(edited, fresh)
    for search in fb.ALGORITHMS.values():
        assert search(edited, 0) == search(fresh, 0)
    assert fb.hybrid_step(fb.start(edited, 0)) == fb.hybrid_step(fb.start(fresh, 0))
    assert fb.shortest_path(edited, 0, "x") == fb.shortest_path(fresh, 0, "x")
    assert fb.distance_stats(edited) == fb.distance_stats(fresh)
    assert fb.repair(fb.tree(stored, 0).value, edited).value == fb.tree(fresh, 0).value
    edited.save(tmp_path / "edited.fbg")
    assert fb.open_graph(tmp_path / "edited.fbg") == pickle.loads(pickle.dumps(edited)) == fresh
    assert (path.read_bytes(), stored) == (before, graph)


def test_versions_that_are_pickled_together_still_share():
    graph = fb.generators.grid(60)
    versions = [graph, *(graph.without_edges_at(v) for v in range(50))]
    data = pickle.dumps(versions)
    assert len(data) < 2 * len(pickle.dumps(graph))
    copies = pickle.loads(data)
    assert copies == versions
    assert len({version_of(copy).rows.family for copy in copies}) == 1


def test_an_edited_graph_on_other_processes():
    edited = randomly_edited(fb.generators.uniform(9, 3), np.random.default_rng(0), 20)
    expected = fb.bfs(afresh(edited), 1)
    with joblib.parallel_config("loky", n_jobs=2), parallel.grain(50):
        assert [fb.bfs(edited, 1), *fb.bfs_many(edited, [1])] == [expected] * 2


def test_graphs_that_differ_rarely_share_a_hash():
    pairs = itertools.combinations(itertools.permutations(range(5), 2), 2)
    found = [fb.Graph.from_edges(two, directed=True, num_vertices=5) for two in pairs]
    found += [fb.Graph.from_edges([("a", name)]) for name in "bcd"]
    assert len(set(map(hash, found))) == len(found)


def test_threads_that_branch_from_one_version(monkeypatch):
    monkeypatch.setattr(patched, "SMALLEST_LIMIT", 30)
    graph, source = shuffled("layers", 500)
    tree = fb.tree(graph.with_edges([(0, 1)]), source).value

    def grow(seed):
        trees, random = [tree], np.random.default_rng(seed)
        for _ in range(40):
            trees.append(fb.repair(trees[-1], randomly_edited(trees[-1].graph, random, 3)).value)
        return trees

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        branches = list(pool.map(grow, [0, 1, 2, 3, 0, 1]))
    assert branches == [grow(seed) for seed in (0, 1, 2, 3, 0, 1)]
    assert all(t == fb.tree(afresh(t.graph), source).value for b in branches for t in b[::20])


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")  # in a finalizer
def test_ctrl_c_at_any_line_leaves_every_version_as_it_was(monkeypatch):
    monkeypatch.setattr(patched, "SMALLEST_LIMIT", 4)
    monkeypatch.setattr("funcbfs.array.patch.SPARE_CELLS", 200)
    cuts = [(14, 15), (27, 28), (9, 15), (20, 21), (34, 35)]

    def job(tree):
        for cut in cuts[1:]:
            tree = fb.repair(tree, tree.graph.without_edges([cut])).value
        return fb.bfs(tree.graph, 0).parents.tolist(), tree.parents.tolist()

    def begin():
        graph = fb.generators.grid(6)
        return fb.repair(fb.tree(graph, 0).value, graph.without_edges(cuts[:1])).value

    expected, untouched = job(begin()), begin()
    for step in itertools.count(0, 3):
        tree = begin()
        with interrupted_at(step) as fired:
            job(tree)
        assert (job(tree), tree) == (expected, untouched)
        if not fired[0]:
            break
    assert step > 500
