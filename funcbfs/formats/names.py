"""From the ids and names that a file writes to labels.

Labels are integers if every one is written as an integer; otherwise all are the strings as written.
"""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from funcbfs.array.values import objects
from funcbfs.checks import Array
from funcbfs.formats.edges import Chunk, Names
from funcbfs.formats.text import columns
from funcbfs.formats.text.lines import Text
from funcbfs.graph.labels import Labels, number_labels
from funcbfs.graph.labels.strings import arrow, number_strings
from funcbfs.graph.topology import require_room
from funcbfs.tables.spelling import is_integer, is_number, quoted

_MISSING = ("nan", "NaN", "NaT", "NULL", "null", "None", "<NA>", "\\N", "#N/A")
_MOST_TYPED = 2000  # names, in a file that may have been typed
_BRACKETED = r"^[(\[{][^)\]}]*$"
_UNUSUAL = rf"^[-+.0-9]|[^\x00-\x7f]|{_BRACKETED}|^(?:{'|'.join(map(re.escape, _MISSING))})$"
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,30})(?=[.eE])(?:\.[0-9]{1,30})?(?:[eE][-+][0-9]{1,2})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.])[0-9]{3}(?:\1[0-9]{3})*")
_WIDE = re.compile("[\xa0\uff21-\uff5a]")
_NARROWED = {0xA0: " "} | {code: chr(code - 0xFEE0) for code in range(0xFF21, 0xFF5B)}
_UNDECODED = re.compile("[\udc80-\udcff]")
# What other code pages look like as Windows-1252: a run of accents, a byte that it lacks, or a
# capital or a symbol inside a word.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3}|^[\x80-\xff]{2}$|[\x81\x8d\x8f\x90\x9d]|[a-z][\xc0-\xd6\xd8-\xde]"
    rb"|[a-z][\x82-\x84\x86-\x8e\x91]"
    rb"|[a-zA-Z][\x80-\x89\x8b\x91\x93-\x95\x98\x99\x9b\xa1-\xac\xaf-\xb3\xb5\xb6\xb8-\xbf][a-z]"
)


def chunk_of(tails: Any, heads: Any) -> Chunk:
    """From two Arrow columns of text."""
    if (first := columns.integers(tails)) is not None and (
        second := columns.integers(heads)
    ) is not None:
        return np.column_stack([first, second])
    return Names(*(side.view(arrow()[0].binary()) for side in (tails, heads)))


def as_chunk(ends: list[str]) -> Chunk:
    """From tail, head, tail, head and so on."""
    return chunk_of(columns.strings(ends[0::2]), columns.strings(ends[1::2]))


def as_names(ids: Array) -> Any:
    pa, _ = arrow()
    numbers = pa.Array.from_buffers(
        pa.int64(), len(ids), [None, pa.py_buffer(np.ascontiguousarray(ids))]
    )
    return numbers.cast(pa.string()).view(pa.binary())


def number_vertices(
    text: Text, chunks: Iterable[Chunk], chosen: bool
) -> tuple[Labels, Array, Array]:
    """The labels, and each edge's ends as indices. `chosen` says that the caller set columns."""
    kept: list[Chunk] = []
    total = held = 0
    for chunk in chunks:
        kept.append(chunk)
        total += 2 * len(chunk)
        held += sum(side.nbytes for side in chunk.sides) if isinstance(chunk, Names) else 0
        require_room(0, total + held // 8)
    ids = [chunk for chunk in kept if not isinstance(chunk, Names)]
    if len(ids) == len(kept):
        sides = [chunk[:, k] for k in (0, 1) for chunk in ids]
        labels, indices = number_labels(np.concatenate([np.empty(0, np.int64), *sides]))
        return labels, indices[: total // 2], indices[total // 2 :]
    distinct, indices = number_strings(
        [c.sides[k] if isinstance(c, Names) else as_names(c[:, k]) for k in (0, 1) for c in kept]
    )
    names = columns.texts(distinct)
    # Most names need no look: they are plain ASCII, and can be neither numbers nor blanks.
    unusual = [names[k] for k in np.flatnonzero(columns.matches(distinct, _UNUSUAL)).tolist()]
    meant = _interpret(text, names, unusual, chosen) if unusual else names
    if not chosen and len(names) <= _MOST_TYPED:
        _point_out_slip(text, names)
    labels = Labels(objects(names))
    if meant is not names:
        labels, ranks = number_labels(objects(meant))
        indices = ranks[indices]
    return labels, indices[: total // 2], indices[total // 2 :]


def labels_in(text: Text, names: list[str]) -> list[Any]:
    """For the distinct names that a file lists."""
    return list(map(int, names)) if all(map(is_integer, names)) else _decoded(text, names, names)


def _interpret(text: Text, names: list[str], unusual: list[str], chosen: bool) -> list[Any]:
    """What `names` stand for, or that very list if they stand for themselves."""
    _point_out_twins(text, names, unusual)
    others = [name for name in unusual if not is_integer(name)]
    if len(unusual) == len(names) and all(map(_DECIMAL.fullmatch, others)):
        # Spreadsheets and numpy.savetxt write whole numbers as 1.0 or 1.000e+00.
        fraction = next((name for name in others if Decimal(name) != int(Decimal(name))), None)
        if fraction is None:
            if 2 * len(others) < len(names):  # else they are one column's three decimals
                _point_out_grouping(text, names, others, "its point is read as a decimal one")
            return [int(Decimal(name)) for name in names]
        if not chosen:
            cause = f"vertex id {fraction} is fractional; pass columns= to confirm or change them"
            raise text.error(text.line_with(fraction), cause)
    _point_out_grouping(text, names, others, "all ids are read as names")
    numeric = sum(map(_is_finite, names)) if 2 * len(unusual) > len(names) else 0
    if blank := next((name for name in others if name in _MISSING), None):
        cause = f"{quoted(blank)} is read as one vertex, and all ids as names"
        text.warn(text.line_with(blank), f"{cause}; drop such rows if it means a missing value")
    elif cut := next((name for name in others if re.match(_BRACKETED, name)), None):
        cause = f"{quoted(cut)} is read as a name, but looks like part of one"
        text.warn(text.line_with(cut), f"{cause}; quote names that hold spaces or commas")
    elif not chosen and numeric > len(names) - numeric > 0:
        word = next(name for name in names if not _is_finite(name))
        cause = f"{quoted(word)} is not an integer as most ids are, so all are read as names"
        text.warn(text.line_with(word), cause)
    return _decoded(text, names, unusual)


def _is_finite(name: str) -> bool:
    return is_number(name) and not name[-1].isalpha()


def _point_out_slip(text: Text, names: list[str]) -> None:
    """If just two names differ only in letter case or a full stop, one was probably mistyped."""
    spellings: dict[str, str] = {}
    found = [(spellings.setdefault(name.casefold().rstrip("."), name), name) for name in names]
    if len(spellings) == len(names) - 1:
        first, second = next(pair for pair in found if pair[0] != pair[1])
        if len(first) > 2:
            cause = f"{quoted(first)} and {quoted(second)} are read as two vertices"
            text.warn(
                text.line_with(second), f"{cause}; spell them alike, or pass columns= to confirm"
            )


def _point_out_grouping(text: Text, names: list[str], others: list[str], outcome: str) -> None:
    """Ids as a spreadsheet shows them: plain up to 999, and then with separators."""
    if 0 < len(others) < len(names) and all(map(_GROUPED.fullmatch, others)):
        plain = set(names).difference(others)
        if all(len(name) < 4 and is_integer(name) for name in plain):
            cause = f"{quoted(others[0])} may have a thousands separator, but {outcome}"
            text.warn(text.line_with(others[0]), f"{cause}; save the ids without separators")


def _point_out_twins(text: Text, names: list[str], unusual: list[str]) -> None:
    """Names that look alike, but for how an accent, a space or a wide letter is encoded."""
    foreign = [name for name in unusual if not name.isascii()]
    spellings: dict[str, str] = {}
    for name in names if _WIDE.search("".join(foreign)) else foreign:
        look = unicodedata.normalize("NFC", name).translate(_NARROWED)
        if (twin := spellings.setdefault(look, name)) != name:
            cause = f"{quoted(name)} is spelled in two Unicode forms, which are two vertices"
            text.warn(max(text.line_with(form) or 0 for form in (name, twin)), cause)
            return


def _decoded(text: Text, names: list[str], unusual: list[str]) -> list[str]:
    """Names that are not UTF-8 are taken as Windows-1252, if they look like Western words in it."""
    foreign = [name for name in unusual if not name.isascii()]
    legacy = [name for name in foreign if _UNDECODED.search(name)]
    if not legacy:
        return names
    recoded = {name: name.encode("utf-8", "surrogateescape") for name in legacy}
    for name in legacy:
        if len(legacy) < len(foreign) or _NOT_WESTERN.search(recoded[name]):
            cause = f'{recoded[name][:60]!r} is not UTF-8; pass encoding=, such as "cp1251"'
            raise text.error(text.line_with(name), cause)
    decoded = {name: data.decode("cp1252").strip() for name, data in recoded.items()}
    cause = f"not UTF-8, so read as Windows-1252, as in {quoted(decoded[legacy[0]])}"
    text.warn(text.line_with(legacy[0]), f"{cause}; pass encoding= to confirm or correct that")
    return [decoded.get(name, name) for name in names]
