import csv
import json
from unittest import mock

import networkx as nx
import pytest

from funcbfs import progress
from funcbfs.cli import main


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path, write):
    monkeypatch.chdir(tmp_path)
    write("from,to\na,b\nb,c\nc,=d\nx,y\x1b\n", "g.csv")
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.mark.parametrize("more", ["", "--algorithm external", "--output tree.csv"])
def test_a_path_or_none(cli, more):
    assert (
        "path of 3 edges: a -> b -> c -> =d\n" in cli(f"run g.csv --source a --target =d {more}")[1]
    )
    assert "there is no path from 'a' to 'x'" in cli(f"run g.csv --source a --target x {more}")[1]
    assert "x -> y\\x1b" in cli(f"run g.csv --source x --target y\x1b {more}")[1]
    for target, path, distance in (("c", ["a", "b", "c"], 2), ("a", ["a"], 0), ("x", None, None)):
        data = json.loads(cli(f"run g.csv --source a --target {target} --json {more}")[1])
        assert (data["path"], data["distance"]) == (path, distance)
    assert cli(f"run g.csv --target z {more}")[::2] == (
        1,
        "funcbfs: error: 'z' is not a vertex of this graph; its vertices are '=d', 'a', 'b', ...\n",
    )


def test_a_path_beyond_max_depth(cli):
    assert "within 2 edges" in cli("run g.csv --source a --target =d --max-depth 2")[1]


def test_stats_are_exact_and_say_no_more(cli):
    status, text, _ = cli("stats g.csv --output all.csv")
    assert (status, "estimate" in text) == (0, False)
    assert "components: 2, the largest with 4 vertices\ndiameter: 3\nmean distance: 1.571" in text
    with open("all.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["vertex"], row["component"], row["total"]) for row in rows[:2]] == [
        ("'=d", "'=d", "6"),
        ("a", "'=d", "6"),
    ]
    assert json.loads(cli("stats g.csv --json --sample 6")[1])["estimates"] == []


@pytest.mark.parametrize("directed", [False, True])
def test_stats_against_networkx_whole_and_sampled(cli, directed):
    graph = nx.gnm_random_graph(300, 900, seed=1, directed=directed)
    nx.write_edgelist(graph, "random.txt", data=False)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    lengths = [d for _, row in nx.all_pairs_shortest_path_length(graph) for d in row.values() if d]
    scores = nx.closeness_centrality(graph.reverse() if directed else graph)
    line = "stats random.txt" + " --directed" * directed
    whole, sampled = (json.loads(cli(f"{line} --json{more}")[1]) for more in ("", " --sample 60"))
    assert (whole["diameter"], whole["mean_distance"]) == (
        max(lengths),
        pytest.approx(sum(lengths) / len(lengths)),
    )
    assert [row["closeness"] for row in whole["most_central"]] == pytest.approx(
        sorted(scores.values())[:-11:-1]
    )
    assert sampled["most_central"][:5] == whole["most_central"][:5]
    least, most = sampled["diameter_range"]
    assert whole["diameter"] - 2 <= sampled["diameter"] == least <= whole["diameter"] <= most
    assert sampled["mean_distance"] == pytest.approx(whole["mean_distance"], 0.05)
    assert sampled["estimates"] == ["diameter"] * (least < most) + ["mean_distance", "most_central"]
    assert cli(f"{line} --sample 60 --output some.csv")[1].count("an estimate from 60") == 2
    with open("some.csv", newline="") as file:
        assert sum(bool(row["total"]) for row in csv.DictReader(file)) == 100


@pytest.mark.parametrize("more", ["--sample 0", "--seed -1", "--output g.csv"])
def test_stats_refuses(cli, more):
    status, _, error = cli(f"stats g.csv {more}")
    assert (status, error.count("\n")) == (1, 1)


@pytest.mark.parametrize(("more", "advice"), [("", "--sample 200"), (" --sample 2", "a smaller")])
def test_a_long_stats_suggests_a_sample(cli, more, advice):
    assert cli(f"stats g.csv{more}")[2] == ""
    with mock.patch.object(progress.Pace, "seconds_left", return_value=1e15):
        with mock.patch.object(progress.Pace, "__init__", lambda pace: setattr(pace, "seconds", 1)):
            status, text, note = cli(f"stats g.csv --json{more}")
        assert (status, note.count("\n"), json.loads(text)["components"]) == (0, 1, 2)
    assert f" h to go; {advice}" in note


def test_a_sampled_diameter_is_exact_or_a_range(cli):
    nx.write_edgelist(nx.path_graph(900), "path.txt", data=False)
    nx.write_edgelist(nx.cycle_graph(900), "ring.txt", data=False)
    assert "diameter: 899\n" in cli("stats path.txt --sample 5")[1]
    assert "diameter" not in json.loads(cli("stats path.txt --sample 5 --json")[1])["estimates"]
    ring = json.loads(cli("stats ring.txt --sample 5 --json")[1])
    least, most = ring["diameter_range"]
    assert (ring["diameter"], least, ring["estimates"][0]) == (450, 450, "diameter")
    assert f"diameter: between 450 and {most}\n" in cli("stats ring.txt --sample 5")[1]


def test_stats_ranks_by_betweenness_whole_and_sampled(cli):
    graph = nx.barabasi_albert_graph(300, 2, seed=1)
    nx.write_edgelist(graph, "random.txt", data=False)
    scores = nx.betweenness_centrality(graph, normalized=False)
    best = sorted(scores, key=scores.get, reverse=True)[:10]

    def asked(more):
        data = json.loads(cli(f"stats random.txt --betweenness --json --output b.csv {more}")[1])
        with open("b.csv", newline="") as file:
            column = {int(row["vertex"]): float(row["betweenness"]) for row in csv.DictReader(file)}
        assert all(row["betweenness"] == column[row["vertex"]] for row in data["most_central"])
        return data, column, cli(f"stats random.txt --betweenness {more}")[1]

    data, column, text = asked("")
    assert ([row["vertex"] for row in data["most_central"]], data["estimates"]) == (best, [])
    assert column == pytest.approx(scores)
    assert "by betweenness\n" in text
    assert f"{scores[best[0]]:,.1f}" in text
    data, column, text = asked("--sample 100")
    assert (data["most_central"][0]["vertex"], data["estimates"][-1]) == (best[0], "betweenness")
    assert sum(column.values()) == pytest.approx(sum(scores.values()), 0.05)
    assert "by betweenness (which is an estimate from 100" in text
    assert "betweenness" not in cli("stats random.txt --json")[1]
