"""METIS graph files: `n m [fmt [ncon]]`, then a line of neighbours for each vertex from 1.

A blank line is a vertex without neighbours. The digits of fmt say whether a line begins with a
size, then with ncon weights, and whether a weight follows each neighbour.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.errors import FormatError
from funcbfs.formats.edges import EdgeStream, Options
from funcbfs.formats.text import numbers
from funcbfs.formats.text.cells import MOST_FIELDS
from funcbfs.formats.text.lines import Line, Text, content
from funcbfs.jit import kernel
from funcbfs.jit.bits import ZERO
from funcbfs.jit.hashing import KEY, scramble
from funcbfs.tables.spelling import quoted

_HEADER = re.compile(r"\s*([0-9]+)\s+([0-9]+)(?:\s+([01]{1,3})(?:\s+([0-9]{1,6}))?)?\s*$")
_HINT = ' (if this is not METIS, but has an edge on each row, pass format="edgelist")'
SUFFIXES = (".graph", ".metis", ".mgraph", ".chaco")


class _SizeLine(NamedTuple):
    line: int
    vertices: int
    edges: int
    leading: int  # fields before the first neighbour
    stride: int


def _header(text: Text) -> _SizeLine:
    line, first = next(content(text.lines(), "%#"), (text.last_line, ""))
    if not (parts := _HEADER.match(first)):
        raise text.error(line, f"expected 'n m [fmt [ncon]]', not {quoted(first)}{_HINT}")
    sized, weighted, edge_weights = (digit == "1" for digit in (parts[3] or "").zfill(3))
    leading = sized + weighted * max(int(parts[4] or 1), 1)
    vertices = numbers.vertex_count(text, line, parts[1])
    edges = numbers.whole(text, line, parts[2], "the number of edges")
    return _SizeLine(line, vertices, edges, leading, 1 + edge_weights)


def recognises(text: Text, options: Options) -> bool:
    """METIS has no mark of its own, so its name is believed unless the rows form a plain table."""
    _, first = next(content(text.sample, "%#"), (0, ""))
    if options.header is not None or not _HEADER.match(first):
        return False
    rows = [line for _, line in content(text.sample, "%#")]
    widths = {len(line.split(None, MOST_FIELDS)) for line in rows}
    if text.suffix in SUFFIXES and (len(widths) > 1 or len(rows) == 1):
        return True
    try:
        header = _header(text)
        per_row = (max(widths) - header.leading) // header.stride
        regular = header.vertices * per_row == 2 * header.edges > 0
        if text.suffix in (".edges", ".edgelist", ".el", ".csv", ".tsv", ".e") and len(widths) == 1:
            return False
        if regular and text.suffix in SUFFIXES:
            return True
        if not (regular or len(widths) > 1 or text.suffix in SUFFIXES):
            return False
        links = sum(np.count_nonzero(arcs[:, 0] != arcs[:, 1]) for arcs in _arcs(text, header))
        if header.edges == header.vertices and not links:  # as a textbook's cycle would be read
            return False
    except _MiscountError:  # but for which it is valid, as an edge list could hardly be
        return text.suffix in SUFFIXES
    except (FormatError, MemoryError):
        return False
    if len(widths) == 1 and text.suffix not in SUFFIXES:
        cause = 'this is both valid METIS and a valid edge list; pass format="metis" or "edgelist"'
        raise text.error(header.line, cause)
    return True


def read(text: Text, options: Options) -> EdgeStream:
    header = _header(text)
    text.declared_lines = header.vertices  # of which any number may be blank
    return EdgeStream("metis", _checked(text, header), False, range(1, header.vertices + 1))


def _checked(text: Text, header: _SizeLine) -> Iterator[Array]:
    try:
        yield from _arcs(text, header)
    except _OneWayError:
        arcs = {tuple(arc) for chunk in _rows(text, header) for arc in chunk.tolist()}
        tail, head = min((arc for arc in arcs if arc[::-1] not in arcs), default=(0, 0))
        cause = f"vertex {tail} lists {head}, but {head} does not list {tail}"
        every = (line for block in text.blocks(header.line) for line in block.lines())
        lines = [number for number, line in every if not _is_comment(line)]
        cause = cause if tail else "an edge is listed more often at one end than at the other"
        raise text.error(lines[tail - 1] if tail else header.line, cause + _HINT) from None


class _MiscountError(FormatError):
    pass


class _OneWayError(FormatError):
    pass


def _arcs(text: Text, header: _SizeLine) -> Iterator[Array]:
    entries = loops = imbalance = 0
    for chunk in _rows(text, header):
        entries += len(chunk)
        loops += int(np.count_nonzero(chunk[:, 0] == chunk[:, 1]))
        imbalance += int(asymmetry(chunk, KEY))
        yield chunk
    if entries + loops != 2 * header.edges:  # writers count a loop as one entry or as two
        try:
            numbers.check_count(text, header.line, 2 * header.edges, entries, "edge ends", _HINT)
        except FormatError as error:
            raise error if imbalance % 2**64 else _MiscountError(error) from None
    if imbalance % 2**64:
        raise _OneWayError


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("%", "#"))


def _rows(text: Text, header: _SizeLine) -> Iterator[Array]:
    done = 0
    for block in text.blocks(header.line):
        if done == header.vertices and block.text.isspace():
            continue
        lines = [line for line in block.lines() if not _is_comment(line[1])]
        for number, _ in content(lines[header.vertices - done :], ""):
            cause = f"the header declares {header.vertices:,} vertices, and this is one more"
            raise text.error(number, cause + _HINT)
        lines = lines[: header.vertices - done]
        if lines:
            yield _neighbours(text, header, lines, done + 1)
        done += len(lines)
    numbers.check_count(text, header.line, header.vertices, done, "lines of neighbours", _HINT)


def _neighbours(text: Text, header: _SizeLine, lines: list[Line], first: int) -> Array:
    widths = np.array([len(line.split()) for _, line in lines])
    degrees, spare = np.divmod(widths - header.leading, header.stride)
    for row in np.flatnonzero((degrees < 0) | (spare > 0))[:1]:
        cause = f"{widths[row]} fields do not fit the header's fmt: a weight is missing{_HINT}"
        raise text.error(lines[row][0], cause)
    # The k-th neighbour overall stands k strides in, plus the leading fields up to its line.
    rows = np.repeat(np.arange(len(lines)), degrees)
    places = np.arange(len(rows)) * header.stride + (rows + 1) * header.leading
    heads = numbers.all_numbers(text, lines)[places]
    if (wrong := numbers.first_outside(heads, 1, header.vertices)) is not None:
        cause = f"vertex {heads[wrong]:.15g} is out of range: ids run from 1 to {header.vertices}"
        raise text.error(lines[rows[wrong]][0], cause + _HINT)
    return np.column_stack([rows + first, heads.astype(np.int64)])


@kernel
def asymmetry(arcs: Array, key: Any) -> Any:
    """A hash sum that is 0 modulo 2**64 over a list in which every arc has its reverse."""
    total = ZERO
    for row in range(len(arcs)):
        tail, head = arcs[row, 0], arcs[row, 1]
        total += scramble(tail, head, key) - scramble(head, tail, key)
    return total
