"""GML: keys and values, where a value is a number, a string or a list in square brackets.

NetworkX refuses many real files, for repeated edges, repeated labels or text that is not ASCII.
"""

import html
import re
from collections.abc import Iterator
from html.entities import html5

from funcbfs.formats.edges import EdgeStream, Options, mixed_edges
from funcbfs.formats.names import labels_in
from funcbfs.formats.text.lines import Text
from funcbfs.tables.spelling import quoted

_START = re.compile(
    r'(?:\w++\s++(?:"[^"]*+"|[-+.0-9]++)\s*+){0,8}graph\s*+\[(?![^\s\]]+\])', re.IGNORECASE
)
_TOKEN = re.compile(r'#.*+|"[^"]*+"|[\[\]"]|[^\s\[\]"]++')
_KEPT = ("id", "label", "name", "source", "target", "directed")

Record = tuple[str, int, dict[str, str]]


def recognises(body: str) -> bool:
    return bool(_START.match(body))


def _records(text: Text, content: str) -> Iterator[Record]:
    """Each graph, node and edge as it closes: its kind, where it began, and its plain values."""
    inside: list[Record] = []
    key = None
    for found in _TOKEN.finditer(content):
        token = found[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and inside:
            record = inside.pop()
            if [kind for kind, _, _ in inside[:2]] == ([] if record[0] == "graph" else ["graph"]):
                yield record
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token.lower()
        elif key is None or token in ("]", '"'):
            cause = f"expected a {'value' if key else 'key'}, not {quoted(token)}"
            raise text.error(_line(content, found.start()), cause)
        elif token == "[":
            inside.append((key, found.start(), {}))
            key = None
        else:
            if inside and key in _KEPT:
                inside[-1][2][key] = re.sub(r"&(#?\w{1,32};)", _character, token.strip('"'))
            key = None
    if inside or key:
        raise text.error(text.last_line, "the file ends inside a list; is it truncated?")


def _line(content: str, position: int) -> int:
    return 1 + content.count("\n", 0, position)


def read(text: Text, options: Options) -> EdgeStream:
    content = text.whole()
    found: dict[str, list[Record]] = {"graph": [], "node": [], "edge": []}
    for record in _records(text, content):
        found.get(record[0], []).append(record)
    if len(found["graph"]) != 1:
        raise text.error(None, f"it holds {len(found['graph'])} graphs, and not one")
    places: dict[str, int] = {}
    for _, at, node in found["node"]:
        if not node.get("id") or node["id"] in places:
            raise text.error(_line(content, at), "each node needs an id of its own")
        places[node["id"]] = len(places)
    edges, default = [], _kind(found["graph"][0][2], "")
    for _, at, edge in found["edge"]:
        if edge.get("source") not in places or edge.get("target") not in places:
            cause = "an edge's source and target must be the ids of nodes"
            raise text.error(_line(content, at), cause)
        edges.append((places[edge["source"]], places[edge["target"]], _kind(edge, default)))
    names = [node.get("label", node.get("name", "")) for _, _, node in found["node"]]
    named = all(names) and len(set(names)) == len(names)
    return mixed_edges("gml", labels_in(text, names if named else list(places)), edges, default)


def _kind(record: dict[str, str], default: str) -> str:
    said = record.get("directed", "").lower()
    return "undirected" if said in ("0", "false") else "directed" if said else default


def _character(entity: re.Match[str]) -> str:
    """`html.unescape` alone would find one in "pens&notes"."""
    return html.unescape(entity[0]) if entity[1][0] == "#" else html5.get(entity[1], entity[0])
