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

    def __repr__(self) -> str:
        return repr(self._depths)


def neighborhood(graph: GraphLike, source: object, depth: int) -> Costed[Mapping[Any, int]]:
    """The depth of each vertex at most `depth` hops from `source`, or from the nearest of several.

    The mapping is by label, in order of depth and then index. Time and work follow its edges.

    >>> from funcbfs.generators import path
    >>> neighborhood(path(9), 4, 1).value
    {4: 0, 3: 1, 5: 1}
    """
    graph = as_graph(graph)
    labels, version = labels_of(graph), version_of(graph)
    depth = min(whole_number(depth, "depth"), graph.num_vertices)
    found = ball_around(version, labels.distinct(source), depth)
    vertices, depths = found.value
    return Costed(Depths(dict(zip(labels.of(vertices), depths, strict=True))), found.cost)


def shortest_path(graph: GraphLike, source: object, target: Hashable) -> Costed[list[Any] | None]:
    """`bfs(graph, source).path_to(target)`, in time and work that follow what is touched.

    >>> from funcbfs.generators import grid
    >>> shortest_path(grid(3), 0, 8).value
    [0, 1, 2, 5, 8]
    """
    graph = as_graph(graph)
    labels = labels_of(graph)
    found = path_between(version_of(graph), labels.distinct(source), labels.index(target))
    return Costed(None if found.value is None else labels.of(found.value), found.cost)
