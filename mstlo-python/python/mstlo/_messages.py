"""Turns the messages of a `Watch` into numbers and texts. A bad value is for the watch to tell."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import split_element
from ._errors import InputError, OptionError
from ._libraries import holds_times, library, unwrapped
from ._native import Signals
from ._numbers import is_missing, to_float, to_floats, to_numpy
from ._options import TimeUnit
from ._states import name_of
from ._tables import Table
from ._times import read_times

_NOT_A_TIME = np.iinfo(np.int64).min


def to_cell(value: Any, name: str) -> float | str | None:
    """One sample; None if there is none. What is no number becomes a text."""
    if is_missing(value) or value is np.ma.masked:
        return None
    if isinstance(value, Enum):
        return name_of(value)
    if isinstance(value, str | bytes):
        return str(value) if isinstance(value, str) else value.decode(errors="replace")
    number = to_float(value, f"signal `{name}`")
    return f"{value!r:.60}" if number is None else number


def to_key(key: Any) -> str | None:
    """A key as text. pandas turns whole numbers into floats if one is missing."""
    if is_missing(key) or (isinstance(key, float) and key != key):
        return None
    if isinstance(key, float) and key.is_integer():
        return str(int(key))
    text = to_cell(key, "") if isinstance(key, bytes | Enum) else key
    return str(text).encode(errors="replace").decode()


class Flattener:
    """Names the parts of a message's nested dicts and arrays, as `pos.x` and `cell.0`."""

    def __init__(self, signals: Signals) -> None:
        self.signals = signals
        self._outer = {name[:at] for name in signals.used for at, c in enumerate(name) if c == "."}
        self._arrays: dict[str, tuple[int, int]] = {}
        for name, (position, length) in signals.places.items():
            array, _, index = name.rpartition(".")
            self._arrays[array] = (int(index) - position, length)
        # The watch also knows an element as `cell[0]`, `cell_0` and `cell0`.
        self._read = set(signals.used)
        for array, index in filter(None, map(split_element, signals.used)):
            self._read |= {f"{array}[{index}]", f"{array}_{index}", f"{array}{index}"}

    def samples(self, values: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
        """The samples of the signals that are read."""
        for key, value in values.items():
            name = f"{prefix}{key}"
            if name in self._outer and isinstance(value, Mapping):
                yield from self.samples(value, f"{name}.")
            elif name in self._read:
                yield name, to_cell(value, name)
            elif name in self._outer and not is_missing(value):
                yield from self._elements(name, value)

    def _elements(self, name: str, value: Any) -> Iterator[tuple[str, Any]]:
        first, length = self._arrays.get(name, (0, None))
        is_array = isinstance(value, list | tuple) or np.ndim(value) == 1
        if is_array and length in (None, len(value)):
            yield from self.samples(dict(enumerate(value, first)), f"{name}.")
        else:
            # Each signal within it is told of the bad value.
            inner = (each for each in self.signals.used if each.startswith(f"{name}."))
            yield from ((each, f"{value!r:.60}") for each in inner)


def read_rows(
    data: Any, signals: Signals, time: Any, by: Any, time_unit: TimeUnit
) -> tuple[list[tuple[str, Any]], NDArray[np.int64], list[str | None] | None]:
    """The columns that a table has of these signals, and its times and keys."""
    table = Table(data, signals.used)
    if time is None and table.index is not None and holds_times(table.index):
        time = table.index
    elif time is None and "time" not in table.names:
        raise OptionError('the rows have no times: pass time="column"', code="no-time-column")
    time = "time" if time is None else time
    nanos = _times(table.column(time) if isinstance(time, str) else time, time_unit)
    keys = None
    if by is not None:
        cells = _one_a_row(table.column(by) if isinstance(by, str) else by, "by", len(nanos))
        keys = [key if type(key) is str else to_key(key) for key in cells.tolist()]
    columns = []
    for name in signals.used:
        try:
            column = unwrapped(table.column(name, signals.places))
        except InputError as error:
            if error.code != "missing-signal":
                raise
        else:
            columns.append((name, _cells(column, name, len(nanos))))
    return columns, nanos, keys


def _one_a_row(column: Any, name: str, rows: int) -> NDArray[Any]:
    array = to_numpy(column, f"column `{name}`")
    if array.shape != (rows,):
        raise InputError(f"column `{name}` has the shape {array.shape}, but there are {rows} times")
    return array


def _cells(column: Any, name: str, rows: int) -> Any:
    """NaN is a bad sample, but for pandas, which marks its gaps that way."""
    array, source = _one_a_row(column, name, rows), library(column)
    if source in ("polars", "pyarrow"):
        nulls = np.asarray(column.is_null())
    elif source == "pandas":
        nulls = np.asarray(column.isna())
    else:
        nulls = np.ma.getmaskarray(column) if np.ma.isMaskedArray(column) else np.zeros(rows, bool)
    if array.dtype.kind in "biufm":
        return to_floats(array, name), nulls.view(np.uint8) != 0
    return [None if null else to_cell(cell, name) for cell, null in zip(array, nulls, strict=True)]


def _times(column: Any, unit: TimeUnit) -> NDArray[np.int64]:
    """One row's bad time must not cost the others."""
    try:
        return read_times(column, None, unit, 0)[0]
    except InputError:
        array = to_numpy(column, "time")
        if array.ndim != 1:
            raise
        nanos = _good_times(array, unit)
        # Most likely it is the wrong column, or the wrong unit.
        if len(nanos) > 1 and (nanos == _NOT_A_TIME).all():
            raise
        return nanos


def _good_times(array: NDArray[Any], unit: TimeUnit) -> NDArray[np.int64]:
    with suppress(InputError):
        return read_times(array, None, unit, 0)[0]
    if len(array) == 1:
        return np.array([_NOT_A_TIME])
    return np.concatenate([_good_times(half, unit) for half in np.array_split(array, 2)])
