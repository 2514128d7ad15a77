import dataclasses
import json
import pickle

import pandas as pd
import pytest

import funcbfs as fb
from tests.helpers import EXAMPLE_A

HOSTILE = ["<b>", "[red]", "=1+1", "\x1b[31m", "$x_$"]


@pytest.mark.parametrize("name", fb.ALGORITHMS)
def test_every_view_shows_the_runs_own_figures(name):
    result = fb.bfs(EXAMPLE_A, 0, name)
    work, span = result.cost.work, result.cost.span
    assert f"{name}: reached 10 of 10, depth 4, work {work:,}, span {span:,}" in repr(result)
    total = next(line for line in result.report().splitlines() if line.startswith("total")).split()
    assert (total[1], total[4:6]) == ("10", [f"{work:,}", f"{span:,}"])
    assert total[6:] == ([str(n) for n in dataclasses.astuple(result.io)[:3]] if result.io else [])
    assert f">{work:,}</td>" in result._repr_html_()
    data = result.to_dict()
    assert json.loads(json.dumps(data, allow_nan=False)) == data
    assert (data["parents"], sum(p["work"] for p in data["phases"].values())) == (
        result.parents.tolist(),
        work,
    )
    frame = pd.DataFrame(result.trace.to_records())
    assert frame["work"].tolist() == [row.cost.work for row in result.trace]
    assert frame["direction"].tolist() == [row.direction for row in result.trace]


def test_a_million_levels_are_summarised_and_none_is_fine_too():
    report = fb.bfs(fb.generators.path(10**6), 0).report()
    assert len(report.splitlines()) < 45
    assert "950,000-999,999" in report
    assert "reached 1 of 10" in fb.bfs(EXAMPLE_A, 0, "external", max_depth=0).report()


@pytest.mark.parametrize("label", HOSTILE)
def test_a_label_stays_text(label):
    graph = fb.Graph.from_edges([(label, "x")])
    for shown in (fb.bfs(graph, label).report(), fb.compare(graph, label).report()):
        assert repr(label) in shown
        assert "\x1b" not in shown + shown._repr_html_()
        assert "<b>" not in shown._repr_html_()


def test_compare():
    compared = fb.compare(EXAMPLE_A, iter([0]), processors=[2])
    assert (list(compared.results), compared.agree) == (list(fb.ALGORITHMS), True)
    for record in compared.to_records():
        cost = fb.bfs(EXAMPLE_A, 0, record["algorithm"]).cost
        assert (record["work"], record["time_on_2"]) == (cost.work, cost.work / 2 + cost.span)
        assert f"{record['work_bound']:,}" in repr(compared)
    assert repr(pickle.loads(pickle.dumps(compared))) == repr(compared)
    results = {**compared.results, "hybrid": fb.bfs(EXAMPLE_A, 1)}
    assert "DIFFER" in repr(dataclasses.replace(compared, results=results))


def test_compare_says_what_it_leaves_out_on_a_deep_graph():
    compared = fb.compare(fb.generators.path(10**5), 0)
    assert list(compared.results) == ["sequential", "top_down", "hybrid"]
    assert "Left out" in compared._repr_html_()
