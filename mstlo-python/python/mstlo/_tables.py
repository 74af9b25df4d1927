"""Finds columns in the tables of several libraries, without importing any of them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import InputError, no_such, require


def library(value: object) -> str:
    """The table library that a value, or one of its base classes, comes from; else empty."""
    for base in type(value).__mro__:
        package = base.__module__.partition(".")[0]
        if package in ("pandas", "polars", "pyarrow", "dask"):
            return package
    return ""


def pyarrow() -> Any:
    """PyArrow, for a value that only it can read."""
    return require("pyarrow", "dask")


def unwrapped(column: Any) -> Any:
    """The Arrow array inside a pandas column that has one. Anything else stays as it is."""
    is_wrapped = hasattr(getattr(column, "dtype", None), "pyarrow_dtype") and not is_frame(column)
    return pyarrow().array(column) if is_wrapped else column


class Table:
    """Columns by name: a mapping, a data frame, an Arrow table or a structured array."""

    def __init__(self, data: Any, signals: Sequence[str]) -> None:
        source = library(data)
        if source == "dask":
            raise InputError("use mstlo.dask.evaluate for a Dask data frame")
        if source == "polars" and hasattr(data, "collect"):
            raise InputError("a Polars LazyFrame has no values yet: call its collect() first")
        self.index: Any = getattr(data, "index", None) if source == "pandas" else None
        data = with_range_index(data) if source == "pyarrow" else data
        if not isinstance(data, Mapping):
            data = named_table(data, signals)
        if isinstance(data, Mapping):
            names: Any = data
        elif source in ("pandas", "polars") and is_frame(data):
            names = data.columns
        elif isinstance(data, np.ndarray):
            names = data.dtype.names
        elif hasattr(data, "__arrow_c_stream__") or (source == "pyarrow" and is_frame(data)):
            data = data if is_frame(data) and source == "pyarrow" else pyarrow().table(data)
            names = data.column_names
        else:
            raise InputError(
                "data must be a dict of arrays, or a pandas, Polars or Arrow table, "
                f"not {type(data).__name__}"
            )
        self._data, self.names = data, list(names)

    def column(self, name: str) -> Any:
        """The column, pandas index level or field of a struct, as `pos.x`, of this name."""
        count = self.names.count(name)
        if count == 1:
            return self._data[name]
        if count > 1:
            raise InputError(f"{count} columns are named `{name}`")
        if self.index is not None and name in self.index.names:
            return self.index.get_level_values(name)
        for outer in self.names:
            if isinstance(outer, str) and name.startswith(f"{outer}."):
                field = _field(self._data[outer], name[len(outer) + 1 :])
                if field is not None:
                    return field
        raise InputError(no_such("column", name, [str(known) for known in self.names]))

    def refuse_false_traces(self, name: str, shape: tuple[int, ...]) -> None:
        """Raises if a 2-D column holds a vector in each row, and not many traces."""
        lengths = (_length(self._data[other]) for other in self.names)
        is_flat = not isinstance(self._data, Mapping)
        if is_flat or (shape[0] > 1 == shape[1] and shape[0] in lengths):
            raise InputError(
                f"column `{name}` has the shape {shape}, beside columns of {shape[0]} rows: "
                f"pass one value a row, such as its [:, 0]. Many traces are (traces, rows)"
            )

    def length(self) -> int:
        """How many rows there are, going by the first column."""
        if self.index is not None:
            return len(self.index)
        shape = np.shape(self._data[self.names[0]]) if self.names else ()
        return shape[-1] if shape else 0


def named_table(data: Any, signals: Sequence[str]) -> Any:
    """A bare array as the column of the one signal. Anything else stays as it is."""
    is_array = isinstance(data, list | tuple) or (hasattr(data, "__array__") and not is_frame(data))
    if not is_array or (isinstance(data, np.ndarray) and data.dtype.names):
        return data
    if len(signals) != 1:
        raise InputError(
            f"a bare array is one signal, but the formula reads {len(signals)}: "
            "pass a dict of arrays by signal name"
        )
    return {signals[0]: data}


def _length(column: Any) -> int | None:
    """The rows of a 1-D column."""
    if isinstance(column, list | tuple):
        return None if column and np.ndim(column[0]) else len(column)
    if library(column) in ("polars", "pyarrow"):
        return len(column)
    shape: tuple[int, ...] = getattr(column, "shape", ())
    return shape[0] if len(shape) == 1 else None


def _field(column: Any, path: str) -> Any:
    """The field of a column of structs; else None."""
    column = unwrapped(column)
    for name in path.split("."):
        source = library(column)
        if source == "polars" and name in [f.name for f in getattr(column.dtype, "fields", ())]:
            column = column.struct.field(name)
        elif source == "pyarrow" and name in getattr(column.type, "names", ()):
            column = column.flatten()[column.type.names.index(name)]
        elif isinstance(column, np.ndarray) and name in (column.dtype.names or ()):
            column = column[name]
        else:
            return None
    return column


def shared_index(columns: Mapping[str, Any]) -> Any:
    """The index of those columns that are pandas Series. They are paired by position, so it must
    be one and the same, unless it only counts rows."""
    first: tuple[str, Any] | None = None
    for name, column in columns.items():
        if type(column) is np.ndarray or library(column) != "pandas":
            continue
        index = getattr(column, "index", None)
        if index is None or (getattr(index, "step", None) == 1 and index.name is None):
            continue
        first = first or (name, index)
        if not _in_utc(index).equals(_in_utc(first[1])):
            raise InputError(
                f"the Series `{first[0]}` and `{name}` have different indexes, so their rows are "
                "not at the same times: align them with pandas.concat(series, axis=1).sort_index(),"
                ' and pass missing="hold"; to pair them by position, pass their to_numpy()'
            )
    return first and first[1]


def _in_utc(index: Any) -> Any:
    return index if getattr(index, "tz", None) is None else index.tz_convert("UTC")


def with_range_index(table: Any) -> Any:
    """An Arrow table with the named, evenly spaced index that pandas left only in its metadata."""
    notes = getattr(getattr(table, "schema", None), "pandas_metadata", None) or {}
    for index in notes.get("index_columns", ()) if hasattr(table, "append_column") else ():
        if isinstance(index, dict) and index.get("name") not in (None, *table.column_names):
            values = np.arange(index["start"], index["stop"], index["step"])
            if len(values) == len(table):
                table = table.append_column(str(index["name"]), pyarrow().array(values))
    return table


def is_period(column: Any) -> bool:
    """Whether a pandas column, index or type is of periods, which stand for their starts."""
    return type(getattr(column, "dtype", column)).__name__ == "PeriodDtype"


def holds_times(index: Any) -> bool:
    """Whether a pandas index has dates, periods or durations."""
    return index.dtype.kind in "Mm" or is_period(index)


def is_frame(data: object) -> bool:
    """Whether this is a whole table."""
    return hasattr(type(data), "columns") or hasattr(type(data), "column_names")
