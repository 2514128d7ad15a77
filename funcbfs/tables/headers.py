"""What the cells of a header row say about which columns hold an edge's ends."""

import re

MOST_TITLES = 8  # rows in which a header is looked for

_TAILS = {"source", "src", "from", "origin", "start", "parent", "sender", "subject"}
_HEADS = {"target", "tgt", "dst", "dest", "destination", "to", "end", "child", "sink"}
_TAILS |= {"follower", "caller", "citing"}
_HEADS |= {"receiver", "recipient", "object", "followee", "followed", "callee", "cited"}
_FILLER = {"id", "node", "vertex", "nodeid", "name", "label"}
_NOUNS = "node|vertex|id|user|person|character|actor|author|gene|protein|name|item|col|column|page"
_NUMBERED = re.compile(rf"(?:numeric)?(?:{_NOUNS})(?:id)?([12ab])(?:id)?")
_LETTERS = (("u", "v"), ("i", "j"), ("row", "col"), ("row", "column"))
_ATTRIBUTES = {"weight", "cost", "distance", "time", "timestamp", "date", "type"}
_MEASURES = _ATTRIBUTES | {
    "datetime",
    "ts",
    "year",
    "day",
    "hour",
    "lat",
    "lon",
    "lng",
    "x",
    "y",
    "count",
}
_MARKS = (
    {"1", "2"},
    {"0", "1"},
    {"a", "b"},
    {"i", "j"},
    {"u", "v"},
    {"left", "right"},
    {"first", "second"},
)
_LOOSE = {"start", "end", "subject", "object"}  # as often a time or a topic as a vertex
_VERTEX_IDS = {"id", "node", "nodeid", "vertex", "vertexid", "key"}
_VERTEX_FACTS = {"label", "name", "title", "group", "class", "category", "x", "lat", "latitude"}
_ROW_NUMBERS = {"", "id", "index", "edge", "edgeid", "unnamed0"}


def _words(cell: str) -> list[str]:
    return re.findall(r"[a-z]+|[0-9]+", cell[:200].lower())


def _key(cell: str) -> str:
    return "".join(_words(cell))


def _is_measure(cell: str) -> bool:
    return bool(_MEASURES.intersection(_words(cell)))


def _matching(cells: list[str], words: set[str]) -> list[int]:
    """The columns named by one of `words`: exactly, else with filler such as FromNodeId."""
    keys, filler = [_key(cell) for cell in cells], "|".join(_FILLER)
    padded = re.compile(f"(?:{filler})*(?:{'|'.join(words)})(?:{filler})*")
    return (
        [k for k, key in enumerate(keys) if key in words]
        or [k for k, key in enumerate(keys) if len(key) < 40 and padded.fullmatch(key)]
        or [
            k
            for k, cell in enumerate(cells)
            if len(cell) < 40 and words & set(_words(cell)[:1]) and not _is_measure(cell)
        ]
    )


def named_ends(cells: list[str]) -> tuple[list[int], list[int]] | None:
    """The columns whose names say tail, and those that say head. None unless there are both."""
    for tails, heads in (({"source"}, {"target"}), (_TAILS, _HEADS)):
        ends = _matching(cells, tails), _matching(cells, heads)
        if all(ends):
            return ends
    # An arc runs from tail to head in graph theory, and the other way in knowledge graphs.
    either = [k for k, cell in enumerate(cells) if _key(cell) in ("head", "tail")]
    if len(either) == 2:
        return either, either
    numbered = [(k, m[1]) for k, cell in enumerate(cells) if (m := _NUMBERED.fullmatch(_key(cell)))]
    if [mark for _, mark in numbered[:2]] in (["1", "2"], ["a", "b"]):
        return [numbered[0][0]], [numbered[1][0]]
    return ([0], [1]) if tuple(map(_key, cells[:2])) in _LETTERS else None


def is_loose(cell: str) -> bool:
    """Whether a name that says tail or head is believed only if the data agrees."""
    return _key(cell) in _LOOSE


def are_twins(first: str, second: str) -> bool:
    """Whether two names differ only as a_node does from b_node."""
    left, right = _words(first), _words(second)
    differences = [{a, b} for a, b in zip(left, right, strict=False) if a != b]
    return (
        len(left) == len(right)
        and len(differences) == 1
        and differences[0] in _MARKS
        and not _is_measure(first)
    )


def is_row_number(cell: str) -> bool:
    """Whether this is what pandas or R calls the column of its index."""
    return not cell.strip() or _key(cell) in ("unnamed0", "indexlevel0")


def lists_vertices(cells: list[str]) -> bool:
    """Whether this heads a table of vertices, such as Gephi's Id and Label."""
    return len(cells) > 1 and _key(cells[0]) in _VERTEX_IDS and _key(cells[1]) in _VERTEX_FACTS


def is_default(cells: list[str]) -> bool:
    """Whether these only number the columns, as pandas and R do for want of names."""
    keys = [cell.lstrip("VX") for cell in cells]
    return any(keys == [str(k) for k in range(first, first + len(keys))] for first in (0, 1))


def is_unmistakable(cells: list[str]) -> bool:
    keys = set(map(_key, cells))
    return any(pair <= keys for pair in ({"source", "target"}, {"from", "to"}, {"src", "dst"}))


def begins_otherwise(cells: list[str]) -> bool:
    """Whether the first two columns include a row number or a weight, and so are no edge."""
    numbered = len(cells) > 2 and _key(cells[0]) in _ROW_NUMBERS and cells[0].isascii()
    return numbered or any(_key(cell) in _ATTRIBUTES for cell in cells[:2])


def column_named(cells: list[str], name: str) -> list[int]:
    exact = [k for k, cell in enumerate(cells) if cell == name]
    return exact or [
        k for k, cell in enumerate(cells) if cell.casefold() == name.strip().casefold()
    ]
