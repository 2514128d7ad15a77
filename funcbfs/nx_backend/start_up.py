"""Whether a call repays loading Numba, and compiling if the cache is empty.

Times are rough seconds of one machine. Both sides are Python's, so their ratio holds on others.
"""

from __future__ import annotations

import importlib
import itertools
import sys
from collections.abc import Collection
from typing import Any

from funcbfs.nx_backend.payoff import arcs_of, rows_of

LOADING, COMPILING = 0.6, 6.0
_WAIT = 2.5  # times the price are lost before it is paid, which then adds at most two fifths
_AN_ARC, _A_NODE = 3e-8, 1.5e-7  # in one of NetworkX's searches
_BETWEENNESS = 6  # times as long
_BOUNDED = 4  # searches, with `usebounds`
_SAMPLES = 3
_CONNECTED = (
    "average_shortest_path_length",
    "center",
    "diameter",
    "eccentricity",
    "periphery",
    "radius",
)

declined: dict[
    str, float
] = {}  # NetworkX's seconds so far, by the module whose kernel would have run


def is_repaid(name: str, given: dict[str, Any]) -> bool:
    """If not, the call is added to what this process has let pass."""
    counting = "betweenness" in name
    home = "betweenness.fast.dependencies" if counting else "distances.fast.lanes"
    loaded = "funcbfs.public" in sys.modules
    if loaded and _is_ready(home):
        return True
    seconds = _seconds(name, given) * (_BETWEENNESS if counting else 1)
    lost = declined[home] = declined.get(home, 0) + seconds
    if not loaded and sum(declined.values()) < _WAIT * LOADING:
        return False
    return seconds > COMPILING or lost > _WAIT * COMPILING or _is_ready(home)


def _is_ready(home: str) -> bool:
    from funcbfs.jit.stand_ins import is_ready

    importlib.import_module("funcbfs.public")
    return is_ready(importlib.import_module(f"funcbfs.questions.{home}")._run)  # noqa: SLF001


def _seconds(name: str, given: dict[str, Any]) -> float:
    """From how much a few searches reach, unless even whole ones are too short to matter."""
    G = given["G"]
    groups = [given.get(key) for key in ("v", "nbunch", "sources")]
    searches = min(
        [given.get("k") or len(G), *(len(g) for g in groups if isinstance(g, Collection))]
    )
    if given.get("usebounds") is True and not G.is_directed():
        searches = _BOUNDED
    whole = searches * (_AN_ARC * arcs_of(G) + _A_NODE * len(G))
    if searches < 10 * _SAMPLES or whole < LOADING / 100:
        return float(whole)
    samples = itertools.islice(G, 0, None, len(G) // _SAMPLES + 1)
    shares = [_reached(rows_of(G), node) / len(G) for node in samples]
    return float(
        whole / searches
        if name in _CONNECTED and min(shares) < 1
        else whole * sum(shares) / len(shares)
    )


def _reached(rows: Any, source: Any) -> int:
    seen, level = {source}, {source}
    while level := set().union(*map(rows.__getitem__, level)) - seen:
        seen |= level
    return len(seen)
