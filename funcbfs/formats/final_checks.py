"""What a table's first lines claim or leave open, settled once all its rows have been read."""

import math
import re
from collections.abc import Iterator

from funcbfs.formats.dialect import Dialect
from funcbfs.formats.edges import Chunk, Names, Options
from funcbfs.formats.text import columns
from funcbfs.formats.text.cells import split_line
from funcbfs.formats.text.lines import Block, Text
from funcbfs.formats.text.numbers import check_count
from funcbfs.tables.spelling import is_integer, is_number, quoted

_SNAP_DIRECTION = re.compile(r"\s*#\s*(un)?directed graph\b", re.IGNORECASE)
_SNAP_COUNTS = re.compile(r"\s*#\s*nodes:?\s*[0-9]+\s+edges:?\s*([0-9]{1,19})\b", re.IGNORECASE)
_SETTLE = "pass header=True or header=False"
_FEWEST_COUNTED = 4  # rows, below which a first row that counts them is mere chance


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
                text.warn(
                    number, f"the comment says {declared:,} edges, but there are {rows:,}{hint}"
                )


def point_out_na(text: Text, block: Block, dialect: Dialect) -> bool:
    """Warn of the first end that is R's missing value, which it writes as NA without quotes."""
    for number, line in block.lines() if "NA" in block.text else ():
        if "NA" in line and "NA" in _bare_ends(line, dialect):
            text.warn(
                number,
                "NA without quotes is R's missing value, but is read as one vertex; drop "
                "such rows, or quote it",
            )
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


def checked_for_header(
    chunks: Iterator[Chunk], text: Text, dialect: Dialect, options: Options
) -> Iterator[Chunk]:
    """Pass the rows on, and object if the first looks more like a header than an edge."""
    if dialect.header is not None or options.header is not None or not dialect.rows:
        yield from chunks
        return
    line, cells = dialect.rows[0]
    first = [cells[k] for k in dialect.ends if k < len(cells)]
    worded = not any(map(is_number, cells))
    rows = mentions = largest = 0
    least = math.inf
    for chunk in chunks:
        rows += len(chunk)
        if not isinstance(chunk, Names):
            if len(below_first := chunk[1:] if rows == len(chunk) else chunk):
                largest, least = (
                    max(largest, int(below_first.max())),
                    min(least, int(below_first.min())),
                )
        elif worded and mentions <= 2:
            mentions += sum(
                int(columns.equal(side, name).sum()) for side in chunk.sides for name in set(first)
            )
        yield chunk
    if (
        dialect.delimiter == ","
        and cells == list(map(str, range(len(cells))))
        and 2 < least < math.inf
    ):
        text.warn(
            line, f"read as an edge, but it could be the header that pandas writes; {_SETTLE}"
        )
    if worded and mentions == 2 and first[0] != first[1]:
        _doubt_names(text, dialect, first)
    elif all(map(is_integer, first)) and largest <= int(first[0]) and rows > _FEWEST_COUNTED:
        # "n m", or a matrix's "n n m"
        counts = cells[1:2] if first[0] != first[-1] else cells[1:3]
        if str(rows - 1) in counts:
            text.warn(line, f"read as an edge, but it could count vertices and edges; {_SETTLE}")


def _doubt_names(text: Text, dialect: Dialect, first: list[str]) -> None:
    """The first row's two names occur nowhere else, as is true of a header's."""
    line = dialect.rows[0][0]
    others = [cells[k] for _, cells in dialect.rows[1:] for k in dialect.ends if k < len(cells)]
    if len({(len(name), name.islower()) for name in (*first, *others)}) == 1 or not others:
        return  # all are codes of one shape
    cause = f"{quoted(' '.join(first))} could be a header or an edge"
    if len(set(others)) < len(others):
        raise text.error(line, f"{cause}; {_SETTLE}")
    text.warn(line, f"{cause}, and is read as an edge; {_SETTLE}")
