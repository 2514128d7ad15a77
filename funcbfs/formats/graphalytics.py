"""LDBC Graphalytics: `name.v` lists the vertices, `name.e` the edges, and `name.properties`,
if it is there, the direction."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from funcbfs.checks import Array
from funcbfs.formats import table
from funcbfs.formats.edges import Chunk, EdgeStream, Names, Options
from funcbfs.formats.names import as_chunk
from funcbfs.formats.text import columns
from funcbfs.formats.text.lines import Text, content
from funcbfs.formats.text.source import PACKED_SUFFIXES
from funcbfs.tables.spelling import is_integer, quoted

_DIRECTION = re.compile(r"\s*graph\..*\.directed\s*[=:]\s*(true|false)", re.IGNORECASE)


def _sibling(text: Text, suffix: str) -> Text | None:
    if text.suffix == suffix:
        return text
    stem = text.plain_name.with_suffix(suffix)
    paths = (Path(f"{stem}{packed}") for packed in ("", *PACKED_SUFFIXES))
    return next((Text(path, text.encoding, text.block) for path in paths if path.is_file()), None)


def recognises(text: Text) -> bool:
    return text.suffix == ".v" or (text.suffix == ".e" and _sibling(text, ".v") is not None)


def read(text: Text, options: Options) -> EdgeStream:
    vertices, edges = _sibling(text, ".v"), _sibling(text, ".e")
    if vertices is None or edges is None:
        cause = 'Graphalytics needs NAME.v beside NAME.e; for edges alone, pass format="edgelist"'
        raise text.error(None, cause)
    properties = _sibling(text, ".properties")
    lines = properties.lines() if properties else ()
    said = [found[1] for _, line in lines if (found := _DIRECTION.match(line))]
    directed = said[0].lower() == "true" if said else None
    return EdgeStream("graphalytics", _pairs(vertices, edges, options), directed)


def _pairs(vertices: Text, edges: Text, options: Options) -> Iterator[Chunk]:
    listed: list[Chunk] = [np.empty((0, 1), np.int64)]
    for block in vertices.blocks():
        ids = [line.split(None, 1)[0] for _, line in content(block.lines(), "#%") if line.strip()]
        loops = as_chunk([name for name in ids for _ in range(2)])
        listed.append(loops if isinstance(loops, Names) else loops[:, :1].copy())
        yield loops
    if not any(content(edges.sample, "#%")):
        return
    first_unknown = _look_up_in(listed)
    # The format fixes the columns, so they are no guess.
    fixed = options._replace(header=options.header or False, columns=options.columns or (0, 1))
    for chunk in table.read(edges, fixed).chunks:
        if (vertex := first_unknown(chunk)) is not None:
            line = next((n for n, row in edges.lines() if vertex in row.split()[:2]), None)
            cause = f"vertex {quoted(vertex)} is not listed in {vertices.path.name}"
            raise edges.error(line, cause)
        yield chunk


def _look_up_in(listed: list[Chunk]) -> Callable[[Chunk], str | None]:
    numbers = np.sort(np.concatenate([p[:, 0] for p in listed if not isinstance(p, Names)]))
    names = {name for p in listed if isinstance(p, Names) for name in columns.texts(p.sides[0])}

    def first_unknown(chunk: Chunk) -> str | None:
        if isinstance(chunk, Names):
            ends = (name for side in chunk.sides for name in columns.texts(side))
            return next((e for e in ends if e not in names and not _is_among(e, numbers)), None)
        ids = chunk.reshape(-1)
        others = ids[numbers.searchsorted(ids) == numbers.searchsorted(ids, "right")]
        return next((str(end) for end in others if str(end) not in names), None)

    return first_unknown


def _is_among(name: str, numbers: Array) -> bool:
    if not is_integer(name) or not -(2**63) <= int(name) < 2**63:
        return False
    return bool(numbers.searchsorted(int(name), "right") > numbers.searchsorted(int(name)))
