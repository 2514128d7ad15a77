"""LDBC Graphalytics: `name.v` lists the vertices, `name.e` the edges, and `name.properties`,
if it is there, the direction."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from funcbfs.checks import Array
from funcbfs.formats import table
from funcbfs.formats.edges import Edges, Options
from funcbfs.formats.names import as_chunk
from funcbfs.formats.text import PACKED_SUFFIXES, Text, content, quoted

_DIRECTION = re.compile(r"\s*graph\..*\.directed\s*[=:]\s*(true|false)", re.IGNORECASE)


def _sibling(text: Text, suffix: str) -> Text | None:
    if text.suffix == suffix:
        return text
    stem = text.plain_name.with_suffix(suffix)
    paths = (Path(f"{stem}{packed}") for packed in ("", *PACKED_SUFFIXES))
    return next((Text(path, text.encoding, text.block) for path in paths if path.is_file()), None)


def recognises(text: Text) -> bool:
    return text.suffix == ".v" or (text.suffix == ".e" and _sibling(text, ".v") is not None)


def read(text: Text, options: Options) -> Edges:
    vertices, edges = _sibling(text, ".v"), _sibling(text, ".e")
    if vertices is None or edges is None:
        cause = 'Graphalytics needs NAME.v beside NAME.e; for edges alone, pass format="edgelist"'
        raise text.error(None, cause)
    properties = _sibling(text, ".properties")
    said = (
        [m[1] for _, line in properties.lines() if (m := _DIRECTION.match(line))]
        if properties
        else []
    )
    directed = said[0].lower() == "true" if said else None
    return Edges("graphalytics", _pairs(vertices, edges, options), directed)


def _pairs(vertices: Text, edges: Text, options: Options) -> Iterator[Array]:
    listed = [np.empty(0, np.int64)]
    for block in vertices.blocks():
        ids = [line.split()[0] for _, line in content(block.lines(), "#%") if line.strip()]
        loops = as_chunk([name for name in ids for _ in range(2)])
        listed.append(loops[:, 0].copy())
        yield loops
    numeric = all(part.dtype != object for part in listed)
    known = np.sort(np.concatenate(listed if numeric else [part.astype(str) for part in listed]))
    if not any(content(edges.sample, "#%")):
        return
    for chunk in table.read(edges, options._replace(header=options.header or False)).chunks:
        ends = chunk.reshape(-1)
        if numeric and chunk.dtype != object and len(known):
            unknown = ends[known.take(known.searchsorted(ends), mode="clip") != ends]
        else:
            unknown = ends[~np.isin(ends.astype(str), known.astype(str))]
        for vertex in map(str, unknown[:1]):
            line = next((n for n, row in edges.lines() if vertex in row.split()[:2]), None)
            raise edges.error(
                line, f"vertex {quoted(vertex)} is not listed in {vertices.path.name}"
            )
        yield chunk
