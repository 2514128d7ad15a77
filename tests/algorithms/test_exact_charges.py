"""Charges worked out from docs/costs.md, on level 1 of example B.

Its frontier is 1 and 4, with 8 edges to 6 vertices, of which 3 are new.
"""

import pytest

import funcbfs as fb
from funcbfs.cost import each, twice
from funcbfs.run.state import counts_of
from tests.helpers import EXAMPLE_B


def times(count, cost):
    return fb.Cost(count * cost.work, count * cost.span)


def test_sequential():
    result = fb.sequential_bfs(EXAMPLE_B, 0)
    assert result.setup_cost == fb.Cost(6 + 1, 6 + 1)
    assert result.trace[1].phases == {"queue": fb.Cost(2 + 3 * 8 + 3, 2 + 3 * 8 + 3)}


def test_the_external_step():
    assert fb.search(EXAMPLE_B, 0, fb.external_step).trace[1].phases == {
        "gather": each(2) + each(8) + each(2 + 8),
        "sort": times(3, each(8)) + each(8),
        "subtract": each(6 + 2) + each(4 + 1),
        "filter": fb.Cost(),  # nothing visited is left for `advance` to drop
        "inject": each(3),
        "winners": twice(3),
    }


def test_the_directed_external_step_subtracts_every_level():
    ring = fb.Graph.from_edges([(k, (k + 1) % 5) for k in range(5)], directed=True)
    assert {row.phases["filter"] for row in fb.search(ring, 0, fb.external_step).trace} == {
        fb.Cost()
    }


def test_the_external_search():
    result = fb.external_bfs(EXAMPLE_B, 0)
    assert result.trace[1].phases == {
        "gather": twice(2) + twice(8),
        "bitmap": twice(8) + each(8) + each(6),
        "sort": times(3, each(8)) + each(8),
        "subtract": each(6 + 2) + each(4 + 1),
    }
    assert result.trace[2].phases["parents"] == each(6 + 6)


def test_einsum():
    phases = fb.einsum_bfs(EXAMPLE_B, 0, direction="top_down").trace[1].phases
    picking_rows = fb.Cost(2 * 2 * 5, 5) + each(2 + 8)  # among 16 arcs
    assert phases["Examined"] == picking_rows + each(8)
    assert phases["N"] == picking_rows + each(8) + twice(6)
    assert phases["Temp"] == each(6) + twice(4)


@pytest.mark.parametrize("step", [fb.bottom_up_step, fb.algorithms.bottom_up.expand])
def test_a_bottom_up_level_spends_its_probes_and_words_of_the_budget(step):
    state = fb.top_down_step(fb.start(EXAMPLE_B, 0)).value
    assert counts_of(step(state).value).spent == 4 + 1
