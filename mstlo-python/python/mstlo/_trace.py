"""The columns and times that the engines take."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, warn
from ._native import Signals, states_other_unit
from ._options import TIME_UNITS, TimeUnit, check_choice
from ._states import to_codes
from ._tables import Log, Table
from ._times import Timeline
from ._values import describe_cell, read_times, to_floats


@dataclass
class Trace:
    """Signals over shared times. A 2-D column has a row of values for each of many traces."""

    columns: Mapping[str, NDArray[np.float64]]
    timeline: Timeline
    history: int = 0
    """How many rows at the start are there only for the functions of the past to look back on."""
    samples: Mapping[str, NDArray[np.bool_]] | None = None
    """Where the samples are, for each column that holds values or starts late."""
    first_ages: Mapping[str, int] | None = None
    """For those, the nanoseconds from the last earlier sample, or the log's start, to row 0."""

    @property
    def traces(self) -> int | None:
        """How many traces the 2-D columns hold; None if there is no such column."""
        return next((len(column) for column in self.columns.values() if column.ndim == 2), None)

    @property
    def has_late_signals(self) -> bool:
        """Whether a signal that may lack samples has no value yet at the first row."""
        return any(np.isnan(self.columns[name][..., :1]).any() for name in self.samples or ())

    def part(self, start: int, stop: int) -> "Trace":
        """Some of the rows."""
        return Trace(
            _each(self.columns, lambda x: np.ascontiguousarray(x[..., start:stop])),
            self.timeline.part(start, stop),
            max(self.history - start, 0),
            self.samples and _each(self.samples, lambda x: x[..., start:stop].copy()),
            None if start else self.first_ages,
        )

    def one(self, trace: int) -> "Trace":
        """One of many traces."""

        def own(column: NDArray[Any]) -> Any:
            return column[trace] if column.ndim == 2 else column

        samples = self.samples and _each(self.samples, own)
        return replace(self, columns=_each(self.columns, own), samples=samples)

    def first_value(self, name: str) -> int:
        """The row of a signal's first value, or the number of rows if it has none."""
        column = self.columns[name]
        if name not in (self.samples or ()) or not np.isnan(column[..., :1]).any():
            return 0
        unknown = np.isnan(column)
        if self.traces is not None:
            place = describe_cell(int(unknown.argmax()), column.shape, self.timeline.first_row)
            raise InputError(f"column `{name}` has no value to hold yet at {place}")
        return int(unknown.argmin()) or len(column)

    def started_at(self, row: int, signals: Sequence[str]) -> "Trace":
        """What properties that start at `row`, and read these signals, see of the trace."""
        columns = {name: self.columns[name] for name in signals}
        samples = {name: x for name, x in (self.samples or {}).items() if name in columns}
        own = replace(self, columns=columns, samples=samples).part(row, self.timeline.rows)
        ages = {}
        if row and own.timeline.rows:
            ticks, tick = self.timeline.ticks(), self.timeline.period or 1
            for name, known in samples.items():
                last = np.flatnonzero(known[: row + 1]).max(initial=0)
                ages[name] = (int(ticks[row]) - int(ticks[last])) * tick
        # A signal that is read only for its samples needs no value.
        unset = {
            n: x for n, x in own.columns.items() if n in samples and np.isnan(x[..., :1]).any()
        }
        filled = _each(unset, lambda x: np.where(np.isnan(x), 0, x))
        return replace(own, columns={**own.columns, **filled}, first_ages=ages)

    def refuse_missing(self) -> None:
        """Raises for the first missing value, if there is one."""
        for name, column in self.columns.items():
            missing = np.isnan(column)
            if missing.any():
                place = describe_cell(int(missing.argmax()), column.shape, self.timeline.first_row)
                raise InputError(
                    f"column `{name}` has no value (null or NaN) at {place}; "
                    'pass missing="hold" to repeat the last one',
                    code="bad-cell",
                ) from None

    def hold(self, before: Mapping[str, float] | None = None) -> "Trace":
        """Fills gaps with the last value. `before` has the last values of earlier rows."""
        columns, samples = dict(self.columns), {}
        for name, column in self.unheld().columns.items():
            if (missing := np.isnan(column)).any():
                source = np.where(missing, 0, np.arange(column.shape[-1]))
                np.maximum.accumulate(source, axis=-1, out=source)
                columns[name] = held = np.take_along_axis(column, source, axis=-1)
                held[np.isnan(held)] = (before or {}).get(name, np.nan)
                samples[name] = np.ascontiguousarray(~missing)
        return Trace(columns, self.timeline, samples=samples)

    def unheld(self) -> "Trace":
        """With NaN where there is no sample, but for a value that is held into the first row."""
        gaps = {n: np.where(x, self.columns[n], np.nan) for n, x in (self.samples or {}).items()}
        for name, column in gaps.items():
            column[..., :1] = self.columns[name][..., :1]
        return Trace({**self.columns, **gaps}, self.timeline)

    def with_late_starts(self) -> "Trace":
        """Lets signals be NaN before their first value, but not later."""
        late = {name: x for name, x in self.columns.items() if np.isnan(x[..., :1]).any()}
        known = _each(late, lambda x: np.logical_or.accumulate(~np.isnan(x), axis=-1))
        return replace(self, samples=known)


def _each(
    columns: Mapping[str, NDArray[Any]], change: Callable[[NDArray[Any]], Any]
) -> dict[str, NDArray[Any]]:
    return {name: change(column) for name, column in columns.items()}


def read_trace(
    data: Any, spec: Signals, time: Any, time_unit: TimeUnit | None, first_row: int = 0
) -> Trace:
    """The signals and times in `data`. Missing values are left as NaN."""
    signals, kinds, places, period = spec.used, spec.kinds, spec.places, spec.period
    table = Table(data, signals)
    given, columns = {}, {}
    for name in signals:
        given[name] = column = table.column(name, places)
        if name in kinds:
            columns[name] = floats = to_codes(column, kinds[name], name, first_row)
        else:
            columns[name] = floats = to_floats(column, name, first_row)
        if floats.ndim == 2:
            table.refuse_false_traces(name, floats.shape)

    time_name, time = table.times(time, given, period is not None)
    if time is not None:
        exact = data.exact_times(time) if type(data) is Log else None
        nanos, clock = exact or read_times(time, time_name, time_unit or "s", first_row)
        is_assumed = time_unit is None and clock.kind == "seconds" and not exact
        if is_assumed and isinstance(time_name, str) and states_other_unit(time_name):
            message = f"time column `{time_name}` is read as seconds, despite its name"
            warn(f"{message}; pass time_unit=", "guessed-time-unit")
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
        raise table.no_times(given, ", an array of times, or period=")
    trace = Trace(columns, timeline)
    if type(data) is not Log:
        return trace
    return trace.with_late_starts() if data.is_held else trace.hold()


def read_block(
    data: Any, spec: Signals, time: Any, time_unit: TimeUnit | None, has_gaps: bool
) -> tuple[list[NDArray[np.float64]], NDArray[np.int64] | None, int]:
    """The columns, times and length of a table. `Monitor.update_rows` calls this."""
    check_choice("time_unit", "s" if time_unit is None else time_unit, TIME_UNITS)
    trace = read_trace(data, spec, time, time_unit)
    if trace.traces is not None:
        raise InputError("a monitor follows one trace, so its columns have 1 dimension, not 2")
    if has_gaps:
        trace = trace.unheld()
    elif start := max(map(trace.first_value, trace.columns), default=0):
        trace = trace.part(start % trace.timeline.rows, trace.timeline.rows)
    return list(trace.columns.values()), trace.timeline.given, trace.timeline.rows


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
