"""What a table's first rows suggest about its ends. This raises doubts, and never decides alone.

An edge's ends are of one kind, and draw on one large set of values. Weights, roles, times and row
numbers do not.
"""

import functools
import itertools
import math
import re

from funcbfs.tables.spelling import Cells, Ends, is_number, shape_of, value_of

MOST_ROWS, MOST_COLUMNS = 200, 25
NODE_TABLE = "this could be a node table, with a row for each vertex and no edges"

_FAINT, _STRONG = 0.2, 0.7  # kinships
_ABSENT = {"NA", "NULL", "null", "None", "nan", "NaN", "-", "-1"}
_FLAGS = {"0": 0, "0.0": 0, "false": 0, "1": 1, "1.0": 1, "true": 1}
_EPOCH = 3e8  # seconds, in 1979
_TIME = re.compile(
    r"[0-9]{4}-[0-9]{2}(?:-[0-9]{2}.*)?"  # 2020-01-31
    r"|[0-9]{1,2}([/.])[0-9]{1,2}\1[0-9]{4}.*"  # 31.1.2020
    r"|[0-9]{1,2}(?:/[0-9]{1,2}/[0-9]{2}|:[0-9]{2})(?:[ :].*)?"  # 1/31/20, or 9:30
)


class Column:
    def __init__(self, rows: list[Cells], k: int) -> None:
        self.cells = cells = [row[k] if k < len(row) else "" for row in rows]
        self.numbers = list(filter(math.isfinite, map(value_of, filter(is_number, cells))))
        self.values = set(cells) - {""}
        self.ids = {value.removesuffix(".0") for value in self.values} - _ABSENT
        self.unique = len(self.values) == len(cells)
        self.rises = self.unique and len(self.numbers) > 2 and self.numbers == sorted(self.numbers)
        if len(self.numbers) > 0.9 * (len(cells) - cells.count("")):
            self.kind = "integers" if all(map(float.is_integer, self.numbers)) else "fractions"
            self.shape = "0" * max(len(cell.removesuffix(".0")) for cell in cells)
        else:
            self.kind = (
                "times" if self.values and all(map(_TIME.fullmatch, self.values)) else "names"
            )
            shapes = list(map(shape_of, cells[:12]))
            self.shape = max(shapes, key=shapes.count, default="")


class Pair:
    """Two columns, as candidates for an edge's ends."""

    def __init__(self, left: Column, right: Column) -> None:
        self.left, self.right, self.kinds = left, right, {left.kind, right.kind}
        self.few, self.many = sorted((len(left.values), len(right.values)))
        self.holds_measures = bool(self.kinds & {"times", "fractions"})
        self.holds_ids = self.kinds in ({"integers"}, {"names"}) and self.few > 0
        self.vertices = len(left.values | right.values)
        # The values that both columns have, where loops count for nothing.
        arcs = [arc for arc in zip(left.cells, right.cells, strict=True) if arc[0] != arc[1]]
        self.shared = len({a for a, _ in arcs if a} & {b for _, b in arcs})
        self.is_alike = self.holds_ids and left.shape == right.shape
        self.kinship = self.shared / max(self.vertices, 1)

    def is_sound(self) -> bool:
        """Whether anything suggests that they draw on one set."""
        left, right, nearness = self.left, self.right, float(self.is_alike)
        if not self.holds_ids or self.kinship >= _FAINT:
            return self.holds_ids
        if "integers" in self.kinds:
            lows, highs = (sorted([end(left.numbers), end(right.numbers)]) for end in (min, max))
            if (span := highs[1] - lows[0] + 1) < 1.1 * self.vertices:
                return True  # they fill one range, as a star's do
            nearness = (highs[0] - lows[1] + 1) / span
        # A list that is sorted by its tails begins with few of them.
        grouped = len(list(itertools.groupby(left.cells))) == len(left.values) and not left.unique
        return nearness > 0 if grouped else nearness > 0.5 and self.many <= 2 * self.few > 2

    def is_rival_of(self, plain: "Pair") -> bool:
        """Whether these look more like an edge's ends than the `plain` two do."""
        doubtful = not plain.is_sound() or (plain.left.rises and self.left is plain.right)
        sound = self.is_sound() or (self.is_alike and not (plain.is_alike or plain.shared))
        closer = self.kinship >= max(1.2 * plain.kinship, _STRONG)
        return closer or (doubtful and sound and plain.kinship < _STRONG)


class Sample:
    """The first rows. A column is not looked at until it is asked for."""

    def __init__(self, rows: list[Cells], width: int) -> None:
        self.rows, self.width = rows[:MOST_ROWS], min(width, MOST_COLUMNS)
        self.column = functools.cache(functools.partial(Column, self.rows))

    def pair(self, ends: Ends) -> Pair:
        return Pair(self.column(ends[0]), self.column(ends[1]))

    def rival(self, ends: Ends, ruled_out: set[int]) -> Ends | None:
        """The best rival of these neighbouring columns."""
        plain, merits = self.pair(ends), {}
        kinds = ("names",) if plain.kinds == {"names"} else ("names", "integers")
        later = sorted(set(range(ends[0], self.width)) - ruled_out)
        for other in itertools.combinations(later, 2):
            left, right = map(self.column, other)
            if other == ends or left.kind != right.kind or left.kind not in kinds:
                continue
            # A further column is a weight or a role, unless it is about as varied as an end.
            if other[0] in ends:
                varied = len(right.values) > len(plain.right.values) / (1 + (other[0] == ends[1]))
            else:
                varied = 2 * len(left.values | right.values) > plain.vertices * plain.holds_ids
            triple = left is plain.left and plain.kinds == {"names"} and not plain.shared
            if varied and ((pair := Pair(left, right)).is_rival_of(plain) or triple):
                merits[other] = 2 * pair.shared + pair.few
        return max(merits, key=merits.__getitem__, default=None)

    def echo(self, ends: Ends, ruled_out: set[int]) -> Ends | None:
        """If the ends share no value, a column that holds the first one's, as parents do."""
        own, later = self.column(ends[0]).ids, set(range(ends[1] + 1, self.width)) - ruled_out
        others = {k: self.column(k).ids for k in sorted(later)}
        found = [k for k, ids in others.items() if 4 * len(own & ids) > 3 * len(ids)]
        # The first rows of a long table may show only that the values are of one pattern.
        if 2 * len(own) > MOST_ROWS and not self.pair(ends).is_alike:
            found += [k for k in others if self.pair((ends[0], k)).is_alike]
        return (ends[0], found[0]) if found and not self.pair(ends).shared else None

    def flags(self, ends: Ends) -> int | None:
        """In a list of all pairs, the column whose zeros say which of them are no edge."""
        rows = [row for row in self.rows if len(row) >= self.width > max(2, *ends)]
        tails, heads = ([row[k] for row in rows] for k in ends)
        pairs = set(zip(tails, heads, strict=True))
        if len(rows) < 3 or 2 * len(pairs) < len(set(tails)) * len(set(heads)):
            return None
        for k in sorted(set(range(self.width)) - set(ends)):
            said = [_FLAGS.get(row[k].lower()) for row in rows if row[ends[0]] != row[ends[1]]]
            mixed = 0 in said and (2 * len(rows) > MOST_ROWS or set(said) != {0})
            if mixed and (None not in said or 2 * said.count(0) > len(said) > 5):
                return k
        return None

    def begins_with_vertices(self, ends: Ends) -> bool:
        """Whether the first rows each describe a vertex, and the others join only those."""
        pairs = [[row[k] for k in ends] for row in self.rows if len(row) > max(ends)]
        listed: set[str] = set()
        while len(listed) < len(pairs) and pairs[len(listed)][0] not in listed:
            listed.add(pairs[len(listed)][0])
        details = {second for _, second in pairs[: len(listed)]}
        known = len(listed) < len(pairs) and all(map(listed.issuperset, pairs[len(listed) :]))
        return known and len(listed) > 2 and len(details) > 1 and details.isdisjoint(listed)

    def objection(self, ends: Ends) -> str | None:
        """What speaks against these columns, though no other pair is better."""
        later = map(self.column, range(ends[1] + 1, self.width))
        others, rows = [column for column in later if column.values], len(self.rows)
        if not others and len({row[0] for row in self.rows}) < rows:
            return None  # as for most files, without a look at the cells
        pair = self.pair(ends)
        first, second, integers = pair.left, pair.right, pair.kinds == {"integers"}
        mixed = pair.kinds == {"integers", "names"} and not pair.shared
        if mixed and first.unique and rows > 2:
            return NODE_TABLE
        if not others:
            return None
        if pair.holds_measures or mixed:
            return f"they hold {first.kind} and {second.kind}"
        if integers and rows == 2 and len(others) > 2 and all(c.numbers for c in others):
            return "the two rows could be the tails and the heads"
        if rows > 2 and all(column.values <= {"0", "1"} for column in [first, second, *others]):
            return "this could be a matrix that is not square"
        counts = first.rises and rows > 4 and not pair.shared and not pair.is_sound()
        if integers and (counts or min(first.numbers) > max(_EPOCH, 100 * max(second.numbers))):
            return "the first could number the rows, or hold times"
        return None


def lists_neighbours(rows: list[Cells], both_ways: bool = False) -> bool:
    """Whether each row could be a vertex and its neighbours, without weights or counts."""
    owners = {cells[0] for cells in rows}
    if len(owners) < len(rows) or all(cells[1:2] == [str(len(cells) - 2)] for cells in rows):
        return False
    listed = [(cells[0], cell) for cells in rows for cell in cells[1:] if cell]
    if not listed or len(arcs := {(a, b) for a, b in listed if a != b}) < len(listed):
        return False
    # The first rows of a long file cannot show that each neighbour has a row of its own.
    long = len(rows) >= MOST_ROWS and len(set(map(len, rows))) > 3
    known = all(b in owners or (long and b.isdigit()) for _, b in arcs)
    return all((b, a) in arcs for a, b in arcs) if both_ways else known
