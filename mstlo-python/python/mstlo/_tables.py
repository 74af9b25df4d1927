"""Finds columns in the tables of several libraries."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._arrays import Places, element, split_element
from ._errors import InputError, no_such
from ._libraries import is_frame, library, require_pyarrow, unwrapped


class Table:
    """Columns by name: a mapping, a data frame, an Arrow table or a structured array."""

    def __init__(self, data: Any, signals: Sequence[str]) -> None:
        self.index: Any = None
        self._data: Any
        self._data, self.names = (
            (data, list(data)) if type(data) is dict else self._open(data, signals)
        )
        # Counting in a list is quicker, until it is done for many signals.
        self._count = self.names.count if len(signals) < 16 else Counter(self.names).__getitem__

    def _open(self, data: Any, signals: Sequence[str]) -> tuple[Any, list[Any]]:
        """Something that gives columns by name, and their names."""
        source = library(data)
        if source == "dask":
            raise InputError("use mstlo.dask.evaluate for a Dask data frame")
        if source == "polars" and hasattr(data, "collect"):
            raise InputError("a Polars LazyFrame has no values yet: call its collect() first")
        if source == "pandas":
            self.index = getattr(data, "index", None)
        if source == "pyarrow" and is_frame(data):
            data = with_range_index(data)
            return data, list(data.column_names)
        if source in ("pandas", "polars") and is_frame(data):
            return data, list(data.columns)
        if isinstance(data, Mapping) or isinstance(data := named_table(data, signals), Mapping):
            return data, list(data)
        if isinstance(data, np.ndarray):
            return data, list(data.dtype.names or ())
        if hasattr(data, "__arrow_c_stream__"):
            return self._open(require_pyarrow().table(data), signals)
        raise InputError(
            "data must be a dict of arrays, or a pandas, Polars or Arrow table, "
            f"not {type(data).__name__}"
        )

    def column(self, name: str, places: Places | None = None) -> Any:
        """The column, pandas index level, field of a struct or element of an array of this name."""
        found = self.find(name)
        if found is None and (parts := split_element(name)):
            array, index = parts
            names = (f"{array}[{index}]", f"{array}_{index}", f"{array}{index}")
            spelt = [each for each in names if self._count(each)]
            if spelt[1:]:
                message = f"both `{spelt[0]}` and `{spelt[1]}` could be the column of `{name}`"
                raise InputError(message, code="ambiguous-name")
            found = self.find(spelt[0]) if spelt else self.element(name, places or {})
        if found is None:
            known = [str(each) for each in self.names]
            raise InputError(no_such("column", name, known), code="missing-signal")
        return found

    def find(self, name: str) -> Any:
        """The column, pandas index level or field of a struct, as `pos.x`; else None."""
        count = self._count(name)
        if count == 1:
            return self._data[name]
        if count > 1:
            raise InputError(f"{count} columns are named `{name}`", code="ambiguous-name")
        if self.index is not None and name in self.index.names:
            return self.index.get_level_values(name)
        for end in (at for at, letter in enumerate(name) if letter == "."):
            outer, path = name[:end], name[end + 1 :]
            if self._count(outer) and (field := _field(self._data[outer], path)) is not None:
                return field
        return None

    def element(self, name: str, places: Places) -> Any:
        """An element, as `cell.3`, of a column that has an array in each row; else None."""
        arrays = self.find(name.rpartition(".")[0])
        return None if arrays is None else element(arrays, name, places)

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
    """A bare array as the column of the one signal or array. Anything else stays as it is."""
    is_array = isinstance(data, list | tuple) or (hasattr(data, "__array__") and not is_frame(data))
    if not is_array or (isinstance(data, np.ndarray) and data.dtype.names):
        return data
    arrays = {(split_element(name) or (None,))[0] for name in signals}
    if len(signals) > 1 and len(arrays) == 1 and None not in arrays:
        return {arrays.pop(): data}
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
                table = table.append_column(str(index["name"]), require_pyarrow().array(values))
    return table
