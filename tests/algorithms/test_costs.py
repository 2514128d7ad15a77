import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from funcbfs.algorithms.bounds import proven_bound
from funcbfs.cost import each
from funcbfs.reports.comparison import shape_of
from funcbfs.testing import graphs_with_source
from tests.helpers import EXAMPLE_B, in_rows, levels_of


def scans(graph, levels, depth):
    """The length of each unvisited vertex's scan."""
    visited, frontier = set(itertools.chain(*levels[: depth + 1])), set(levels[depth])
    return [
        next((k + 1 for k, tail in enumerate(row) if tail in frontier), len(row))
        for vertex, row in enumerate(in_rows(graph))
        if vertex not in visited
    ]


@given(graphs_with_source(max_vertices=130))
def test_edges_examined_equals_a_plain_count(case):
    graph, levels = case[0], levels_of(*case)
    rows = graph.adjacency.tolist()
    counts = {
        "top_down": [sum(len(rows[vertex]) for vertex in level) for level in levels],
        "bottom_up": [sum(scans(graph, levels, depth)) for depth in range(len(levels))],
    }
    for name in fb.ALGORITHMS:
        for depth, row in enumerate(fb.bfs(*case, name).trace):
            assert row.edges_examined == counts[row.direction][depth], name


@given(graphs_with_source(max_vertices=130))
def test_the_longest_scan_is_on_the_critical_path(case):
    graph, levels = case[0], levels_of(*case)
    for depth, row in enumerate(fb.bottom_up_bfs(*case).trace):
        lengths = scans(graph, levels, depth)
        rows = each(len(lengths)) + each(len(lengths))
        assert row.phases["scan"] == rows + fb.Cost(3 * sum(lengths), 3 * max(lengths, default=0))


@given(graphs_with_source())
def test_a_fused_top_down_step_equals_blellochs_composed_one(case):
    fused, composed = fb.top_down_bfs(*case), fb.blelloch_bfs(*case)
    assert (fused.trace, fused.cost) == (composed.trace, composed.cost)
    assert all(fused.parents_after(k) == composed.parents_after(k) for k in range(len(fused.trace)))


def test_the_charges_of_example_b():
    # f = 2 vertices, e = 8 edges, and c = 4 of them lead to unvisited vertices.
    assert fb.top_down_bfs(EXAMPLE_B, 0).trace[1].phases == {
        "tag": fb.Cost(2 + 8, 2 + 4),
        "flatten": fb.Cost(10, 5),
        "filter": fb.Cost(8 + 8, 4 + 4),
        "inject": fb.Cost(4, 3),
        "winners": fb.Cost(4 + 4, 3 + 3),
    }


def test_the_bottom_up_and_hybrid_charges_of_example_b():
    # Of n = 6 vertices u = 3 are unvisited. They make 1, 1 and 2 probes, and all find a parent.
    bottom_up = {
        "unvisited": fb.Cost(6 + 6, 4 + 4),
        "scan": fb.Cost(3 + 3 + 3 * 4, 3 + 3 + 3 * 2),
        "filter": fb.Cost(3, 3),
        "inject": fb.Cost(3, 3),
        "winners": fb.Cost(3 + 3, 3 + 3),
    }
    assert fb.bottom_up_bfs(EXAMPLE_B, 0).trace[1].phases == bottom_up
    two_sums_of_two = {"direction": fb.Cost(4 * 2, 4 * 2)}
    assert fb.hybrid_bfs(EXAMPLE_B, 0).trace[1].phases == bottom_up | two_sums_of_two


def test_a_hybrid_step_pays_for_the_degrees_that_other_steps_left_unsummed():
    state = fb.start(fb.generators.path(50), 0)
    for _ in range(9):
        state = fb.top_down_step(state).value
    first = fb.hybrid_step(state)
    plain = fb.top_down_bfs(state.graph, 0).trace[9].cost
    assert first.cost == plain + each(1) + each(1) + each(10) + each(10)
    assert fb.hybrid_step(first.value).cost == plain + fb.Cost(4, 4)


@given(graphs_with_source(), st.booleans())
def test_external_pays_an_edge_at_least_what_top_down_does(case, bitmap):
    rows = zip(
        fb.external_bfs(*case, bitmap=bitmap).trace, fb.top_down_bfs(*case).trace, strict=True
    )
    for row, plain in rows:
        assert row.phases["gather"].work == plain.phases["tag"].work + plain.phases["flatten"].work
        assert row.cost.work - row.phases["gather"].work >= plain.phases["filter"].work
        if bitmap and row.edges_examined:
            assert row.phases["bitmap"].work >= 2 * row.edges_examined
        else:
            assert "bitmap" not in row.phases


@pytest.mark.parametrize(
    ("direction", "fills"),
    [
        ("top_down", {"N": 2, "NFV": 1, "TTree": 1, "Temp": 1}),
        ("bottom_up", {"NNP": 1, "Temp": 1, "Examined": 1, "NextF": 2}),
    ],
)
def test_einsum_pays_for_every_dense_vector(direction, fills):
    graph = fb.Graph.from_edges([(0, 1)], num_vertices=10_000)
    for row in fb.einsum_bfs(graph, 0, direction=direction).trace:
        for name, count in {"Tree": 1, "HP": 2, "NP": 2, **fills}.items():
            assert row.phases[name].work >= count * 10_000, name


@given(graphs_with_source(), st.sampled_from([6, 40, 10**6]), st.sampled_from([1e-9, 15, 1e9]))
def test_every_run_is_within_its_proven_bound(case, memory, ratio):
    runs = [fb.bfs(*case, name) for name in fb.ALGORITHMS]
    runs += [fb.hybrid_bfs(*case, alpha=ratio, beta=1e9), fb.external_bfs(*case, memory=memory)]
    runs += [fb.external_bfs(*case, memory=memory, bitmap=False)]
    runs += [fb.einsum_bfs(*case, direction=way) for way in ("top_down", "bottom_up")]
    for result in runs:
        bound = proven_bound(result.algorithm, shape_of(case[0], len(result.trace)))
        assert result.cost.span <= min(bound.span, result.cost.work), result
        assert result.cost.work <= bound.work, result
    assert runs[0].cost.span == runs[0].cost.work


@given(graphs_with_source(), st.sampled_from([1, 4, 15]), st.sampled_from([2, 24]))
def test_hybrid_follows_beamers_rule_within_its_budget(case, alpha, beta):
    graph, levels = case[0], levels_of(*case)
    n, out, into = graph.num_vertices, graph.adjacency.tolist(), in_rows(graph)
    arcs = unvisited = sum(map(len, into))
    up, last, spent, words = False, 0, 0, -(-n // 64)
    for level, row in zip(levels, fb.hybrid_bfs(*case, alpha=alpha, beta=beta).trace, strict=True):
        unvisited -= sum(len(into[vertex]) for vertex in level)
        if up:
            up = not (len(level) < last and len(level) < n / beta)
        else:
            up = len(level) > last and sum(len(out[vertex]) for vertex in level) > unvisited / alpha
        up = up and spent + words + unvisited <= 2 * (n + arcs)
        assert row.direction == ("bottom_up" if up else "top_down")
        last, spent = len(level), spent + up * (words + row.edges_examined)


def cone_beside_a_clique(size):
    """Levels that never shrink, so the plain rule would rescan the clique at each."""
    starts = list(itertools.accumulate(range(size + 1)))
    layers = [range(low, high) for low, high in itertools.pairwise(starts)]
    cone = [(u, v) for a, b in itertools.pairwise(layers) for u in a for v in b[u - a[0] :][:2]]
    return fb.Graph.from_edges(
        [*cone, *itertools.combinations(range(starts[-1], starts[-1] + size), 2)]
    )


def chain_of_cliques(size):
    cliques = (itertools.combinations(range(8 * k, 8 * k + 9), 2) for k in range(size))
    return fb.Graph.from_edges(itertools.chain(*cliques))


@pytest.mark.parametrize("hostile", [cone_beside_a_clique, chain_of_cliques])
@pytest.mark.parametrize("size", [100, 400])
@pytest.mark.parametrize("ratios", [{}, {"alpha": 1e9, "beta": 1e9}])
def test_hybrids_work_stays_linear_on_hostile_shapes(hostile, size, ratios):
    graph = hostile(size)
    linear = 32 * graph.num_vertices + 26 * graph.num_edges
    assert (
        fb.hybrid_bfs(graph, 0, **ratios).cost.work <= linear < fb.bottom_up_bfs(graph, 0).cost.work
    )
