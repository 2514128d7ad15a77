"""What SNAP's comments claim about a table, and how R writes a missing value in one."""

import re
from collections.abc import Iterator

from funcbfs.formats.dialect import Dialect
from funcbfs.formats.edges import Chunk
from funcbfs.formats.text.cells import split_line
from funcbfs.formats.text.lines import Block, Text
from funcbfs.formats.text.numbers import check_count

_SNAP_DIRECTION = re.compile(r"\s*#\s*(un)?directed graph\b", re.IGNORECASE)
_SNAP_COUNTS = re.compile(r"\s*#\s*nodes:?\s*[0-9]+\s+edges:?\s*([0-9]{1,19})\b", re.IGNORECASE)


def snap_direction(text: Text) -> bool | None:
    said = (match for _, line in text.sample[:20] if (match := _SNAP_DIRECTION.match(line)))
    return next((not match[1] for match in said), None)


def checked_for_snap_count(chunks: Iterator[Chunk], text: Text) -> Iterator[Chunk]:
    rows = 0
    for chunk in chunks:
        rows += len(chunk)
        yield chunk
    for number, line in text.sample[:20]:
        if counts := _SNAP_COUNTS.match(line):
            declared, hint = int(counts[1]), ' (format="edgelist" ignores the comment)'
            if rows < declared:
                check_count(text, number, declared, rows, "edges", hint)
            if rows not in (declared, 2 * declared):  # some list an undirected edge both ways
                cause = f"the comment says {declared:,} edges, but there are {rows:,}{hint}"
                text.warn(number, cause)


def point_out_na(text: Text, block: Block, dialect: Dialect) -> bool:
    """Warn of the first end that is R's missing value, which it writes as NA without quotes."""
    for number, line in block.lines() if "NA" in block.text else ():
        if "NA" in line and "NA" in _bare_ends(line, dialect):
            cause = "NA without quotes is R's missing value, but is read as one vertex"
            text.warn(number, f"{cause}; drop such rows, or quote it")
            return True
    return False


def _bare_ends(line: str, dialect: Dialect) -> set[str]:
    cells = split_line(re.sub(r'"[^"]*"', "\0", line), dialect.delimiter)
    return {cells[k] for k in dialect.ends if k < len(cells) and "\0" not in cells[k]}


def quotes_its_names(text: Text, dialect: Dialect) -> bool:
    lines = [line for number, line in text.sample if number > dialect.after]
    return any('"' in line for line in lines) and all(
        _bare_ends(line, dialect) <= {"NA"} for line in lines
    )
