"""KONECT's out.* files: `% sym|asym|bip weights`, perhaps `% m n n`, and then rows of ids."""

import re

from funcbfs.formats.edges import Edges, Options
from funcbfs.formats.numbers import RowShape, counted, id_pairs, vertex_count, whole
from funcbfs.formats.text import Text

_KIND = re.compile(r"\s*%\s*(sym|asym|bip)\b", re.IGNORECASE)
_SIZES = re.compile(r"\s*%\s*([0-9]+)\s+([0-9]+)\s+([0-9]+)\s*$")
_HINT = ' (format="edgelist" ignores the header)'
_ANY_ID = 2**62


def recognises(text: Text) -> bool:
    return any(_KIND.match(line) for _, line in text.sample[:1])


def read(text: Text, options: Options) -> Edges:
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
    if kind == "bip":
        firsts = (int(chunk[:, 0].max(initial=0)) for chunk in id_pairs(text, 0, shape))
        shift = limits[0] if sizes else max(firsts, default=0)
        text.warn(
            1, f"both sides of a bipartite graph count from 1, so right-hand j is {shift} + j"
        )
        chunks = (chunk + [0, shift] for chunk in chunks)  # noqa: RUF005
    return Edges("konect", chunks, kind == "asym", vertices, both_ways=kind != "asym")
