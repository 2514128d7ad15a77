"""JSON with lists of nodes and links, as D3, NetworkX, Cytoscape and Graphology write it."""

import json
import re
from typing import Any

from funcbfs.formats.edges import EdgeStream, Options, listed_edges
from funcbfs.formats.text.lines import Text

_START = re.compile(r'\{\s*(?:"[^"]*"\s*:|\}\s*$)|\[\s*(?:[\[{]|\]\s*$)')
_ENDS, _NAMES = {"source": "from", "target": "to"}, ("id", "key", "name", "label")
_EXPECTED = (
    'JSON is read only with a list of "nodes" and a list of "links" or "edges"; load this with '
    "json, and use Graph.from_edges or Graph.from_adjacency"
)


def recognises(text: Text, body: str) -> bool:
    return bool(_START.match(body)) or (text.suffix == ".json" and body.startswith(("{", "[")))


def _hashable(value: Any) -> Any:
    """NetworkX writes a tuple as a list."""
    if isinstance(value, dict):
        return _hashable(value["id"]) if "id" in value else None
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def _unwrapped(item: Any) -> dict[str, Any]:
    """Cytoscape keeps an element's fields under "data"."""
    if not isinstance(item, dict):
        return {"id": item}
    inner = item.get("data")
    return {**inner, **item} if isinstance(inner, dict) else item


def _graph_in(text: Text) -> tuple[dict[str, Any], Any, list[Any]]:
    try:
        data = json.loads(text.whole())
    except json.JSONDecodeError as error:
        raise text.error(error.lineno, f"the JSON is truncated or damaged ({error.msg})") from None
    except ValueError as error:
        if type(error) is not ValueError:
            raise
        raise text.error(None, f"the JSON cannot be read ({error})") from None
    for part in (data, data.get("graph"), data.get("elements")) if isinstance(data, dict) else ():
        if isinstance(part, dict) and isinstance(part.get("nodes"), list | dict):
            lists = [part[key] for key in ("links", "edges") if isinstance(part.get(key), list)]
            if lists and sum(map(bool, lists)) < 2:
                return {**data, **part}, part["nodes"], max(lists, key=len)
    raise text.error(None, _EXPECTED)


def read(text: Text, options: Options) -> EdgeStream:
    try:
        return _read(text)
    except RecursionError:
        raise text.error(None, "the JSON is nested too deeply") from None


def _read(text: Text) -> EdgeStream:
    data, listed, links = _graph_in(text)
    nodes, ends = list(map(_unwrapped, listed)), []
    for position, link in enumerate(links):
        fields = (
            dict(zip(_ENDS, link, strict=False)) if isinstance(link, list) else _unwrapped(link)
        )
        pair = [_hashable(fields.get(one, fields.get(other))) for one, other in _ENDS.items()]
        if None in pair:
            raise text.error(None, f"link {position} lacks a source or a target")
        ends += pair
    columns = ([_hashable(node.get(key)) for node in nodes] for key in _NAMES)
    namings = [names for names in columns if None not in names and len(set(names)) == len(names)]
    names = next((names for names in namings if set(ends) <= set(names)), None)
    if names is not None:
        places = {name: place for place, name in enumerate(names)}
        ends = [places[end] for end in ends]
    elif all(type(end) is int and 0 <= end < len(nodes) for end in ends):  # as older D3 has them
        names = namings[0] if namings else list(range(len(nodes)))
        if namings and any(type(name) is int for name in names):
            text.warn(
                None,
                "some links name no node's id, so all are read as positions in the list of nodes",
            )
    else:
        known = set(namings[0]) if namings else set(range(len(nodes)))
        stray = next(end for end in ends if end not in known or not namings)
        cause = f"a link leads to {stray!r:.60}, which is no node's own id, name or position"
        raise text.error(None, cause)
    kind = data["options"].get("type") if isinstance(data.get("options"), dict) else None
    directed = data.get("directed", kind and kind != "undirected")
    if directed not in (None, True, False):
        raise text.error(None, f'"directed" must be true or false, not {directed!r:.60}')
    for at, link in enumerate(links if kind == "mixed" else ()):
        if isinstance(link, dict) and link.get("undirected"):
            ends += ends[2 * at + 1], ends[2 * at]
    directed = None if directed is None else bool(directed)
    return listed_edges("json", names, ends, directed, unless_symmetric=kind == "mixed")
