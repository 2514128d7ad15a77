"""Splitting a table's first lines, by the delimiter that best explains them."""

import collections
import itertools
import re
from typing import NamedTuple

from funcbfs.formats.text.cells import (
    HASHTAG,
    MOST_FIELDS,
    Row,
    is_comment,
    refuse_if_too_wide,
    rows_of,
)
from funcbfs.formats.text.lines import SAMPLE_LINES, Line, Text
from funcbfs.tables import headers
from funcbfs.tables.spelling import is_integer
from funcbfs.tables.top_rows import MOST_TITLES

_DELIMITERS = ("\t", ";", ",", "|", None)  # None is any white space; the earlier wins a tie
_BY_SUFFIX = {".csv": ",", ".tsv": "\t"}
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\w])', re.IGNORECASE)
_TAGGED_HEAD = re.compile(
    r"""\s* (?![-0-9]+[\s,;]) [^\s,;]{2,}  # a first cell that is a name
    (?:\s*[,;]\s*|\s+) [\#%]\w+            # a second that is a tag, which no comment explains
    \s* (?:[,;\t]|\s[0-9.]+\s*$|$)         # and then another cell, or nothing""",
    re.VERBOSE,
)


class _Fitness(NamedTuple):
    """The evidence for a delimiter, strongest first."""

    integer_rows: float = -1  # the share that begin with two integers
    is_a_mark: bool = False  # found on most rows, and not mere white space
    reveals_header: bool = False
    even_rows: float = 0  # the share that have the commonest width
    columns: float = 0


def _fitness(lines: list[Line], delimiter: str | None) -> _Fitness:
    rows = [cells for _, cells in rows_of(lines, delimiter)]
    wide = [cells for cells in rows if len(cells) > 1]
    if not wide:
        return _Fitness()
    integers = sum(is_integer(cells[0]) and is_integer(cells[1]) for cells in wide) / len(rows)
    width, alike = collections.Counter(map(len, wide)).most_common(1)[0]
    # A name may well hold ", " and hardly ever holds a tab.
    prose = delimiter == "," and all(", " in line for _, line in lines[-3:])
    return _Fitness(
        integers if integers >= 0.3 else 0,
        delimiter is not None and (2 * len(wide) >= len(rows) or len(rows[-1]) > 1),
        any(headers.named_ends(cells) for cells in wide[:MOST_TITLES]),
        round(alike / len(rows), 1),
        0 if prose else float("inf") if delimiter == "\t" else width,
    )


def _choose(lines: list[Line], suffix: str) -> str | None:
    joined, preferred = "".join(line for _, line in lines), _BY_SUFFIX.get(suffix)
    present = [
        mark for mark in _DELIMITERS if (mark in joined if mark else joined.split(None, 1)[1:])
    ]
    if present == ["\t", None] and joined.replace("\t", "").isalnum():
        present = ["\t"]  # which splits the lines as any white space would
    best = (present or [preferred])[0]
    if len(present) > 1:
        short = [(number, line[:20_000]) for number, line in lines]
        best = max(present, key=lambda mark: (_fitness(short, mark), mark == preferred))
    if best == "\t" and lines and is_integer(lines[-1][1].split("\t")[0].strip(' "')):
        # Files of integers mix tabs and spaces freely.
        return None if rows_of(lines, "\t") == rows_of(lines, None) else best
    return best


def split_sample(text: Text, delimiter: str | None) -> tuple[str | None, list[Row], bool]:
    """The delimiter if none is given, the first rows, and whether names may begin with # or %."""
    marked = [line for _, line in text.sample if "#" in line or "%" in line or "//" in line]
    hashtags = any(len(line) < 1000 and _TAGGED_HEAD.match(line) for line in marked)

    def kept(line: Line) -> bool:
        return not is_comment(line[1]) or (hashtags and bool(HASHTAG.match(line[1])))

    lines = list(filter(kept, text.sample)) if marked else text.sample
    if not lines:  # comments may outlast the sample
        further = (line for line in text.lines() if line[1].strip() and kept(line))
        lines = list(itertools.islice(further, SAMPLE_LINES))
    for line in [line for line in lines if len(line[1]) > MOST_FIELDS]:
        refuse_if_too_wide(text, line)
    if lines and (said := _SEPARATOR_LINE.match(lines[0][1])):
        delimiter, lines = said[1], lines[1:]
    delimiter = delimiter or _choose(lines, text.suffix)
    if not (rows := rows_of(lines, delimiter)):
        raise text.error(text.last_line, "the file has no edges")
    return delimiter, rows, hashtags
