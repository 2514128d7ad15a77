"""Work and space grow as the answer needs, on shapes where a tuned method could fall short."""

import copy
import io
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs import progress
from funcbfs.graph import version_of
from funcbfs.questions.distances.fast.balls import short_balls
from funcbfs.questions.eccentricity.schedule.rounds import Steps, diameter_range, every_eccentricity
from funcbfs.testing import graphs

PARENTS = {
    "binary": lambda v: (v - 1) // 2,
    "random": lambda v: np.random.default_rng(1).integers(0, v),
    "star": lambda v: 0 * v,
    "caterpillar": lambda v: np.where(v % 4, v - v % 4, v - 4),
    "path": lambda v: v - 1,
}


def tree(shape, size, directed=False):
    children = np.arange(1, size)
    edges = np.column_stack([PARENTS[shape](children), children])
    shuffled = np.random.default_rng(0).permutation(size)[edges]
    return fb.Graph.from_edges(shuffled, directed=directed, num_vertices=size)


@st.composite
def forests(draw):
    """Each edge of a directed one leads down, up or both ways."""
    size = draw(st.integers(1, 40))
    names, arcs = draw(st.permutations(range(size))), []
    for child in range(1, size):
        edge = names[draw(st.integers(max(child - 4, 0), child - 1))], names[child]
        arcs += draw(st.sampled_from([[edge], [edge, edge[::-1]], [edge[::-1]], []]))
    return fb.Graph.from_edges(arcs, directed=draw(st.booleans()), num_vertices=size)


@given(forests())
def test_a_forest_is_swept_as_its_schedule_says(graph):
    found = fb.eccentricities(graph)
    assert np.array_equal(found.value, fb.distances(graph).value.max(axis=1))
    assert found == every_eccentricity(graph, Steps(fused=False))
    assert fb.diameter(graph) == diameter_range(graph, Steps(fused=False)).map(max)


@pytest.mark.parametrize("shape", PARENTS)
@pytest.mark.parametrize("kind", ["undirected", "directed", "beside a triangle"])
def test_the_eccentricities_of_a_tree_take_linear_work(shape, kind):
    graph = tree(shape, 20_000, directed=kind == "directed")
    if kind == "beside a triangle":
        graph = graph.with_vertices([-1, -2, -3]).with_edges([(-1, -2), (-2, -3), (-1, -3)])
    found = fb.eccentricities(graph)
    assert found.cost.work < 700 * graph.num_vertices
    some = graph.labels[::997]
    assert np.array_equal(found.value[::997], fb.distance_stats(graph, some).value.farthest)


@pytest.mark.parametrize("question", [fb.diameter, fb.eccentricities])
@pytest.mark.parametrize(
    "kind",
    [
        fb.generators.path,
        lambda n: fb.generators.path(n).with_edges([(0, n - 1)]),
        lambda n: fb.generators.grid(2, n // 2),
        lambda n: fb.generators.grid(round(n**0.5)),
        lambda n: fb.Graph.from_networkx(nx.wheel_graph(n)),
    ],
    ids=["path", "cycle", "ladder", "grid", "wheel"],
)
def test_a_larger_graph_never_records_half_the_work(question, kind):
    sizes = [8, 23, 24, 60, 130, 256, 257, 400, 511, 512, 1000]
    work = np.array([question(kind(size)).cost.work for size in sizes])
    assert (2 * work > np.maximum.accumulate(work)).all()


def test_lanes_do_not_give_up_on_a_large_tree():
    small, large = (
        fb.distance_stats(tree("binary", n), range(256)).cost for n in (10**5, 6 * 10**5)
    )
    assert large.work < 9 * small.work


def test_components_with_too_few_sources_for_their_depth_are_searched_apart():
    edges = tree("binary", 3000).edges()
    forest = fb.Graph.from_edges(np.concatenate([edges + 3000 * k for k in range(15)]))
    stages = set()
    with progress.listening(lambda stage, *_: stages.add(stage)):
        fb.distance_stats(forest, range(0, 45_000, 176))  # 17 to a tree, of about 21 levels
    assert stages == {"starting", "scouting", "searching apart"}


@pytest.mark.parametrize("directed", [False, True])
def test_a_few_targets_are_searched_from(directed):
    graph, many = tree("path", 3000, directed), range(0, 3000, 10)
    there, back = fb.distances(graph, many, [7]), fb.distances(graph.reverse(), [7], many)
    assert np.array_equal(there.value, back.value.T)
    assert there.cost.work == back.cost.work + len(many)
    assert there.value.flags.c_contiguous


@given(graphs(), st.integers(0, 5), st.integers(0, 40))
def test_short_balls_are_neighbourhoods(graph, depth, edges):
    balls = short_balls(graph, np.arange(graph.num_vertices), depth, edges)
    listed = zip(balls.vertices.tolist(), balls.depths.tolist(), strict=True)
    for source, size in enumerate(balls.sizes):
        ball = fb.neighborhood(graph, source, depth).value
        short = sum(graph.degrees[v] for v, hops in ball.items() if hops < depth) <= edges
        assert [next(listed) for _ in range(size)] == (list(ball.items()) if short else [])


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_the_backend_agrees_where_some_nodes_reach_few_and_some_many(kind):
    graph = kind((v, v + 1) for v in range(500) if v % 4 or v > 420)
    for name, options in [
        ("all_pairs_shortest_path_length", {}),
        ("all_pairs_shortest_path_length", {"cutoff": 2}),
        ("harmonic_centrality", {"sources": range(1, 500, 3)}),
        ("harmonic_centrality", {"sources": range(1, 500), "nbunch": range(1, 500, 3)}),
        ("betweenness_centrality", {"endpoints": True}),
    ]:
        ours, theirs = (
            dict(getattr(nx, name)(graph, backend=b, **options)) for b in ("funcbfs", "networkx")
        )
        assert ours == (theirs if name.startswith("all") else pytest.approx(theirs))


@pytest.fixture(scope="module")
def history():
    trees = [fb.tree(fb.generators.grid(150), 0).value]
    for edge in np.random.default_rng(0).permutation(trees[0].graph.edges())[:1000].tolist():
        trees.append(fb.repair(trees[-1], trees[-1].graph.without_edges([edge])).value)
    return trees


@pytest.mark.parametrize("order", [range(1001), range(1000, -1, -1), np.arange(1001) * 389 % 1001])
def test_a_history_pickles_small_and_stays_shared(history, order):
    trees = [history[at] for at in order]
    for kept in (trees, [tree.graph for tree in trees]):
        loaded = pickle.loads(data := pickle.dumps(kept))
        assert len(data) < 2 * len(pickle.dumps(kept[0]))
        assert loaded[::83] == kept[::83]
        assert pickle.dumps(kept) == data
    assert len({version_of(graph).patched.family for graph in loaded}) == 1


def test_pickles_that_are_open_at_once_do_not_mix(history):
    files = io.BytesIO(), io.BytesIO()
    picklers, turns = list(map(pickle.Pickler, files)), ([3, 9, 4, 20], [8, 10, 19, 3])
    for step in zip(*turns, strict=True):
        for pickler, at in zip(picklers, step, strict=True):
            pickler.dump(history[at])
    for file, wanted in zip(files, turns, strict=True):
        reader = pickle.Unpickler(io.BytesIO(file.getvalue()))
        assert [reader.load() for _ in wanted] == [history[at] for at in wanted]
    assert copy.deepcopy(history[5:9]) == history[5:9]
