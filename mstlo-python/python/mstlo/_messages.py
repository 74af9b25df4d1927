"""Turns the messages of a `Watch` into numbers and texts. A bad value is for the watch to tell."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import spellings, split_element
from ._columns import nulls_of
from ._errors import InputError
from ._libraries import unwrapped
from ._native import Signals
from ._options import TimeUnit
from ._tables import Table
from ._values import (
    NOT_A_TIME,
    is_empty,
    is_missing,
    read_times,
    to_float,
    to_floats,
    to_numpy,
    to_text,
)


def to_cell(value: Any, name: str) -> float | str | None:
    """One sample; None if there is none. What is no number becomes a text."""
    if is_missing(value) or value is np.ma.masked:
        return None
    if isinstance(value, str | bytes | Enum):
        return to_text(value)
    number = to_float(value, f"signal `{name}`")
    return f"{value!r:.60}" if number is None else number


def to_key(key: Any) -> str | None:
    """A key as text. pandas turns whole numbers into floats if one is missing."""
    if is_empty(key):
        return None
    if isinstance(key, float) and key.is_integer():
        return str(int(key))
    return to_text(key).encode(errors="replace").decode()


class Flattener:
    """Names the parts of a message's nested dicts and arrays, as `pos.x` and `cell.0`."""

    def __init__(self, signals: Signals) -> None:
        self.signals = signals
        self._outer = {name[:at] for name in signals.used for at, c in enumerate(name) if c == "."}
        self._arrays: dict[str, tuple[int, int]] = {}
        for name, (position, length) in signals.places.items():
            array, _, index = name.rpartition(".")
            self._arrays[array] = (int(index) - position, length)
        self._read = set(signals.used)
        for parts in filter(None, map(split_element, signals.used)):
            self._read.update(spellings(*parts))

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
    table, given = Table(data, signals.used), {}
    for name in signals.used:
        try:
            given[name] = table.column(name, signals.places)
        except InputError as error:
            if error.code != "missing-signal":
                raise
    _, times = table.times(time, given)
    if times is None and (times := table.find("time")) is None:
        raise table.no_times(given)
    nanos = _times(times, time_unit)
    keys = None
    if by is not None:
        cells = _one_a_row(table.column(by) if isinstance(by, str) else by, "by", len(nanos))
        keys = [key if type(key) is str else to_key(key) for key in cells.tolist()]
    columns = [(name, _cells(unwrapped(x), name, len(nanos))) for name, x in given.items()]
    return columns, nanos, keys


def _one_a_row(column: Any, name: str, rows: int) -> NDArray[Any]:
    array = to_numpy(column, f"column `{name}`")
    if array.shape != (rows,):
        raise InputError(f"column `{name}` has the shape {array.shape}, but there are {rows} times")
    return array


def _cells(column: Any, name: str, rows: int) -> Any:
    array, nulls = _one_a_row(column, name, rows), nulls_of(column, rows)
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
        if len(nanos) > 1 and (nanos == NOT_A_TIME).all():
            raise
        return nanos


def _good_times(array: NDArray[Any], unit: TimeUnit) -> NDArray[np.int64]:
    with suppress(InputError):
        return read_times(array, None, unit, 0)[0]
    if len(array) < 2:
        return np.full(len(array), NOT_A_TIME, np.int64)
    return np.concatenate([_good_times(half, unit) for half in np.array_split(array, 2)])
