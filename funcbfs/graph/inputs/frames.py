"""pandas, Polars and Arrow tables, a column at a time, so that no value changes its type."""

import contextlib
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from funcbfs.array.values import objects
from funcbfs.checks import Array, whole_number
from funcbfs.errors import InvalidValueError, doubt
from funcbfs.graph.labels.strings import arrow
from funcbfs.graph.labels.values import plain_labels
from funcbfs.tables import headers, matrix
from funcbfs.tables.ends import PLAIN, choose_ends, choose_in_index
from funcbfs.tables.spelling import Cells, Ends
from funcbfs.tables.statistics import MOST_COLUMNS, MOST_ROWS, Sample

_TABLES = {"pandas": ("DataFrame",), "polars": ("DataFrame",), "pyarrow": ("Table", "RecordBatch")}


def library_of(table: object) -> str | None:
    """Whoever holds such a table has imported its library."""
    for library, kinds in _TABLES.items():
        module = sys.modules.get(library)
        if module and any(isinstance(table, getattr(module, kind, ())) for kind in kinds):
            return library
    return None


class Frame(NamedTuple):
    table: Any
    library: str
    first_row: int = 0  # of a larger table
    levels: int = 0  # of pandas' index, which count as the last columns

    def with_index(self) -> "Frame":
        """An index counts if it has a name or several levels. Arrow keeps one as columns."""
        if self.library == "pandas":
            names = list(self.table.index.names)
            if any(name in self.names for name in names):
                return self
        elif self.library == "pyarrow":
            names = (self.table.schema.pandas_metadata or {}).get("index_columns", [])
            if names != self.names[len(self.names) - len(names) :]:
                return self
        else:
            return self
        return (
            self if names in ([None], ["__index_level_0__"]) else self._replace(levels=len(names))
        )

    @property
    def names(self) -> list[Any]:
        if self.library == "pyarrow":
            return list(self.table.schema.names)
        levels = enumerate(self.table.index.names if self.levels else ())
        return [
            *self.table.columns,
            *(f"level_{k}" if name is None else name for k, name in levels),
        ]

    def _raw(self, column: int, rows: int | None = None) -> Any:
        """A pandas series, or an Arrow chunked array."""
        if self.library == "pandas":
            if (level := column - self.table.shape[1]) >= 0:
                return self.table.index[:rows].get_level_values(level).to_series()
            return self.table.iloc[:rows, column]
        if self.library == "pyarrow":
            return _chunked(self.table.column(column)[:rows])
        series = self.table.to_series(column)[:rows]
        if series.dtype.is_object() or "128" in str(series.dtype):
            return _Listed(series.to_list())
        return _chunked(series.to_arrow())

    def listed(self, column: int, rows: int | None = None) -> list[Any]:
        values = self._raw(column, rows)
        return list(values.tolist() if self.library == "pandas" else values.to_pylist())

    def first_rows(self) -> list[Cells]:
        listed = (self.listed(k, MOST_ROWS) for k in range(min(len(self.names), MOST_COLUMNS)))
        return [list(map(_as_text, row)) for row in zip(*listed, strict=True)]

    def column(self, column: int) -> Any:
        """A NumPy array of numbers or objects, or a chunked Arrow array of strings."""
        values, name = self._raw(column), self.names[column]
        if isinstance(values, _Listed):
            missing = np.array([value is None for value in values], bool)
        elif self.library == "pandas":
            missing = values.isna().to_numpy()
        else:
            missing = np.asarray(values.is_null(nan_is_null=True))
        if missing.any():
            row = int(missing.argmax())
            called = f" (index {self.table.index[row]})" if self.library == "pandas" else ""
            raise InvalidValueError(
                f"row {self.first_row + row}{called} has a null, NaN or NaT in column "
                f"{name!r}, where a value is needed; drop or fill such rows, or pass "
                "allow_blank=True to keep the other end"
            )
        if isinstance(values, _Listed):
            return objects(values)
        return _from_pandas(values) if self.library == "pandas" else _from_arrow(values)


class _Listed(list[Any]):
    """A Polars column that Arrow has no type for."""

    def to_pylist(self) -> list[Any]:
        return self


def _as_text(cell: Any) -> str:
    return "" if cell is None or str(cell) in ("nan", "<NA>", "NaT") else str(cell)


def _chunked(values: Any) -> Any:
    """In one form, whether it came in one piece or many, and plain or as categories."""
    pa, _ = arrow()
    values = values if isinstance(values, pa.ChunkedArray) else pa.chunked_array([values])
    if not pa.types.is_dictionary(values.type):
        return values
    return pa.chunked_array(
        [_widened(chunk.dictionary).take(chunk.indices) for chunk in values.chunks],
        _widened(pa.nulls(0, values.type.value_type)).type,
    )


def _widened(values: Any) -> Any:
    """Few of Arrow's functions take the string views that Polars holds."""
    pa, _ = arrow()
    return values.cast(pa.large_string()) if values.type == pa.string_view() else values


def _from_pandas(series: Any) -> Any:
    pa, _ = arrow()
    if series.dtype.kind in "iufb":
        return np.asarray(series.to_numpy(getattr(series.dtype, "numpy_dtype", None)))
    if hasattr(series.dtype, "pyarrow_dtype") and series.dtype.pyarrow_dtype == pa.string_view():
        return _from_arrow(_chunked(pa.array(series.array)))
    distinct = getattr(series.dtype, "categories", series)
    if sys.modules["pandas"].api.types.infer_dtype(distinct, skipna=False) == "string":
        with contextlib.suppress(UnicodeError, pa.ArrowException):  # a lone surrogate
            return _from_arrow(_chunked(pa.array(series)))
    plain = isinstance(series.dtype, np.dtype)
    return plain_labels(series.to_numpy() if plain else objects(series.tolist()))


def _from_arrow(values: Any) -> Any:
    pa, _ = arrow()
    kind = values.type
    if kind in (pa.string(), pa.large_string(), pa.string_view()):
        return _widened(values)
    if pa.types.is_primitive(kind) and not pa.types.is_time(kind) and not getattr(kind, "tz", None):
        return plain_labels(values.to_numpy())
    return objects(values.to_pylist())


def as_objects(column: Any) -> Array:
    return objects(column.to_pylist()) if hasattr(column, "to_pylist") else column.astype(object)


def checked_columns(columns: Any) -> tuple[Any, Any] | None:
    if columns is None:
        return None
    if isinstance(columns, str) or not isinstance(columns, Sequence) or len(columns) != 2:
        raise InvalidValueError(f"columns must be two positions or names, not {columns!r}")
    first, second = (
        c if isinstance(c, str | tuple) else whole_number(c, "a column") for c in columns
    )
    if first == second:
        raise InvalidValueError(f"columns must be two different columns, not {columns!r}")
    return first, second


def position_of(column: Any, names: list[Any]) -> int:
    """A number is a position, unless it names another column, which is refused."""
    found = [k for k, name in enumerate(names) if name == column]
    if isinstance(column, str):
        found = found or headers.column_named(list(map(str, names)), column)
    elif isinstance(column, int) and column < len(names):
        if found not in ([], [column]):
            raise InvalidValueError(
                f"columns= asks for {column}, which is one column's position and another's "
                "name; select the two first"
            )
        return column
    if len(found) != 1:
        raise InvalidValueError(
            f"columns= asks for {column!r}, which names {len(found)} of the columns {names[:12]}"
        )
    return found[0]


def ends_of(frame: Frame, columns: tuple[Any, Any] | None, directed: bool) -> Ends:
    names = frame.names
    if columns:
        first, second = (position_of(column, names) for column in columns)
        if first == second:
            raise InvalidValueError(f"columns must be two different columns, not {columns!r}")
        return first, second
    if len(names) < 2:
        raise InvalidValueError(f"a table of edges needs two columns, and this has {len(names)}")
    header = list(map(str, names))
    settled = headers.named_ends(header) in ((0, 1), (1, 0)) and headers.declares_ends(header)
    rows = [] if settled and len(header) == 2 else frame.first_rows()
    width = len(header) - frame.levels
    reading = choose_in_index(header, Sample(rows, len(header)), frame.levels, directed)
    if reading is None:
        header, rows = header[:width], [cells[:width] for cells in rows]
        if _is_matrix(frame, header, rows):
            raise InvalidValueError(
                "this square table is an adjacency matrix; use Graph.from_matrix, or pass columns="
            )
        said = [] if headers.is_default(header) else header
        reading = choose_ends(said, Sample(rows, width), directed)
    if reading.ends is None and width > 2:  # two columns leave no other choice
        raise InvalidValueError(reading.message([header, *rows]))
    if reading.doubt:
        doubt(reading.message([header, *rows]))
    return reading.ends or PLAIN


def _is_matrix(frame: Frame, header: Cells, rows: list[Cells]) -> bool:
    if len(frame.table) != len(header):
        return False
    indexed = frame.library == "pandas" and not headers.is_default(header)
    if indexed and set(frame.table.index) == set(frame.table.columns):
        return True
    return not headers.declares_ends(header) and matrix.odds(rows) == matrix.Odds.PROVEN
