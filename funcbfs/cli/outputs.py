"""The files that a command writes: each whole or not at all, unless it is a stream."""

import csv
import importlib
import io
import os
from argparse import Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from funcbfs import progress
from funcbfs.checks import Array
from funcbfs.errors import InvalidValueError, MissingFileError, OccupiedPathError
from funcbfs.files import writing
from funcbfs.graph import labels_of
from funcbfs.reports.comparison import Comparison
from funcbfs.reports.summary import Summary
from funcbfs.run.result import BFSResult, vertex_labels
from funcbfs.storage.writer import is_stored_graph

_PLOT_FORMATS = ("png", "svg", "pdf")
_ROWS_AT_A_TIME = 1 << 14


def destinations(options: Namespace) -> list[Path]:
    return [path for name in ("output", "plot") if (path := getattr(options, name, None))]


def check_destinations(options: Namespace) -> None:
    """Refuse before the search what could only fail, or do harm, after it."""
    paths = destinations(options)
    for path in paths:
        if str(path) == "-":
            continue
        if not path.parent.is_dir():
            raise MissingFileError(f"cannot write {path}: there is no folder {path.parent}")
        source = getattr(options, "file", None)
        same = source and path.is_file() and os.path.exists(source) and path.samefile(source)
        if same or is_stored_graph(path):
            raise OccupiedPathError(f"{path} is a graph, so it is not replaced")
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise InvalidValueError("--output and --plot name the same file")
    if options.plot:
        if options.plot.suffix[1:].lower() not in _PLOT_FORMATS:
            raise InvalidValueError(f"--plot must end in .png, .svg or .pdf, unlike {options.plot}")
        importlib.import_module("funcbfs.plot")


def _inert(label: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if isinstance(label, int | float):
        return label
    text = str(label)
    risky = text.startswith(("'", "\t", "\r", "\n")) or text.lstrip().startswith(tuple("=+-@"))
    return f"'{text}" if risky else text


def _write_table(
    path: Path, header: list[str], vertices: int, rows: Callable[[Array], Iterable[Any]]
) -> None:
    """A row for each vertex. `rows` makes those of some indices."""
    with writing(path) as file:
        text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
        writer = csv.writer(text)
        writer.writerow(header)
        for low in range(0, vertices, _ROWS_AT_A_TIME):
            writer.writerows(rows(np.arange(low, min(low + _ROWS_AT_A_TIME, vertices))))
            progress.report("writing", low, vertices)
        text.detach()


def write_tree(result: BFSResult, path: Path) -> None:
    labels = vertex_labels(result)

    def rows(part: Array) -> Iterable[Any]:
        parents, depths = labels.of(result.parents[part].clip(0)), result.depths[part].tolist()
        for name, depth, parent in zip(labels.of(part), depths, parents, strict=True):
            yield _inert(name), depth, _inert(parent) if depth >= 0 else ""

    _write_table(path, ["vertex", "depth", "parent"], len(result.parents), rows)


def write_summary(summary: Summary, path: Path) -> None:
    labels, columns = labels_of(summary.graph), [summary.closeness, *summary.stats]
    for_all = {} if summary.betweenness is None else {"betweenness": summary.betweenness}

    def rows(part: Array) -> Iterable[Any]:
        low, high = summary.measured.searchsorted([part[0], part[-1] + 1])
        figures = zip(*(column[low:high].tolist() for column in columns), strict=True)
        known = dict(zip(summary.measured[low:high].tolist(), figures, strict=True))
        names = zip(
            part.tolist(), labels.of(part), labels.of(summary.components[part]), strict=True
        )
        for index, name, root in names:
            more = (column.item(index) for column in for_all.values())
            yield _inert(name), _inert(root), *known.get(index, [""] * len(columns)), *more

    _write_table(
        path,
        ["vertex", "component", "closeness", *summary.stats._fields, *for_all],
        summary.graph.num_vertices,
        rows,
    )


def write_plot(runs: BFSResult | Comparison, path: Path) -> None:
    from matplotlib.figure import Figure

    from funcbfs import plot

    figure = Figure((8, 4.2), layout="constrained")
    plot.work_per_level(runs, figure.subplots())
    with writing(path) as file:
        figure.savefig(image := io.BytesIO(), format=path.suffix[1:].lower(), dpi=120)
        file.write(image.getvalue())  # which a pipe can take
