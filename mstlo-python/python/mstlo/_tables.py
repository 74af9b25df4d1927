"""The one reader of Python's tables: what is a table, and where its columns and times are.

`evaluate`, `update_rows` and `Watch` take a `Table`'s columns by their exact names. `check` and
`read_log` take it `as_log`, and leave the names and the choice of times to the rules for logs.
"""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Places, element, spellings, split_element
from ._errors import InputError, OptionError, no_such
from ._libraries import holds_times, is_frame, is_period, library, require_pyarrow, unwrapped
from ._native import Signals
from ._times import Clock
from ._values import to_cells, to_numpy


class Log(dict[str, NDArray[Any]]):
    """What `read_log` gives: a dict of arrays, with the rows' times under "time"."""

    is_held = True
    """Else NaN is a cell with no sample."""

    def __init__(
        self, nanos: NDArray[np.int64], clock: Clock, columns: Mapping[str, NDArray[Any]]
    ) -> None:
        self._nanos, self._clock = nanos, clock
        super().__init__({"time": clock.label(nanos)})
        self.update((name, column) for name, column in columns.items() if name != "time")

    def exact_times(self, times: Any) -> tuple[NDArray[np.int64], Clock] | None:
        """The nanoseconds that float seconds are too coarse for, if `times` are still the log's."""
        is_own = np.array_equal(times, self._clock.label(self._nanos))
        return (self._nanos, self._clock) if is_own else None


def is_one_table(data: Any) -> bool:
    """Whether this is meant as one table, and not as a sequence of logs."""
    return isinstance(data, Mapping | np.ndarray) or _is_stream(data) or bool(library(data))


def keeps_its_rows(data: Any) -> bool:
    """Whether a table can be read twice, which a stream of batches cannot."""
    return isinstance(data, Mapping | np.ndarray) or is_frame(data)


def _is_stream(data: Any) -> bool:
    return hasattr(data, "__arrow_c_stream__")


def _is_lazy(data: Any) -> bool:
    return hasattr(type(data), "collect")


def _has_names(data: Any) -> bool:
    """Whether columns can be had by name, with no stream to read first."""
    fields = getattr(getattr(data, "dtype", None), "names", None)
    return bool(fields) or isinstance(data, Mapping) or _is_lazy(data) or is_frame(data)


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
        if source == "polars" and _is_lazy(data):
            raise InputError("a Polars LazyFrame has no values yet: call its collect() first")
        if source == "pandas":
            self.index = getattr(data, "index", None)
        if source == "pyarrow" and is_frame(data):
            data = _with_range_index(data)
            return data, list(data.column_names)
        if source and is_frame(data):
            return data, list(data.columns)
        if isinstance(data, Mapping) or isinstance(data := named_table(data, signals), Mapping):
            return data, list(data)
        if isinstance(data, np.ndarray):
            return data, list(data.dtype.names or ())
        if _is_stream(data):
            return self._open(require_pyarrow().table(data), signals)
        raise InputError(
            "data must be a dict of arrays, or a pandas, Polars or Arrow table, "
            f"not {type(data).__name__}"
        )

    def column(self, name: str, places: Places | None = None) -> Any:
        """The column, pandas index level, field of a struct or element of an array of this name."""
        found = self.find(name)
        if found is None and (parts := split_element(name)):
            spelt = [each for each in spellings(*parts) if self._count(each)]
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

    def times(
        self, time: Any, columns: Mapping[str, Any], is_clocked: bool = False
    ) -> tuple[Any, Any]:
        """The name and the column of the times of these `columns`; None for what is not known.

        They are `time`, the column of that name, or else a pandas index of times. With a period,
        only the table's own index counts.
        """
        if time is None and type(self._data) is Log:
            time = "time"
        name = time if isinstance(time, str) else None
        if time is not None:
            time = time if name is None else self.column(name)
            self._index_of({**columns, name or "time=": time})
            return name, time
        index = self._index_of(columns)
        index = self.index if is_clocked else index
        return (index.name, index) if index is not None and holds_times(index) else (None, None)

    def no_times(self, columns: Mapping[str, Any], other_ways: str = "") -> OptionError:
        """The error for rows whose times are not known."""
        names = [*self.names, *getattr(self._index_of(columns), "names", ())]
        likely = next((name for name in names if "time" in str(name).lower()), "column")
        message = f'the rows have no times: pass time="{likely}"{other_ways}'
        return OptionError(message, code="no-time-column")

    def _index_of(self, columns: Mapping[str, Any]) -> Any:
        """The table's own index, or else that of the columns that are pandas Series. They are
        paired by position, so it must be one and the same, unless it only counts rows."""
        if self.index is not None:
            return self.index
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
                    f"the Series `{first[0]}` and `{name}` have different indexes, so their rows "
                    "are not at the same times: align them with pandas.concat(series, axis=1)"
                    '.sort_index(), and pass missing="hold"; to pair them by position, pass their '
                    "to_numpy()"
                )
        return first and first[1]

    def cells(self) -> list[tuple[str, Any]]:
        """Every column and level of the index, for the reader of logs."""
        given = {str(name): self.column(name) for name in self.names}
        index = self._index_of(given)
        if index is not None and index.nlevels > 1:
            levels = [name for name in index.names if name not in (None, *given)]
            given |= {str(name): index.get_level_values(name) for name in levels}
        elif index is not None and (index.name is not None or holds_times(index)):
            given.setdefault(str(index.name or "time"), index)
        is_log = type(self._data) is Log
        if is_log and (exact := self._data.exact_times(given.get("time"))):
            nanos, clock = exact
            given["time"] = given["time"] if clock.kind == "datetime" else nanos.view("m8[ns]")

        columns = [(name, to_cells(name, column, is_log)) for name, column in given.items()]
        if not columns:
            raise InputError("the table has no columns")
        lengths = {name: len(x[0] if isinstance(x, tuple) else x) for name, x in columns}
        first, rows = next(iter(lengths.items()))
        for name, length in lengths.items():
            if length != rows:
                raise InputError(f"column `{name}` has {length} rows, but `{first}` has {rows}")
        return columns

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


def _in_utc(index: Any) -> Any:
    return index if getattr(index, "tz", None) is None else index.tz_convert("UTC")


def _with_range_index(table: Any) -> Any:
    """An Arrow table with the named, evenly spaced index that pandas left only in its metadata."""
    notes = getattr(getattr(table, "schema", None), "pandas_metadata", None) or {}
    for index in notes.get("index_columns", ()) if hasattr(table, "append_column") else ():
        if isinstance(index, dict) and index.get("name") not in (None, *table.column_names):
            values = np.arange(index["start"], index["stop"], index["step"])
            if len(values) == len(table):
                table = table.append_column(str(index["name"]), require_pyarrow().array(values))
    return table


def as_log(data: Any, signals: Signals | None) -> tuple[Any, bool]:
    """A table as an Arrow stream or a list of columns, and whether its empty cells were NaN."""
    parts = data.values() if isinstance(data, Mapping) else [data]
    had_nan = any(library(part) == "pandas" for part in parts)
    source = library(data)
    if source and not is_frame(data) and hasattr(data, "to_frame"):
        data = data.to_frame()
    if signals and keeps_its_rows(data):
        data = _with_elements(data, signals)
    if source == "pyarrow":
        data = _with_range_index(data)
    elif source == "pandas" and is_frame(data):
        data = _with_plain_times(data)
    elif source == "polars" and is_frame(data) and not _is_lazy(data):
        changed = {
            name: new for name, old in data.schema.items() if (new := _arrow_has(old)) != old
        }
        data = data.cast(changed) if changed else data
    if _is_stream(data) and not _is_lazy(data):
        try:
            return data.__arrow_c_stream__(), had_nan
        except Exception:
            # pandas needs PyArrow for it, and one type in each column, used or not.
            if source != "pandas":
                raise
    if not _has_names(data):
        raise InputError(
            "a log is a path, a dict of arrays, or a pandas, Polars or Arrow table, "
            f"not {type(data).__name__}"
        )
    return Table(data, ()).cells(), had_nan


def _with_elements(data: Any, signals: Signals) -> Any:
    """A table with a column for each element that is read, in place of its arrays."""
    names = [name for name in signals.used if split_element(name)]
    if not names:
        return data
    table = Table(data, names)
    found = {name: table.element(name, signals.places) for name in names if name not in table.names}
    elements = {name: column for name, column in found.items() if column is not None}
    if not elements:
        return data
    arrays = list({name.rpartition(".")[0] for name in elements}.intersection(table.names))
    source = library(data)
    if source == "pandas":
        return data.drop(columns=arrays).assign(
            **{name: to_numpy(column, f"column `{name}`") for name, column in elements.items()}
        )
    if source == "polars":
        return data.with_columns(**elements)
    if source == "pyarrow":
        return reduce(lambda all, one: all.append_column(*one), elements.items(), data)
    return {name: table.column(name) for name in table.names if name not in arrays} | elements


def _with_plain_times(frame: Any) -> Any:
    """A pandas frame whose times the reader will find in its Arrow stream."""
    index = frame.index
    if index.name is None and index.dtype.kind == "m":
        # The reader knows this name, but prefers a usual one, or a period.
        return _with_plain_times(frame.rename_axis("relative time"))
    is_range = hasattr(index, "step") and index.name not in (None, *frame.columns)
    if is_range or any(is_period(level) for level in getattr(index, "levels", ())):
        # A stream would have an evenly spaced index only in its metadata.
        frame = frame.reset_index()
    elif is_period(index):
        frame = frame.set_axis(index.to_timestamp())
    # A stream would have the numbers of periods, which would be taken for seconds.
    for position in np.flatnonzero([is_period(dtype) for dtype in frame.dtypes]):
        frame = frame.copy(deep=False)
        frame.isetitem(position, frame.iloc[:, position].dt.to_timestamp())
    return frame


def _arrow_has(dtype: Any) -> Any:
    """A Polars type, with text for what Polars exports in a form that is not Arrow's."""
    polars = sys.modules["polars"]
    if isinstance(dtype, polars.Struct):
        return polars.Struct({field.name: _arrow_has(field.dtype) for field in dtype.fields})
    if isinstance(dtype, polars.Array):
        return polars.Array(_arrow_has(dtype.inner), dtype.size)
    if isinstance(dtype, polars.List):
        return polars.List(_arrow_has(dtype.inner))
    return polars.String if str(dtype) in ("Null", "Int128", "UInt128") else dtype
