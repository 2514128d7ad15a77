"""Splitting the lines of a table into trimmed cells."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator

from funcbfs.formats.text import Line, Text

Row = tuple[int, list[str]]

HASHTAG = re.compile(r"\s*[#%][^\s#%]")  # a comment, or a name such as #python

# A trailing comment, or the attributes that NetworkX writes after an edge.
_TRAILER = re.compile(r"\s(?:[#%](?:\s|$)|\{(?:'|\}))")
_NUMBERS_FIRST = re.compile(r"\s*[0-9]+\s+[0-9]+\s")
_SPACE_AFTER_QUOTE = re.compile(r'"[ \xa0]+(?=[,;\t|]|$)')


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//"))


def _reader(lines: Iterable[str], delimiter: str | None, strict: bool) -> Iterator[list[str]]:
    tidy = (_SPACE_AFTER_QUOTE.sub('"', line) if '"' in line else line for line in lines)
    return csv.reader(tidy, delimiter=delimiter or " ", skipinitialspace=True, strict=strict)


def _split_on_space(line: str) -> list[str]:
    if "#" in line or "%" in line or "{" in line:
        trailer = r"\s[#%{]" if _NUMBERS_FIRST.match(line) else _TRAILER
        line = re.split(trailer, line, maxsplit=1)[0]
    if '"' not in line:
        return line.split()
    try:
        return next(_reader([line.replace("\t", " ").strip()], None, strict=False), [])
    except csv.Error:
        return line.split()


def split_line(line: str, delimiter: str | None) -> list[str]:
    """The cells of a line on its own. A `delimiter` of None means any white space."""
    if delimiter is None:
        return _split_on_space(line)
    try:
        return [cell.strip() for cell in next(_reader([line], delimiter, strict=False), [])]
    except csv.Error:
        return [line]


def rows_of(lines: Iterable[Line], delimiter: str | None) -> list[Row]:
    """The lines that have any cell, each split on its own."""
    rows = ((number, split_line(line, delimiter)) for number, line in lines)
    return [(number, cells) for number, cells in rows if any(cells)]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells that a spreadsheet pads a row with."""
    return cells[: max((k + 1 for k, cell in enumerate(cells) if cell), default=0)]


def split_rows(
    text: Text, lines: Iterator[Line], delimiter: str | None
) -> Iterator[tuple[Line, list[str]]]:
    """Each row's first line and its cells. A quoted cell may run over several lines."""
    for line in lines:
        if delimiter is None or is_comment(line[1]):
            yield line, split_line(line[1], delimiter)
        elif '"' not in line[1]:
            yield line, [cell.strip() for cell in line[1].split(delimiter)]
        else:
            parts = (part + "\n" for _, part in itertools.chain([line], lines))
            try:
                yield line, [cell.strip() for cell in next(_reader(parts, delimiter, strict=True))]
            except csv.Error as error:
                raise text.error(
                    line[0], f"a quoted cell is not closed properly ({error})"
                ) from None
