"""The PBBS adjacency format that Ligra reads: a name, n, m, n offsets, m targets, m weights.

Ids count from 0, only the weighted kind has weights, and any white space separates numbers.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from funcbfs.checks import Array
from funcbfs.formats.edges import EdgeStream, Options
from funcbfs.formats.text import numbers
from funcbfs.formats.text.lines import Line, Text, content

_NAMES = {"adjacencygraph": 1, "weightedadjacencygraph": 2}  # numbers for each edge


def _words(text: Text) -> list[Line]:
    words = ((n, word) for n, line in content(text.sample, "#%") for word in line.split(None, 3))
    return list(itertools.islice(words, 3))


def recognises(text: Text) -> bool:
    return any(word.lower() in _NAMES for _, word in _words(text)[:1])


def read(text: Text, options: Options) -> EdgeStream:
    words = _words(text)
    if len(words) < 3 or not recognises(text):
        raise text.error(1, "expected AdjacencyGraph or WeightedAdjacencyGraph, then n and m")
    vertices = numbers.vertex_count(text, *words[1])
    arcs = numbers.whole(text, *words[2], "the number of edges")
    return EdgeStream("ligra", _arcs(text, words[0], vertices, arcs), True, range(vertices))


def _arcs(text: Text, name: Line, vertices: int, arcs: int) -> Iterator[Array]:
    parts: list[Array] = [np.zeros(0)]
    offsets, previous = None, 0.0
    done = -2  # numbers read, not counting n and m
    for block in text.blocks(name[0] - 1):
        lines = [(n, s.replace(name[1], "", n == name[0])) for n, s in content(block.lines(), "#%")]
        values = numbers.all_numbers(text, lines)
        start, middle, end = (max(at - done, 0) for at in (0, vertices, vertices + arcs))
        if len(part := values[start:middle]):
            wrong = numbers.first_outside(part, 0, arcs)
            falls = np.flatnonzero(np.diff(part, prepend=previous) < 0)[:1].tolist()
            for at in [0] if done <= 0 and part[0] else falls if wrong is None else [wrong]:
                cause = f"offsets must rise from 0 to at most {arcs}, and this is {part[at]:.15g}"
                raise text.error(numbers.line_of(lines, start + at), cause)
            parts.append(part)
            previous = part[-1]
        if len(heads := values[middle:end]):
            if (wrong := numbers.first_outside(heads, 0, vertices - 1)) is not None:
                cause = (
                    f"vertex {heads[wrong]:.15g} is out of range: ids run from 0 to {vertices - 1}"
                )
                raise text.error(numbers.line_of(lines, middle + wrong), cause)
            offsets = np.concatenate(parts) if offsets is None else offsets
            positions = np.arange(len(heads)) + (done + middle - vertices)
            tails = offsets.searchsorted(positions, side="right") - 1
            yield np.column_stack([tails, heads.astype(np.int64)])
        done += len(values)
    expected = vertices + arcs * _NAMES[name[1].lower()]
    numbers.check_count(text, name[0], expected, done, "numbers after n and m")
