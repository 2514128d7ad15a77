"""A small graph, drawn by the levels of its breadth-first tree."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text

from funcbfs.cost import Costed
from funcbfs.errors import TooLargeError
from funcbfs.graph import Graph
from funcbfs.graph.building.build import build_topology
from funcbfs.plot.canvas import COLOURS, axes, literal
from funcbfs.questions.repair.trees import Tree, expect_tree, tree_of
from funcbfs.run.result import (
    MOST_DRAWN,
    BFSResult,
    level_sizes_of,
    small_graph_of,
    sources_of,
    vertex_labels,
)

_MOST_EDGES = 600
_BLUE, _ORANGE, _GREEN, _RED = (COLOURS[k] for k in (0, 1, 2, 5))
_LINES: dict[str, dict[str, Any]] = {
    "tree edge": {"color": _BLUE, "linewidth": 2},
    "other edge": {"color": "#BBBBBB", "linewidth": 1},
    "new in the tree": {"color": _ORANGE, "linewidth": 2.6},
    "added, not in the tree": {"color": _GREEN, "linewidth": 1.2},
    "removed": {"color": _RED, "linewidth": 1.2, "linestyle": "--"},
}

Drawable = Tree | BFSResult | Costed[Any]
Edge = tuple[Any, Any]
Place = tuple[float, int]


def tree(tree: Drawable, *, since: Drawable | None = None, ax: Axes | None = None) -> Axes:
    """Draw a small graph with a row for each depth, and a last one for what is unreached.

    Parameters
    ----------
    tree
        A `Tree` or a `BFSResult`, or a `Costed` of either, of at most 120 vertices and 600 edges.
        A result that was pickled shows only its tree's edges.
    since
        Another tree. The vertices that moved since then are marked, and so are the edges that the
        tree or the graph has gained or lost.
    ax
        The Matplotlib axes to draw on. None makes a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import funcbfs as fb
    >>> len(tree(fb.tree(fb.generators.path(3), 0).value).get_yticks())
    3
    """
    tree, since = _as_tree(tree), None if since is None else _as_tree(since)
    places, moved = _places(tree), tree.changes_since(since) if since else {}
    kinds, ax = _kinds_of_edges(tree, since), axes(ax)
    boxes = {label: _draw_vertex(ax, label, at, moved.get(label)) for label, at in places.items()}
    for (tail, head), kind in kinds.items():
        if tail in boxes and head in boxes:
            _draw_edge(ax, boxes[tail], boxes[head], kind, tree.graph.directed)
    levels, rows = len(tree.level_sizes), 1 + max(row for _, row in places.values())
    ax.set_yticks(range(rows), [f"depth {k}" if k < levels else "unreached" for k in range(rows)])
    ax.set(xticks=[], xlim=(0, 1), ylim=(rows - 0.4, -0.5))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    keys = [Line2D([], [], label=k, **line) for k, line in _LINES.items() if k in kinds.values()]
    if keys:
        ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    return ax


def _as_tree(given: Drawable) -> Tree:
    found = given.value if isinstance(given, Costed) else given
    if isinstance(found, BFSResult):
        _refuse_if_large(len(parents := found.parents), "vertices", MOST_DRAWN)
        if (graph := small_graph_of(found)) is None:
            children = np.flatnonzero(parents >= 0)
            bare = build_topology(len(parents), parents[children], children, directed=False)
            graph = Graph(bare, vertex_labels(found))
        found = tree_of(graph, sources_of(found), found.depths, parents, level_sizes_of(found))
    graph = expect_tree(found).graph
    _refuse_if_large(graph.num_vertices, "vertices", MOST_DRAWN)
    _refuse_if_large(graph.num_edges, "edges", _MOST_EDGES)
    return found


def _refuse_if_large(count: int, things: str, most: int) -> None:
    if count > most:
        raise TooLargeError(
            f"{count:,} {things} are too many to draw: the limit is {most}; draw the tree of a "
            "part, such as graph.subgraph(fb.neighborhood(graph, source, 2).value)"
        )


def _places(tree: Tree) -> dict[Any, Place]:
    """Children stand in the order of their parents, so that no tree edges cross."""
    depths, parents, labels = (
        tree.depths.tolist(),
        tree.parents.tolist(),
        tree.graph.labels.tolist(),
    )
    places: dict[int, Place] = {}
    for row, depth in enumerate([*range(len(tree.level_sizes)), -1]):
        level = [vertex for vertex in range(len(depths)) if depths[vertex] == depth]
        level.sort(key=lambda vertex: places.get(parents[vertex], (0, 0)))
        places |= {vertex: ((k + 0.5) / len(level), row) for k, vertex in enumerate(level)}
    return {labels[vertex]: place for vertex, place in places.items()}


def _edges_of(tree: Tree) -> dict[Edge, bool]:
    """By label, with whether the tree has each."""
    labels, parents, directed = tree.graph.labels.tolist(), tree.parents, tree.graph.directed
    return {
        (labels[u], labels[v]): bool(parents[v] == u or (not directed and parents[u] == v))
        for u, v in tree.graph.edges().tolist()
    }


def _kinds_of_edges(tree: Tree, since: Tree | None) -> dict[Edge, str]:
    now, before = _edges_of(tree), _edges_of(since or tree)
    if not tree.graph.directed:  # another graph may list an edge the other way round
        before = {edge[::-1] if edge[::-1] in now else edge: held for edge, held in before.items()}
    kinds = {edge: "removed" for edge in before if edge not in now}
    for edge, in_tree in now.items():
        if in_tree:
            kinds[edge] = "tree edge" if before.get(edge) else "new in the tree"
        else:
            kinds[edge] = "other edge" if edge in before else "added, not in the tree"
    return kinds


def _draw_vertex(ax: Axes, label: Any, place: Place, move: tuple[int, int] | None) -> Text:
    if move:
        note = "was unreached" if move[0] < 0 else f"was {move[0]}"
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
        text = ax.annotate(note, place, (0, -17), textcoords="offset points", bbox=backing)
        text.set(ha="center", size=7, color="#8A5F00")
    face = "#FBE3B3" if move else "white"
    box = {"boxstyle": "round,pad=0.3", "facecolor": face, "edgecolor": "#555555"}
    return ax.text(*place, literal(label, 14), ha="center", va="center", size=8, bbox=box)


def _draw_edge(ax: Axes, tail: Text, head: Text, kind: str, directed: bool) -> None:
    """Bent, unless it goes down one level, so that it runs through no vertex and no other edge."""
    start, end = tail.get_position(), head.get_position()
    drop = end[1] - start[1]
    bend = 0 if drop == 1 or (drop == -1 and not directed) else 0.2
    style = {**_LINES[kind], "arrowstyle": "-", "zorder": 1 if kind == "other edge" else 2}
    if directed:  # the arrow stops at the label, so that its head shows
        style |= {"arrowstyle": "-|>", "mutation_scale": 10, "patchB": head, "shrinkB": 3}
    ax.add_patch(FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={bend}", **style))
