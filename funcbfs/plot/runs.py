"""Where a run's work goes, and what its span allows."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from funcbfs.checks import Array, whole_number
from funcbfs.errors import InvalidTypeError
from funcbfs.plot.canvas import COLOURS, axes, literal
from funcbfs.reports.comparison import Comparison
from funcbfs.reports.run import source_names
from funcbfs.run.result import BFSResult
from funcbfs.run.trace import columns_of

Runs = Comparison | BFSResult | Iterable[BFSResult] | Mapping[str, BFSResult]

_ORDER = ("top_down", "bottom_up", "hybrid", "blelloch", "external", "einsum", "sequential")
_MOST_MARKERS = 60


def _named(runs: Runs) -> list[tuple[str, BFSResult]]:
    runs = runs.results if isinstance(runs, Comparison) else runs
    if isinstance(runs, Mapping):
        named = list(runs.items())
    else:
        listed = runs if isinstance(runs, Iterable) else [runs]
        named = [(getattr(result, "algorithm", ""), result) for result in listed]
    if not named or not all(isinstance(result, BFSResult) for _, result in named):
        raise InvalidTypeError(
            "expected what compare() or bfs() returns, or a list or dict of results"
        )
    return named


def _style(named: list[tuple[str, BFSResult]], index: int) -> dict[str, Any]:
    """An algorithm keeps its colour from plot to plot. Other runs take the colours left over."""
    name, result = named[index]
    algorithms = [run.algorithm for _, run in named]
    fixed = {
        k: _ORDER.index(a)
        for k, a in enumerate(algorithms)
        if a in _ORDER and a not in algorithms[:k]
    }
    spare = [place for place in range(len(COLOURS)) if place not in fixed.values()] or [-1]
    others = [k for k in range(len(named)) if k not in fixed]
    colour = COLOURS[fixed[index] if index in fixed else spare[others.index(index) % len(spare)]]
    # Hybrid always runs along one of the others, and blelloch along top_down: both must show.
    beneath = result.algorithm in ("hybrid", "blelloch") and len(named) > 1
    look: dict[str, Any] = (
        {"linewidth": 6, "alpha": 0.45, "zorder": 1.9} if beneath else {"linewidth": 1.5}
    )
    if result.algorithm not in _ORDER:  # it may well run along a built-in one
        look = {"linewidth": 1.5, "linestyle": "--", "zorder": 2.1}
    return {"label": literal(name), "color": colour, **look}


def _legend(ax: Axes) -> None:
    lines = [line for line in ax.get_lines() if not str(line.get_label()).startswith("_child")]
    ax.legend(
        lines,
        [str(line.get_label()) for line in lines],
        frameon=False,
        loc="upper left",
        bbox_to_anchor=(1, 1),
    )


def work_per_level(runs: Runs, ax: Axes | None = None) -> Axes:
    """Draw each run's work at each level, and mark where it changes direction.

    Parameters
    ----------
    runs
        A result, a list or dict of results, or a comparison. Of a comparison it draws top-down,
        bottom-up, hybrid and your own searches.
    ax
        The Matplotlib axes to draw on. None makes a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import funcbfs as fb
    >>> work_per_level(fb.compare(fb.generators.grid(5), 0)).get_ylabel()
    'work'
    """
    named = _named(runs)
    if isinstance(runs, Comparison):
        named = [run for run in named if run[0] not in _ORDER[3:]] or named
    ax = axes(ax)
    for index, (_, result) in enumerate(named):
        columns, style = columns_of(result.trace), _style(named, index)
        dotted = len(columns.work) <= _MOST_MARKERS and "alpha" not in style
        ax.plot(columns.work, marker="o" if dotted else None, markersize=4, **style)
    turning = [columns_of(run.trace) for _, run in named if run.algorithm != "bottom_up"]
    if turning:
        work = np.concatenate([c.work for c in turning])
        levels = np.concatenate([np.arange(len(c.work)) for c in turning])
        turns = np.concatenate([np.diff(c.bottom_up, prepend=0) for c in turning])
        _mark(ax, levels[turns > 0], work[turns > 0], "^", "turns bottom-up")
        _mark(ax, levels[turns < 0], work[turns < 0], "v", "turns top-down")
    ax.set(xlabel="level", ylabel="work", yscale="log")
    ax.set_title(f"Work per level from {literal(source_names(named[0][1]), 40)}", loc="left")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(axis="y", alpha=0.25)
    _legend(ax)
    return ax


def _mark(ax: Axes, levels: Array, work: Array, marker: str, label: str) -> None:
    if len(levels):
        ax.plot(levels, work, marker, color="black", markersize=8, label=label, zorder=3)


def speedup(runs: Runs, ax: Axes | None = None, *, max_processors: int = 1 << 16) -> Axes:
    """Draw the speed-up that Brent's bound predicts, against the number of processors.

    All are against one processor running the sequential search if it is among `runs`, or else the
    run with the least work. So a run that does more work starts below 1.

    Parameters
    ----------
    runs
        A result, a list or dict of results, or a comparison.
    ax
        The Matplotlib axes to draw on. None makes a new figure.
    max_processors
        Where the horizontal axis ends.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import funcbfs as fb
    >>> speedup(fb.compare(fb.generators.grid(5), 0)).get_xlabel()
    'processors'
    """
    named, ax = _named(runs), axes(ax)
    processors = np.geomspace(1, whole_number(max_processors, "max_processors", 2), 100)
    name, base = min(named, key=lambda run: (run[1].algorithm != "sequential", run[1].cost.work))
    for index, (_, result) in enumerate(named):
        cost = result.cost
        # No schedule is slower than running the work in order.
        times = [min(cost.time_on(p), cost.work) for p in processors]
        ax.plot(processors, base.cost.work / np.array(times), **_style(named, index))
    ax.set(xlabel="processors", ylabel=f"speed-up over {literal(name)} on one", yscale="log")
    ax.set_xscale("log", base=2)
    ax.set_title("Speed-up by Brent's bound", loc="left")
    ax.grid(alpha=0.25)
    _legend(ax)
    return ax
