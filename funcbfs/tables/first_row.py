"""Whether the first row is an edge, a header, or a textbook's counts. Only the whole table shows.

The counts are `n`, `n m`, or `n m` and a source and target, on one line or several.
"""

from typing import NamedTuple

from funcbfs.tables.spelling import Cells, is_integer, is_number, quoted, shape_of, trimmed

_CONFIRM = "pass header=True to confirm"


class FirstRowCounts(NamedTuple):
    rows: int  # that they stand on
    numbers: list[int]
    could_be_edge: bool


class Verdict(NamedTuple):
    doubt: str | None = None
    refused: bool = False
    vertices: range | None = None  # if it is no edge


def find_counts(rows: list[Cells], ragged: bool) -> FirstRowCounts | None:
    """What may be counts, by the first rows. If edges may be `ragged`, any two cells are one."""
    lone = [k + 1 for k, cells in enumerate(rows[:-1][:3]) if not any(cells[1:])]
    # Below `n m`, a lone number is the source. If it is padded, it is an edge that lacks an end.
    height = max((k for k in lone if k <= len(lone) or len(rows[k - 1]) == 1), default=1)
    top, below = trimmed(rows[0]), rows[height:]
    words = " ".join(cell for cells in rows[:height] for cell in cells[:9]).split()
    if not 0 < len(words) <= 4 or not all(is_integer(word) and word[0] != "-" for word in words):
        return None
    if (numbers := list(map(int, words)))[3:] and max(numbers[2:]) > numbers[0]:
        return None
    as_wide = not below or len(rows[0]) == len(below[0]) or len(top) == len(trimmed(below[0]))
    if len(top) < 2 or height > 1 or not (as_wide or ragged):
        even = ragged or len(set(map(len, below[:-1]))) < 2  # the last row may be cut short
        return FirstRowCounts(height, numbers, False) if even and below and below[0][1:] else None
    ids = [cell for cells in below for cell in cells[:2]]
    fit = all(is_integer(cell) and int(cell) <= max(numbers[:2]) for cell in ids)
    enough = 2 * max(numbers) >= len(below)
    return (
        FirstRowCounts(1, numbers, True)
        if enough and (fit or not any(map(is_number, ids)))
        else None
    )


def judge_counts(counts: FirstRowCounts, rows: int, ids: range | None, header: bool) -> Verdict:
    """Above `rows` whose `ids` span a range, or are names. `header` says that they are no edge."""
    n, *rest = counts.numbers
    m = rest[-1] if rest == [n, rows] else rest[0] if rest else None  # a matrix has n n m
    first = 0 if ids is None or 0 in ids or (rest[1:] == [0] and n not in ids) else 1
    vertices = range(0) if ids is None else range(first, first + n)
    fits = not ids or (ids[0] in vertices and ids[-1] in vertices)
    if counts.could_be_edge and not header:
        if fits and m == rows and (ids is None or m > n):  # as an edge, it leads beyond all others
            cause = "read as the counts of vertices and edges, but it could be an edge"
            return Verdict(f"{cause}; {_CONFIRM}, or header=False", vertices=vertices)
        # Some list each edge both ways, end with a row of source and target, or put m first.
        nearly = rows > 2 and (n == rows or (fits and m in (rows / 2, rows - 1)))
        cause = "read as an edge, but it could count the vertices and edges"
        doubt = f"{cause}; pass header=True if it does, or else header=False"
        return Verdict(doubt if nearly or (fits and m == rows) else None)
    if fits and (m is None or rows in (m, 2 * m)):
        unused = first + n - ids.stop if ids and m is None and not header else 0
        odd = unused and (n == rows or 2 * unused > n)  # it could be a year, or count the edges
        cause = f"{n:,} is read as the number of vertices, though the edges reach fewer"
        guess = ids and first and n not in ids and not header
        cause = cause if odd else f"no id is 0 or {n:,}, so the vertices are guessed to start at 1"
        return Verdict(f"{cause}; {_CONFIRM}" if odd or guess else None, vertices=vertices)
    if header or (m is None and n == rows):
        return Verdict(vertices=range(0))
    said = f"{n:,} vertices" + ("" if m is None else f" and {m:,} edges")
    span = f", with ids from {ids[0]} to {ids[-1]}" if ids and not fits else ""
    cause = f"this row is no edge, and would count {said}, but {rows:,} rows follow{span}"
    return Verdict(f"{cause}: the file is ragged or cut short; to skip it, pass header=True", True)


def judge_header(cells: Cells, ends: Cells, commas: bool) -> Verdict:
    """Of a first row whose ends occur nowhere else, as a header's do. `ends` begins with them."""
    first, others, settle = ends[:2], ends[2:], "pass header=True or header=False"
    if len(set(first) - set(others)) < 2:
        return Verdict()
    if commas and cells == list(map(str, range(len(cells)))) and others and "2" not in others:
        return Verdict(f"read as an edge, but it could be the header that pandas writes; {settle}")
    shapes = set(map(shape_of, first))
    alike = shapes <= set(map(shape_of, others[:20]))
    codes = alike and (all("0" in shape for shape in shapes) or len(set(map(len, ends))) == 1)
    if codes or any(map(is_number, cells)):
        return Verdict()
    cause = f"{quoted(' '.join(first))} could be a header or an edge"
    refused = len(set(others)) < len(others) and not alike
    return Verdict(f"{cause}{'' if refused else ', and is read as an edge'}; {settle}", refused)
