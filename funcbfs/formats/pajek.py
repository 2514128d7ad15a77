"""Pajek's .net: `*Vertices n`, and then sections of arcs or edges, as pairs, lists or a matrix.

NetworkX loses the direction of files that have both arcs and edges, and reads no lists.
"""

import functools
import itertools
import re
from bisect import bisect_left
from collections.abc import Callable, Sequence

import numpy as np

from funcbfs.checks import Array
from funcbfs.formats.edges import EdgeStream, Options, listed_edges
from funcbfs.formats.names import labels_in
from funcbfs.formats.text import numbers
from funcbfs.formats.text.cells import refuse_if_too_wide
from funcbfs.formats.text.lines import Line, Text, content
from funcbfs.graph.topology import require_room
from funcbfs.tables.spelling import is_number, quoted
from funcbfs.tables.top_rows import MOST_TITLES

_SECTION = re.compile(r"\s*\*\s*([a-z]*)(.*)", re.IGNORECASE)
_VERTEX = re.compile(r'\s*(\S+)\s*(?:"([^"]*)"|(\S*)(.*))')
# What may follow a name: coordinates, times, a shape, or another of Pajek's parameters.
_AFTER_NAME = re.compile(
    r"(?<=\s)(?:[-+.0-9][-+.0-9e]*\s+[-+.0-9]|\[|(?:ellipse|box|diamond|triangle|cross|empty|house"
    r"|man|woman|circle|square|[xys]_(?:fact|size)|[ibl]c|bw|l[ar]|fos|font|l?phi|url|sh|[rq])(?!\S))",
    re.IGNORECASE,
)
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def recognises(text: Text) -> bool:
    first = [line for _, line in itertools.islice(content(text.sample, "%#"), MOST_TITLES)]
    starts = (r"\s*\*network\b", first[:1]), (r"\s*\*vertices\s+[0-9]", first)
    return any(re.match(start, line, re.IGNORECASE) for start, lines in starts for line in lines)


def _sections(text: Text) -> list[tuple[str, Line, list[Line]]]:
    """Those of the network, each with the rest of its heading and its lines."""
    sections: list[tuple[str, Line, list[Line]]] = []
    skipping = False
    for number, line in content(text.lines(), "%#"):
        if (heading := _SECTION.match(line)) and (sections or heading[1]):
            kind = heading[1].lower()
            if kind not in (*_LINKS, *_OTHER_OBJECTS, "vertices", "network", "description"):
                cause = f"{quoted(line)} is no section of a Pajek network that funcbfs reads"
                raise text.error(number, cause)
            skipping = kind in _OTHER_OBJECTS or (skipping and kind != "network")
            if not skipping and kind not in ("network", "description"):
                sections.append((kind, (number, heading[2]), []))
        elif sections and not skipping:
            sections[-1][2].append((number, line))
    kinds = [kind for kind, _, _ in sections]
    if kinds[:1] != ["vertices"] or kinds.count("vertices") > 1:
        raise text.error(None, "expected one network, which begins with *Vertices and their number")
    return sections


def read(text: Text, options: Options) -> EdgeStream:
    (_, (number, heading), listed), *links = _sections(text)
    sizes = [numbers.vertex_count(text, number, cell) for cell in heading.split()[:2] or [""]]
    require_room(size := sizes[0], 0)
    names = _names(text, listed)
    # NetworkX keeps the ids that a subgraph's vertices had in the whole.
    ids = sorted(names) if len(names) == size else range(1, size + 1)
    place = functools.partial(_place, text, ids)
    for number, line in listed:
        place(number, line.split()[0])
    parts, one_way = [np.empty((0, 2), np.int64)], set()
    for kind, (number, _), lines in links:
        is_matrix = kind == "matrix"
        pairs = (
            _matrix(text, number, lines, sizes) if is_matrix else _pairs(text, kind, lines, place)
        )
        parts.append(pairs)
        if kind.startswith("edges") or (is_matrix and len(sizes) > 1):
            parts.append(pairs[:, ::-1])
        elif len(pairs):
            one_way.add(kind)
    edges, directed, loosely = np.concatenate(parts), bool(one_way), one_way == {"matrix"}
    named = len(names) == size == len(set(names.values())) and all(names.values())
    if named or (size and (ids[0], ids[-1]) != (1, size)):
        labels = labels_in(text, [names[vertex] for vertex in ids]) if named else list(ids)
        return listed_edges("pajek", labels, edges, directed, unless_symmetric=loosely)
    return EdgeStream("pajek", iter([edges + 1]), directed, range(1, size + 1), False, loosely)


def _names(text: Text, lines: list[Line]) -> dict[int, str]:
    """By id. A name without quotes runs on to the first thing that Pajek puts after one."""
    names, unclear = {}, []
    for number, line in lines:
        vertex, name, word, rest = _VERTEX.findall(line)[0]
        if more := _AFTER_NAME.split(rest, 1)[0].rstrip():
            unclear.append((number, word := word + more * (not is_number(more.strip()))))
        names[numbers.whole(text, number, vertex, "a vertex's number")] = name or word
    for number, word in unclear[:1]:
        text.warn(number, f"the name is read as {quoted(word)}; quote names that hold spaces")
    return names


def _place(text: Text, ids: Sequence[int], line: int, cell: str) -> int:
    vertex = numbers.whole(text, line, cell, "a vertex's number")
    at = vertex - 1 if ids and ids[0] == 1 and ids[-1] == len(ids) else bisect_left(ids, vertex)
    if not 0 <= at < len(ids) or ids[at] != vertex:
        raise text.error(line, f"vertex {vertex} is out of range: it is none of the {len(ids)} ids")
    return at


def _pairs(text: Text, kind: str, lines: list[Line], place: Callable[[int, str], int]) -> Array:
    ends: list[int] = []
    for number, line in lines:
        refuse_if_too_wide(text, (number, line))
        cells = line.split() if kind.endswith("list") else [*line.split(None, 2), ""][:2]
        tail, *heads = (place(number, c.removeprefix("-" * kind.endswith("list"))) for c in cells)
        ends += itertools.chain.from_iterable((tail, head) for head in heads)
    return np.array(ends, np.int64).reshape(-1, 2)


def _matrix(text: Text, line: int, lines: list[Line], sizes: list[int]) -> Array:
    """With two sizes, the rows are the first so many vertices and the columns the rest."""
    rows, shift = (sizes[1], sizes[1]) if len(sizes) > 1 else (sizes[0], 0)
    values = numbers.all_numbers(text, lines)
    if shift > sizes[0]:
        raise text.error(line, "there are more rows than vertices")
    numbers.check_count(text, line, rows * (sizes[0] - shift), len(values), "cells")
    tails, heads = np.nonzero(values.reshape(rows, sizes[0] - shift))
    return np.column_stack([tails, heads + shift])
