"""Parquet tables and SciPy's .npz matrices, through the libraries that write them."""

import contextlib
import io
import zipfile
from collections.abc import Iterator
from typing import IO

import numpy as np

from funcbfs.checks import Array, require_memory
from funcbfs.errors import FuncBFSError
from funcbfs.formats.edges import EdgeStream, Options
from funcbfs.formats.text.lines import Text
from funcbfs.graph import Graph, labels_of
from funcbfs.graph.frames import Frame, ends_of
from funcbfs.graph.strings import arrow
from funcbfs.tables.evidence import MORE_ROWS


def kind_of(text: Text) -> str | None:
    parquet = (
        text.start.startswith(b"PAR1") and not text.start[4:5].isalnum() and b"\0" in text.start
    )
    return "parquet" if parquet else "npz" if text.start.startswith(b"PK\x03\x04") else None


@contextlib.contextmanager
def _opened(text: Text, format: str) -> Iterator[IO[bytes]]:
    """The libraries raise all kinds of error for a damaged file."""
    with text.open() as opened:
        try:
            yield opened.file if opened.stream is opened.file else io.BytesIO(opened.stream.read())
        except MemoryError:
            raise
        except FuncBFSError as error:
            raise text.error(None, str(error)) from None
        except Exception as error:
            if isinstance(error, Warning):
                raise
            raise text.error(None, f"it cannot be read as {format}: {error!s:.200}") from None


def _edges_of(format: str, graph: Graph, directed: bool | None) -> EdgeStream:
    rows = graph.adjacency
    tails = np.arange(len(rows)).repeat(np.diff(rows.offsets))
    pairs = np.column_stack([tails, np.asarray(rows.values)])
    return EdgeStream(format, iter([pairs]), directed, range(len(rows)), labels=labels_of(graph))


def read_npz(text: Text, options: Options) -> EdgeStream:
    import scipy.sparse

    with _opened(text, "a sparse matrix from scipy.sparse.save_npz") as file:
        members = zipfile.ZipFile(file).infolist()
        require_memory(2 * sum(member.file_size for member in members), "the matrix")
        file.seek(0)
        graph = Graph.from_scipy(scipy.sparse.load_npz(file))  # which unpickles nothing
    return _edges_of("npz", graph, graph.directed)._replace(labels=None)


def read_parquet(text: Text, options: Options) -> EdgeStream:
    import pyarrow.parquet

    pa, _ = arrow()
    with _opened(text, "Parquet") as file:
        table = pyarrow.parquet.ParquetFile(file)
        schema = table.schema_arrow
        first = next(table.iter_batches(MORE_ROWS, use_threads=False), schema.empty_table())
        names = [schema.names[k] for k in ends_of(Frame(first, "pyarrow"), options.columns)]
        require_memory(table.metadata.num_rows, "the table")  # runs of one value take no bytes
        kinds = [schema.field(name).type for name in names]
        if all(pa.types.is_integer(kind) and kind != pa.uint64() for kind in kinds):
            return EdgeStream("parquet", _integer_batches(text, names))
        require_memory(64 * table.metadata.num_rows, "the table")
        ends = table.read(names, use_threads=False).select(names)
        return _edges_of(
            "parquet", Graph.from_edges(ends, directed=True, relabel=True, columns=(0, 1)), None
        )


def _integer_batches(text: Text, names: list[str]) -> Iterator[Array]:
    import pyarrow.parquet

    with _opened(text, "Parquet") as file:
        done = 0
        for batch in pyarrow.parquet.ParquetFile(file).iter_batches(
            text.block // 16 + 1, columns=names, use_threads=False
        ):
            frame = Frame(batch.select(names), "pyarrow", done)
            yield np.column_stack([frame.column(0), frame.column(1)]).astype(np.int64)
            done += len(batch)
