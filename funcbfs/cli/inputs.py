"""The graph and the sources that a command line names."""

from argparse import Namespace
from typing import Any, NamedTuple

from funcbfs import parallel
from funcbfs.errors import InvalidValueError
from funcbfs.files import as_path
from funcbfs.formats import read
from funcbfs.formats.edges import Options
from funcbfs.formats.read import checked_options
from funcbfs.formats.text.lines import Text
from funcbfs.graph import Graph, labels_of, topology_of
from funcbfs.reports.table import plural, printable
from funcbfs.storage import open_graph
from funcbfs.storage.writer import is_stored_graph

_ROWS_AT_A_TIME = 4096


class Input(NamedTuple):
    graph: Graph
    name: str
    format: str
    reason: str  # for its direction

    def __str__(self) -> str:
        graph = self.graph
        sizes = (
            f"{plural(graph.num_vertices, 'vertex', 'vertices')}, {plural(graph.num_edges, 'edge')}"
        )
        direction = f"{'directed' if graph.directed else 'undirected'} {self.reason}".strip()
        return f"{printable(self.name)} ({self.format}): {sizes}, {direction}"

    def to_dict(self) -> dict[str, Any]:
        sizes = {
            name: getattr(self.graph, name) for name in ("num_vertices", "num_edges", "directed")
        }
        return {"name": self.name, "format": self.format, **sizes}


def reading_options(options: Namespace) -> Options:
    return checked_options(
        options.format, options.directed, options.columns, options.header, options.allow_blank
    )


def load(options: Namespace) -> Input:
    reading, name = reading_options(options), str(options.file)
    if options.file == "-" or not is_stored_graph(as_path(options.file)):
        text = Text(options.file, options.encoding)
        with parallel.configured(options.jobs):
            graph, found, direction = read.load(text, reading)
        return Input(graph, str(text.path), found, direction.reason)
    graph = open_graph(options.file)
    if reading not in (Options(), Options(directed=graph.directed)) or options.encoding:
        raise InvalidValueError(f"{name} is a stored graph, whose direction and layout are fixed")
    return Input(graph, name, "stored", "as it was saved")


def sources(graph: Graph, written: list[str] | None) -> list[Any]:
    if written is None:
        return labels_of(graph).of([_first_with_an_edge(graph)]) if graph.num_vertices else []
    return [label(graph, text) for text in written]


def _first_with_an_edge(graph: Graph) -> int:
    for low in range(0, graph.num_vertices, _ROWS_AT_A_TIME):
        rows = topology_of(graph).share(low, min(low + _ROWS_AT_A_TIME, graph.num_vertices), False)
        if len(rows.targets):
            return low + int(rows.offsets.searchsorted(1)) - 1
    return 0


def label(graph: Graph, text: str) -> Any:
    names = labels_of(graph).names
    if isinstance(names, range) or names.dtype != object:
        return int(text) if text.removeprefix("-").isdecimal() and len(text) < 99 else text
    if labels_of(graph).find(text) is not None:
        return text
    return next((name for name in names if str(name) == text), text)
