"""The exact numbers and times in a column or a single value.

Whatever takes decoding is decoded by the reader of logs: narrow floats, 64-bit integers, Arrow's
types and counts of a unit of time.
"""

from collections import deque
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from enum import Enum
from functools import cache
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._columns import EXACT, from_library, nested, zone_of
from ._errors import InputError, warn
from ._libraries import library, require_pyarrow, unwrapped
from ._options import TimeUnit
from ._times import Clock

NOT_A_TIME = -(2**63)
"""NumPy's `NaT`, as an integer."""

_DOUBLE = np.dtype(np.float64)
_SECOND = np.timedelta64(1, "s")
_NANOS_PER = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
_RANGE = "64-bit nanoseconds, which span 292 years either side of zero (1970)"
_SECONDS = Clock()


def to_numpy(column: Any, label: str) -> NDArray[Any]:
    """A column as an array of its own type. Nulls become NaN, NaT or objects."""
    if type(column) is np.ndarray:
        return column
    column = from_library(column, label)
    try:
        if isinstance(column, list | tuple | deque):
            return _from_list(column, label)
        return np.asarray(column)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"{label} is not an array: {error}") from None


def _from_list(cells: Any, label: str) -> NDArray[Any]:
    """NumPy would find one type for all cells, and lose masks, digits and names on the way."""
    types = set(map(type, cells))
    if types <= {float, np.float64}:
        return np.array(cells, np.float64)
    if cells and np.ndim(cells[0]):
        traces = [to_numpy(trace, label) for trace in cells]
        if any(trace.dtype.kind in "OUST" for trace in traces):
            traces = [trace.astype(object) for trace in traces]
        elif len({trace.dtype for trace in traces}) > 1:
            traces = [to_floats(trace, "", 0, label) for trace in traces]
        return np.array(traces)
    if any(issubclass(kind, str | bytes | Enum | type(np.ma.masked)) for kind in types):
        return np.array([None if cell is np.ma.masked else cell for cell in cells], object)
    array = np.asarray(cells)
    if array.dtype.kind == "m" and not types <= {np.timedelta64, np.ndarray}:
        # A plain number would take the unit of its neighbours.
        return np.array(cells, object)
    if array.dtype.kind == "f" and (len(types) > 1 or int in types):
        is_narrow = not types <= {float, np.float64, int, bool}
        if is_narrow or (np.abs(array) >= EXACT).any():
            return np.array(cells, object)
    return array


def to_floats(
    column: Any, name: str, first_row: int = 0, label: str | None = None
) -> NDArray[np.float64]:
    """A column as contiguous float64, copied only if it is not that already."""
    if type(column) is np.ndarray and column.dtype is _DOUBLE and column.ndim == 1:
        flags = column.flags
        if flags.c_contiguous and flags.aligned:
            return column
    label, column = label or f"column `{name}`", unwrapped(column)
    if (stream := _stream_to_decode(column)) is not None:
        return _decoded(stream, label)
    array = to_numpy(column, label)
    if array.ndim not in (1, 2):
        raise InputError(
            f"{label} has {array.ndim} dimensions; it needs 1 (rows) or 2 (traces, rows)"
        )
    if array.dtype.kind in "OUST" or array.size == 0:
        return _objects_to_floats(array, label, first_row)
    if array.dtype.names:
        raise nested(label, array.dtype.names)
    if array.dtype.kind not in "biufm":
        raise InputError(f"{label} holds {array.dtype}, not numbers, Booleans or durations")
    return _numbers_to_floats(array, label)


def _stream_to_decode(column: Any) -> Any:
    """An Arrow column of numbers as a stream for the reader of logs. float64 needs no decoding."""
    source = library(column)
    if source == "polars" and hasattr(column, "to_frame"):
        name = str(column.dtype)
        is_number = column.dtype.is_numeric() or name.startswith(("Boolean", "Duration"))
        if is_number and not name.endswith(("Float64", "Int128")):
            return column.to_frame().__arrow_c_stream__()
    elif source == "pyarrow" and hasattr(column, "null_count"):
        arrow = require_pyarrow()
        kind = column.type.value_type if arrow.types.is_dictionary(column.type) else column.type
        if str(kind).startswith(("int", "uint", "float", "half", "bool", "decimal", "duration")):
            return arrow.table([column], ["column"]).__arrow_c_stream__()
    return None


def _numbers_to_floats(array: NDArray[Any], label: str) -> NDArray[np.float64]:
    """A narrow float is the shortest decimal that reads back as it; a duration is seconds."""
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind == "f" and size == 4:
        return _native.widen(_flat(array, "f4")).reshape(array.shape)
    if kind in "iu" and size == 8:
        return _decoded(_flat(array, f"{kind}8"), label).reshape(array.shape)
    if kind == "f" and size == 2:
        return np.ascontiguousarray(_halves()[array.astype(np.float16).view(np.uint16)])
    if kind == "m":
        if np.datetime_data(array.dtype)[0] in ("Y", "M", "generic"):
            raise InputError(f"{label} holds {array.dtype}, which has no length in seconds")
        array = array / _SECOND
    return np.require(array, np.float64, ["C", "A"])


def _flat(array: NDArray[Any], dtype: str) -> NDArray[Any]:
    """One contiguous, aligned run of values, copied only if they are not that already."""
    flat = array.astype(dtype, "C", copy=False).reshape(-1)
    return flat if flat.flags.aligned else flat.copy()


def _decoded(column: Any, label: str) -> NDArray[np.float64]:
    floats, rounded = _native.to_numbers(column)
    if rounded:
        _warn_of_rounding(label)
    return floats


@cache
def _halves() -> NDArray[np.float64]:
    return np.array([_native.widen_half(bits) for bits in range(1 << 16)])


def _warn_of_rounding(label: str) -> None:
    hint = "subtract an offset from them first"
    warn(f"{label} has integers past 2^53, which were rounded; {hint}", "rounded-values")


def to_float(value: Any, label: str) -> float | None:
    """One value, by the rules for a column's; None if it is no number."""
    if isinstance(value, timedelta):
        value = value.to_numpy() if hasattr(value, "to_numpy") else np.timedelta64(value)
    elif library(value) == "pyarrow" and hasattr(value, "as_py"):
        value = require_pyarrow().array([value])
    if isinstance(value, np.float64 | np.bool_):
        return float(value)
    if isinstance(value, int | np.integer) and not isinstance(value, np.timedelta64):
        return _whole_to_float(int(value), label)
    if hasattr(value, "__array__"):
        try:
            cell = to_numpy(value, label)
        except InputError:
            return None
        if cell.ndim == 0 and cell.dtype.kind == "O":
            return to_float(cell.item(), label)
        is_number = cell.size == 1 and cell.dtype.kind in "biufm"
        return float(_numbers_to_floats(cell.reshape(1), label)[0]) if is_number else None
    if isinstance(value, str | bytes):
        return None
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def _whole_to_float(whole: int, label: str) -> float | None:
    try:
        number = float(whole)
    except OverflowError:
        return None
    if number != whole:
        _warn_of_rounding(label)
    return number


def is_missing(cell: Any) -> bool:
    """Whether an object stands for a null."""
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def _objects_to_floats(array: NDArray[Any], label: str, first_row: int) -> NDArray[np.float64]:
    floats = np.empty(array.shape)
    cells = floats.reshape(-1)
    refused = None
    for position, cell in enumerate(array.reshape(-1).tolist()):
        if isinstance(cell, float):
            cells[position] = cell
        elif is_missing(cell):
            cells[position] = np.nan
        elif (
            isinstance(cell, Real | Decimal | np.bool_ | timedelta)
            and (number := to_float(cell, label)) is not None
        ):
            cells[position] = number
        elif _is_numeric_text(cell):
            # One bad cell turns a whole CSV column into text; it is the one worth naming.
            refused = refused or (position, cell)
        else:
            refused = (position, cell)
            break
    if refused:
        position, cell = refused
        place = describe_cell(position, array.shape, first_row)
        message = f"{label} has {cell!r:.60} at {place}, which is not a number"
        raise InputError(message, code="bad-cell")
    return floats


def _is_numeric_text(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def describe_cell(position: int, shape: tuple[int, ...], first_row: int) -> str:
    """Names the row, and the trace if there are many, of a position in a flattened column."""
    trace, row = divmod(position, shape[-1])
    return f"row {first_row + row}" + (f" of trace {trace}" if len(shape) == 2 else "")


def read_times(
    column: Any, name: str | None, unit: TimeUnit, first_row: int
) -> tuple[NDArray[np.int64], Clock]:
    """A column of times as nanoseconds, in an array of their own."""
    label = "time" if name is None else f"time column `{name}`"
    clock = _SECONDS if name is None else Clock(name=name)
    array = to_numpy(column, label)
    if array.ndim != 1:
        raise _bad_time(
            f"{label} has {array.ndim} dimensions; it needs 1, and many traces share their times"
        )
    zone = None if array is column else zone_of(column)
    if array.dtype.kind == "O" and array.size and isinstance(array[0], datetime | timedelta):
        zone = getattr(array[0], "tzinfo", None)
        array = _from_python_times(array, label, first_row)

    kind = array.dtype.kind
    if kind == "b":
        raise _bad_time(f"{label} holds Booleans, not times")
    if kind in "Mm":
        clock = Clock("datetime" if kind == "M" else "timedelta", clock.name, zone)
        nanos = _dates_to_nanos(array)
    elif kind in "iu":
        counts = _flat(array, "i8")
        if kind == "u":
            counts = np.where(counts < 0, NOT_A_TIME, counts)
        nanos = _native.counts_to_nanos(counts, _NANOS_PER[unit])
    else:
        try:
            array = to_floats(array, clock.name, first_row, label)
        except InputError as error:
            raise _bad_time(f"{error}; times are numbers, datetimes or timedeltas") from None
        # Unlike a log's, these are rounded to float seconds before they become nanoseconds.
        seconds = array if unit == "s" else array / (10**9 // _NANOS_PER[unit])
        nanos = _native.seconds_to_nanos(seconds)
    if len(nanos) == len(array):
        return nanos, clock

    row = len(nanos)
    if kind in "Mm" and (missing := np.isnat(array)).any():
        row = int(missing.argmax())
    time, place = array[row], f"row {first_row + row}"
    if np.isnan(time):
        raise _bad_time(f"{label} has no value at {place}")
    written, hint = (time, "") if kind in "Mm" else (f"{time} {unit}", "; is time_unit right?")
    raise _bad_time(f"{label} has {written} at {place}, which does not fit in {_RANGE}{hint}")


def _bad_time(message: str) -> InputError:
    return InputError(message, code="bad-time")


def _dates_to_nanos(times: NDArray[Any]) -> NDArray[np.int64]:
    """Dates or durations, up to the first that is missing or no whole number of nanoseconds."""
    unit, step = np.datetime_data(times.dtype)
    if unit in _NANOS_PER and step == 1 and times.dtype.isnative:
        return _native.counts_to_nanos(_flat(times.view(np.int64), "i8"), _NANOS_PER[unit])
    try:
        exact = times.astype(f"{times.dtype.kind}8[ns]")
    except OverflowError:
        # NumPy does not say which one overflows.
        half = len(times) // 2
        front = _dates_to_nanos(times[:half]) if half else np.empty(0, np.int64)
        is_in_front = len(front) < half or not half
        return front if is_in_front else np.append(front, _dates_to_nanos(times[half:]))
    # Some versions wrap around in silence.
    is_kept = exact.astype(times.dtype) == times
    return _native.counts_to_nanos(np.where(is_kept, exact.view(np.int64), NOT_A_TIME), 1)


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
    nanos = _dates_to_nanos(np.array([time]))
    if not len(nanos):
        raise _bad_time(f"the time {time} is missing or does not fit in {_RANGE}")
    return int(nanos[0])


def to_cells(name: str, column: Any, nan_is_null: bool) -> Any:
    """A column for the reader of logs, in a form that the extension turns into an Arrow array."""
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
        nanos = np.full(len(array), NOT_A_TIME)
        nanos[known], clock = read_times(array[known], name, "s", 0)
        return nanos, clock.kind if zone_of(column) is None else "UTC"
    if kind == "f":
        floats = _flat(array, "f4") if array.dtype.itemsize == 4 else to_floats(column, name)
        # A column that can have nulls has had them turned into NaN.
        return floats, nan_is_null or bool(library(column)) or np.ma.isMaskedArray(column)
    if kind == "b":
        return array.view(np.uint8)
    if kind in "iu":
        return _flat(array, f"{kind}8")
    return [None if is_empty(cell) else to_text(cell) for cell in array.tolist()]


def is_empty(cell: Any) -> bool:
    """Whether an object is a null or NaN."""
    return is_missing(cell) or (isinstance(cell, float) and cell != cell)


def to_text(cell: Any) -> str:
    """What an object stands for as a state or a text. A member of an Enum is not its number."""
    if isinstance(cell, Enum):
        return cell.value if isinstance(cell.value, str) else cell.name
    return cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
