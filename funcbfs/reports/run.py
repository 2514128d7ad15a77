"""One run, as a report and as plain data."""

import itertools
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from funcbfs.cost import Cost
from funcbfs.reports.table import Report, Table, plural, printable
from funcbfs.run.result import BFSResult, extent_of, sources_of, vertex_labels
from funcbfs.run.trace import (
    BOTTOM_UP,
    TOP_DOWN,
    Copies,
    IOCounts,
    columns_of,
    copies_of,
    cost_by_phase,
)

_MOST_LEVELS = 40
_GROUPS = 20
_MOST_SOURCES = 5


def source_names(result: BFSResult) -> str:
    roots = sources_of(result)
    names = ", ".join(map(repr, vertex_labels(result).of(roots[:_MOST_SOURCES])))
    return names + (
        f" and {len(roots) - _MOST_SOURCES:,} more" if len(roots) > _MOST_SOURCES else ""
    )


def reach(result: BFSResult) -> str:
    vertices = plural(len(result.parents), "vertex", "vertices")
    reached, levels = extent_of(result)
    return f"reached {reached:,} of {vertices} in {plural(levels, 'level')}"


def _levels(result: BFSResult) -> Table:
    levels = len(result.trace)
    bottom_up, *counts = columns_of(result.trace)
    names = ["level", "direction", "frontier", "edges examined", "discovered", "work", "span"]
    setup: list[Any] = ["setup", *[None] * 4, result.setup_cost.work, result.setup_cost.span]
    if result.io:
        io = [level.io or IOCounts() for level in result.trace]
        for name in ("reads", "writes", "steps"):
            counts.append(np.array([getattr(row, name) for row in io], np.int64))
            setup.append(getattr(result.io, name) - int(counts[-1].sum()))
        names += ["reads", "writes", "I/O steps"]
    size = 1 if levels <= _MOST_LEVELS else math.ceil(levels / _GROUPS)
    rows = [setup]
    for low, high in itertools.pairwise([*range(0, levels, size), levels]):
        ups = int(bottom_up[low:high].sum())
        direction = {0: TOP_DOWN, high - low: BOTTOM_UP}.get(ups, "both")
        span = f"{low:,}" if high - low == 1 else f"{low:,}-{high - 1:,}"
        rows.append([span, direction, *(int(column[low:high].sum()) for column in counts)])
    totals = (sum(row[k] or 0 for row in rows) for k in range(2, len(names)))
    title = "" if size == 1 else f"Each row sums {size:,} levels; the trace has them all."
    return Table(title, names, [*rows, ["total", None, *totals]], text_columns=2)


def _phases(result: BFSResult) -> dict[str, Cost]:
    phases = {"setup": result.setup_cost, **cost_by_phase(result.trace)}
    return dict(sorted(phases.items(), key=lambda phase: (-phase[1].work, phase[0])))


def copied(copies: Copies) -> str:
    return (
        f"{plural(copies.updates, 'update')} copied a whole array, for work {copies.work:,}; only "
        "the latest version of a PArray is updated in place"
    )


def run_report(result: BFSResult) -> Report:
    cost = result.cost
    summary = (
        f"{printable(result.algorithm)} from {source_names(result)}: {reach(result)}\n"
        f"work {cost.work:,}, span {cost.span:,}, parallelism {cost.parallelism:,.1f}"
    )
    if result.io:
        summary += f"; at most {result.io.peak_memory:,} items in memory"
    if (copies := copies_of(result.trace)).updates:
        summary += f"\n{copied(copies)}"
    phases = [
        [name, phase.work, f"{phase.work / cost.work:.1%}", phase.span]
        for name, phase in _phases(result).items()
        if phase.work
    ]
    return Report(summary, _levels(result), Table("", ["phase", "work", "share", "span"], phases))


def json_label(label: Any) -> Any:
    """A label as JSON data: a tuple becomes a list, and what JSON lacks becomes its text."""
    if isinstance(label, tuple):
        return [json_label(part) for part in label]
    if isinstance(label, np.generic):
        label = label.item()
    exact = label is None or type(label) in (str, int, bool)
    return label if exact or (type(label) is float and math.isfinite(label)) else str(label)


def run_data(result: BFSResult, vertices: bool) -> dict[str, Any]:
    data = {
        "algorithm": result.algorithm,
        "sources": [json_label(label) for label in result.level(0)],
        "num_vertices": len(result.parents),
        "reached": sum(result.level_sizes),
        "level_sizes": list(result.level_sizes),
        "cost": asdict(result.cost),
        "setup_cost": asdict(result.setup_cost),
        "parallelism": result.cost.parallelism,
        "phases": {name: asdict(cost) for name, cost in _phases(result).items()},
        "io": result.io and asdict(result.io),
        "trace": result.trace.to_records(),
    }
    if vertices:
        data["labels"] = [json_label(label) for label in vertex_labels(result).array.tolist()]
        data["parents"], data["depths"] = result.parents.tolist(), result.depths.tolist()
    return data
