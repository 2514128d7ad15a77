"""The version tree of a persistent array."""

from collections.abc import Iterable, Mapping
from typing import Any

from matplotlib.axes import Axes

from funcbfs.array import PArray
from funcbfs.array.buffer import Buffer
from funcbfs.array.parray import place_of
from funcbfs.cost import Costed
from funcbfs.errors import InvalidTypeError
from funcbfs.plot.canvas import COLOURS, axes, literal
from funcbfs.run.result import BFSResult

Versions = Iterable[Any] | Mapping[Any, Any] | BFSResult | Costed[Any]
_MOST_LEVELS = 12  # of a search, which are then evenly spread
_Node = tuple[int, int]  # a buffer's serial, and a version in it


def version_tree(versions: Versions, ax: Axes | None = None) -> Axes:
    """Draw which versions of an array share their memory, and where copies were made.

    Each row is one block of memory, whose latest version is a filled dot. A version that was copied
    and is not among `versions` is a small dot.

    Parameters
    ----------
    versions
        A list of `PArray` versions, or a dict whose keys name them. A `BFSResult` stands for its
        parents after each level.
    ax
        The Matplotlib axes to draw on. None makes a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> old = PArray([1, 2, 3])
    >>> len(version_tree([old, old.set(0, 7), old.set(0, 8)]).get_yticks())
    2
    """
    versions = _unwrapped(versions)
    if isinstance(versions, BFSResult):
        last = len(versions.level_sizes) - 1
        depths = {*range(0, last, last // _MOST_LEVELS + 1), last}
        versions = {f"depth {k}": versions.parents_after(k) for k in sorted(depths)}
    listed: Any = [versions] if isinstance(versions, PArray) else versions
    named = listed.items() if isinstance(listed, Mapping) else enumerate(listed)
    names: dict[_Node, list[str]] = {}
    buffers: dict[int, Buffer] = {}
    for name, given in named:
        if not isinstance(array := _unwrapped(given), PArray):
            raise InvalidTypeError(f"expected PArray versions, not {type(array).__name__}")
        buffer, version = place_of(array)
        buffers[buffer.serial] = buffer
        names.setdefault((buffer.serial, version), []).append(literal(name, 20))
    rows = _rows(buffers)
    places, ax = _places(rows, names), axes(ax)
    for row, buffer in enumerate(rows):
        colour = COLOURS[row % len(COLOURS)]
        nodes = sorted(node for node in places if node[0] == buffer.serial)
        ends = [places[nodes[0]][0], places[nodes[-1]][0]]
        ax.plot(ends, [row, row], color=colour, linewidth=18, alpha=0.2, solid_capstyle="round")
        for node in nodes:
            face = colour if buffer.is_latest(node[1]) else "white"
            size = 10 if node in names else 4
            ax.plot(*places[node], "o", color=colour, markerfacecolor=face, markersize=size)
            label = " = ".join(names.get(node, ()))
            ax.annotate(label, places[node], (0, 12), textcoords="offset points", ha="center")
        if buffer.origin:
            _draw_copy(ax, places.get(buffer.origin.place), places[nodes[0]], buffer.origin.reason)
    ax.set_yticks(range(len(rows)), [f"buffer {row + 1}" for row in range(len(rows))])
    width = max((x for x, _ in places.values()), default=0)
    ax.set(xticks=[], xlim=(-0.6, width + 0.6), ylim=(len(rows) - 0.4, -0.6))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.set_title("Versions on a row share a buffer; filled is latest", loc="left")
    return ax


def _unwrapped(given: Any) -> Any:
    return given.value if isinstance(given, Costed) else given


def _rows(buffers: dict[int, Buffer]) -> list[Buffer]:
    """Each buffer before its copies, and those of its later versions first, so no arrows cross."""
    paths: dict[int, tuple[int, ...]] = {}
    for serial in sorted(buffers):
        origin = buffers[serial].origin
        above = (
            (*paths[origin.serial], -origin.version) if origin and origin.serial in paths else ()
        )
        paths[serial] = (*above, serial)
    return [buffers[serial] for serial in sorted(paths, key=paths.__getitem__)]


def _places(rows: list[Buffer], shown: Iterable[_Node]) -> dict[_Node, tuple[int, int]]:
    serials = {buffer.serial for buffer in rows}
    origins = (buffer.origin.place for buffer in rows if buffer.origin)
    nodes = sorted({*shown, *(node for node in origins if node[0] in serials)})
    places: dict[_Node, tuple[int, int]] = {}
    for row, buffer in enumerate(rows):
        origin, own = buffer.origin, (node for node in nodes if node[0] == buffer.serial)
        first = places.get(origin.place, (0, 0))[0] + 1 if origin else 0
        places.update({node: (first + step, row) for step, node in enumerate(own)})
    return places


def _draw_copy(
    ax: Axes, source: tuple[int, int] | None, target: tuple[int, int], reason: str
) -> None:
    start = source or (target[0] - 1, target[1] - 0.4)
    elbow = "angle,angleA=90,angleB=0,rad=8"
    arrow = {"arrowstyle": "->", "linestyle": "--", "connectionstyle": elbow, "color": "#555555"}
    ax.annotate("", target, start, arrowprops={**arrow, "shrinkA": 7, "shrinkB": 7})
    note = f"copy: {reason}" + ("" if source else ", not shown")
    ax.annotate(
        note, (start[0], target[1]), (2, -20), textcoords="offset points", size=8, color="#555555"
    )
