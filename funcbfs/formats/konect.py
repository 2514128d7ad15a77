"""KONECT's out.* files: `% sym|asym|bip weights`, perhaps `% m n n`, and then rows of ids."""

import re
from collections.abc import Iterator

import numpy as np

from funcbfs.checks import Array
from funcbfs.formats.edges import EdgeStream, Options
from funcbfs.formats.text.lines import Text, content
from funcbfs.formats.text.numbers import (
    RowShape,
    all_numbers,
    counted,
    fields,
    id_pairs,
    vertex_count,
    whole,
)

_KIND = re.compile(r"\s*%\s*(sym|asym|bip)\b", re.IGNORECASE)
_SIZES = re.compile(r"\s*%\s*([0-9]+)\s+([0-9]+)\s+([0-9]+)\s*$")
_HINT = ' (format="edgelist" ignores the header)'
_ANY_ID = 2**62


def recognises(text: Text) -> bool:
    return any(_KIND.match(line) for _, line in text.sample[:1])


def read(text: Text, options: Options) -> EdgeStream:
    if not (text.sample and (declared := _KIND.match(text.sample[0][1]))):
        raise text.error(1, f"expected '% sym', '% asym' or '% bip'{_HINT}")
    kind, (line, second) = declared[1].lower(), text.sample[:2][-1]
    limits, vertices = (_ANY_ID, _ANY_ID), None
    if sizes := _SIZES.match(second):
        left, right = (vertex_count(text, line, cell) for cell in sizes.group(2, 3))
        limits = (left, right) if kind == "bip" else (max(left, right),) * 2
        vertices = range(1, (sum(limits) if kind == "bip" else limits[0]) + 1)
    shape = RowShape(limits, "%#", hint=_HINT)
    chunks = id_pairs(text, 0, shape)
    if sizes:
        chunks = counted(chunks, text, line, whole(text, line, sizes[1], "the edge count"), _HINT)
    if "dynamic" in text.sample[0][1].lower():
        chunks = _left_standing(text, chunks, kind == "sym")
    if kind == "bip":
        firsts = (int(chunk[:, 0].max(initial=0)) for chunk in id_pairs(text, 0, shape))
        shift = limits[0] if sizes else max(firsts, default=0)
        cause = f"both sides of a bipartite graph count from 1, so right-hand j is {shift} + j"
        text.warn(1, cause)
        chunks = (chunk + [0, shift] for chunk in chunks)  # noqa: RUF005
    return EdgeStream("konect", chunks, kind == "asym", vertices, both_ways=kind != "asym")


def _left_standing(text: Text, chunks: Iterator[Array], undirected: bool) -> Iterator[Array]:
    """The edges whose last event adds them. A row's third field is ±1, its fourth a time."""
    pairs = np.concatenate([np.empty((0, 2), np.int64), *chunks])
    if not len(pairs):
        return
    rows = (content(block.lines(), "%#") for block in text.blocks())
    parts = [all_numbers(text, [(n, " ".join(fields(r)[2:4])) for n, r in some]) for some in rows]
    events = np.concatenate(parts).reshape(len(pairs), -1)
    if not events.shape[1]:
        raise text.error(1, f"a dynamic network's rows must say +1 or -1{_HINT}")
    pairs = np.sort(pairs, axis=1) if undirected else pairs
    order = np.lexsort((*events.T[1:], pairs[:, 1], pairs[:, 0]))
    pairs, added = pairs[order], events[order, 0] > 0
    last = np.append((pairs[1:] != pairs[:-1]).any(axis=1), True)
    yield pairs[last & added]
    if "bip" not in text.sample[0][1].lower():  # the ends of a removed edge stay vertices
        yield np.unique(pairs[last & ~added]).repeat(2).reshape(-1, 2)
