import functools
import itertools
from unittest import mock

import networkx as nx
import pytest
from hypothesis import Phase, find, given, settings

import funcbfs as fb
from funcbfs import parallel
from funcbfs.algorithms.fast import tally
from funcbfs.algorithms.kernels import sieve
from funcbfs.testing import assert_equivalent, equivalence, graphs_with_source
from funcbfs.testing.shuffled import SHAPES, large, shuffled
from tests.helpers import EXAMPLE_B
from tests.testing import wrong_searches
from tests.testing.wrong_searches import WRONG, search

UNSHRUNK = settings(max_examples=3000, phases=[Phase.generate])


@pytest.mark.parametrize("wrong", WRONG)
def test_the_kit_catches_a_wrong_search(wrong):
    @UNSHRUNK
    @given(graphs_with_source())
    def check(case):
        assert_equivalent(*case, search, wrong)

    with pytest.raises(AssertionError, match=f"{wrong.__name__} differs first at vertex"):
        check()


def test_a_failure_shrinks_to_a_graph_that_can_be_pasted():
    @given(graphs_with_source())
    def check(case):
        assert_equivalent(*case, wrong_searches.ignores_direction)

    with pytest.raises(AssertionError) as caught:
        check()
    pasted = {}
    exec("\n".join(str(caught.value).splitlines()[-3:]), pasted)
    assert pasted["graph"].num_vertices <= 6  # 2 is least; Hypothesis finds a local minimum
    with pytest.raises(AssertionError, match="ignores_direction"):
        assert_equivalent(pasted["graph"], pasted["source"], wrong_searches.ignores_direction)


def test_a_labelled_graph_is_pasted_with_its_labels():
    graph, pasted = fb.Graph.from_adjacency({"a": ["b"], "z": []}), {}
    exec(equivalence.recipe(graph, "a"), pasted)
    assert (pasted["graph"], pasted["source"]) == (graph, "a")


def test_users_may_pick_any_valid_parent_but_built_ins_may_not():
    last = functools.partial(fb.blelloch_bfs, pick_parent="last")
    assert_equivalent(EXAMPLE_B, 0, last)
    with (
        mock.patch.object(equivalence, "ALGORITHMS", {**fb.ALGORITHMS, "hybrid": last}),
        pytest.raises(
            AssertionError, match=r"hybrid differs first at vertex 2: parents\[2\] is 4, not 1"
        ),
    ):
        assert_equivalent(EXAMPLE_B, 0)


@pytest.mark.parametrize(
    ("other", "cause"), [(lambda *_: None, "must return"), (lambda *_: 1 / 0, "raised")]
)
def test_a_broken_search_is_reported_with_its_graph(other, cause):
    with pytest.raises(AssertionError, match=f"(?s){cause}.*from_edges"):
        assert_equivalent(EXAMPLE_B, 0, other)


def turns(graph, source):
    directions = [row.direction for row in fb.bfs(graph, source, alpha=14, beta=24).trace]
    return len(list(itertools.groupby(directions))) - 1


def as_networkx(graph):
    return nx.from_scipy_sparse_array(graph.to_scipy())


@pytest.mark.parametrize(
    "shape",
    [
        lambda g, s: g.directed and g.num_edges > 5,
        lambda g, s: sum(len(part) > 1 for part in nx.connected_components(as_networkx(g))) > 1,
        lambda g, s: not nx.is_bipartite(as_networkx(g)),
        lambda g, s: max(map(len, g.adjacency)) > 50,
        lambda g, s: len(fb.bfs(g, s).trace) > 50,
        lambda g, s: g.num_edges > 300 and len(fb.bfs(g, s).trace) > 15,
        *(lambda g, s, n=n: g.num_vertices > 1 and g.num_vertices % 64 == n for n in (63, 0, 1)),
        lambda g, s: turns(g, s) >= 3,
        lambda g, s: (
            [row.direction for row in fb.bfs(g, s).trace][-2:] == ["bottom_up", "top_down"]
        ),
    ],
)
def test_the_strategies_reach_the_hard_shapes(shape):
    assert shape(*find(graphs_with_source(), lambda case: shape(*case), settings=UNSHRUNK))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_shuffled_graphs_come_in_every_size_and_punish_the_wrong_tie(shape, directed):
    sizes = [shuffled(shape, size, directed)[0].num_vertices for size in range(1, 20)]
    assert sizes == list(range(1, 20))
    case = shuffled(shape, 500, directed)
    smallest, last = fb.bfs(*case), fb.blelloch_bfs(*case, pick_parent="last")
    assert sum(smallest.level_sizes) > 150
    assert (smallest.parents != last.parents).sum() >= 10


def test_the_large_graphs_are_past_the_thresholds():
    def levels(shape):
        return fb.top_down_bfs(*large(shape)).trace

    assert len(levels("necklace")) > tally._MOST_ROWS
    assert max(level.discovered for level in levels("hubs")) > 2**16
    assert large("small_world")[0].num_vertices > sieve.MOST_VERTICES
    for shape in ("small_world", "dense"):
        assert max(level.edges_examined for level in levels(shape)) > parallel.GRAIN.get()
