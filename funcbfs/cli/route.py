"""Where `funcbfs run` starts and ends, and what it goes around."""

from argparse import Namespace
from typing import Any, NamedTuple

from funcbfs.cli import inputs
from funcbfs.cli.inputs import Input
from funcbfs.errors import InvalidValueError
from funcbfs.graph import Graph, labels_of
from funcbfs.reports.run import json_label
from funcbfs.reports.table import plural, printable


class Route(NamedTuple):
    loaded: Input
    graph: Graph  # without the edges of the `avoided`
    sources: list[Any]
    target: Any
    avoided: list[Any]

    def __str__(self) -> str:
        if not self.avoided:
            return str(self.loaded)
        names = printable(", ".join(map(repr, self.avoided)))
        lost = plural(self.loaded.graph.num_edges - self.graph.num_edges, "edge")
        return f"{self.loaded}\navoiding {names}, which leaves out {lost}"

    def to_dict(self) -> dict[str, Any]:
        return {"graph": self.loaded.to_dict(), "avoided": list(map(json_label, self.avoided))}


def route_of(options: Namespace) -> Route:
    """Every label is checked here, before any search."""
    loaded = inputs.load(options)
    whole, names = loaded.graph, labels_of(loaded.graph)

    def index(text: str) -> int:
        return whole.index(inputs.label(whole, text))

    avoided = dict.fromkeys(map(index, options.avoid))
    ends = [("source", text) for text in options.source or ()]
    for option, text in ends + [("target", options.target)] * (options.target is not None):
        if index(text) in avoided:
            label = inputs.label(whole, text)
            raise InvalidValueError(f"{label!r} is given to both --{option} and --avoid")
    labels = names.of(list(avoided)) if avoided else []
    graph = whole.without_edges_at(labels) if avoided else whole
    sources = inputs.sources(graph, options.source)
    if avoided and graph.index(sources[0]) in avoided:  # the default, when no edge is left
        first = next((at for at in range(graph.num_vertices) if at not in avoided), None)
        if first is None:
            raise InvalidValueError("--avoid names every vertex, so there is none to start from")
        sources = names.of([first])
    target = None if options.target is None else inputs.label(whole, options.target)
    return Route(loaded, graph, sources, target, labels)
