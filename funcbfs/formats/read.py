"""`read_graph`: telling a file's format, and building the graph that it describes."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from funcbfs import parallel
from funcbfs.checks import Array, flag, one_of, optional_flag
from funcbfs.errors import InvalidValueError, TooLargeError
from funcbfs.files import PathLike
from funcbfs.formats import (
    adjlist,
    binary,
    dense,
    dimacs,
    foreign,
    gml,
    graphalytics,
    konect,
    ligra,
    markup,
    matrix_market,
    metis,
    node_link,
    pajek,
    sif,
    table,
)
from funcbfs.formats.edges import Column, EdgeStream, Options, turned
from funcbfs.formats.names import number_vertices
from funcbfs.formats.text.lines import Text
from funcbfs.graph import Graph
from funcbfs.graph.building.build import directed_unless_symmetric
from funcbfs.graph.inputs.frames import checked_columns
from funcbfs.graph.labels import Labels
from funcbfs.graph.topology import require_room

_TABLES = ("edgelist", "csv", "tsv")
# In the order in which they are tried: a mark in the content comes before a name or a shape.
_MARKED = {
    "ligra": ligra,
    "konect": konect,
    "mtx": matrix_market,
    "dimacs": dimacs,
    "pajek": pajek,
    "graphalytics": graphalytics,
}
_UNMARKED = {"sif": sif, "metis": metis, "adjlist": adjlist, "matrix": dense}
READERS: dict[str, Callable[[Text, Options], EdgeStream]] = {
    **dict.fromkeys(_TABLES, table.read),
    **{name: module.read for name, module in (_MARKED | _UNMARKED).items()},
    **{name: functools.partial(markup.read, name) for name in ("graphml", "gexf")},
    "gml": gml.read,
    "json": node_link.read,
    "parquet": binary.read_parquet,
    "npz": binary.read_npz,
}


class Direction(NamedTuple):
    """`directed` is None if that depends on whether every edge comes both ways."""

    directed: bool | None
    reason: str


def checked_options(format: Any, directed: Any, columns: Any, header: Any, blank: Any) -> Options:
    columns = checked_columns(columns)
    if any(isinstance(column, tuple) for column in columns or ()):
        raise InvalidValueError(f"columns must be two positions or names, not {columns!r}")
    if header is False and any(isinstance(column, str) for column in columns or ()):
        raise InvalidValueError("columns by name need a header, but header=False")
    format = one_of(format, "format", (None, *READERS))
    directed, header = optional_flag(directed, "directed"), optional_flag(header, "header")
    return Options(format, directed, columns, header, flag(blank, "allow_blank"))


def _detect(text: Text, options: Options) -> str:
    if name := binary.kind_of(text):
        return name
    foreign.refuse_text(text, text.head)
    body = foreign.after_comments(text.head)
    if name := markup.kind_of(text, body):
        return name
    if gml.recognises(body):
        return "gml"
    if node_link.recognises(text, body):
        return "json"
    for name, module in _MARKED.items():
        if module.recognises(text):
            return name
    for name, module in () if options.columns else _UNMARKED.items():  # only tables have columns
        if module.recognises(text, options):
            return name
    return "edgelist"


def scan(text: Text, options: Options) -> tuple[EdgeStream, Direction]:
    """A file's edges as a stream, and the direction to give them."""
    name = options.format or _detect(text, options)
    if options.columns not in (None, (0, 1)) and name not in (*_TABLES, "graphalytics", "parquet"):
        cause = f'columns= is for tables, and this is {name}; pass format="edgelist"'
        raise text.error(None, cause)
    edges = READERS[name](text, options)
    if options.directed is not None:
        if options.directed and edges.both_ways:
            edges = edges._replace(chunks=(way for c in edges.chunks for way in (c, turned(c))))
        return edges, Direction(options.directed, "as asked")
    if edges.directed is None:
        return edges, Direction(False, "as the file does not say")
    return edges, Direction(None if edges.unless_symmetric else edges.directed, "as the file says")


def _declared(vertices: range, chunks: Iterator[Any]) -> tuple[Labels, Array, Array]:
    require_room(len(vertices), 0)
    parts, total = [np.empty(0, np.int32)], 0
    for chunk in chunks:
        total += chunk.size
        require_room(len(vertices), total)
        parts.append((chunk.reshape(-1) - vertices.start).astype(np.int32))
    ends = np.concatenate(parts)
    return Labels(vertices), ends[0::2], ends[1::2]


def assemble(text: Text, options: Options, edges: EdgeStream, direction: Direction) -> Graph:
    if edges.vertices is None:
        labels, tails, heads = number_vertices(text, edges.chunks, options.columns is not None)
    else:
        labels, tails, heads = _declared(edges.vertices, edges.chunks)
    topology = directed_unless_symmetric(len(labels), tails, heads, direction.directed)
    return Graph(topology, labels if edges.labels is None else edges.labels)


def load(text: Text, options: Options) -> tuple[Graph, str, Direction]:
    """The graph, its format and its direction."""
    try:
        edges, direction = scan(text, options)
        return assemble(text, options, edges, direction), edges.format, direction
    except MemoryError as error:
        cause = str(error) or "it does not fit in memory"
        if str(text.path) in cause:
            raise TooLargeError(cause) from None
        raise TooLargeError(f"{text.path}: {cause}; funcbfs convert works in less") from None


def read_graph(
    path: PathLike,
    *,
    format: str | None = None,
    directed: bool | None = None,
    columns: Sequence[Column] | None = None,
    header: bool | None = None,
    allow_blank: bool = False,
    encoding: str | None = None,
    n_jobs: int | None = None,
) -> Graph:
    """Read a graph from a file, telling its format from its content and its name.

    Parameters
    ----------
    path
        The file, which may be compressed or zipped. "-" is standard input.
    format
        One of the names in docs/formats.md, such as "csv", "mtx" or "graphml". None detects it.
    directed
        None takes what the file declares, or else False.
    columns
        In a table, an edge's two ends, by position from 0 or by header name.
    header
        Whether a table's first row names its columns. None detects it.
    allow_blank
        In a table, a row with one blank end names a vertex and no edge, as a tree's root does.
    encoding
        Of the text. None detects it.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Graph
        Its labels are the file's names or ids.

    Raises
    ------
    FormatError
        If the file is damaged. An ambiguous one raises too, or warns with `FormatWarning`.

    Examples
    --------
    >>> import funcbfs as fb, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "roads.csv").write_text("from,to\\nEly,Hay\\nHay,Rye\\n")
    ...     fb.read_graph(f"{folder}/roads.csv").neighbors("Hay")
    ['Ely', 'Rye']
    """
    options = checked_options(format, directed, columns, header, allow_blank)
    with parallel.configured(n_jobs):
        return load(Text(path, encoding), options)[0]
