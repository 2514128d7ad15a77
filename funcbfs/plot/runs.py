"""Where a run's work goes, and what its span allows."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from funcbfs.algorithms.forms import Outcome, Run, outcome_of
from funcbfs.checks import Array, whole_number
from funcbfs.cost import Costed
from funcbfs.errors import InvalidTypeError
from funcbfs.plot.canvas import COLOURS, axes, literal
from funcbfs.reports.comparison import Comparison, built_in_of
from funcbfs.reports.run import source_names
from funcbfs.run.result import BFSResult
from funcbfs.run.trace import columns_of

Runs = Comparison | BFSResult | Costed[Any] | Iterable[Any] | Mapping[str, Any]

_ORDER = ("top_down", "bottom_up", "hybrid", "blelloch", "external", "einsum", "sequential")
_MOST_MARKERS = 60


def _named(runs: Runs) -> list[tuple[str, Run]]:
    given: Any = runs.results if isinstance(runs, Comparison) else runs
    if not isinstance(given, Mapping):
        given = list(given) if isinstance(given, Iterable) else [given]
    pairs = list(given.items()) if isinstance(given, Mapping) else [(None, run) for run in given]
    if not pairs or not all(isinstance(run, BFSResult | Outcome | Costed) for _, run in pairs):
        raise InvalidTypeError(
            "expected what compare() or a search returns, or a list or dict of results; to plot a "
            "search of your own, pass fb.compare(graph, source, algorithms=[it])"
        )
    found = [(name, outcome_of(f"run {k}", run)) for k, (name, run) in enumerate(pairs, 1)]
    return [(run.algorithm if name is None else name, run) for name, run in found]


def _absent(ax: Axes, name: str, what: str) -> None:
    ax.plot([], [], " ", label=f"{literal(name)} (no {what})")


def _style(named: list[tuple[str, Run]], index: int) -> dict[str, Any]:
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
    for index, (name, result) in enumerate(named):
        if result.trace is None:
            _absent(ax, name, "trace")
            continue
        columns, style = columns_of(result.trace), _style(named, index)
        dotted = len(columns.work) <= _MOST_MARKERS and "alpha" not in style
        ax.plot(columns.work, marker="o" if dotted else None, markersize=4, **style)
    traces = (run.trace for _, run in named if run.algorithm != "bottom_up")
    turning = [columns_of(trace) for trace in traces if trace is not None]
    if turning:
        work = np.concatenate([c.work for c in turning])
        levels = np.concatenate([np.arange(len(c.work)) for c in turning])
        turns = np.concatenate([np.diff(c.bottom_up, prepend=0) for c in turning])
        _mark(ax, levels[turns > 0], work[turns > 0], "^", "turns bottom-up")
        _mark(ax, levels[turns < 0], work[turns < 0], "v", "turns top-down")
    ax.set(xlabel="level", ylabel="work", yscale="log")
    first = built_in_of(runs) if isinstance(runs, Comparison) else named[0][1]
    origin = f" from {literal(source_names(first), 40)}" if isinstance(first, BFSResult) else ""
    ax.set_title(f"Work per level{origin}", loc="left")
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
    costed = [
        (run.algorithm != "sequential", run.cost.work, key)
        for key, run in named
        if run.cost and run.cost.work
    ]
    _, base, name = min(costed, key=lambda run: run[:2], default=(True, 0, "the least work"))
    for index, (key, result) in enumerate(named):
        if (cost := result.cost) is None or not cost.work:
            _absent(ax, key, "cost")
            continue
        # No schedule is slower than running the work in order.
        times = [min(cost.time_on(p), cost.work) for p in processors]
        ax.plot(processors, base / np.array(times), **_style(named, index))
    ax.set(xlabel="processors", ylabel=f"speed-up over {literal(name)} on one", yscale="log")
    ax.set_xscale("log", base=2)
    ax.set_title("Speed-up by Brent's bound", loc="left")
    ax.grid(alpha=0.25)
    _legend(ax)
    return ax
