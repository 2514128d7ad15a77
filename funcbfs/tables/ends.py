"""Which two columns hold an edge's ends: what the table declares, or else the first two.

Anything short of a declaration comes with a doubt, and a doubt names the option that settles it.
"""

from typing import NamedTuple

from funcbfs.tables import headers, matrix
from funcbfs.tables.spelling import Cells, Ends, quoted
from funcbfs.tables.statistics import NODE_TABLE, Sample, lists_neighbours

PLAIN = (0, 1)

_SERIALS = ("id", "index", "edge", "edgeid")
ARROWS = {"->": True, "-->": True, "=>": True, "→": True, "<-": True, "<--": True}
ARROWS |= {"--": False, "<->": False, "↔": False}


class Reading(NamedTuple):
    """With a `doubt`, the caller warns; or refuses, if there are no `ends`."""

    ends: Ends | None
    doubt: str | None = None
    advice: str = "pass columns= to confirm or change the ends"
    directed: bool | None = None  # as an arrow between the ends says

    def message(self, rows: list[Cells]) -> str:
        shown = "; ".join(quoted(", ".join(row[:12])) for row in rows[:4] if row)
        return f"{self.doubt} (the first rows are {shown}); {self.advice}"


def choose_ends(header: Cells, sample: Sample, directed: bool) -> Reading:
    """`header` is empty if there is none."""
    reading = _choose(header, sample, directed)
    if reading.doubt or not (ends := reading.ends):
        return reading
    if (flags := sample.flags(ends)) is not None and header[flags : flags + 1] != ["key"]:
        doubt = f"each row is read as an edge, but a 0 in column {flags} could mean that it is none"
    elif sample.begins_with_vertices(ends):
        doubt = "each row is read as an edge, but the first ones could be a table of vertices"
    else:
        return reading
    return Reading(ends, doubt, f"drop those, or pass columns={ends} to confirm", reading.directed)


def _choose(header: Cells, sample: Sample, directed: bool) -> Reading:
    first = int(sample.width > 2 and bool(header) and headers.is_row_number(header[0]))
    plain, named, rows = (first, first + 1), headers.named_ends(header), sample.rows
    if named and headers.declares_ends(header):
        if directed and headers.key_of(header[named[0]]) == "head":
            doubt = "arcs are read from head to tail, as in a knowledge graph"
            return Reading(named, doubt, f"pass columns={named}, or else columns={named[::-1]}")
        pair = sample.pair(named) if max(named) > 1 else None
        if pair and pair.holds_measures and (min(named) > 1 or len(pair.kinds) > 1):
            # From and to may be the dates of a period.
            return Reading(named, f"{_columns(named, header)} hold times or fractions")
        return Reading(named)
    if named and named != plain:
        return _likelier(named, plain, header, sample)
    if not rows:
        return Reading(plain)
    arrow = rows[0][1] if len(rows[0]) > 2 and not header else ""
    if arrow in ARROWS and all(row[1] == arrow for row in rows if len(row) > 2):
        return Reading((2, 0) if arrow in ("<-", "<--") else (0, 2), directed=ARROWS[arrow])
    return _plain(plain, header, sample)


def choose_in_index(header: Cells, sample: Sample, levels: int, directed: bool) -> Reading | None:
    """For a frame whose last `levels` columns are its index. None if that has no part in it."""
    own = len(header) - levels
    if not levels or headers.declares_ends(header[:own]):
        return None
    if headers.declares_ends(header):
        return choose_ends(header, sample, directed)
    index = (own, own + 1 if levels > 1 else 0)
    if own < 2:
        return Reading(index) if levels < 3 else _one_of_two(index, (own + 1, own + 2), header)
    if levels > 1:
        return _likelier(index, PLAIN, header, sample)
    suspect = sample.pair(index).is_rival_of(sample.pair(PLAIN)) and not headers.twins(header[:own])
    return _one_of_two(PLAIN, index, header) if suspect else None


def _plain(ends: Ends, header: Cells, sample: Sample) -> Reading:
    """The plain reading, and what the header's words or the rows have against it."""
    names, rows, wide = header[ends[0] :], sample.rows, sample.width > ends[1] + 1
    if wide and matrix.is_flawed([header, *rows] if header else rows):
        flaw = "this looks like an adjacency matrix with a stray row, column or cell"
        return Reading(None, flaw, "mend it, or pass columns= if it is a table of edges")
    lists, twins = wide and lists_neighbours(rows, both_ways=True), headers.twins(header)
    measures = {k for k, name in enumerate(header[: sample.width]) if headers.is_measure(name)}
    unsure = wide and twins != ends and not lists
    likelier = sample.rival(ends, measures) if unsure else None
    rival = likelier or (sample.echo(ends, measures) if unsure else None)
    odd = wide and names and (headers.key_of(names[0]) in _SERIALS or measures & set(ends))
    if twins and twins != ends and (pair := sample.pair(twins)).holds_ids:
        plain = sample.pair(ends)
        better = rival == twins and (odd or pair.vertices >= plain.vertices * plain.holds_ids)
        if better or ends[0] in measures or (ends[1] in twins and (odd or not plain.is_sound())):
            return _one_of_two(twins, ends, header)
        repeats = len({tuple(row[ends[0] : ends[1] + 1]) for row in rows}) < len(rows)
        rival = rival or (twins if repeats and pair.vertices > plain.vertices else None)
    if any(map(headers.is_attribute, names[:2])) or (rival and sample.pair(ends).holds_measures):
        advice = f"pass columns={rival or ' to choose the ends'}"
        return Reading(None, "the first two columns are no edge", advice)
    listing = not likelier and headers.lists_vertices(names) and sample.column(ends[0]).unique
    if listing and sample.column(ends[1]).unique and not sample.pair(ends).is_sound():
        advice = f"{rival} if {_columns(rival, header)} are the ends" if rival else ""
        return Reading(None, NODE_TABLE, f"read the table of edges, or pass columns={advice}")
    square = len(rows) == len(rows[0]) and matrix.odds(rows)
    if rival and not square:
        advice = f"pass columns={rival} if they are, or the first two to confirm"
        return _one_of_two(ends, rival, header)._replace(advice=advice)
    if listing:
        doubt: str | None = NODE_TABLE
    elif odd:
        doubt = "by its name, one of them could be a measure or a row number"
    elif square:
        doubt = 'this could be a matrix, which format="matrix" or Graph.from_matrix reads'
    elif lists:
        doubt = 'the rows could be lists of neighbours, which format="adjlist" reads'
    else:
        doubt = sample.objection(ends)
    return Reading(ends, doubt and f"{_columns(ends, header)} are read as the ends, but {doubt}")


def _likelier(hinted: Ends, plain: Ends, header: Cells, sample: Sample) -> Reading:
    """The columns that names hint at, unless the first two are better. With a doubt either way."""
    hint, first = sample.pair(hinted), sample.pair(plain)
    measures = {k for k in (*hinted, *plain) if headers.is_measure(header[k])}
    better = hint.shared > first.shared or hint.kinds == {"names"} != first.kinds
    weak = set(plain) & {*hinted, *measures} or not first.is_sound()
    fit = not (hint.holds_measures or measures & set(hinted))
    wins = fit and (weak or (better and hint.vertices >= first.vertices))
    return _one_of_two(hinted, plain, header) if wins else _one_of_two(plain, hinted, header)


def _one_of_two(ends: Ends, other: Ends, header: Cells) -> Reading:
    doubt = f"{_columns(ends, header)} are read as the ends, but {_columns(other, header)} could be"
    return Reading(ends, doubt, f"pass columns={ends} to confirm, or other columns")


def _columns(pair: Ends, header: Cells) -> str:
    return "columns " + " and ".join(quoted(header[k]) if header else str(k) for k in pair)
