"""Sharing one job among the workers of the active configuration."""

import contextlib
import itertools
import pickle
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from joblib.externals.loky.backend import reduction

from funcbfs.parallel.cluster import cluster_of
from funcbfs.parallel.team import ALONE, GRAIN, shares_of, workers
from funcbfs.parallel.threads import lazily_on_threads, on_threads

T = TypeVar("T")

_QUICK_ITEMS = 8  # take as long as one other


def cuts(size: int, quick: bool = False) -> list[int]:
    """Where to cut `size` items into a share for each thread of the active configuration.

    A `quick` pass, such as a copy, takes under a nanosecond an item, and so needs more to share.
    """
    weight = -(-size // _QUICK_ITEMS) if quick else size
    if weight <= GRAIN.get():
        return [0, size]
    shares = shares_of(weight, workers(remote=False).count)
    # The caller's share is longer by what it gets done while another thread wakes, and wakes it.
    lead = min(2 * GRAIN.get() * size // weight, size // (2 * shares))
    return [0, *(lead + (size - lead) * share // shares for share in range(1, shares + 1))]


def over_ranges(kernel: Callable[..., T], shared: Sequence[Any], edges: list[int]) -> list[T]:
    """`kernel(*shared, low, high)` between each two `edges`, on threads."""
    return on_threads(kernel, [(*shared, low, high) for low, high in itertools.pairwise(edges)])


def dumps(value: object) -> bytes:
    """As loky pickles a task, closures and all."""
    return bytes(reduction.dumps(value))


def map_items(
    function: Callable[[Any], T], items: list[Any], pack: Callable[[object], bytes] = dumps
) -> list[T]:
    """A user's function over `items`, a few batches for each worker.

    A batch goes to another process as `pack` pickles it.
    """
    team = workers()
    if team == ALONE or len(items) < 2:
        return _map_batch(function, items)
    size = -(-len(items) // (4 * team.count))
    calls = [(function, items[low : low + size]) for low in range(0, len(items), size)]
    if team.remote:
        with contextlib.closing(cluster_of(team)) as cluster:
            batches = cluster.map(_map_packed, [(pack(call),) for call in calls])
    else:
        batches = list(lazily_on_threads(_map_batch, calls, team.count))
    return list(itertools.chain.from_iterable(batches))


def _map_packed(call: bytes) -> list[Any]:
    return _map_batch(*pickle.loads(call))


def _map_batch(function: Callable[[Any], T], items: list[Any]) -> list[T]:
    return [function(item) for item in items]
