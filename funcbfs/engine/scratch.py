"""Blank arrays that a graph keeps between searches, so that a short one need not make its own."""

import contextlib
import weakref
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from funcbfs.graph.topology import Topology

T = TypeVar("T")

_spares: weakref.WeakKeyDictionary[Topology, dict[Any, list[Any]]] = weakref.WeakKeyDictionary()


@contextlib.contextmanager
def borrowed(topology: Topology, make: Callable[[int], T]) -> Iterator[T]:
    """`make(vertices)`, or a spare one. The block leaves it blank, or raises and so drops it."""
    spares = _spares.setdefault(topology, {}).setdefault(make, [])
    try:
        scratch = spares.pop()
    except IndexError:
        scratch = make(topology.num_vertices)
    yield scratch
    spares.append(scratch)


def release(topology: Topology) -> None:
    """Free the spares. What is on loan is freed when it comes back."""
    _spares.pop(topology, None)
