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
from funcbfs.graph.inputs.convert import from_edges
from funcbfs.graph.inputs.frames import Frame, ends_of
from funcbfs.graph.labels.strings import arrow
from funcbfs.tables.spelling import Ends
from funcbfs.tables.statistics import MOST_ROWS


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
        first = next(table.iter_batches(MOST_ROWS, use_threads=False), schema.empty_table())
        frame = Frame(first, "pyarrow").with_index()
        ends = ends_of(frame, options.columns, bool(options.directed))
        require_memory(table.metadata.num_rows, "the table")  # runs of one value take no bytes
        names = [schema.names[k] for k in ends]
        # Parquet selects by name, so where a name is repeated every column is read.
        wanted = None if any(schema.names.count(name) > 1 for name in names) else names
        kinds = [schema.field(k).type for k in ends]
        integers = all(pa.types.is_integer(kind) and kind != pa.uint64() for kind in kinds)
        if integers and not options.allow_blank:
            return EdgeStream("parquet", _integer_batches(text, wanted, ends))
        require_memory(64 * table.metadata.num_rows, "the table")
        found = table.read(wanted, use_threads=False).select(wanted or ends)
        graph = Graph(*from_edges(found, True, None, True, (0, 1), options.allow_blank))
        return _edges_of("parquet", graph, None)


def _integer_batches(text: Text, wanted: list[str] | None, ends: Ends) -> Iterator[Array]:
    import pyarrow.parquet

    with _opened(text, "Parquet") as file:
        done = 0
        for batch in pyarrow.parquet.ParquetFile(file).iter_batches(
            text.block // 16 + 1, columns=wanted, use_threads=False
        ):
            frame = Frame(batch.select(wanted or ends), "pyarrow", done)
            yield np.column_stack([frame.column(0), frame.column(1)]).astype(np.int64)
            done += len(batch)
