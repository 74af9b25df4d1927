"""Tells the values of pandas, Polars and Arrow apart, without importing any of them."""

from functools import lru_cache
from typing import Any

from ._errors import require


def library(value: object) -> str:
    """The table library that a value, or one of its base classes, comes from; else empty."""
    kind: type = type(value)
    return _library_of(kind)


@lru_cache(maxsize=256)
def _library_of(kind: type) -> str:
    for base in kind.__mro__:
        package = base.__module__.partition(".")[0]
        if package in ("pandas", "polars", "pyarrow", "dask"):
            return package
    return ""


def require_pyarrow(module: str = "pyarrow") -> Any:
    """PyArrow, for a value that only it can read."""
    return require(module, "dask")


def unwrapped(column: Any) -> Any:
    """The Arrow array inside a pandas column that has one. Anything else stays as it is."""
    is_wrapped = hasattr(getattr(column, "dtype", None), "pyarrow_dtype") and not is_frame(column)
    return require_pyarrow().array(column) if is_wrapped else column


def is_period(column: Any) -> bool:
    """Whether a pandas column, index or type is of periods, which stand for their starts."""
    return type(getattr(column, "dtype", column)).__name__ == "PeriodDtype"


def holds_times(index: Any) -> bool:
    """Whether a pandas index has dates, periods or durations."""
    return index.dtype.kind in "Mm" or is_period(index)


def is_frame(data: object) -> bool:
    """Whether this is a whole table."""
    return hasattr(type(data), "columns") or hasattr(type(data), "column_names")
