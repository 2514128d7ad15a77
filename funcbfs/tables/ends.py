"""Which two columns hold an edge's ends: what the table declares, or else the first two.

Anything short of a declaration comes with a doubt, and a doubt names the option that settles it.
"""

from typing import NamedTuple

from funcbfs.tables import headers, matrix
from funcbfs.tables.spelling import Cells, Ends, quoted
from funcbfs.tables.statistics import MOST_COLUMNS, NODE_TABLE, Sample, lists_neighbours

PLAIN = (0, 1)

_ARROWS = {"->": True, "-->": True, "=>": True, "→": True, "<-": True, "<--": True}
_ARROWS |= {"--": False, "<->": False, "↔": False}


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
    first = int(sample.width > 2 and bool(header) and headers.is_row_number(header[0]))
    plain, named, rows = (first, first + 1), headers.named_ends(header), sample.rows
    if named and named.declared:
        if directed and headers.key_of(header[named.ends[0]]) == "head":
            doubt = "arcs are read from head to tail, as in a knowledge graph"
            advice = f"pass columns={named.ends} to confirm, or columns={named.ends[::-1]}"
            return Reading(named.ends, doubt, advice)
        pair = sample.pair(named.ends) if max(named.ends) > 1 else None
        if pair and pair.holds_measures and (min(named.ends) > 1 or len(pair.kinds) > 1):
            # From and to may be the dates of a period.
            return Reading(named.ends, f"{_columns(named.ends, header)} hold times or fractions")
        return Reading(named.ends)
    if named and named.ends != plain:
        return _likelier(named.ends, plain, header, sample)
    if not rows:
        return Reading(plain)
    arrow = rows[0][1] if len(rows[0]) > 2 and not header else ""
    if arrow in _ARROWS and all(row[1] == arrow for row in rows if len(row) > 2):
        return Reading((2, 0) if arrow in ("<-", "<--") else (0, 2), directed=_ARROWS[arrow])
    return _plain(plain, header, sample)


def is_commented_header(words: Cells, sample: Sample) -> bool:
    """Whether a comment names the ends, and is not mere prose."""
    named = headers.named_ends(words)
    return not sample.pair(named.ends).holds_measures if named else bool(headers.twins(words))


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
    suspect = sample.pair(index).shared and not sample.pair(PLAIN).is_sound()
    return _one_of_two(PLAIN, index, header) if suspect else None


def _plain(ends: Ends, header: Cells, sample: Sample) -> Reading:
    """The plain reading, and what the header's words or the rows have against it."""
    names, rows, wide = header[ends[0] :], sample.rows, sample.width > ends[1] + 1
    if wide and matrix.is_flawed([header, *rows] if header else rows):
        flaw = "this looks like an adjacency matrix with a stray row, column or cell"
        return Reading(None, flaw, "mend it, or pass columns= if it is a table of edges")
    lists = wide and lists_neighbours(rows, both_ways=True)
    twins = headers.twins(header) if wide else None
    measures = {k for k, name in enumerate(header[:MOST_COLUMNS]) if headers.is_measure(name)}
    rival = sample.rival(ends, measures) if wide and twins != ends and not lists else None
    odd = wide and headers.begins_otherwise(names)
    if twins and twins != ends and (rival or odd or not sample.pair(ends).is_sound()):
        reading = _likelier(twins, ends, header, sample, faintly=True)
        if reading.ends == twins:
            return reading
    if any(map(headers.is_attribute, names[:2])) or (rival and sample.pair(ends).holds_measures):
        advice = f"pass columns={rival or ' to choose the ends'}"
        return Reading(None, "the first two columns are no edge", advice)
    if rival:
        advice = f"pass columns={rival} if they are, or the first two to confirm"
        return _one_of_two(ends, rival, header)._replace(advice=advice)
    if headers.lists_vertices(names) and sample.column(ends[0]).unique:
        if sample.column(ends[1]).unique and not sample.pair(ends).is_sound():
            return Reading(None, NODE_TABLE, "read the table of edges, or pass columns=")
        doubt: str | None = NODE_TABLE
    elif odd:
        doubt = "by its name, one of them could be a measure or a row number"
    elif len(rows) == sample.width and matrix.odds(rows):
        doubt = 'this could be a matrix, which format="matrix" or Graph.from_matrix reads'
    elif lists:
        doubt = 'the rows could be lists of neighbours, which format="adjlist" reads'
    else:
        doubt = sample.objection(ends)
    return Reading(ends, doubt and f"{_columns(ends, header)} are read as the ends, but {doubt}")


def _likelier(
    hinted: Ends, plain: Ends, header: Cells, sample: Sample, faintly: bool = False
) -> Reading:
    """Between the columns that names hint at and the plain reading, with a doubt either way."""
    hint, first = sample.pair(hinted), sample.pair(plain)
    measured = not first.holds_ids or any(headers.is_measure(header[k]) for k in plain)
    if hint.holds_measures or (faintly and not hint.holds_ids):
        wins = False
    elif set(hinted) & set(plain) or not (faintly or (first.is_sound() and not measured)):
        wins = True
    else:
        better = measured or hint.shared > first.shared or hint.kinds == {"names"} != first.kinds
        varied = hint.vertices * (3 if measured else 1) >= first.vertices
        wins = first.holds_measures or (better and varied)
    return _one_of_two(hinted, plain, header) if wins else _one_of_two(plain, hinted, header)


def _one_of_two(ends: Ends, other: Ends, header: Cells) -> Reading:
    doubt = f"{_columns(ends, header)} are read as the ends, but {_columns(other, header)} could be"
    return Reading(ends, doubt, f"pass columns={ends} to confirm, or other columns")


def _columns(pair: Ends, header: Cells) -> str:
    return "columns " + " and ".join(quoted(header[k]) if header else str(k) for k in pair)
