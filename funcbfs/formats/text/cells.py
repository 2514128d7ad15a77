"""Splitting the lines of a table into trimmed cells."""

import functools
import re
from collections.abc import Iterator

from funcbfs.formats.text.lines import Line, Text

MOST_FIELDS = 1 << 17

Row = tuple[int, list[str]]

HASHTAG = re.compile(r"\s*[#%][^\s#%]")  # a comment, or a name such as #python

# A trailing comment, or the attributes that NetworkX writes after an edge.
_TRAILER = re.compile(r"\s(?:[#%](?:\s|$)|\{(?:'|\}))")
_MARKS, _NEEDS_CARE = re.compile(r'["#%{]'), re.compile(r'["\s]')
_NUMBERS_FIRST = re.compile(r"\s*[0-9]+\s+[0-9]+\s")
_QUOTED_PART = re.compile(r'(?:[^"]++|"")*+')


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//"))


@functools.cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    """A quoted cell, one whose quote is never closed, or a plain one; and the delimiter after it.

    The csv module would do, but its limit on a cell's length is set for the whole process.
    """
    mark = re.escape(delimiter)
    return re.compile(
        rf' *+(?:"({_QUOTED_PART.pattern})(?:"([^{mark}]*+)|()\Z)|([^{mark}]*+))({mark}|\Z)'
    )


def _split_quoted(line: str, delimiter: str) -> tuple[list[str], bool, bool]:
    """The cells, whether the last is still open, and whether text follows a closing quote."""
    cells, still_open, stray = [], False, False
    for found in _cell_pattern(delimiter).finditer(line):
        inside, behind, unclosed, plain, mark = found.groups()
        cells.append(plain if inside is None else inside.replace('""', '"') + (behind or ""))
        still_open, stray = unclosed is not None, stray or bool(behind and behind.strip())
        if not mark:
            break
    return cells, still_open, stray


def _split_on_space(line: str) -> list[str]:
    if "#" in line or "%" in line or "{" in line:
        trailer = r"\s[#%{]" if _NUMBERS_FIRST.match(line) else _TRAILER
        line = re.split(trailer, line, maxsplit=1)[0]
    if '"' not in line:
        return line.split()
    return _split_quoted(line.replace("\t", " ").strip(), " ")[0]


def split_line(line: str, delimiter: str | None) -> list[str]:
    """The cells of a line on its own. A `delimiter` of None means any white space."""
    if delimiter is None:
        return _split_on_space(line)
    cells = _split_quoted(line, delimiter)[0] if '"' in line else line.split(delimiter)
    return [cell.strip() for cell in cells]


def refuse_if_too_wide(text: Text, line: Line) -> None:
    """Splitting so long a row every way that it could be split would take minutes."""
    if len(line[1]) > MOST_FIELDS:
        bare = "".join(line[1].split('"', 2 * MOST_FIELDS)[::2])
        if (
            max(map(bare.count, ",;|\t")) >= MOST_FIELDS
            or len(bare.split(None, MOST_FIELDS)) > MOST_FIELDS
            or line[1].count('"') > 8 * MOST_FIELDS
        ):
            cause = f"the row has over {MOST_FIELDS:,} fields, which is the limit"
            raise text.error(line[0], f"{cause}; are the line ends missing?")


def rows_of(lines: list[Line], delimiter: str | None) -> list[Row]:
    """The lines that have any cell, each split on its own."""
    joined = "".join([line for _, line in lines]).replace(delimiter or " ", "")
    if not (_NEEDS_CARE if delimiter else _MARKS).search(joined):
        return [(number, cells) for number, line in lines if any(cells := line.split(delimiter))]
    rows = ((number, split_line(line, delimiter)) for number, line in lines)
    return [(number, cells) for number, cells in rows if any(cells)]


def split_rows(
    text: Text, lines: Iterator[Line], delimiter: str | None
) -> Iterator[tuple[Line, list[str]]]:
    """Each row's first line and its cells. A quoted cell may run over several lines."""
    for line in lines:
        refuse_if_too_wide(text, line)
        if delimiter is None or is_comment(line[1]) or '"' not in line[1]:
            yield line, split_line(line[1], delimiter)
            continue
        cells, still_open, stray = _split_quoted(line[1], delimiter)
        while still_open and not stray:
            parts = [cells.pop()]
            for _, more in lines:
                (part, *rest), still_open, stray = _split_quoted(f'"{more}', delimiter)
                parts.append(part)
                if rest or not still_open:
                    cells += ["\n".join(parts), *rest]
                    break
            else:
                break
        if still_open or stray:
            raise text.error(line[0], "a quoted cell is not closed properly")
        yield line, [cell.strip() for cell in cells]
