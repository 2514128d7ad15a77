"""Building a stored graph from more integer edges than fit in memory, by external sort."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from funcbfs import progress
from funcbfs.checks import Array
from funcbfs.files import os_errors
from funcbfs.storage.device import Device, File
from funcbfs.storage.layout import Header
from funcbfs.storage.renumber import renumber
from funcbfs.storage.sorting import Sorter
from funcbfs.storage.store import fingerprints
from funcbfs.storage.streams import PAIR_SHIFT
from funcbfs.storage.writer import new_store, put, seal

_ROWS_AT_A_TIME = 1 << 13


def build_store(
    edges: Iterable[Array],
    path: Path,
    device: Device,
    directed: bool | None,
    vertices: range | None = None,
) -> None:
    """Store the graph of `edges`, which are (k, 2) arrays of labels.

    `vertices` are the labels if the source declares them. With `directed=None` the graph is
    undirected if every edge comes both ways. The device's transfers must be of even length.
    """
    with new_store(path) as file:
        with os_errors("use scratch space in", device.folders[0]):
            ends = device.create()
            ends.append(chunk.reshape(-1) for chunk in edges)
        sorter = Sorter(device, ends.length, shift=0)
        header = renumber(ends, vertices, sorter, file)._replace(directed=directed is not False)
        orders = [(0, 1)] if header.directed else [(0, 1), (1, 0)]
        header = _write_side(file, header, "out", sorter.sort(_arcs(ends, orders)), ends.length)
        if directed is None:
            file.flush()
            sections = header.sections()
            sums = fingerprints(file.fileno(), sections["out_offsets"], sections["out"])
            header = header._replace(directed=sums is None or sums[0] != sums[1])
        if header.directed:
            _write_side(file, header, "in", sorter.sort(_arcs(ends, [(1, 0)])), ends.length)
        seal(file, header)


def _arcs(ends: File, orders: list[tuple[int, int]]) -> Iterator[Array]:
    done = 0
    for chunk in ends.whole().scan():
        pairs = chunk.reshape(-1, 2)
        proper = pairs[:, 0] != pairs[:, 1]
        for row, column in orders:
            yield (pairs[:, row] << PAIR_SHIFT | pairs[:, column])[proper]
        done += len(chunk)
        progress.report("sorting", done, ends.length)


def _write_side(
    file: BinaryIO, header: Header, side: str, arcs: Iterator[Array], at_most: int
) -> Header:
    """Write sorted arcs as offsets and targets. Returns the header with their number."""
    sections = header.sections()
    written = next_row = 0

    def put_offsets(rows: Array, last_row: int) -> None:
        nonlocal next_row
        for low in range(next_row, last_row + 1, _ROWS_AT_A_TIME):
            wanted = np.arange(low, min(low + _ROWS_AT_A_TIME, last_row + 1))
            put(file, sections[f"{side}_offsets"], low, written + rows.searchsorted(wanted))
        next_row = last_row + 1

    for chunk in arcs:
        put(file, sections[side], written, chunk.astype(np.int32))
        chunk >>= PAIR_SHIFT
        put_offsets(chunk, int(chunk[-1]))
        written += len(chunk)
        progress.report("merging", written, at_most)
    put_offsets(np.empty(0, np.int64), header.vertices)
    return header._replace(arcs=written)
