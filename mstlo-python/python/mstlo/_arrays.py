"""The elements of an array signal, such as `cell.3`, in a column with an array in each row."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from ._errors import InputError
from ._libraries import library, require_pyarrow, unwrapped

Places: TypeAlias = Mapping[str, tuple[int, int]]
"""For each element of a declared array, its position and the array's length."""


def split_element(signal: str) -> tuple[str, str] | None:
    """The array and the index in the name of an element."""
    array, _, index = signal.rpartition(".")
    return (array, index) if array and index.isdecimal() else None


def spellings(array: str, index: str) -> tuple[str, ...]:
    """The other names that a column of one element may have."""
    return f"{array}[{index}]", f"{array}_{index}", f"{array}{index}"


def element(column: Any, signal: str, places: Places) -> Any:
    """One element's column; None if `column` has no array in its rows."""
    array, _, index = signal.rpartition(".")
    position, declared = places.get(signal) or (int(index), None)
    column = unwrapped(column)
    source = library(column)
    if source == "polars":
        if not hasattr(column.dtype, "inner"):
            return None
        column = column.arr.to_list() if hasattr(column.dtype, "size") else column
        lengths = column.list.len().drop_nulls().unique().to_list()
    elif source == "pyarrow":
        if not hasattr(column.type, "value_field"):
            return None
        compute = require_pyarrow("pyarrow.compute")
        lengths = compute.list_value_length(column).drop_null().unique().to_pylist()
    elif getattr(column, "ndim", 1) > 1:
        column = np.asanyarray(column)
        lengths = [column.shape[-1]]
    else:
        is_objects = getattr(column, "dtype", object) == np.dtype(object)
        rows = list(column) if is_objects and np.iterable(column) else []
        column = [row if isinstance(row, list | tuple | np.ndarray) else None for row in rows]
        lengths = list({len(row) for row in column if row is not None})
        if not lengths and (rows or not is_objects):
            return None
        for row, cell in zip(column, rows, strict=True):
            if row is None and cell is not None and repr(cell) not in ("nan", "<NA>"):
                raise InputError(
                    f"column `{array}` has {cell!r:.60} among its arrays", code="bad-cell"
                )

    for length in lengths:
        if length <= position or declared not in (None, length):
            wanted = f"declares {declared}" if declared else f"reads `{array}[{index}]`"
            raise InputError(
                f"column `{array}` has {length} elements in a row, but the spec {wanted}; "
                "an array signal has the shape (rows, elements)",
                code="bad-cell",
            )
    if source == "polars":
        return column.list.get(position, null_on_oob=True)
    if source == "pyarrow":
        return compute.list_element(column, position)
    if isinstance(column, list):
        return [None if row is None else row[position] for row in column]
    return column[..., position]
