"""A graph's spare arrays, on loan for a block."""

import contextlib
from collections.abc import Callable, Iterator
from typing import TypeVar

from funcbfs.graph.topology import Topology

T = TypeVar("T")


@contextlib.contextmanager
def borrowed(topology: Topology, make: Callable[[int], T]) -> Iterator[T]:
    """`make(vertices)`, or a spare one. The block leaves it blank, or raises and so drops it."""
    spares = topology.spares
    yield (scratch := spares.take(make))
    spares.put_back(scratch, make)


def release(topology: Topology) -> None:
    """Free the spares. What is on loan is freed when it comes back."""
    vars(topology).pop("spares", None)
