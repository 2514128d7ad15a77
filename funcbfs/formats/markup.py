"""GraphML and GEXF. Only nodes, edges and their directions are read, and nothing is fetched."""

import re
from typing import Any
from xml.parsers import expat

from funcbfs.formats.edges import EdgeStream, Options, mixed_edges
from funcbfs.formats.names import labels_in
from funcbfs.formats.text.lines import Text
from funcbfs.tables.spelling import quoted

_LONGEST_ENTITY = 256
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_KINDS = {"true": "directed", "1": "directed", "false": "undirected", "0": "undirected"}
_KINDS |= {kind: kind for kind in ("directed", "undirected", "mutual")}
# The tags that each may hold. All else, such as data and what lies in it, is passed over.
_HOLDS = {"graphml": "graph", "gexf": "graph", "nodes": "node", "edges": "edge"}
_HOLDS |= {"graph": "node edge nodes edges hyperedge locator", "node": "graph nodes edges locator"}
_HOLDS |= {"edge": "graph spells slices", "": "graphml gexf"}


def kind_of(text: Text, body: str) -> str | None:
    """The format, if the text is XML at all."""
    if not re.match(r"<(?:\?xml|!doctype|[\w:]+\s+xmlns|graphml|gexf)", body, re.IGNORECASE):
        return None
    found = re.search(r"<(?:\w+:)?(graphml|gexf)\b", body)
    if not found:
        raise text.error(None, "this is XML, but neither GraphML nor GEXF; export its edges as CSV")
    return found[1]


class _Reader:
    """Graphs that are nested in nodes count as part of the one graph."""

    def __init__(self, text: Text) -> None:
        self._inside = [("", "undirected")]  # each open tag, and the kind that an edge has there
        self._text, self._parser = text, expat.ParserCreate()
        self._parser.EntityDeclHandler = self._entity
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _: self._inside.pop()
        self.places: dict[str, int] = {}
        self.edges: list[tuple[int, int, str]] = []
        self.defaults: list[str] = []  # of the outermost graphs
        self.dynamic = False
        self.unknown: str | None = None  # a word that stands where a direction should
        # Expat itself knows few encodings.
        content = _DECLARATION.sub(lambda said: "\n" * said[0].count("\n"), text.whole()[:-1], 1)
        try:
            self._parser.Parse(data := content.encode("utf-8", "surrogateescape"), True)
        except expat.ExpatError as error:
            cause = f"the XML is truncated or damaged ({error})"
            if not data.isascii() and "\ufffd" in data.decode(errors="replace"):
                cause = "the XML is not UTF-8, and declares nothing else; pass encoding="
            raise self._error(cause) from None

    def _error(self, cause: str) -> Exception:
        return self._text.error(self._parser.CurrentLineNumber, cause)

    def _entity(self, name: str, _: bool, value: str | None, *__: Any) -> None:
        if value is None or "&" in value or len(value) > _LONGEST_ENTITY:
            cause = f"is external, nested or over {_LONGEST_ENTITY} characters, and is not expanded"
            raise self._error(f"the entity {quoted(name)} {cause}")

    def _start(self, name: str, said: dict[str, str]) -> None:
        tag, (within, kind) = name.rpartition(":")[2], self._inside[-1]
        if tag not in _HOLDS.get(within, "").split():
            tag = "other" if within else ""
        elif tag in ("hyperedge", "locator"):
            raise self._error(f"a {tag} is no node or edge that funcbfs reads")
        elif tag == "graph":
            kind = self._kind(said.get("edgedefault", said.get("defaultedgetype")), kind)
            self.defaults += [kind] * (within in ("graphml", "gexf"))
        elif tag == "node":
            self._place(said, "node", "id")
        elif tag == "edge":
            tail, head = self._place(said, tag, "source"), self._place(said, tag, "target")
            gexf = said.get("type") if within == "edges" else None
            self.edges.append((tail, head, self._kind(said.get("directed", gexf), kind)))
        timed = within == "edges" and not _TIMES.isdisjoint(said)
        self.dynamic |= (
            timed
            or tag in ("spells", "slices")
            or (tag == "graph" and said.get("mode") == "dynamic")
        )
        self._inside.append((tag, kind))

    def _kind(self, said: str | None, default: str) -> str:
        kind = _KINDS.get(said.strip().lower()) if said else default
        self.unknown = self.unknown if kind else said
        return kind or default

    def _place(self, said: dict[str, str], tag: str, key: str) -> int:
        if not said.get(key, "").strip():
            raise self._error(f"this {tag} has no {key!r}, or an empty one")
        return self.places.setdefault(said[key], len(self.places))


def read(format: str, text: Text, options: Options) -> EdgeStream:
    found = _Reader(text)
    if len(found.defaults) != 1:
        raise text.error(None, f"it holds {len(found.defaults)} graphs, and not one")
    if found.unknown:
        text.warn(None, f"{quoted(found.unknown)} is no direction, so the default one is taken")
    if found.dynamic:
        text.warn(None, "this dynamic graph is read as the union of its edges at all times")
    return mixed_edges(format, labels_in(text, list(found.places)), found.edges, found.defaults[0])
