"""GraphML and GEXF, through NetworkX, once a first pass has found the XML safe and whole."""

import importlib.util
import io
import re
import warnings
from typing import Any
from xml.parsers import expat

from funcbfs.errors import MissingExtraError
from funcbfs.formats.edges import EdgeStream, Options, listed_edges
from funcbfs.formats.names import labels_in
from funcbfs.formats.text.lines import Text
from funcbfs.tables.spelling import quoted

_LONGEST_ENTITY = 256
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
# Gephi 0.9 wrote its own spelling of the namespace, which NetworkX does not know.
_GEPHI_NAMESPACE = re.compile(r"""(xmlns(?::\w+)?\s*=\s*["'])https?://www\.(gexf\.net/1\.3)""")


def kind_of(text: Text, body: str) -> str | None:
    """The format, if the text is XML at all."""
    if not re.match(r"<(?:\?xml|!doctype|[\w:]+\s+xmlns|graphml|gexf)", body, re.IGNORECASE):
        return None
    found = re.search(r"<(?:\w+:)?(graphml|gexf)\b", body)
    if not found:
        raise text.error(
            None,
            "this is XML, but neither GraphML nor GEXF; load it with NetworkX, or export its "
            "edges as CSV",
        )
    return found[1]


class _Census:
    """What the file holds, to be sure that NetworkX passes over none of it. Nothing is fetched."""

    def __init__(self, text: Text, content: bytes) -> None:
        self._text, self._parser = text, expat.ParserCreate(namespace_separator=" ")
        self._parser.EntityDeclHandler = self._entity
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _: self._inside.pop()
        self._inside: list[str] = []
        self.nodes: set[str] = set()
        self.edges: set[tuple[str, str]] = set()
        self.graphs = 0
        try:
            self._parser.Parse(content, True)
        except expat.ExpatError as error:
            cause = f"the XML is truncated or damaged ({error})"
            if not content.isascii() and "\ufffd" in content.decode(errors="replace"):
                cause = "the XML is not UTF-8, and declares nothing else; pass encoding="
            raise text.error(self._parser.CurrentLineNumber, cause) from None

    def _entity(self, name: str, _: bool, value: str | None, *__: Any) -> None:
        if value is None or "&" in value or len(value) > _LONGEST_ENTITY:
            cause = (
                f"the entity {quoted(name)} is external, nested or over {_LONGEST_ENTITY} "
                "characters, and is not expanded"
            )
            raise self._text.error(self._parser.CurrentLineNumber, cause)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, within = name.rpartition(" ")[2], self._inside[-1:]
        self._inside.append(tag)
        self.graphs += tag == "graph" and len(self._inside) == 2
        try:
            if tag == "node" and within in (["graph"], ["nodes"]):
                self.nodes.add(attributes["id"])
            elif tag == "edge" and within in (["graph"], ["edges"]):
                self.edges.add((attributes["source"], attributes["target"]))
        except KeyError as error:
            raise self._text.error(
                self._parser.CurrentLineNumber, f"this {tag} has no {error}"
            ) from None


def _as_utf8(text: Text) -> bytes:
    """Expat itself knows few encodings."""
    content = _DECLARATION.sub(lambda said: "\n" * said[0].count("\n"), text.whole()[:-1], count=1)
    return _GEPHI_NAMESPACE.sub(r"\1http://\2", content).encode("utf-8", "surrogateescape")


def _read(text: Text, format: str) -> EdgeStream:
    content = _as_utf8(text)
    census = _Census(text, content)
    if census.graphs != 1:
        raise text.error(None, f"it holds {census.graphs} graphs, and not one")
    if importlib.util.find_spec("networkx") is None:
        raise MissingExtraError(
            f"{text.path}: reading GraphML and GEXF needs NetworkX: install funcbfs with its "
            "[networkx] extra"
        )
    import networkx

    with warnings.catch_warnings(action="ignore"):
        try:
            graph = getattr(networkx, f"read_{format}")(io.BytesIO(content))
        except Exception as error:  # it raises all kinds
            raise text.error(None, f"NetworkX cannot read it as {format}: {error!r:.200}") from None
    if not all(node in graph for node in census.nodes) or not all(
        graph.has_edge(*edge) for edge in census.edges
    ):
        raise text.error(
            None, "it has nested graphs, whose nodes or edges NetworkX leaves out; flatten it first"
        )
    places = {node: place for place, node in enumerate(graph)}
    pairs = [(places[tail], places[head]) for tail, head in graph.edges()]
    return listed_edges(format, labels_in(text, list(places)), pairs, graph.is_directed())


def read_graphml(text: Text, options: Options) -> EdgeStream:
    return _read(text, "graphml")


def read_gexf(text: Text, options: Options) -> EdgeStream:
    return _read(text, "gexf")
