"""Hands files, URLs and tables to the reader."""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from enum import Enum
from functools import reduce
from io import IOBase
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ._arrays import split_element
from ._errors import InputError, OptionError, require
from ._libraries import holds_times, is_frame, is_period, library
from ._native import Signals, logs_under
from ._numbers import is_missing, to_floats, to_numpy
from ._states import name_of
from ._tables import Table, shared_index, with_range_index
from ._times import read_times, zone_of
from ._trace import Log

# The reader itself unpacks gzip and zstd.
_PACKED_FOR_FSSPEC = (".bz2", ".xz", ".lzma", ".zip", ".lz4", ".sz")


def is_path(log: object) -> bool:
    """Whether this names a file or a URL."""
    return isinstance(log, str | os.PathLike)


def _is_file(log: object) -> bool:
    return isinstance(log, IOBase) or (hasattr(type(log), "read") and hasattr(type(log), "seek"))


def named_logs(logs: Any) -> list[tuple[str, Any]]:
    """One log or several, each with its name in results. A path needs none."""
    if is_path(logs):
        return [("", logs)]
    is_table = isinstance(logs, Mapping | np.ndarray) or hasattr(logs, "__arrow_c_stream__")
    if _is_file(logs):
        name = getattr(logs, "name", None)
        return [(name if isinstance(name, str) else "file", logs)]
    if is_table or library(logs) or isinstance(logs, bytes) or not isinstance(logs, Iterable):
        return [("table", logs)]
    named = [("" if is_path(log) else f"table {n}", log) for n, log in enumerate(logs, 1)]
    if not named:
        raise OptionError("the list of logs is empty")
    return named


def with_folders_opened(logs: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """With each folder replaced by the logs under it."""
    found: list[tuple[str, Any]] = []
    for name, log in logs:
        is_folder = is_path(log) and os.path.isdir(folder := os.path.expanduser(log))
        found += [(name, each) for each in logs_under(folder)] if is_folder else [(name, log)]
    return found


def can_be_read_again(log: Any) -> bool:
    """False for a pipe or a stream of batches."""
    if is_path(log):
        path = os.path.expanduser(log)
        return "://" in path or os.path.isfile(path) or os.path.isdir(path)
    return isinstance(log, Mapping | np.ndarray) or is_frame(log)


@contextmanager
def opened(
    logs: Iterable[tuple[str, Any]], signals: Signals | None = None
) -> Iterator[list[tuple[str, Any, bool]]]:
    """Each log as a local path, an Arrow stream or a list of columns, and whether its empty cells
    were NaN. Of a table's arrays, the elements among `signals` become columns."""
    with ExitStack() as stack:
        sources = []
        for name, log in logs:
            path = os.path.expanduser(os.fsdecode(log)) if is_path(log) else ""
            if _is_file(log) or "://" in path or path.lower().endswith(_PACKED_FOR_FSSPEC):
                folder = stack.enter_context(TemporaryDirectory(prefix="mstlo-"))
                copy = _fetch(path, folder) if path else _copy(log, folder)
                sources.append((name or path, copy, False))
            elif is_path(log):
                sources.append((name, path, False))
            else:
                columns = log.values() if isinstance(log, Mapping) else [log]
                is_pandas = any(library(column) == "pandas" for column in columns)
                sources.append((name, _from_table(_with_elements(log, signals)), is_pandas))
        yield sources


def _with_elements(log: Any, signals: Signals | None) -> Any:
    """A table with a column for each element that is read, in place of its arrays."""
    names = [name for name in signals.used if split_element(name)] if signals else []
    is_table = isinstance(log, Mapping) or is_frame(log) or getattr(log, "dtype", None) is not None
    if not signals or not names or not is_table:
        return log
    table = Table(log, names)
    found = {name: table.element(name, signals.places) for name in names if name not in table.names}
    elements = {name: column for name, column in found.items() if column is not None}
    if not elements:
        return log
    arrays = list({name.rpartition(".")[0] for name in elements}.intersection(table.names))
    source = library(log)
    if source == "pandas":
        return log.drop(columns=arrays).assign(
            **{name: to_numpy(column, f"column `{name}`") for name, column in elements.items()}
        )
    if source == "polars":
        return log.with_columns(**elements)
    if source == "pyarrow":
        return reduce(lambda all, one: all.append_column(*one), elements.items(), log)
    return {name: table.column(name) for name in table.names if name not in arrays} | elements


def _fetch(url: str, folder: str) -> str:
    files, path = require("fsspec.core", "dask").url_to_fs(url)
    is_packed = path.lower().endswith(_PACKED_FOR_FSSPEC)
    with files.open(path, "rb", compression="infer" if is_packed else None) as source:
        return _copy(source, folder, "" if is_packed else os.path.splitext(path)[1][:16])


def _copy(source: Any, folder: str, extension: str = "") -> str:
    copy = os.path.join(folder, "log" + extension)
    with open(copy, "wb") as target:
        while part := source.read(1 << 20):
            target.write(part.encode() if isinstance(part, str) else part)
    return copy


def _from_table(table: Any) -> Any:
    source = library(table)
    if source and not is_frame(table) and hasattr(table, "to_frame"):
        table = table.to_frame()
    if source == "pyarrow":
        table = with_range_index(table)
    elif source == "pandas" and is_frame(table):
        table = _with_plain_times(table)
    elif source == "polars" and is_frame(table) and not hasattr(table, "collect"):
        types = table.schema.items()
        changed = {name: new for name, old in types if (new := _arrow_has(old)) != old}
        table = table.cast(changed) if changed else table
    if hasattr(table, "__arrow_c_stream__") and not hasattr(type(table), "collect"):
        try:
            return table.__arrow_c_stream__()
        except Exception:
            # pandas needs PyArrow for it, and one type in each column, used or not.
            if source != "pandas":
                raise
    return _columns(table)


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


def _columns(data: Any) -> list[tuple[str, Any]]:
    if not isinstance(data, Mapping) and not is_frame(data) and not hasattr(data, "collect"):
        fields = getattr(getattr(data, "dtype", None), "names", None)
        if not fields:
            raise InputError(
                "a log is a path, a dict of arrays, or a pandas, Polars or Arrow table, "
                f"not {type(data).__name__}"
            )
    table = Table(data, ())
    given = {str(name): table.column(name) for name in table.names}
    index = shared_index(given) if table.index is None else table.index
    if index is not None and index.nlevels > 1:
        given |= {str(n): index.get_level_values(n) for n in index.names if n not in (None, *given)}
    elif index is not None and (index.name is not None or holds_times(index)):
        given.setdefault(str(index.name or "time"), index)
    if type(data) is Log and (exact := data.exact_times(given.get("time"))):
        nanos, clock = exact
        given["time"] = given["time"] if clock.kind == "datetime" else nanos.view("m8[ns]")

    columns = [(name, _column(name, column, type(data) is Log)) for name, column in given.items()]
    if not columns:
        raise InputError("the table has no columns")
    lengths = {name: len(x[0] if isinstance(x, tuple) else x) for name, x in columns}
    first, rows = next(iter(lengths.items()))
    for name, length in lengths.items():
        if length != rows:
            raise InputError(f"column `{name}` has {length} rows, but `{first}` has {rows}")
    return columns


def _column(name: str, column: Any, nan_is_null: bool) -> Any:
    """A column in one of the forms that the extension turns into an Arrow array."""
    label = f"column `{name}`"
    array = to_numpy(column, label)
    if array.ndim == 0:
        raise InputError(f"{label} is one value; for a list of rows, pass pandas.DataFrame(rows)")
    if array.ndim != 1:
        raise InputError(f"{label} has {array.ndim} dimensions, but a log is one trace")
    kind = array.dtype.kind
    if kind == "O" and array.size and all(isinstance(cell, timedelta) for cell in array):
        array, kind = read_times(array, name, "s", 0)[0].view("m8[ns]"), "m"
    if kind in "Mm":
        known = ~np.isnat(array)
        nanos = np.full(len(array), np.iinfo(np.int64).min)
        nanos[known], clock = read_times(array[known], name, "s", 0)
        return nanos, clock.kind if zone_of(column) is None else "UTC"
    if kind == "f":
        is_single = array.dtype.itemsize == 4
        floats = np.require(array, "f4", ["C", "A"]) if is_single else to_floats(column, name)
        # A column that can have nulls has had them turned into NaN.
        return floats, nan_is_null or bool(library(column)) or np.ma.isMaskedArray(column)
    if kind == "b":
        return array.view(np.uint8)
    if kind in "iu":
        return np.require(array, f"{kind}8", ["C", "A"])
    return [None if _is_empty(cell) else _text(cell) for cell in array.tolist()]


def _is_empty(cell: Any) -> bool:
    return is_missing(cell) or (isinstance(cell, float) and cell != cell)


def _text(cell: Any) -> str:
    if isinstance(cell, Enum):
        return name_of(cell)
    return cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
