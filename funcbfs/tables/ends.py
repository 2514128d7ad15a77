"""Which two columns hold an edge's ends: what the table declares, or else the first two.

Anything short of a declaration comes with a doubt, and a doubt names the option that settles it.
"""

from typing import NamedTuple

from funcbfs.tables import headers, matrix
from funcbfs.tables.spelling import Cells, Ends, quoted
from funcbfs.tables.statistics import Sample, lists_neighbours

PLAIN = (0, 1)

_ARROWS = {"->": True, "-->": True, "=>": True, "→": True, "<-": True, "<--": True}
_ARROWS |= {"--": False, "<->": False, "↔": False}


class Reading(NamedTuple):
    """With a `doubt`, the caller warns; or refuses, if there are no `ends`."""

    ends: Ends | None
    doubt: str | None = None
    directed: bool | None = None  # as an arrow between the ends says


def choose_ends(
    header: Cells | None, sample: Sample, directed: bool, commented: bool = False
) -> Reading:
    """A `commented` header may be mere prose, so it counts only if it names two ends."""
    reading = _choose(header or [], sample, directed, commented)
    if reading.doubt is None:
        return reading
    shown = "; ".join(quoted(", ".join(row[:12])) for row in [header, *sample.rows[:3]] if row)
    cause, _, advice = reading.doubt.rpartition("; ")
    return reading._replace(doubt=f"{cause} (the first rows are {shown}); {advice}")


def _choose(header: Cells, sample: Sample, directed: bool, commented: bool) -> Reading:
    first = int(sample.width > 2 and bool(header) and headers.is_row_number(header[0]))
    plain, named = (first, first + 1), headers.named_ends(header)
    if commented and (
        sample.pair(named.ends).holds_measures if named else not headers.twins(header)
    ):
        header, named = [], None  # it was prose
    if named and named.declared:
        return _declared(named.ends, header, sample, directed)
    if named and named.ends != plain:
        return _likelier(named.ends, plain, header, sample)
    if not sample.rows:
        return Reading(plain)
    if not header and (arrows := _by_arrows(sample.rows)):
        return arrows
    if matrix.is_flawed([header, *sample.rows] if header else sample.rows):
        cause = "this looks like an adjacency matrix with a stray row, column or cell"
        return Reading(None, f"{cause}; mend it, or pass columns= if it is a table of edges")
    return _plain(plain, header, sample)


def _declared(ends: Ends, header: Cells, sample: Sample, directed: bool) -> Reading:
    if directed and headers.key_of(header[ends[0]]) == "head":
        cause = "arcs are read from head to tail, as in a knowledge graph"
        return Reading(ends, f"{cause}; pass columns={ends} to confirm, or columns={ends[::-1]}")
    if min(ends) > 1 and sample.pair(ends).holds_measures:  # from and to may be dates
        return _one_of_two(ends, PLAIN, header)
    return Reading(ends)


def _by_arrows(rows: list[Cells]) -> Reading | None:
    mark = rows[0][1] if len(rows[0]) > 2 else ""
    if mark not in _ARROWS or any(row[1] != mark for row in rows if len(row) > 2):
        return None
    return Reading((2, 0) if mark in ("<-", "<--") else (0, 2), directed=_ARROWS[mark])


def _plain(ends: Ends, header: Cells, sample: Sample) -> Reading:
    """The plain reading, and what the header's words or the rows have against it."""
    names, rows = header[ends[0] :], sample.rows
    twins = headers.twins(header) if len(names) > 2 else None
    rival = sample.rival(ends) if sample.width > ends[1] + 1 and twins != ends else None
    if twins and twins != ends and (rival or not sample.pair(ends).is_sound):
        reading = _likelier(twins, ends, header, sample, faintly=True)
        if reading.ends == twins:
            return reading
    if any(map(headers.is_attribute, names[:2])):
        cause = "the header does not show an edge's two ends"
        return Reading(None, f"{cause}; pass columns={rival or ''}")
    if rival and sample.pair(ends).holds_measures:
        return Reading(None, f"the first two columns are no edge; pass columns={rival}")
    if rival:
        return _one_of_two(ends, rival, header)
    if headers.lists_vertices(names) and sample.column(ends[0]).unique:
        cause = "this could be a node table, with a row for each vertex and no edges"
        if sample.column(ends[1]).unique:
            return Reading(None, f"{cause}; read the table of edges, or pass columns=")
    elif len(names) > 2 and headers.begins_otherwise(names):
        cause = "by its name, one of them could be a measure or a row number"
    elif len(rows) == sample.width and matrix.odds(rows):
        cause = 'this could be a matrix, which format="matrix" or Graph.from_matrix reads'
    elif sample.width > 2 and lists_neighbours(rows, both_ways=True):
        cause = 'the rows could be lists of neighbours, which format="adjlist" reads'
    elif not (cause := sample.objection(ends) or ""):
        return Reading(ends)
    said = f"{_columns(ends, header)} are read as an edge's ends, but {cause}"
    return Reading(ends, f"{said}; pass columns= to confirm or change them")


def _likelier(
    hinted: Ends, plain: Ends, header: Cells, sample: Sample, faintly: bool = False
) -> Reading:
    """Between the columns that names hint at and the plain reading, with a doubt either way."""
    hint, first = sample.pair(hinted), sample.pair(plain)
    measured = not first.holds_ids or any(headers.is_measure(header[k]) for k in plain)
    if hint.holds_measures or (faintly and not hint.holds_ids):
        wins = False
    elif set(hinted) & set(plain) or (not faintly and (measured or not first.is_sound)):
        wins = True
    else:
        worded = hint.kinds == {"names"} != first.kinds
        varied = hint.vertices * (1 + measured) >= first.vertices
        wins = first.holds_measures or (
            varied and (measured or worded or hint.shared > first.shared)
        )
    return _one_of_two(hinted, plain, header) if wins else _one_of_two(plain, hinted, header)


def _one_of_two(ends: Ends, other: Ends, header: Cells) -> Reading:
    read, instead = _columns(ends, header), _columns(other, header)
    cause = f"{read} are read as an edge's ends, but these could be {instead}"
    return Reading(ends, f"{cause}; pass columns={ends} to confirm, or columns={other}")


def _columns(pair: Ends, header: Cells) -> str:
    return "columns " + " and ".join(quoted(header[k]) if header else str(k) for k in pair)


def choose_in_index(header: Cells, sample: Sample, levels: int, directed: bool) -> Reading | None:
    """For a frame whose last `levels` columns are its index. None if that has no part in it."""
    own = len(header) - levels
    in_columns, anywhere = headers.named_ends(header[:own]), headers.named_ends(header)
    if not levels or (in_columns and in_columns.declared):
        return None
    if anywhere and anywhere.declared:
        return choose_ends(header, sample, directed)
    index = (own, own + 1 if levels > 1 else 0)
    if own < 2:
        return Reading(index) if levels < 3 else _one_of_two(index, (own + 1, own + 2), header)
    if levels > 1:
        return _likelier(index, PLAIN, header, sample)
    suspect = sample.pair(index).shared and not sample.pair(PLAIN).is_sound
    return _one_of_two(PLAIN, index, header) if suspect else None
