"""Pajek's .net: `*Vertices n`, and then sections of arcs or edges, as pairs, lists or a matrix.

NetworkX loses the direction of files that have both arcs and edges, and reads no lists.
"""

import itertools
import re

import numpy as np

from funcbfs.checks import Array
from funcbfs.formats.edges import EdgeStream, Options, listed_edges
from funcbfs.formats.names import labels_in
from funcbfs.formats.text import numbers
from funcbfs.formats.text.cells import refuse_if_too_wide
from funcbfs.formats.text.lines import Line, Text, content
from funcbfs.graph.topology import require_room
from funcbfs.tables.spelling import quoted

_SECTION = re.compile(r"\s*\*\s*([a-z]*)(.*)", re.IGNORECASE)
_VERTEX = re.compile(r'\s*(\S+)\s*(?:"([^"]*)"|(\S*))')
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def recognises(text: Text) -> bool:
    first = next(content(text.sample, "%#"), (0, ""))[1]
    return bool(re.match(r"\s*\*(?:network\b|vertices\s+[0-9])", first, re.IGNORECASE))


def _sections(text: Text) -> list[tuple[str, Line, list[Line]]]:
    """Those of the network, each with the rest of its heading and its lines."""
    sections: list[tuple[str, Line, list[Line]]] = []
    skipping = False
    for number, line in content(text.lines(), "%#"):
        if heading := _SECTION.match(line):
            kind = heading[1].lower()
            if kind not in (*_LINKS, *_OTHER_OBJECTS, "vertices", "network", "description"):
                raise text.error(
                    number, f"{quoted(line)} is no section of a Pajek network that funcbfs reads"
                )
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
    names = {}
    for number, line in listed:
        found = _VERTEX.match(line)
        names[_vertex(text, number, found[1] if found else "", size)] = found and (
            found[2] or found[3]
        )
    parts, one_way = [np.empty((0, 2), np.int64)], set()
    for kind, heading_line, lines in links:
        pairs = (
            _matrix(text, heading_line[0], lines, sizes)
            if kind == "matrix"
            else _pairs(text, kind, lines, size)
        )
        parts.append(pairs)
        if kind.startswith("edges") or (kind == "matrix" and len(sizes) > 1):
            parts.append(pairs[:, ::-1])
        elif len(pairs):
            one_way.add(kind)
    edges, more = np.concatenate(parts) - 1, {"unless_symmetric": one_way == {"matrix"}}
    if len(names) == size == len(set(names.values())) and all(names.values()):
        labels = labels_in(text, [str(names[vertex + 1]) for vertex in range(size)])
        return listed_edges("pajek", labels, edges, bool(one_way), **more)
    return EdgeStream(
        "pajek",
        iter([edges + 1]),
        bool(one_way),
        range(1, size + 1),
        unless_symmetric=more["unless_symmetric"],
    )


def _vertex(text: Text, line: int, cell: str, size: int) -> int:
    vertex = numbers.whole(text, line, cell, "a vertex's number")
    if not 1 <= vertex <= size:
        raise text.error(line, f"vertex {vertex} is out of range: they run from 1 to {size}")
    return vertex


def _pairs(text: Text, kind: str, lines: list[Line], size: int) -> Array:
    ends: list[int] = []
    for number, line in lines:
        refuse_if_too_wide(text, (number, line))
        cells = line.split() if kind.endswith("list") else [*line.split(None, 2), ""][:2]
        tail, *heads = (
            _vertex(text, number, cell.removeprefix("-") if kind.endswith("list") else cell, size)
            for cell in cells
        )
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
    return np.column_stack([tails + 1, heads + 1 + shift])
