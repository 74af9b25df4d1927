"""Whole arrays at once."""

from collections.abc import Mapping
from typing import Any

from ._job import Job, SpecLike
from ._native import Variables
from ._options import (
    MISSINGS,
    SEMANTICS,
    TIME_UNITS,
    Duration,
    End,
    Missing,
    Semantics,
    TimeUnit,
    Until,
    check_choice,
)
from ._result import Result
from ._trace import hold_from_start, read_trace


def evaluate(
    formula: SpecLike,
    data: Any,
    time: Any = None,
    *,
    period: Duration | None = None,
    semantics: Semantics = "DelayedQuantitative",
    end: End = "open",
    variables: Variables | Mapping[str, float] | None = None,
    missing: Missing = "error",
    until: Until = "open",
    time_unit: TimeUnit = "s",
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
        variables: Values for `$variables`, which replace the defaults of `param` statements.
        missing: "hold" repeats the last value over nulls and NaN, and starts at the first row
            where every signal has a value.
        until: "closed" makes `p U q` need `p` at the instant of `q` too.
        time_unit: The unit of numeric times.

    Raises:
        mstlo.Error: The formula, an option or the data is wrong. The message says where.

    >>> evaluate("G[0, 1] x > 0", {"x": [3, 1, 2, -1]}, time=[0, 0.5, 1.5, 2]).value
    array([1., 1.])
    """
    check_choice("semantics", semantics, SEMANTICS)
    check_choice("missing", missing, MISSINGS)
    check_choice("time_unit", time_unit, TIME_UNITS)
    job = Job.of(formula, period, until, end, variables)
    evaluator = job.evaluator
    trace = read_trace(data, evaluator.signals, time, time_unit, evaluator.period)
    if missing == "hold":
        trace = hold_from_start(trace)
    return Result(job, trace, semantics, job.run(trace, semantics))
