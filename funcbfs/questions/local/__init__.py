"""A shortest path, and the vertices within some hops. Neither looks at the rest of the graph."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from funcbfs.checks import whole_number
from funcbfs.cost import Costed
from funcbfs.graph import GraphLike, as_graph, labels_of, version_of
from funcbfs.questions.local.fast import ball_around, path_between


class Depths(Mapping[Any, int]):
    """A read-only dict."""

    __slots__ = ("_depths",)

    def __init__(self, depths: dict[Any, int]) -> None:
        self._depths = depths

    def __getitem__(self, label: Any) -> int:
        return self._depths[label]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._depths)

    def __len__(self) -> int:
        return len(self._depths)

    def items(self) -> Any:
        return self._depths.items()

    def values(self) -> Any:
        return self._depths.values()

    def __repr__(self) -> str:
        return repr(self._depths)


def neighborhood(graph: GraphLike, source: object, depth: int | None) -> Costed[Mapping[Any, int]]:
    """Find the vertices within some hops, without reading the rest of the graph.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    depth
        The most hops. None means all that can be reached.

    Returns
    -------
    Costed[Mapping]
        From label to depth, in order of depth and then index. The work follows the edges of those
        vertices, and the span is O(`depth` log² n).

    Examples
    --------
    >>> from funcbfs.generators import path
    >>> neighborhood(path(9), 4, 1).value
    {4: 0, 3: 1, 5: 1}
    """
    graph = as_graph(graph)
    labels, version = labels_of(graph), version_of(graph)
    most = graph.num_vertices
    depth = most if depth is None else min(whole_number(depth, "depth"), most)
    found = ball_around(version, labels.distinct(source), depth)
    vertices, depths = found.value
    return Costed(Depths(dict(zip(labels.of(vertices), depths, strict=True))), found.cost)


def shortest_path(graph: GraphLike, source: object, target: Hashable) -> Costed[list[Any] | None]:
    """Find one shortest path, by searching from both of its ends.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    target
        The label at which the path ends.

    Returns
    -------
    Costed[list or None]
        The labels that `bfs(graph, source).path_to(target)` gives, or None if there is no path. The
        work follows the edges that it touches, and the span the length of the path.

    Examples
    --------
    >>> from funcbfs.generators import grid
    >>> shortest_path(grid(3), 0, 8).value
    [0, 1, 2, 5, 8]
    """
    graph = as_graph(graph)
    labels = labels_of(graph)
    found = path_between(version_of(graph), labels.distinct(source), labels.index(target))
    return Costed(None if found.value is None else labels.of(found.value), found.cost)
