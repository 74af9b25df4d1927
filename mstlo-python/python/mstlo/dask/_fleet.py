"""One spec over many logs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import dask.dataframe
import numpy as np
import pandas

from .._errors import Error, InputError, OptionError
from .._findings import find, judged
from .._job import Job, SpecLike
from .._native import Variables, nanos_to_seconds
from .._options import (
    ATS,
    MISSINGS,
    TIME_UNITS,
    At,
    Duration,
    End,
    Missing,
    TimeUnit,
    Until,
    check_choice,
)
from .._trace import hold_from_start, read_trace
from ._files import Path, anchored, find_logs, read_log

_COLUMNS = {
    "log": "string",
    "property": "string",
    "verdict": "string",
    "decided_rows": "Int64",
    "undecided_rows": "Int64",
    "false_rows": "Int64",
    "violations": "Int64",
    "first_violation": "float64",
    "worst": "float64",
    "worst_time": "float64",
    "error": "string",
}
# Enough tasks to keep a cluster busy, and few enough that scheduling them costs little.
_TASKS = 256


def check_logs(
    spec: SpecLike,
    logs: Path | Iterable[Path],
    time: str | None = None,
    *,
    period: Duration | None = None,
    end: End = "open",
    at: At | None = None,
    variables: Variables | Mapping[str, float] | None = None,
    missing: Missing = "error",
    until: Until = "open",
    time_unit: TimeUnit = "s",
    reader: Callable[[str], Any] | None = None,
    logs_per_task: int | None = None,
) -> Any:
    """Judges each log, and gives a lazy Dask data frame with a row for each log and property.

    The columns are `log`, the fields of `mstlo.Summary`, and `error`. Times are float seconds,
    since 1970 for datetimes. Verdicts are eager, so a violation in a log's last seconds counts.
    A log that cannot be read or judged has the verdict "error", and the reason in `error`.

    Args:
        spec: As for `mstlo.evaluate`, like the options that are not listed here.
        logs: A glob pattern, a folder to search, or a list of paths or fsspec URLs. A name that
            ends in `.parquet` or `.pq` is Parquet; any other is CSV, which may be compressed.
        time: The name of the time column.
        at: As for `Result.violations`.
        reader: Reads logs of another format: takes a path, and gives a table.
        logs_per_task: How many logs one Dask task reads.
    """
    check_choice("missing", missing, MISSINGS)
    check_choice("time_unit", time_unit, TIME_UNITS)
    if at is not None:
        check_choice("at", at, ATS)
    if time is not None and not isinstance(time, str):
        raise OptionError("time must be the name of a column")
    if logs_per_task is not None and logs_per_task < 1:
        raise OptionError(f"logs_per_task must be at least 1, not {logs_per_task}")
    job = Job.of(spec, period, until, end, variables)

    found = [(log, anchored(log)) for log in find_logs(logs)]
    size = logs_per_task or -(-len(found) // _TASKS)
    check = _Check(job, time, time_unit, missing, at, reader)
    batches = [_Batch(start, found[start : start + size]) for start in range(0, len(found), size)]
    frames: Any = dask.dataframe
    return frames.from_map(check, batches, meta=_to_frame([], 0), label="mstlo-check-logs")


@dataclass(frozen=True)
class _Batch:
    """Logs, each as the user named it and as a worker opens it, and how many come before them."""

    start: int
    logs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class _Check:
    job: Job
    time: str | None
    time_unit: TimeUnit
    missing: Missing
    at: At | None
    reader: Callable[[str], Any] | None

    def __call__(self, batch: _Batch) -> Any:
        properties = self.job.evaluator.properties
        rows: list[dict[str, Any]] = []
        for log, path in batch.logs:
            try:
                results = self._check(path)
            except Exception as error:  # A reader may raise anything, and the rest must go on.
                reason = (
                    str(error) if isinstance(error, Error) else f"{type(error).__name__}: {error}"
                )
                results = [{"property": p, "verdict": "error", "error": reason} for p in properties]
            rows += ({"log": log, **result} for result in results)
        return _to_frame(rows, batch.start * len(properties))

    def _check(self, path: str) -> list[dict[str, Any]]:
        evaluator = self.job.evaluator
        signals = evaluator.signals
        needed = signals if self.time is None or self.time in signals else [*signals, self.time]
        table = read_log(path, needed) if self.reader is None else self.reader(path)
        trace = read_trace(table, signals, self.time, self.time_unit, evaluator.period)
        if not trace.timeline.rows:
            raise InputError("the log has no rows")
        if self.missing == "hold":
            trace = hold_from_start(trace)
        seconds = nanos_to_seconds(trace.timeline.nanos())
        return [
            asdict(judged(self.job, findings, self.at).summary(seconds))
            for findings in find(self.job, trace, eager=True).values()
        ]


def _to_frame(rows: list[dict[str, Any]], start: int) -> Any:
    columns = {
        name: pandas.array([row.get(name) for row in rows], dtype=dtype)
        for name, dtype in _COLUMNS.items()
    }
    return pandas.DataFrame(columns, index=np.arange(start, start + len(rows)))
