"""Blank arrays that a graph keeps between calls, so that a short one need not make its own."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


class Spares:
    """Whoever takes a spare owns it, and puts it back only once it is blank again.

    So neither another thread nor a call after Ctrl-C can see what a call has written.
    """

    def __init__(self, vertices: int) -> None:
        self._vertices = vertices
        self._pools: defaultdict[object, list[Any]] = defaultdict(list)

    def take(self, make: Callable[..., T], *sizes: int) -> T:
        """`make(vertices, *sizes)`, or one that was put back."""
        try:
            spare: T = self._pools[make, sizes].pop()
        except IndexError:
            return make(self._vertices, *sizes)
        return spare

    def put_back(self, spare: T, make: Callable[..., T], *sizes: int) -> None:
        self._pools[make, sizes].append(spare)
