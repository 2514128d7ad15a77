"""A stored graph as a `Graph`, whose edges and labels stay on disk until they are used."""

from __future__ import annotations

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from funcbfs import parallel
from funcbfs.checks import Array, frozen
from funcbfs.errors import FileError, StoreError
from funcbfs.files import PathLike, as_path, os_errors
from funcbfs.graph import Graph, topology_of
from funcbfs.graph.labels import Labels
from funcbfs.graph.topology import Rows, Topology
from funcbfs.lazy import lazy
from funcbfs.storage import layout
from funcbfs.storage.store import Audited, Store

_LABELS_AT_A_TIME = 1 << 17
_KEPT_A_VERTEX = 256  # bytes, at most, that a worker holds beside the mapped file


def open_graph(path: PathLike) -> Graph:
    """Open what `Graph.save` or `funcbfs convert` stored, reading only its header.

    The first search verifies the whole file, and raises `StoreError` if it is damaged.

    Parameters
    ----------
    path
        The stored graph.

    Returns
    -------
    Graph
        Its edges stay in the file.

    Examples
    --------
    >>> import funcbfs as fb, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fb.generators.path(3).save(f"{folder}/path.fbg")
    ...     fb.open_graph(f"{folder}/path.fbg")
    <Graph: undirected, 3 vertices, 2 edges>
    """
    store = Store(as_path(path))
    return _graph_in(Address(store.path, store.header), lambda: store)


class Address(NamedTuple):
    """What travels in a stored graph's place."""

    path: Path
    header: layout.Header
    turned: bool = False


def _graph_in(address: Address, opened: Callable[[], Store]) -> Graph:
    header, topology = address.header, StoredTopology(address, opened)
    if header.label_kind == layout.RANGE:
        labels = Labels(range(header.first_label, header.first_label + header.vertices))
    else:
        labels = _StoredLabels(topology)
    return _StoredGraph(topology, labels)


class _StoredGraph(Graph):
    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        # Only the graph travels as a path. A pickled result carries its labels.
        return _unpickle, tuple(address_of(self))


class StoredTopology(Topology):
    def __init__(self, address: Address, opened: Callable[[], Store]) -> None:
        self.address, self._opened, header = address, opened, address.header
        self.directed, self.num_vertices, self.num_arcs = (
            header.directed,
            header.vertices,
            header.arcs,
        )

    @lazy
    def store(self) -> Store:
        return self._opened()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle_topology, tuple(self.address)

    @lazy
    def transpose(self) -> Topology:
        return StoredTopology(self.address._replace(turned=not self.address.turned), self._opened)

    @property
    def travels_by_path(self) -> bool:
        return True

    def side(self, incoming: bool) -> str:
        """The name of the section that holds the rows."""
        return "in" if incoming != self.address.turned and self.directed else "out"

    def _mapped(self, side: str) -> Rows:
        self.store.audit()
        sections = self.store.sections
        return Rows(*(self.store.mapped(sections[name]) for name in (f"{side}_offsets", side)))

    @property
    def out_rows(self) -> Rows:
        return self._mapped(self.side(incoming=False))

    @property
    def in_rows(self) -> Rows:
        return self._mapped(self.side(incoming=True))

    def edges(self, indexed: bool = True) -> tuple[Any, ...]:
        self.store.check_unchanged()
        return super().edges(indexed)

    def offsets(self, incoming: bool) -> Array:
        section = self.store.sections[f"{self.side(incoming)}_offsets"]
        self.store.verify(section.start, section.end)
        return self.store.mapped(section)

    def copy_rows(self, vertices: Array) -> tuple[Array, Array]:
        """The lengths and the items of some out-rows, once the store is believed."""
        offsets = self.offsets(incoming=False)
        starts, stops = offsets[vertices], offsets[1:][vertices]
        return stops - starts, self.store.copy_ranges(self.side(incoming=False), starts, stops)

    def share(self, low: int, high: int, incoming: bool) -> Rows:
        return self.store.load_rows(self.side(incoming), low, high)


class _StoredLabels(Labels):
    def __init__(self, topology: StoredTopology) -> None:
        self._topology = topology

    def __len__(self) -> int:
        return self._topology.num_vertices

    @property
    def names(self) -> Array:  # type: ignore[override]
        if "array" in vars(self):
            return self.array
        if self._names.dtype.kind != "O":  # and so mapped
            self._topology.store.check_unchanged()
        return self._names

    @lazy
    def array(self) -> Array:
        """A copy, since whoever keeps it cannot be told that the file has changed."""
        return self.names if self.names.dtype.kind == "O" else frozen(self.names.copy())

    @lazy
    def _names(self) -> Array:
        store = self._topology.store
        section = store.sections["labels"]
        if store.header.label_kind == layout.JSON:
            text = store.load(section, 0, section.length).tobytes()
            return frozen(layout.decode_json_labels(text, len(self), store.path))
        dtype = np.dtype("<i8" if store.header.label_kind == layout.INT64 else "<u8")
        section = layout.Section(section.start, len(self), dtype)
        for low in range(0, len(self), _LABELS_AT_A_TIME):
            part = store.load(section, low, min(low + _LABELS_AT_A_TIME + 1, len(self)))
            if (part[:-1] >= part[1:]).any():
                raise layout.damaged(store.path, "its labels are out of order")
        return store.mapped(section)


def address_of(graph: Graph) -> Address:
    topology = topology_of(graph)
    assert isinstance(topology, StoredTopology)
    return topology.address


def graph_at(path: Path, header: layout.Header, turned: bool) -> Graph:
    """The graph at an `Address`, as this process already has it if that can be."""
    with os_errors("open", path):
        status = path.stat()
    graph = _reopen(path, header, (status.st_ino, status.st_size, status.st_ctime_ns))
    return graph.reverse() if turned else graph


@functools.lru_cache(maxsize=2)  # so that a worker verifies a file once, not once a task
def _reopen(path: Path, header: layout.Header, stamp: object) -> Graph:
    store = _store_at(path, header)
    parallel.expect_growth(store.sections["checksums"].end + _KEPT_A_VERTEX * header.vertices)
    return _graph_in(Address(path, header), lambda: store)


def _store_at(path: Path, header: layout.Header) -> Store:
    store = Store(path)
    if store.header != header:
        raise StoreError(f"{path} now holds another graph than the one that was opened")
    return store


def audit_range(address: Address, low: int, high: int, incoming: bool, key: Any) -> Audited:
    """On a worker, its part of verifying the graph."""
    topology = topology_of(graph_at(*address))
    assert isinstance(topology, StoredTopology)
    return topology.store.audit_range(topology.side(incoming), low, high, key)


def _unpickle(path: Path, header: layout.Header, turned: bool) -> Graph:
    try:
        return graph_at(path, header, turned)
    except FileError:  # a scheduler only passes it on, so the error waits for whoever uses it
        return _graph_in(Address(path, header, turned), functools.partial(_store_at, path, header))


def _unpickle_topology(path: Path, header: layout.Header, turned: bool) -> Topology:
    return topology_of(_unpickle(path, header, turned))
