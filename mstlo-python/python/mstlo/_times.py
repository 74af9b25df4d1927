"""Turns times of every kind into nanoseconds, and back."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Any, Literal
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError
from ._libraries import library
from ._numbers import to_floats, to_numpy
from ._options import TimeUnit

_NANOS_PER = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
_LATEST = 2**63 - 1
_RANGE = "64-bit nanoseconds, which span 292 years either side of zero (1970)"


@dataclass(frozen=True)
class Clock:
    """How the user's times were written, so that results can be written alike."""

    kind: Literal["seconds", "datetime", "timedelta"] = "seconds"
    name: str = "time"
    zone: Any = None

    def zone_info(self) -> tzinfo | None:
        """The zone. Arrow and Polars give it as a name, or as an offset such as `+05:30`."""
        if not isinstance(self.zone, str):
            return self.zone  # type: ignore[no-any-return]
        if self.zone.startswith(("+", "-")):
            return datetime.strptime(self.zone.ljust(5, "0"), "%z").tzinfo
        return timezone.utc if self.zone.upper() in ("UTC", "Z") else ZoneInfo(self.zone)

    def label(self, nanos: NDArray[np.int64]) -> NDArray[Any]:
        """Float seconds, `datetime64` (in UTC, if there is a zone) or `timedelta64`."""
        if self.kind == "seconds":
            return _native.nanos_to_seconds(nanos)
        return nanos.astype(f"{self.kind}64[ns]")


@dataclass
class Timeline:
    """The times of a trace's rows. Without `given` ones, row k is at k × `period`."""

    rows: int
    given: NDArray[np.int64] | None
    period: int | None
    clock: Clock = Clock()
    first_row: int = 0

    def nanos(self) -> NDArray[np.int64]:
        """Every row's time."""
        if self.given is not None:
            return self.given
        assert self.period is not None
        return self._row_numbers() * self.period

    def ticks(self) -> NDArray[np.int64]:
        """Every row's place in the unit that horizons are counted in."""
        return self.nanos() if self.period is None else self._row_numbers()

    def span(self) -> int:
        """The ticks from the first row to the last, of which there are some."""
        is_timed = self.given is not None and self.period is None
        return int(self.nanos()[-1]) - int(self.nanos()[0]) if is_timed else self.rows - 1

    def labels(self) -> NDArray[Any]:
        """Every row's time, as the user would write it."""
        return self.clock.label(self.nanos())

    def part(self, start: int, stop: int) -> "Timeline":
        """Some of the rows, which keep their times and numbers."""
        given = None if self.given is None else self.given[start:stop]
        return replace(self, rows=stop - start, given=given, first_row=self.first_row + start)

    def _row_numbers(self) -> NDArray[np.int64]:
        return np.arange(self.first_row, self.first_row + self.rows, dtype=np.int64)


def read_times(
    column: Any, name: str | None, unit: TimeUnit, first_row: int
) -> tuple[NDArray[np.int64], Clock]:
    """A column of times as nanoseconds, in an array of their own."""
    label = "time" if name is None else f"time column `{name}`"
    name = "time" if name is None else name
    array = to_numpy(column, label)
    if array.ndim != 1:
        raise _bad_time(
            f"{label} has {array.ndim} dimensions; it needs 1, and many traces share their times"
        )
    zone = zone_of(column)
    if array.dtype.kind == "O" and array.size and isinstance(array[0], datetime | timedelta):
        zone = getattr(array[0], "tzinfo", None)
        array = _from_python_times(array, label, first_row)

    if array.dtype.kind in "Mm":
        kind: Literal["datetime", "timedelta"] = (
            "datetime" if array.dtype.kind == "M" else "timedelta"
        )
        return _from_numpy_times(array, label, first_row), Clock(kind, name, zone)
    if array.dtype.kind == "b":
        raise _bad_time(f"{label} holds Booleans, not times")
    if array.dtype.kind in "iu":
        limit = _LATEST // _NANOS_PER[unit]
        if array.size and not -limit <= int(array.min()) <= int(array.max()) <= limit:
            row = int(np.argmax((array > limit) | (array < -limit)))
            raise _out_of_range(label, f"{array[row]} {unit}", first_row + row)
        return array.astype(np.int64) * _NANOS_PER[unit], Clock(name=name)

    try:
        numbers = to_floats(array, name, first_row, label)
    except InputError as error:
        raise _bad_time(f"{error}; times are numbers, datetimes or timedeltas") from None
    seconds = numbers if unit == "s" else numbers / (10**9 // _NANOS_PER[unit])
    nanos = _native.seconds_to_nanos(seconds)
    if len(nanos) < len(seconds):
        row = len(nanos)
        if np.isnan(seconds[row]):
            raise _bad_time(f"{label} has no value at row {first_row + row}")
        raise _out_of_range(label, f"{numbers[row]} {unit}", first_row + row)
    return nanos, Clock(name=name)


def _bad_time(message: str) -> InputError:
    return InputError(message, code="bad-time")


def _out_of_range(label: str, value: str, row: int) -> InputError:
    return _bad_time(
        f"{label} has {value} at row {row}, which does not fit in {_RANGE}; is time_unit right?"
    )


def zone_of(column: Any) -> Any:
    """The time zone of a column of dates, as its library gives it; else None."""
    source = library(column)
    if source == "pandas":
        return getattr(getattr(column.dtype, "pyarrow_dtype", column.dtype), "tz", None)
    if source == "polars":
        return getattr(column.dtype, "time_zone", None)
    return getattr(column.type, "tz", None) if source == "pyarrow" else None


def _from_numpy_times(array: NDArray[Any], label: str, first_row: int) -> NDArray[np.int64]:
    missing = np.isnat(array)
    if missing.any():
        raise _bad_time(f"{label} has no value at row {first_row + int(missing.argmax())}")
    try:
        exact = array.astype(f"{array.dtype.kind}8[ns]")
    except OverflowError:
        raise _bad_time(f"{label} has a time that does not fit in {_RANGE}") from None
    if exact.dtype != array.dtype:
        # NumPy may wrap around in silence.
        changed = exact.astype(array.dtype) != array
        if changed.any():
            row = int(changed.argmax())
            raise _bad_time(
                f"{label} has {array[row]} at row {first_row + row}, which does not fit in {_RANGE}"
            )
    return exact.view(np.int64)


def _from_python_times(cells: NDArray[Any], label: str, first_row: int) -> NDArray[Any]:
    kind = datetime if isinstance(cells[0], datetime) else timedelta
    zoned = getattr(cells[0], "tzinfo", None) is not None
    for row, cell in enumerate(cells, first_row):
        if cell is None or cell != cell:
            raise _bad_time(f"{label} has no value at row {row}")
        if not isinstance(cell, kind) or (getattr(cell, "tzinfo", None) is not None) != zoned:
            raise _bad_time(f"{label} has {cell!r:.60} at row {row}, unlike its first time")
    return np.array([_to_numpy_time(cell) for cell in cells])


def _to_numpy_time(time: Any) -> Any:
    if hasattr(time, "to_numpy"):
        return time.to_numpy()
    if isinstance(time, timedelta):
        return np.timedelta64(time)
    if time.tzinfo is not None:
        time = time.astimezone(timezone.utc).replace(tzinfo=None)
    return np.datetime64(time)


def to_nanos(time: Any) -> int | None:
    """One datetime or timedelta as nanoseconds; None for any other type. `Monitor` calls this."""
    if isinstance(time, np.ndarray) and time.ndim == 0:
        time = time[()]
    elif library(time) == "pyarrow" and hasattr(time, "as_py"):
        time = time.as_py()
    elif library(time) == "pandas" and hasattr(time, "start_time"):
        time = time.start_time
    if isinstance(time, datetime | timedelta):
        time = _to_numpy_time(time)
    if not isinstance(time, np.datetime64 | np.timedelta64):
        return None
    try:
        return int(_from_numpy_times(np.array([time]), "", 0)[0])
    except InputError:
        raise _bad_time(f"the time {time} is missing or does not fit in {_RANGE}") from None
