"""Finds columns in the tables of several libraries, without importing any of them."""

import difflib
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, require

_NAMES_SHOWN = 20


def library(value: object) -> str:
    """The table library that a value, or one of its base classes, comes from; else empty."""
    for base in type(value).__mro__:
        package = base.__module__.partition(".")[0]
        if package in ("pandas", "polars", "pyarrow", "dask"):
            return package
    return ""


class Table:
    """Columns by name: a mapping, a data frame, an Arrow table or a structured array."""

    def __init__(self, data: Any, signals: Sequence[str]) -> None:
        self.index: Any = None
        self._data = data
        if isinstance(data, Mapping):
            self.names = list(data)
            return
        source = library(data)
        if source == "dask":
            raise InputError("use mstlo.dask.evaluate for a Dask data frame")
        if source == "polars" and hasattr(data, "collect"):
            raise InputError("a Polars LazyFrame has no values yet: call its collect() first")
        if source == "pandas":
            self.index = getattr(data, "index", None)

        if source == "pyarrow" and hasattr(data, "column_names"):
            self.names = list(data.column_names)
        elif source in ("pandas", "polars") and hasattr(type(data), "columns"):
            self.names = list(data.columns)
        elif isinstance(data, np.ndarray) and data.dtype.names:
            self.names = list(data.dtype.names)
        elif isinstance(data, list | tuple) or (hasattr(data, "__array__") and not _is_frame(data)):
            if len(signals) != 1:
                raise InputError(
                    f"a bare array is one signal, but the formula reads {len(signals)}: "
                    "pass a dict of arrays by signal name"
                )
            self._data = {signals[0]: data}
            self.names = list(signals)
        elif hasattr(data, "__arrow_c_stream__"):
            self._data = require("pyarrow", "dask").table(data)
            self.names = list(self._data.column_names)
        else:
            raise InputError(
                "data must be a dict of arrays, or a pandas, Polars or Arrow table, "
                f"not {type(data).__name__}"
            )

    def column(self, name: str) -> Any:
        """The column, or pandas index level, of this name."""
        count = self.names.count(name)
        if count == 1:
            return self._data[name]
        if count > 1:
            raise InputError(f"{count} columns are named `{name}`")
        if self.index is not None and name in self.index.names:
            return self.index.get_level_values(name)
        raise InputError(no_such("column", name, [str(known) for known in self.names]))

    def length(self) -> int:
        """How many rows there are, going by the first column."""
        if self.index is not None:
            return len(self.index)
        shape = np.shape(self._data[self.names[0]]) if self.names else ()
        return shape[-1] if shape else 0


def _is_frame(data: object) -> bool:
    return hasattr(type(data), "columns") or hasattr(type(data), "column_names")


def no_such(kind: str, name: str, known: Sequence[str]) -> str:
    """The message for a name that is not among the known ones."""
    folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    if close:
        return f"there is no {kind} `{name}`; did you mean `{folded[close[0]]}`?"
    if not known:
        return f"there is no {kind} `{name}`, nor any other"
    listed = ", ".join(f"`{candidate}`" for candidate in known[:_NAMES_SHOWN])
    more = ", …" if len(known) > _NAMES_SHOWN else ""
    return f"there is no {kind} `{name}` among {listed}{more}"


def to_numpy(column: Any, label: str) -> NDArray[Any]:
    """A column as an array of its own type. Nulls become NaN, NaT or objects."""
    if type(column) is np.ndarray:
        return column
    if np.ma.isMaskedArray(column):
        return _from_masked(np.asarray(column), np.ma.getmaskarray(column))
    source = library(column)
    if source and _is_frame(column):
        raise InputError(f"{label} is a whole table; pass one column, or a 2-D NumPy array")
    if source == "pandas":
        column = _from_pandas(column)
    elif source == "pyarrow":
        if hasattr(column.type, "value_type") and hasattr(column.type, "index_type"):
            column = column.cast(column.type.value_type)
        column = column.to_numpy(zero_copy_only=False)
    try:
        return np.asarray(column)
    except (TypeError, ValueError) as error:
        raise InputError(f"{label} is not an array: {error}") from None


def _from_masked(values: NDArray[Any], mask: NDArray[np.bool_]) -> NDArray[Any]:
    if not mask.any():
        return values
    if values.dtype.kind in "Mm":
        return np.where(mask, np.array("NaT", values.dtype), values)
    return np.where(mask, np.nan, values if values.dtype.kind in "biuf" else values.astype(object))


def _from_pandas(column: Any) -> Any:
    dtype = column.dtype
    if isinstance(dtype, np.dtype):
        return column.to_numpy()
    if hasattr(dtype, "pyarrow_dtype"):
        return to_numpy(require("pyarrow", "dask").array(column), "the column")
    if dtype.kind == "M":
        return column.to_numpy(dtype=f"datetime64[{dtype.unit}]")
    if dtype.kind in "biuf" and column.isna().any():
        return column.to_numpy(dtype=np.float64, na_value=np.nan)
    if dtype.kind in "biuf" and hasattr(dtype, "numpy_dtype"):
        return column.to_numpy(dtype=dtype.numpy_dtype)
    return column


def to_floats(column: Any, label: str, first_row: int = 0) -> NDArray[np.float64]:
    """A column as contiguous float64, copied only if it is not that already."""
    array = to_numpy(column, label)
    if array.ndim not in (1, 2):
        raise InputError(
            f"{label} has {array.ndim} dimensions; it needs 1 (rows) or 2 (traces, rows)"
        )
    if array.dtype.kind in "OUST" or array.size == 0:
        return _objects_to_floats(array, label, first_row)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{label} holds {array.dtype}, not numbers or Booleans")
    floats = np.ascontiguousarray(array, dtype=np.float64)
    return floats if floats.flags.aligned else floats.copy()


def _objects_to_floats(array: NDArray[Any], label: str, first_row: int) -> NDArray[np.float64]:
    floats = np.empty(array.shape)
    cells = floats.reshape(-1)
    numeric_text = None
    for position, cell in enumerate(array.reshape(-1).tolist()):
        if cell is None or type(cell).__name__ == "NAType":
            cells[position] = np.nan
            continue
        try:
            cells[position] = float(cell)
            if isinstance(cell, Real | Decimal | np.bool_):
                continue
            # One bad cell turns a whole CSV column into text; it is the one worth naming.
            numeric_text = numeric_text or (position, cell)
        except (TypeError, ValueError, OverflowError):
            numeric_text = (position, cell)
            break
    if numeric_text:
        position, cell = numeric_text
        place = describe_cell(position, array.shape, first_row)
        raise InputError(f"{label} has {cell!r:.60} at {place}, which is not a number")
    return floats


def describe_cell(position: int, shape: tuple[int, ...], first_row: int) -> str:
    """Names the row, and the trace if there are many, of a position in a flattened column."""
    trace, row = divmod(position, shape[-1])
    return f"row {first_row + row}" + (f" of trace {trace}" if len(shape) == 2 else "")
