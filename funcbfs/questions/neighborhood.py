"""The vertices within some hops: a top-down search that never looks at the rest of the graph."""

from collections.abc import Iterator, Mapping
from typing import Any

from funcbfs import seq
from funcbfs.algorithms import top_down
from funcbfs.checks import whole_number
from funcbfs.cost import Costed, do, each
from funcbfs.engine.local import ball_around
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of, version_of
from funcbfs.run.phases import Program
from funcbfs.run.state import frontier_as_found, start


@do
def level_by_level(graph: Graph, source: object, depth: int) -> Program:
    """The definition, which gives each level's indices. It is not charged for its blank array."""
    state = start(graph, source)
    levels = [(yield Costed(state.frontier, each(len(state.frontier))))]
    while state.depth < depth and not state.done:
        state = yield top_down.expand(state)
        levels.append((yield seq.sort(frontier_as_found(state))))
    return levels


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
