"""A NetworkX graph as the backend holds it: converted when first searched, and then kept."""

from __future__ import annotations

from typing import Any

import funcbfs as fb
from funcbfs.lazy import lazy

_KEY = "funcbfs"

_FAR = 4000  # vertices, below which NetworkX ends a search before we would have begun


class Indexed:
    """Vertex i is the graph's i-th node, so any node will do, and answers keep their order."""

    def __init__(self, original: Any) -> None:
        import numpy as np

        from funcbfs.graph.networkx import numbered

        self.nodes = list(original)
        self.index = {node: index for index, node in enumerate(self.nodes)}
        indices = np.arange(len(self.nodes), dtype=np.int32)
        self.graph = fb.Graph(numbered(original, self.nodes, indices, self.index))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()  # so that a pickled NetworkX graph does not need funcbfs

    def turned(self, reverse: bool) -> fb.Graph:
        return self.graph.reverse() if reverse else self.graph

    def named(self, indices: Any) -> list[Any]:
        return list(map(self.nodes.__getitem__, indices.tolist()))

    @lazy
    def components(self) -> Any:
        return fb.components(self.graph).value

    @lazy
    def _far(self) -> list[Any]:
        """Forward and back, the vertices whose search passes a hub from which a search is long."""
        if len(self.nodes) < _FAR:
            return [None, None]
        offsets = self.graph.adjacency.offsets
        hub = int((offsets[1:] - offsets[:-1]).argmax())
        ways = [fb.bfs(self.turned(reverse), hub).parents >= 0 for reverse in (False, True)]
        return [to if onward.sum() >= _FAR else None for onward, to in (ways, ways[::-1])]

    @lazy
    def has_long_searches(self) -> bool:
        return any(far is not None for far in self._far)

    def reaches_far(self, node: Any, reverse: bool) -> bool:
        far = self._far[reverse]
        return far is not None and bool(far[self.index[node]])


def kept_for(original: Any) -> Indexed | None:
    cache = getattr(original, "__networkx_cache__", None)
    return cache.get(_KEY) if cache else None


class Converted:
    """What NetworkX hands to the backend's functions."""

    __networkx_backend__ = "funcbfs"

    def __init__(self, original: Any) -> None:
        self.original, self._keep = original, False

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def take_over_cache(self) -> None:
        """Where NetworkX has cached this object, cache the indexed graph in its place.

        NetworkX warns whenever it uses its own entry, that attributes may have been edited. We hold
        none, and it empties the whole cache when nodes or edges change: but not that of a view.
        """
        cache = getattr(self.original, "__networkx_cache__", None) or {}
        if cache.get("backends", {}).pop(_KEY, None):
            self._keep = not hasattr(self.original, "_graph")

    @property
    def indexed(self) -> Indexed:
        if indexed := kept_for(self.original):
            return indexed
        indexed = Indexed(self.original)
        if self._keep:
            self.original.__networkx_cache__[_KEY] = indexed
        return indexed
