"""Turns columns and single values of every kind into float64."""

from collections import deque
from datetime import timedelta
from decimal import Decimal
from enum import Enum
from functools import cache
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError, warn
from ._libraries import is_frame, is_period, library, require_pyarrow, unwrapped

_DOUBLE = np.dtype(np.float64)
_SECOND = np.timedelta64(1, "s")
# Up to this magnitude, every integer is a double.
_EXACT = 2**53


def to_numpy(column: Any, label: str) -> NDArray[Any]:
    """A column as an array of its own type. Nulls become NaN, NaT or objects."""
    if type(column) is np.ndarray:
        return column
    if np.ma.isMaskedArray(column):
        return _from_masked(np.asarray(column), np.ma.getmaskarray(column))
    column = unwrapped(column)
    source = library(column)
    if source and is_frame(column):
        raise InputError(f"{label} is a whole table; pass one column, or a 2-D NumPy array")
    if source == "pandas":
        column = _from_pandas(column, label)
    elif source == "polars" and hasattr(column, "dtype") and column.dtype.is_nested():
        raise _nested(label, [field.name for field in getattr(column.dtype, "fields", ())])
    elif source == "polars" and str(getattr(column, "dtype", "")).endswith("Int128"):
        column = column.to_list()
    elif source == "pyarrow":
        column = _from_arrow(column, label)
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
        if is_narrow or (np.abs(array) >= _EXACT).any():
            return np.array(cells, object)
    return array


def _from_masked(values: NDArray[Any], mask: NDArray[np.bool_]) -> NDArray[Any]:
    if not mask.any():
        return values
    if values.dtype.kind in "Mm":
        return np.where(mask, np.array("NaT", values.dtype), values)
    if values.dtype.kind not in "biuf" or _may_round(values[~mask]):
        return np.where(mask, np.nan, values.astype(object))
    return np.where(
        mask, np.array(np.nan, values.dtype if values.dtype.kind == "f" else "d"), values
    )


def _from_pandas(column: Any, label: str) -> Any:
    dtype = column.dtype
    if isinstance(dtype, np.dtype):
        return column.to_numpy()
    if is_period(dtype):
        return getattr(column, "array", column).to_timestamp().to_numpy()
    if hasattr(dtype, "categories") and len(dtype.categories):
        codes = getattr(column, "array", column).codes
        return _from_masked(to_numpy(dtype.categories, label)[codes], codes < 0)
    if dtype.kind == "M":
        return column.to_numpy(dtype=f"datetime64[{dtype.unit}]")
    if dtype.kind in "biuf" and hasattr(dtype, "numpy_dtype"):
        values = column.to_numpy(dtype=dtype.numpy_dtype, na_value=dtype.numpy_dtype.type(0))
        return _from_masked(values, np.asarray(column.isna()))
    return column


def _from_arrow(column: Any, label: str) -> Any:
    types = require_pyarrow().types
    if types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if types.is_nested(column.type) and not types.is_run_end_encoded(column.type):
        raise _nested(label, getattr(column.type, "names", ()))
    return column.to_numpy(zero_copy_only=False)


def _nested(label: str, fields: Any) -> InputError:
    hint = f"name a field, by adding `.{fields[0]}`" if fields else "pass one element of them"
    return InputError(f"{label} holds several values in each row: {hint}")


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
        floats, rounded = _native.arrow_numbers(stream)
        if rounded:
            _warn_of_rounding(label)
        return floats
    array = to_numpy(column, label)
    if array.ndim not in (1, 2):
        raise InputError(
            f"{label} has {array.ndim} dimensions; it needs 1 (rows) or 2 (traces, rows)"
        )
    if array.dtype.kind in "OUST" or array.size == 0:
        return _objects_to_floats(array, label, first_row)
    if array.dtype.names:
        raise _nested(label, array.dtype.names)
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
        return _native.widen(np.require(array, np.float32, ["C", "A"]).reshape(-1)).reshape(
            array.shape
        )
    if kind == "f" and size == 2:
        return np.ascontiguousarray(_halves()[array.astype(np.float16).view(np.uint16)])
    if kind == "m":
        if np.datetime_data(array.dtype)[0] in ("Y", "M", "generic"):
            raise InputError(f"{label} holds {array.dtype}, which has no length in seconds")
        array = array / _SECOND
    floats = np.require(array, np.float64, ["C", "A"])
    if _may_round(array):
        with np.errstate(invalid="ignore"):
            if (floats.astype(array.dtype) != array).any():
                _warn_of_rounding(label)
    return floats


@cache
def _halves() -> NDArray[np.float64]:
    return np.array([_native.widen_half(bits) for bits in range(1 << 16)])


def _may_round(array: NDArray[Any]) -> bool:
    if array.dtype.kind not in "iu" or array.dtype.itemsize < 8 or not array.size:
        return False
    return int(array.max()) > _EXACT or int(array.min()) < -_EXACT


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
