"""What the names in a header say about which columns hold an edge's ends."""

import itertools
import re
from typing import NamedTuple

from funcbfs.tables.spelling import Cells, Ends

_TAIL = "source|src|from|origin|parent|sender|follower|caller|citing|start|subject"
_HEAD = (
    "target|tgt|dst|dest|destination|to|child|sink|receiver|recipient|followee|followed|callee"
    "|cited|end|object"
)
_FILLER = "(?:id|node|vertex|name|label)*"
_NOUN = "node|vertex|id|user|person|character|actor|author|gene|protein|name|item|col|column|page"
_ROLE = re.compile(f"({_FILLER})(?:({_TAIL})|({_HEAD}))({_FILLER})")
_NUMBERED = re.compile(f"((?:numeric)?(?:{_NOUN})(?:id)?)([0-9]+|[abc])(id)?|([abc])(node|vertex)")
_SERIALS = ("id", "index", "edge", "edgeid")
_LETTERS = (["u", "v"], ["i", "j"], ["row", "col"], ["row", "column"])
_TWIN_MARKS = re.compile(f"0 1|1 2|a b|i j|u v|left right|first second|(?:{_TAIL}) (?:{_HEAD})")
_ATTRIBUTE = "weight|cost|distance|time|timestamp|date|type"
_MEASURE = re.compile(f"{_ATTRIBUTE}|datetime|ts|year|day|hour|lat|lon|lng|x|y|count|score|age")

# How surely a pair of names means the ends: from and to; from_id and to_id, or node1 and node2;
# start and end, or from_city and to_city. Source and target gain a rank, and unlike names lose one.
_BARE, _KNOWN, _VAGUE = range(3)


class Named(NamedTuple):
    ends: Ends
    declared: bool  # by whole known names, with nothing to compete; else it is only a hint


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
    series: dict[tuple[str, ...], list[tuple[int, str]]] = {}
    for column, key in enumerate(keys):
        if found := _NUMBERED.fullmatch(key):
            series.setdefault(found.group(1, 3, 5), []).append((column, found[2] or found[4]))
    for members in series.values():
        columns, marks = zip(*members, strict=True)
        if _TWIN_MARKS.fullmatch(" ".join(marks[:2])):
            pairs += [(_KNOWN, pair) for pair in itertools.pairwise(columns)]  # a third competes
    return sorted(pairs)


def named_ends(header: Cells) -> Named | None:
    if not (pairs := _pairs(header)):
        return None
    (rank, ends), *others = pairs
    contested = any(other == rank or (other <= _KNOWN and pair == (0, 1)) for other, pair in others)
    # Vague names will do unless the first two columns, which are the plain reading, compete.
    return Named(ends, not contested and (rank < _VAGUE or (rank == _VAGUE and min(ends) < 2)))


def declares_ends(header: Cells) -> bool:
    named = named_ends(header)
    return named is not None and named.declared


def is_unmistakable(header: Cells) -> bool:
    return any(rank <= _BARE for rank, _ in _pairs(header))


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


def begins_otherwise(header: Cells) -> bool:
    """Whether the first two names include a measure, or what may be a row number."""
    return bool(header) and (key_of(header[0]) in _SERIALS or any(map(is_measure, header[:2])))


def lists_vertices(header: Cells) -> bool:
    """Whether this heads a table of vertices, such as Gephi's Id and Label."""
    pattern = "(id|key|(node|vertex)(id)?) (label|name|title|group|class|category|x|lat|latitude)"
    return bool(re.fullmatch(pattern, " ".join(map(key_of, header[:2]))))


def is_default(header: Cells) -> bool:
    """Whether these only number the columns, as pandas and R do for want of names."""
    keys = [name.lstrip("VX") for name in header]
    return any(keys == [str(k) for k in range(first, first + len(keys))] for first in (0, 1))


def column_named(header: Cells, name: str) -> list[int]:
    exact = [k for k, cell in enumerate(header) if cell == name]
    return exact or [
        k for k, cell in enumerate(header) if cell.casefold() == name.strip().casefold()
    ]
