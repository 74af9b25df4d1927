"""Whole arrays at once."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, warn
from ._job import Job, SpecLike, VariablesLike, param_values
from ._native import Variables
from ._options import (
    MISSINGS,
    SEMANTICS,
    TIME_UNITS,
    Duration,
    End,
    Margin,
    Missing,
    Semantics,
    TimeUnit,
    Until,
    check_choice,
)
from ._result import Result
from ._trace import Trace, read_trace


def evaluate(
    formula: SpecLike,
    data: Any,
    time: Any = None,
    *,
    period: Duration | None = None,
    semantics: Semantics = "DelayedQuantitative",
    end: End = "open",
    variables: VariablesLike | None = None,
    missing: Missing = "error",
    until: Until = "open",
    time_unit: TimeUnit | None = None,
    margin: Margin = "plain",
) -> Result:
    """Judges every row of a recorded or simulated trace.

    Args:
        formula: A `Formula`, a `Spec`, the text of either, or the `Path` of a `.stl` file.
        data: A dict of arrays or lists; a pandas, Polars or Arrow table; or a bare array, if
            the formula reads one signal. A 2-D column is (traces, rows): many traces, which
            are spread over the cores. Contiguous float64 is not copied.
        time: The name of a column, or an array, of numbers, datetimes or timedeltas. The default
            is a pandas datetime or timedelta index.
        period: Seconds, a timedelta or text such as "10ms". Each row is then one tick of
            discrete time, and `time` is optional.
        semantics: Robustness, Booleans, Booleans with the rows that are decided early, or
            (lower, upper) intervals for all rows.
        end: "open" leaves out the rows that later data could change; "truncate" settles them
            with every window cut at the last row.
        variables: Values for `$variables`, which replace the defaults of `param` statements,
            and for `const`s.
        missing: "hold" takes nulls and NaN for cells with no sample, which keep the last value.
            Each property then starts at the first row where its own signals have one.
        until: "closed" makes `p U q` need `p` at the instant of `q` too.
        time_unit: The unit of numeric times, if it is not seconds.
        margin: "headroom" counts each comparison on the left of a `->` as infinite, so that
            `gear == 2 -> v < 100` has the margin `100 - v` in second gear.

    Raises:
        mstlo.Error: The formula, an option or the data is wrong. The message says where.

    >>> evaluate("G[0, 1] x > 0", {"x": [3, 1, 2, -1]}, time=[0, 0.5, 1.5, 2]).value
    array([1., 1.])
    """
    check_options(semantics, missing, time_unit)
    job = Job.of(formula, period, until, end, variables, margin)
    trace = _read(job, data, time, time_unit, missing)
    return Result(job, trace, semantics, job.run(trace, semantics))


class Evaluator:
    """`evaluate`, prepared once, for a loop that judges trace after trace. It pickles.

    The options are those of `evaluate`, but `end` is "truncate" by default, and `time` is the
    default of every call. A `Variables` is read at each call.

    >>> overshoot = Evaluator("G (x < 2)")
    >>> overshoot.robustness({"x": [0, 1.5, 1]}, time=[0, 1, 2])
    0.5
    """

    __module__ = "mstlo"
    # It has not yet warned of a worse row that the first one does not look at.
    _may_warn = True

    def __init__(
        self,
        spec: SpecLike,
        *,
        time: Any = None,
        period: Duration | None = None,
        semantics: Semantics = "DelayedQuantitative",
        end: End = "truncate",
        variables: VariablesLike | None = None,
        missing: Missing = "error",
        until: Until = "open",
        time_unit: TimeUnit | None = None,
        margin: Margin = "plain",
    ) -> None:
        check_options(semantics, missing, time_unit)
        self._job = Job.of(spec, period, until, end, variables, margin)
        self._native = self._job.evaluator
        self._shared = variables if isinstance(variables, Variables) else None
        self._time = time
        self._semantics: Semantics = semantics
        self._missing: Missing = missing
        self._time_unit: TimeUnit | None = time_unit
        self._in_seconds = time_unit in (None, "s")

    @property
    def signals(self) -> list[str]:
        """The signals that the spec reads."""
        return self._native.signals.used

    def evaluate(self, data: Any, time: Any = None) -> Result:
        """Judges every row, as `mstlo.evaluate` does. Calling the evaluator does the same."""
        job = self._current_job()
        trace = self._read(data, time)
        return Result(job, trace, self._semantics, job.run(trace, self._semantics))

    __call__ = evaluate

    def robustness(self, data: Any, time: Any = None) -> Any:
        """The robustness at the first row: a float, or an array with one for each of many traces.

        Of several properties it is the lowest. A dict of contiguous float64 arrays is the fastest.
        It warns, once, if a property looks at only part of a trace and is lower at a later row.
        """
        job = self._job if self._shared is None else self._current_job()
        if self._in_seconds:
            times = self._time if time is None else time
            value = self._native.first_row(data, times, job.params, self._may_warn)
            if value is not None:
                return value
        trace = self._read(data, time)
        if trace.traces == 0:
            return np.empty(0)
        if not trace.timeline.rows:
            raise InputError("the trace has no rows")
        firsts = []
        for name, values in job.run(trace, "DelayedQuantitative").items():
            if values.start == trace.timeline.rows:
                raise InputError(f"`{name}` reads a signal that has no value in any row")
            if not values.length:
                raise InputError(
                    f"the trace ends before `{name}` is decided at its first row; "
                    'end="truncate" cuts the windows there'
                )
            firsts.append(values.value[..., 0])
            if self._may_warn and name in self._native.partly_covering(trace.timeline.span()):
                self._warn_if_lower_later(name, values.value)
        lowest = np.min(firsts, axis=0)
        return float(lowest) if trace.traces is None else lowest

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._native = self._job.evaluator

    def __repr__(self) -> str:
        return f"Evaluator({self._job.spec!r})"

    def _warn_if_lower_later(self, name: str, margins: NDArray[np.float64]) -> None:
        if (margins < margins[..., :1]).any():
            self._may_warn = False
            warn(
                f"robustness is the value at the first row, where `{name}` looks at only part of "
                "the trace, and it is lower at a later row; G (...) around it covers them all",
                "partial-robustness",
            )

    def _current_job(self) -> Job:
        if self._shared is None:
            return self._job
        return replace(self._job, params=param_values(self._native.params, self._shared))

    def _read(self, data: Any, time: Any) -> Trace:
        time = self._time if time is None else time
        return _read(self._job, data, time, self._time_unit, self._missing)


def check_options(semantics: Semantics, missing: Missing, time_unit: TimeUnit | None) -> None:
    """Refuses a wrong choice among those that a `Job` does not hold."""
    check_choice("semantics", semantics, SEMANTICS)
    check_choice("missing", missing, MISSINGS)
    check_choice("time_unit", "s" if time_unit is None else time_unit, TIME_UNITS)


def _read(job: Job, data: Any, time: Any, time_unit: TimeUnit | None, missing: Missing) -> Trace:
    trace = read_trace(data, job.evaluator.signals, time, time_unit)
    trace = trace.hold() if missing == "hold" else trace
    if trace.samples and trace.has_late_signals:
        job.tell_of_empty({name for name, x in trace.columns.items() if np.isnan(x).all()})
        # Rows before any property starts matter only to the age of a signal.
        if not job.evaluator.reads_samples:
            trace = trace.part(min(job.starts(trace.first_value)), trace.timeline.rows)
    return trace
