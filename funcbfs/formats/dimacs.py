"""DIMACS challenge files, and PACE's dialect. The problem line `p kind n m` says which."""

import functools
from collections.abc import Iterator

from funcbfs.checks import Array
from funcbfs.formats.edges import EdgeStream, Options
from funcbfs.formats.text.lines import Text, content
from funcbfs.formats.text.numbers import (
    RowShape,
    check_count,
    counted,
    fields,
    id_pairs,
    vertex_count,
    whole,
)
from funcbfs.tables.spelling import quoted

# For each kind: the letter that begins an edge's line, and the fields after it.
_ARCS = {"sp": ("a", 3), "max": ("a", 3), "min": ("a", 5), "asn": ("a", 3)}
_EDGES = dict.fromkeys(("edge", "edges", "col"), ("e", 2))
_PACE = dict.fromkeys(("tw", "td", "tdp", "ds", "cep", "tww"), ("", 2))
_KINDS = {**_ARCS, **_EDGES, **_PACE}


def recognises(text: Text) -> bool:
    cells = fields(next(content(text.sample, "c#%"), (0, ""))[1][:1000])
    if len(cells) < 2 or cells[0] != "p":
        return False
    sized = len(cells) == 4 and cells[2].isdigit() and cells[3].isdigit()
    return cells[1].lower() in _KINDS or (
        sized and text.suffix in (".gr", ".col", ".clq", ".dimacs")
    )


def read(text: Text, options: Options) -> EdgeStream:
    line, problem = next(content(text.lines(), "c#%"), (text.last_line, ""))
    cells = fields(problem)
    if len(cells) != 4 or cells[0] != "p" or cells[1].lower() not in _KINDS:
        kinds = ", ".join(_KINDS)
        cause = f"expected 'p KIND n m' with a kind of {kinds}, not {quoted(problem)}"
        raise text.error(line, cause)
    letter, width = _KINDS[cells[1].lower()]
    vertices = vertex_count(text, line, cells[2])
    # Lines that begin with n describe a vertex.
    rows = id_pairs(text, line, RowShape((vertices, vertices), "cn#%", letter, width))
    declared = whole(text, line, cells[3], "the number of edges")
    check = functools.partial(_coloured, vertices=vertices) if letter == "e" else counted
    chunks = check(rows, text, line, declared)
    directed = letter == "a"
    return EdgeStream("dimacs", chunks, directed, range(1, vertices + 1), both_ways=not directed)


def _coloured(
    chunks: Iterator[Array], text: Text, line: int, declared: int, vertices: int
) -> Iterator[Array]:
    """`counted`, where the header may count each edge twice, or the lines list each both ways."""
    found = last = rising = 0
    for chunk in chunks:
        found, last = found + len(chunk), max(last, int(chunk.max(initial=0)))
        rising += int((chunk[:, 0] < chunk[:, 1]).sum())
        yield chunk
    # A file cut in half would look the same, but for not reaching its last vertex.
    halved = 2 * found == declared and (last == vertices or text.suffix == ".col")
    if not halved and not found == 2 * declared == 2 * rising:
        check_count(text, line, declared, found, "entries")
