"""What a table's first rows suggest about its ends. This raises doubts, and never decides alone.

An edge's ends are of one kind, and draw on one large set of values. Weights, roles, times and row
numbers do not.
"""

import collections
import itertools
import math

from funcbfs.lazy import lazy
from funcbfs.tables.spelling import Cells, Ends, is_number, is_time, shape_of, value_of

MOST_ROWS, MOST_COLUMNS = 200, 25

_FAINT = 0.2  # the kinship that chance gives
_STRONG = 0.7
_EPOCH = 3e8  # seconds, in 1979


class Column:
    def __init__(self, cells: Cells) -> None:
        self.cells, self.values = cells, set(cells) - {""}
        self.unique = len(self.values) == len(cells)

    @lazy
    def numbers(self) -> list[float]:
        try:
            numbers = list(map(float, self.cells))
        except ValueError:
            numbers = [value_of(cell) for cell in self.cells if is_number(cell)]
        return list(filter(math.isfinite, numbers))

    @lazy
    def kind(self) -> str:
        if not self.values:
            return "empty"
        if len(self.numbers) > 0.9 * (len(self.cells) - self.cells.count("")):
            return "integers" if all(map(float.is_integer, self.numbers)) else "fractions"
        return "times" if all(map(is_time, self.values)) else "names"

    @lazy
    def shape(self) -> str:
        return collections.Counter(map(shape_of, self.cells[:20])).most_common(1)[0][0]

    @property
    def rises(self) -> bool:
        """Whether it goes up on every row, as a row number does."""
        return len(self.numbers) > 2 and self.unique and self.numbers == sorted(self.numbers)


class Pair:
    """Two columns, as candidates for an edge's ends."""

    def __init__(self, left: Column, right: Column) -> None:
        self.left, self.right = left, right
        self.kinds = {left.kind, right.kind}
        self.holds_measures = bool(self.kinds & {"times", "fractions"})
        self.holds_ids = self.kinds in ({"integers"}, {"names"})
        self.vertices = len(left.values | right.values)

    @lazy
    def shared(self) -> int:
        """How many values both columns have. Loops count for nothing."""
        if self.left.values.isdisjoint(self.right.values):
            return 0
        arcs = [(a, b) for a, b in zip(self.left.cells, self.right.cells, strict=True) if a != b]
        return len({a for a, _ in arcs if a} & {b for _, b in arcs})

    @property
    def kinship(self) -> float:
        return self.shared / max(self.vertices, 1)

    @lazy
    def overlap(self) -> float:
        """The share of their range that two columns of integers have in common."""
        lows, highs = ([end(c.numbers) for c in (self.left, self.right)] for end in (min, max))
        return max(min(highs) - max(lows) + 1, 0) / (max(highs) - min(lows) + 1)

    @property
    def fills_one_range(self) -> bool:
        ids = self.left.numbers + self.right.numbers
        return self.kinds == {"integers"} and max(ids) - min(ids) < 1.1 * self.vertices

    @property
    def looks_alike(self) -> bool:
        """Whether they could be of one set, though the rows are too few to share a value."""
        few, many = sorted((len(self.left.values), len(self.right.values)))
        if not self.holds_ids or few < 2 or 2 * few < many:
            return False
        return self.left.shape == self.right.shape if "names" in self.kinds else self.overlap > 0.5

    @property
    def is_sound(self) -> bool:
        """Whether anything suggests that they draw on one set."""
        if not self.holds_ids or self.looks_alike or self.fills_one_range:
            return self.holds_ids
        # A list that is sorted by its tails begins with few of them, and shares little.
        runs = sum(1 for _ in itertools.groupby(self.left.cells))
        grouped = runs == len(self.left.values) and not self.left.unique
        near = self.left.shape == self.right.shape if "names" in self.kinds else self.overlap > 0
        return self.kinship >= _FAINT or (grouped and near)


class Sample:
    """The first rows and columns. Nothing is computed until it is asked for."""

    def __init__(self, rows: list[Cells], width: int) -> None:
        self.rows, self.width = rows[:MOST_ROWS], width
        self._columns: dict[int, Column] = {}

    def column(self, k: int) -> Column:
        if k not in self._columns:
            self._columns[k] = Column([row[k] if k < len(row) else "" for row in self.rows])
        return self._columns[k]

    def pair(self, ends: Ends) -> Pair:
        return Pair(self.column(ends[0]), self.column(ends[1]))

    def rival(self, ends: Ends) -> Ends | None:
        """Two later columns that look more like an edge's ends than these do."""
        plain = self.pair(ends)
        sound = plain.is_sound

        def merit(other: Ends) -> int:
            pair = self.pair(other)
            if not pair.holds_ids or ("integers" in pair.kinds and plain.kinds == {"names"}):
                return 0
            # A further column is a weight or a role, unless it is about as varied as an end.
            if ends[0] in other:
                varied = len(pair.right.values) > len(plain.right.values)
            elif ends[1] in other:
                varied = 2 * len(pair.right.values) > len(plain.right.values)
            else:
                varied = 2 * pair.vertices > plain.vertices or not plain.holds_ids
            if sound and not (plain.left.rises and other == (ends[1], ends[1] + 1)):
                better = pair.kinship >= max(1.2 * plain.kinship, _STRONG)
            else:
                better = plain.kinship < _STRONG and pair.is_sound
            few = min(len(pair.left.values), len(pair.right.values))
            return 2 * pair.shared + few if varied and better else 0

        pairs = itertools.combinations(range(ends[0], min(self.width, MOST_COLUMNS)), 2)
        merits = {other: merit(other) for other in pairs if other != ends}
        return max(filter(merits.get, merits), key=merits.__getitem__, default=None)

    def objection(self, ends: Ends) -> str | None:
        """What speaks against these columns, though no other pair is better."""
        later = map(self.column, range(ends[1] + 1, min(self.width, MOST_COLUMNS)))
        others, rows = [column for column in later if column.values], len(self.rows)
        if not others and not self.column(ends[0]).unique:
            return None
        pair = self.pair(ends)
        first, second = pair.left, pair.right
        if pair.kinds == {"integers", "names"} and not pair.shared:
            if first.unique and rows > 2:
                return "this could be a node table, with a row for each vertex and no edges"
            return "one holds numbers and the other names" if others and rows > 1 else None
        if not others:
            return None
        if pair.holds_measures:
            return "one of them holds times or fractions"
        richer = any(c.kind == "names" and len(c.values) > len(second.values) for c in others)
        if pair.kinds == {"names"} and richer and not pair.shared:
            return "the second could say how the others are related"
        if pair.kinds == {"integers"}:
            if rows == 2 and len(others) > 2 and all(c.kind == "integers" for c in others):
                return "the two rows could be the tails and the heads"
            if rows > 2 and all(c.values <= {"0", "1"} for c in [first, second, *others]):
                return "this could be a matrix that is not square"
            counts = first.rises and rows > 4 and not pair.overlap and not pair.is_sound
            if counts or min(first.numbers) > max(_EPOCH, 100 * max(second.numbers)):
                return "the first could number the rows, or hold times"
        return None


def lists_neighbours(rows: list[Cells], both_ways: bool = False) -> bool:
    """Whether each row could be a vertex and its neighbours, without weights or counts."""
    rows = [[cell for cell in cells if cell] for cells in rows if any(cells)]
    owners = {cells[0] for cells in rows}
    if len(owners) < len(rows) or all(cells[1:2] == [str(len(cells) - 2)] for cells in rows):
        return False
    arcs = [(cells[0], cell) for cells in rows for cell in cells[1:]]
    distinct = set(arcs)
    if len(distinct) < len(arcs) or any(a == b for a, b in arcs):
        return False
    if both_ways:
        return all((b, a) in distinct for a, b in arcs)
    # The first rows of a long file cannot show that each neighbour has a row of its own.
    long = len(rows) >= MOST_ROWS and len(set(map(len, rows))) > 3
    return all(b in owners or (long and b.isdecimal()) for _, b in arcs)
