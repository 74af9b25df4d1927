"""A column of any library as a NumPy array of its own type."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._libraries import is_frame, is_period, library, require_pyarrow, unwrapped

EXACT = 2**53
"""Up to this magnitude, every integer is a double."""


def from_library(column: Any, label: str) -> Any:
    """An array, or what NumPy can make one of. Nulls become NaN, NaT or objects."""
    if np.ma.isMaskedArray(column):
        return _from_masked(np.asarray(column), np.ma.getmaskarray(column))
    column = unwrapped(column)
    source = library(column)
    if source and is_frame(column):
        raise InputError(f"{label} is a whole table; pass one column, or a 2-D NumPy array")
    if source == "pandas":
        return _from_pandas(column, label)
    if source == "polars" and hasattr(column, "dtype") and column.dtype.is_nested():
        raise nested(label, [field.name for field in getattr(column.dtype, "fields", ())])
    if source == "polars" and str(getattr(column, "dtype", "")).endswith("Int128"):
        return column.to_list()
    return _from_arrow(column, label) if source == "pyarrow" else column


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


def _may_round(array: NDArray[Any]) -> bool:
    if array.dtype.kind not in "iu" or not array.size:
        return False
    return int(array.max()) > EXACT or int(array.min()) < -EXACT


def _from_pandas(column: Any, label: str) -> Any:
    dtype = column.dtype
    if isinstance(dtype, np.dtype):
        return column.to_numpy()
    if is_period(dtype):
        return getattr(column, "array", column).to_timestamp().to_numpy()
    if hasattr(dtype, "categories") and len(dtype.categories):
        codes = getattr(column, "array", column).codes
        return _from_masked(np.asarray(from_library(dtype.categories, label))[codes], codes < 0)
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
        raise nested(label, getattr(column.type, "names", ()))
    return column.to_numpy(zero_copy_only=False)


def nested(label: str, fields: Any) -> InputError:
    """The error for a column of structs or lists."""
    hint = f"name a field, by adding `.{fields[0]}`" if fields else "pass one element of them"
    return InputError(f"{label} holds several values in each row: {hint}")


def zone_of(column: Any) -> Any:
    """The time zone of a column of dates, as its library gives it; else None."""
    source = library(column)
    if source == "pandas":
        return getattr(getattr(column.dtype, "pyarrow_dtype", column.dtype), "tz", None)
    if source == "polars":
        return getattr(column.dtype, "time_zone", None)
    return getattr(column.type, "tz", None) if source == "pyarrow" else None


def nulls_of(column: Any, rows: int) -> NDArray[np.bool_]:
    """Where a column has no value. NaN is a value, but for pandas, which marks gaps that way."""
    source = library(column)
    if source in ("polars", "pyarrow"):
        return np.asarray(column.is_null())
    if source == "pandas":
        return np.asarray(column.isna())
    return np.ma.getmaskarray(column) if np.ma.isMaskedArray(column) else np.zeros(rows, bool)
