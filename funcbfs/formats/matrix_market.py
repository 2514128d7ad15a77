"""Matrix Market coordinate files, as NIST specifies them. Entry (i, j) is the edge i -> j."""

import re

from funcbfs.formats.edges import EdgeStream, Options
from funcbfs.formats.text.lines import Line, Text, content
from funcbfs.formats.text.numbers import RowShape, counted, fields, id_pairs, vertex_count, whole
from funcbfs.tables.spelling import quoted

_BANNER = re.compile(r'[\s"]*%+\s*MatrixMarket\b', re.IGNORECASE)
_VALUES = {"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def _banner(text: Text) -> Line | None:
    return next((line for line in text.sample[:20] if _BANNER.match(line[1])), None)


def recognises(text: Text) -> bool:
    if _banner(text):
        return True
    size = fields(next(content(text.sample, "%#"), (0, ""))[1][:1000])
    return text.suffix == ".mtx" and len(size) == 3 and size[0] == size[1]


def _declaration(text: Text, banner: Line) -> tuple[int, bool]:
    """The values in each entry, and whether the matrix is general."""
    words = re.findall(r"[\w-]+", _BANNER.sub("", banner[1]).lower())
    if words[:2] == ["matrix", "array"]:
        cause = "a dense array stores every cell, edge or not; save it in coordinate format"
        raise text.error(banner[0], cause)
    known = len(words) == 4 and words[2] in _VALUES and words[3] in _SYMMETRIES
    if words[:2] != ["matrix", "coordinate"] or not known:
        cause = f"expected 'matrix coordinate', a field and a symmetry, not {quoted(banner[1])}"
        raise text.error(banner[0], cause)
    return _VALUES[words[2]], words[3] == "general"


def read(text: Text, options: Options) -> EdgeStream:
    banner = _banner(text)
    values, general = _declaration(text, banner) if banner else (0, None)
    line, size = next(content(text.lines(banner[0] if banner else 0), "%#"), (text.last_line, ""))
    cells = fields(size)
    if len(cells) != 3:
        raise text.error(line, f"expected the size line 'rows columns entries', not {quoted(size)}")
    rows, columns = (vertex_count(text, line, cell) for cell in cells[:2])
    if rows != columns:
        raise text.error(line, f"an adjacency matrix must be square, not {rows} by {columns}")
    entries = id_pairs(text, line, RowShape((rows, rows), "%#", least_width=2 + values))
    chunks = counted(entries, text, line, whole(text, line, cells[2], "the number of entries"))
    return EdgeStream("mtx", chunks, general, range(1, rows + 1), both_ways=general is False)
