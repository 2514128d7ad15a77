"""What the names in a header say about which columns hold an edge's ends."""

import itertools
import re

from funcbfs.tables.spelling import Cells, Ends

_TAIL = "source|src|from|origin|parent|sender|follower|caller|citing|start|subject"
_HEAD = (
    "target|tgt|dst|dest|destination|to|child|sink|receiver|recipient|followee|followed|callee"
    "|cited|end|object"
)
_FILLER = "(?:id|node|vertex|name|label)*"
_NOUN = "node|vertex|id|user|person|character|actor|author|gene|protein|name|item|col|column|page"
_ROLE = re.compile(f"({_FILLER})(?:({_TAIL})|({_HEAD}))({_FILLER})")
_NUMBERED = re.compile(f"((?:numeric)?(?:{_NOUN})(?:id)?|(?=.[nv]))([0-3abc])(?:id|node|vertex)?")
_LETTERS = (["u", "v"], ["i", "j"], ["row", "col"], ["row", "column"])
# Sets of names whose first two are the ends, if no others are: a table of parents, and OSMnx's.
_LAST_RESORTS = ("id", "parentid"), ("id", "idparent"), ("nodeid", "parentid"), ("u", "v", "key")
_TWIN_MARKS = re.compile(f"0 1|1 2|a b|i j|u v|left right|first second|(?:{_TAIL}) (?:{_HEAD})")
_ATTRIBUTE = "weight|cost|distance|time|timestamp|date|type"
_MEASURE = re.compile(f"{_ATTRIBUTE}|datetime|ts|year|day|hour|lat|lon|lng|x|y|count|score|age")

# How surely a pair of names means the ends: from and to; from_id and to_id, or node1 and node2;
# start and end, or from_city and to_city. Source and target gain a rank, and unlike names lose one.
_BARE, _KNOWN, _VAGUE = range(3)


def _words(name: str) -> list[str]:
    return re.findall("[a-z]+|[0-9]+", name[:80].lower())


def key_of(name: str) -> str:
    """Without letter case, spaces or punctuation."""
    return "".join(_words(name))


def is_measure(name: str) -> bool:
    return len(name) > 1 and any(map(_MEASURE.fullmatch, _words(name)))


def _role(name: str) -> tuple[str, str, int]:
    """Whether a name says "tail" or "head", the rest of it, and its rank."""
    words = _words(name)
    if whole := _ROLE.fullmatch(key := "".join(words)):
        vague = key in ("start", "end", "subject", "object")  # as often a time or a topic
        rest = whole[1] + whole[4]
        return "head" if whole[3] else "tail", rest, _VAGUE if vague else _KNOWN if rest else _BARE
    if words and (first := _ROLE.fullmatch(words[0])) and not is_measure(name):
        return "head" if first[3] else "tail", "".join(words[1:]), _VAGUE
    return "", "", _VAGUE


def _pairs(header: Cells) -> list[tuple[int, Ends]]:
    """Each pair of columns whose names go together, with its rank. The surest comes first."""
    keys, roles, pairs = list(map(key_of, header)), list(enumerate(map(_role, header))), []
    tails = [(k, rest, rank) for k, (end, rest, rank) in roles if end == "tail"][:25]
    heads = [(k, rest, rank) for k, (end, rest, rank) in roles if end == "head"][:25]
    for (tail, rest, rank), (head, other_rest, other_rank) in itertools.product(tails, heads):
        rank = max(rank, other_rank) + (rest != other_rest)
        standard = rank <= _KNOWN and "source" in keys[tail] and "target" in keys[head]
        pairs.append((rank - standard, (tail, head)))
    if "head" in keys and "tail" in keys:  # as knowledge graphs mean them
        pairs.append((_KNOWN, (keys.index("head"), keys.index("tail"))))
    if keys[:2] in _LETTERS:
        pairs.append((_KNOWN, (0, 1)))
    numbered = [(k, found) for k, key in enumerate(keys) if (found := _NUMBERED.fullmatch(key))]
    for (tail, left), (head, right) in itertools.combinations(numbered[:25], 2):
        marks = left[2] + right[2]
        follows = marks in ("01", "12", "ab") or (pairs and marks in ("23", "bc"))  # to compete
        if follows and left[1] == right[1]:
            vague = tail > 1 and left[1] in ("id", "name", "item", "col", "column")
            pairs.append((_VAGUE if vague else _KNOWN, (tail, head)))
    for names in _LAST_RESORTS:
        if set(names) <= set(keys) and all(rank > _KNOWN for rank, _ in pairs):
            ends = keys.index(names[0]), keys.index(names[1])
            pairs.append((_KNOWN if min(ends) < 2 or names[2:] else _VAGUE, ends))
    return sorted(pairs)


def named_ends(header: Cells, bare: bool = False) -> Ends | None:
    """The surest pair, which may be only a hint. A `bare` one is never taken for an edge."""
    return next((ends for rank, ends in _pairs(header) if rank <= _BARE or not bare), None)


def declares_ends(header: Cells) -> bool:
    """Whether the surest pair is of whole known names, and nothing competes with it."""
    (rank, ends), *others = _pairs(header) or [(_VAGUE + 1, (0, 1))]
    contested = any(other == rank or (other <= _KNOWN and pair == (0, 1)) for other, pair in others)
    # Vague names will do unless the first two columns, which are the plain reading, compete.
    return not contested and (rank < _VAGUE or (rank == _VAGUE and min(ends) < 2))


def twins(header: Cells) -> Ends | None:
    """The first two names that differ only as team_a does from team_b, and measure nothing."""
    for (k, left), (j, right) in itertools.combinations(enumerate(map(_words, header[:25])), 2):
        marks = "/".join(f"{a} {b}" for a, b in zip(left, right, strict=False) if a != b)
        if len(left) == len(right) and _TWIN_MARKS.fullmatch(marks) and not is_measure(header[k]):
            return k, j
    return None


def is_attribute(name: str) -> bool:
    return bool(re.fullmatch(_ATTRIBUTE, key_of(name)))


def is_row_number(name: str) -> bool:
    """Whether this is what pandas or R calls the column of its index."""
    return not name.strip() or key_of(name) in ("unnamed0", "indexlevel0")


def lists_vertices(header: Cells) -> bool:
    """Whether this heads a table of vertices, such as Gephi's Id and Label."""
    pattern = "(id|key|(node|vertex)(id)?) (label|name|title|group|class|category|x|lat|latitude)"
    return bool(re.fullmatch(pattern, " ".join(map(key_of, header[:2]))))


def is_default(header: Cells) -> bool:
    """Whether these only number the columns, as pandas and R do for want of names."""
    keys = [name.lstrip("VX") for name in header]
    return any(keys == [str(k) for k in range(first, first + len(keys))] for first in (0, 1))


def column_named(header: Cells, name: str) -> list[int]:
    alike = [k for k, cell in enumerate(header) if cell.casefold() == name.strip().casefold()]
    return [k for k, cell in enumerate(header) if cell == name] or alike
