"""Reads a user's table into the columns and times that the engines take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, OptionError
from ._options import TimeUnit
from ._tables import Table, describe_cell, to_floats
from ._times import Timeline, read_times


@dataclass(frozen=True)
class Trace:
    """Signals over shared times. A 2-D column has a row of values for each of many traces."""

    columns: Mapping[str, NDArray[np.float64]]
    timeline: Timeline

    @property
    def traces(self) -> int | None:
        """How many traces the 2-D columns hold; None if there is no such column."""
        return next((len(column) for column in self.columns.values() if column.ndim == 2), None)

    def part(self, start: int, stop: int) -> "Trace":
        """Some of the rows."""
        columns = {
            name: np.ascontiguousarray(column[..., start:stop])
            for name, column in self.columns.items()
        }
        return Trace(columns, self.timeline.part(start, stop))

    def one(self, trace: int) -> "Trace":
        """One of many traces."""
        columns = {
            name: column[trace] if column.ndim == 2 else column
            for name, column in self.columns.items()
        }
        return Trace(columns, self.timeline)

    def refuse_missing(self) -> None:
        """Raises for the first missing value, if there is one."""
        for name, column in self.columns.items():
            missing = np.isnan(column)
            if missing.any():
                place = describe_cell(int(missing.argmax()), column.shape, self.timeline.first_row)
                raise InputError(
                    f"column `{name}` has no value (null or NaN) at {place}; "
                    'pass missing="hold" to repeat the last one'
                ) from None

    def hold(self, before: Mapping[str, float] | None = None) -> "Trace":
        """Fills gaps with the last value, and drops the rows before every signal has one.

        `before` has the last values of earlier rows.
        """
        before = before or {}
        columns = {}
        start = 0
        for name, column in self.columns.items():
            columns[name] = held = _hold(column, before.get(name, np.nan))
            leading = np.isnan(held)
            if not leading.any():
                continue
            if self.traces is not None:
                place = describe_cell(int(leading.argmax()), held.shape, self.timeline.first_row)
                raise InputError(f"column `{name}` has no value to hold yet at {place}")
            start = max(start, int(leading.sum()))
        return Trace(columns, self.timeline).part(start, self.timeline.rows)


def _hold(column: NDArray[np.float64], before: float) -> NDArray[np.float64]:
    missing = np.isnan(column)
    if not missing.any():
        return column
    source = np.where(missing, 0, np.arange(column.shape[-1]))
    np.maximum.accumulate(source, axis=-1, out=source)
    held = np.take_along_axis(column, source, axis=-1)
    held[np.isnan(held)] = before
    return held


def never_has_a_value(name: str) -> InputError:
    """The error for a column that `missing="hold"` cannot fill."""
    return InputError(f"column `{name}` has no value in any row")


def hold_from_start(trace: Trace) -> Trace:
    """Applies `missing="hold"` to a whole trace."""
    held = trace.hold()
    if trace.timeline.rows and not held.timeline.rows:
        raise never_has_a_value(
            next(name for name, column in trace.columns.items() if np.isnan(column).all())
        )
    return held


def read_trace(
    data: Any,
    signals: Sequence[str],
    time: Any,
    time_unit: TimeUnit,
    period: int | None,
    first_row: int = 0,
) -> Trace:
    """The signals and times in `data`. Missing values are left as NaN."""
    table = Table(data, signals)
    columns = {
        name: to_floats(table.column(name), f"column `{name}`", first_row) for name in signals
    }
    time_name = None
    if isinstance(time, str):
        time_name, time = time, table.column(time)
    elif time is None and table.index is not None and table.index.dtype.kind in "Mm":
        time_name, time = table.index.name, table.index

    if time is not None:
        nanos, clock = read_times(time, time_name, time_unit, first_row)
        timeline = Timeline(len(nanos), nanos, period, clock, first_row)
        _check_shapes(columns, len(nanos), "there are {} times")
    elif period is not None:
        rows = columns[signals[0]].shape[-1] if signals else table.length()
        timeline = Timeline(rows, None, period, first_row=first_row)
        if (first_row + rows - 1) * period >= 2**63:
            raise InputError(f"{first_row + rows} rows of this period last over 292 years")
        if len(signals) > 1:
            _check_shapes(columns, rows, "the first column has {}")
    else:
        likely = next((name for name in table.names if "time" in str(name).lower()), "column")
        raise OptionError(
            f'the rows have no times: pass time="{likely}", an array of times, or period='
        )
    return Trace(columns, timeline)


def _check_shapes(columns: Mapping[str, NDArray[np.float64]], rows: int, others: str) -> None:
    first_2d = None
    for name, column in columns.items():
        if column.shape[-1] != rows:
            layout = "; a 2-D column is (traces, rows)" if column.ndim == 2 else ""
            raise InputError(
                f"column `{name}` has {column.shape[-1]} rows, but {others.format(rows)}{layout}"
            )
        if column.ndim == 2:
            first_2d = name if first_2d is None else first_2d
            if len(column) != len(columns[first_2d]):
                raise InputError(
                    f"column `{name}` has {len(column)} traces, "
                    f"but `{first_2d}` has {len(columns[first_2d])}"
                )
