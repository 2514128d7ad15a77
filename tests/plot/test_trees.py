import io

import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import funcbfs as fb
from funcbfs import plot
from funcbfs.plot.trees import _LINES


def drawn(tree, **options):
    ax = plot.tree(tree, ax=Figure().subplots(), **options)
    ax.figure.savefig(io.BytesIO())
    at = {text.get_position(): text.get_text() for text in ax.texts if not hasattr(text, "xy")}
    kinds = {line["color"].lower(): kind for kind, line in _LINES.items()}
    edges = {
        "".join(at[place] for place in patch._posA_posB): kinds[to_hex(patch.get_edgecolor())]
        for patch in ax.patches
    }
    notes = {at[text.xy]: text.get_text() for text in ax.texts if hasattr(text, "xy")}
    return {name: row for (_, row), name in at.items()}, edges, notes


@pytest.mark.parametrize("directed", [False, True])
def test_levels_edges_and_changes(directed):
    old = fb.Graph.from_edges(map(tuple, ["ab", "ac", "bd", "cd", "de", "ef"]), directed=directed)
    before = fb.tree(old, "a").value
    new = old.without_edges([("b", "d"), ("e", "f")]).with_edges([("b", "c"), ("b", "e")])
    rows, edges, notes = drawn(fb.repair(before, new).value, since=before)
    assert rows == {"a": 0, "b": 1, "c": 1, "d": 2, "e": 2, "f": 3}
    assert notes == {"e": "was 3", "f": "was 4"}
    assert edges == {
        **dict.fromkeys(["ab", "ac"], "tree edge"),
        **dict.fromkeys(["cd", "be"], "new in the tree"),
        **dict.fromkeys(["bd", "ef"], "removed"),
        "bc": "added, not in the tree",
        "de": "other edge",
    }
    assert set(drawn(before)[1].values()) == {"tree edge", "other edge"}


def test_labels_stay_text_and_the_other_tree_may_have_other_vertices():
    graph = fb.Graph.from_edges([("$\\frac{$", "b\x1b"), ("b\x1b", "c")])
    part = fb.tree(graph.subgraph(["$\\frac{$"]), "$\\frac{$").value
    whole = fb.repair(part, graph).value
    assert list(drawn(whole, since=part)[2].values()) == ["was unreached"] * 2
    assert len(drawn(part, since=whole)[0]) == 1
    assert not any("\x1b" in name for name in drawn(whole)[0])


def test_a_large_graph_is_refused_with_advice_that_works():
    graph, source = fb.generators.grid(30), 45
    with pytest.raises(fb.errors.TooLargeError, match="subgraph") as caught:
        plot.tree(fb.tree(graph, source).value)
    part = eval(str(caught.value).partition("such as ")[2])
    assert len(drawn(fb.tree(part, source).value)[0]) == 12
    with pytest.raises(TypeError, match="expected a Tree"):
        plot.tree(part)
