"""What a single search tells of how far it has to go."""

import numpy as np
import pytest

import funcbfs as fb
from funcbfs import progress
from funcbfs.cli import main
from funcbfs.reports.forecast import forecast


def reports_of(job, *args, **options):
    heard = []
    with progress.listening(lambda *report: heard.append(report)):
        job(*args, **options)
    return heard


@pytest.mark.parametrize("name", ["blelloch", "einsum", "external"])
def test_a_slow_search_counts_only_the_levels_that_it_will_reach(name, write):
    paths = "".join(f"{k} {k + 1}\n" for k in range(200) if k != 40)
    command = ["run", str(write(paths)), "--algorithm", name, "--source", "0", "--max-depth", "90"]
    heard = reports_of(main, command)
    shares = [done / total for stage, done, total in heard if stage == "searching" and total]
    assert shares == sorted(shares)
    assert np.allclose(np.unique(np.round(41 * np.array(shares))), np.arange(41))


def test_bottom_up_levels_are_weighed_by_the_edges_still_unreached():
    graph = fb.generators.path(30_000)

    def half_way():
        with forecast("searching", "bottom_up", graph, lambda: fb.bfs(graph, 0)):
            progress.report("searching", 15_000)

    _, done, total = reports_of(half_way)[-1]
    assert 0.65 < done / total < 0.75


def test_a_stored_graph_is_searched_once_and_within_its_memory(tmp_path, monkeypatch):
    fb.generators.path(50).save(path := tmp_path / "path.fbg")
    monkeypatch.setattr("funcbfs.reports.forecast._effort_by_depth", None)
    heard = reports_of(main, ["run", str(path), "--memory", "64KB", "--source", "0"])
    searching = [report[1:] for report in heard if report[0] == "searching"]
    assert searching == [(min(edges, 98), 98) for edges in range(1, 100, 2)]


def test_a_comparison_says_which_algorithm_runs():
    names = ["blelloch", fb.top_down_step]
    heard = reports_of(fb.compare, fb.generators.path(9), 0, algorithms=names)
    stages = {stage: total is not None for stage, _, total in heard}
    stages.pop("searching", None)  # the quick search that finds the levels
    assert stages == {"blelloch (1 of 2)": True, "top_down_step (2 of 2), at depth": False}


def test_nothing_is_forecast_for_nobody():
    with forecast("searching", "einsum", fb.generators.path(3), pytest.fail):
        assert progress.listener() is None
