"""From the ids and names that a file writes to labels.

Labels are integers if every one is written as an integer; otherwise all are the strings as written.
"""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from funcbfs.array.values import objects
from funcbfs.checks import Array
from funcbfs.formats.text import Text, quoted
from funcbfs.graph.labels import Labels, number_labels
from funcbfs.graph.topology import require_room

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_SHORT_INTEGERS = re.compile(r"(?:(?:0|-?[1-9][0-9]{0,18}) )*+")
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,30})(?=[.eE])(?:\.[0-9]{1,30})?(?:[eE][-+][0-9]{1,2})?")
_UNDECODED = re.compile("[\udc80-\udcff]")
# What other code pages look like as Windows-1252: a run of accents, a byte that it lacks, or a
# capital or a symbol inside a word.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3}|^[\x80-\xff]{2}$|[\x81\x8d\x8f\x90\x9d]|[a-z][\xc0-\xd6\xd8-\xde]"
    rb"|[a-z][\x82-\x84\x86-\x8e\x91]"
    rb"|[a-zA-Z][\x80-\x89\x8b\x91\x93-\x95\x98\x99\x9b\xa1-\xac\xaf-\xb3\xb5\xb6\xb8-\xbf][a-z]"
)


def is_integer(cell: str) -> bool:
    """Whether `cell` is an integer as Python would write it, unlike 007 or +7."""
    return bool(_INTEGER.fullmatch(cell))


def as_chunk(ends: list[str]) -> Array:
    """Tail, head, tail, head and so on as a chunk of `Edges`."""
    if _SHORT_INTEGERS.fullmatch(" ".join([*ends, ""])):
        try:
            return np.array(ends, np.int64).reshape(-1, 2)
        except (OverflowError, ValueError):
            pass
    return objects(ends).reshape(-1, 2)


def number_vertices(text: Text, chunks: Iterable[Array], chosen: bool) -> tuple[Labels, Array]:
    """The labels, and the index of each end of each edge. `chosen` says the caller set columns."""
    ids, codes, total = [np.empty(0, np.int64)], [], 0
    names: dict[str, int] = {}
    for chunk in chunks:
        ends = chunk.reshape(-1)
        total += len(ends)
        require_room(len(names), total)
        if chunk.dtype == object:
            coded = (names.setdefault(name, len(names)) for name in ends)
            codes.append(np.fromiter(coded, np.int32, len(ends)))
        else:
            ids.append(ends)
    labels, indices = number_labels(np.concatenate(ids))
    if not names:
        return labels, indices
    coded_ids = [names.setdefault(str(label), len(names)) for label in labels.array.tolist()]
    codes.append(np.array(coded_ids, np.int32)[indices])
    labels, indices = number_labels(objects(_interpret(text, list(names), chosen)))
    return labels, indices[np.concatenate(codes)]


def _interpret(text: Text, names: list[str], chosen: bool) -> list[int] | list[str]:
    names = _decoded(text, names)
    _point_out_twins(text, names)
    others = [name for name in names if not is_integer(name)]
    if all(map(_DECIMAL.fullmatch, others)):
        # Spreadsheets and numpy.savetxt write whole numbers as 1.0 or 1.000e+00.
        fraction = next((name for name in others if Decimal(name) != int(Decimal(name))), None)
        if fraction is None:
            return [int(Decimal(name)) for name in names]
        if not chosen:
            cause = f"vertex id {fraction} is fractional; pass columns= to confirm or change them"
            raise text.error(text.line_with(fraction), cause)
    words = [name for name in others if not name.lstrip("+-").isdigit() or not name.isascii()]
    if words and not chosen and len(names) - len(others) > len(words):
        cause = f"{quoted(words[0])} is not an integer as most ids are, so all are read as names"
        text.warn(text.line_with(words[0]), cause)
    return names


def _point_out_twins(text: Text, names: list[str]) -> None:
    spellings: dict[str, str] = {}
    for name in (name for name in names if not name.isascii()):
        if spellings.setdefault(unicodedata.normalize("NFC", name), name) != name:
            cause = f"{quoted(name)} is spelled in two Unicode forms, which are two vertices"
            text.warn(text.line_with(name), cause)
            return


def _decoded(text: Text, names: list[str]) -> list[str]:
    """Names that are not UTF-8 are taken as Windows-1252, if they look like Western words in it."""
    foreign = [name for name in names if not name.isascii()]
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
