"""One spec over many logs."""

import uuid
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import dask.dataframe
import numpy as np
import pandas

from .._errors import Error, OptionError, warn
from .._flags import to_words
from .._job import SpecLike, VariablesLike, resolve
from .._log_rows import LogChecker, Row, Run
from .._native import Spec
from .._options import ATS, ENDS, MISSINGS, UNTILS, At, Duration, End, Missing, Until, check_choice
from ._files import Path, anchored, find_logs
from ._isolation import a_worker_died_here, in_own_process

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
    "warnings": "string",
    "pending": "Int64",
    "tested": "boolean",
    "triggers": "Int64",
    "headroom": "float64",
    "response_max": "float64",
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
    variables: VariablesLike | None = None,
    missing: Missing = "error",
    until: Until = "open",
    time_unit: str | None = None,
    reader: Callable[[str], Any] | None = None,
    logs_per_task: int | None = None,
    **options: Any,
) -> Any:
    """Judges each log, and gives a lazy Dask data frame with a row for each log and property.

    The columns are `log`, the fields of `mstlo.Summary`, `error`, `warnings`, the number of
    `pending` stretches, `tested`, `triggers`, `headroom` and `response_max`. Times are float
    seconds, since 1970 for datetimes. Logs are read and judged as by `mstlo.check`. One that
    cannot be, or that kills its worker, has the verdict "error", and the reason in `error`.

    Args:
        spec: As for `mstlo.evaluate`, like the options that are not listed here.
        logs: A glob pattern, a folder to search, or a list of paths or fsspec URLs.
        time: The time column. Without it, a period supplies the times, or else it is looked for.
        at: As for `Result.violations`.
        time_unit: Of numeric times. The default is the unit in the column's name, or seconds.
        reader: Reads logs of another format: takes a path, and gives a table.
        logs_per_task: How many logs one Dask task reads.
        options: Those of `mstlo.check`. `by` adds the column `group`, and `max_age` adds a row
            whose property is "max_age".
    """
    check_choice("missing", missing, MISSINGS)
    if at is not None:
        check_choice("at", at, ATS)
    if time is not None and not isinstance(time, str):
        raise OptionError("time must be the name of a column")
    if logs_per_task is not None and logs_per_task < 1:
        raise OptionError(f"logs_per_task must be at least 1, not {logs_per_task}")
    check_choice("until", until, UNTILS)
    check_choice("end", end, ENDS)
    if options.get("require_tested"):
        raise OptionError("require_tested is about all logs together: use the column `tested`")
    parsed = resolve(spec)
    is_clocked = period is not None or (isinstance(parsed, Spec) and parsed.period is not None)
    options |= {"time": time, "period": period, "end": end, "at": at, "until": until}
    options |= {"time_unit": time_unit} | ({} if variables is None else {"set": variables})
    rules = {"missing": missing, "ignore_time": time is None and is_clocked}
    checker = LogChecker(
        parsed,
        to_words({"max_violations": 2, **options}, parsed),
        rules | {"every_row": at in ("every", "rows")},
        options.get("max_age") is not None,
        reader,
    )
    for code, remark in checker.native().remarks:
        warn(remark, code)
    check = _Task(checker, options.get("by") is not None)

    found = find_logs(logs)
    runs = [found] if options.get("merge") else [[log] for log in found]
    named = [[(log, anchored(log)) for log in run] for run in runs]
    size = logs_per_task or -(-len(runs) // _TASKS)
    batches = [_TaskLogs(start, named[start : start + size]) for start in range(0, len(runs), size)]
    frames: Any = dask.dataframe
    return frames.from_map(check, batches, meta=_no_rows(check.grouped), label="mstlo-check-logs")


@dataclass(frozen=True)
class _TaskLogs:
    """Some runs, and how many come before them."""

    start: int
    runs: Sequence[Run]


@dataclass(frozen=True)
class _Task:
    checker: LogChecker
    grouped: bool
    # Dask names a task by its arguments, and would reuse the verdicts on logs that have changed.
    call: str = field(default_factory=lambda: uuid.uuid4().hex)

    def __call__(self, batch: _TaskLogs) -> Any:
        isolated = a_worker_died_here()
        rows: list[Row] = []
        index: list[int] = []
        for number, run in enumerate(batch.runs, batch.start):
            try:
                check = partial(self.checker.rows, run)
                found = in_own_process(check) if isolated else check()
            except Error as error:
                found = self.checker.error_rows(str(error))
            rows += ({"log": " + ".join(name for name, _ in run), **row} for row in found)
            # How many groups the other logs have is not known, so theirs share the log's number.
            first = number * len(found)
            index += [number] * len(found) if self.grouped else range(first, first + len(found))
        return _to_frame(rows, index, self.grouped)


def _to_frame(rows: list[Row], index: list[int], grouped: bool) -> Any:
    dtypes = {**_COLUMNS, "group": "string"} if grouped else _COLUMNS
    columns = {
        name: pandas.array([row.get(name) for row in rows], dtype=dtype)
        for name, dtype in dtypes.items()
    }
    return pandas.DataFrame(columns, index=np.array(index, np.int64))


@cache
def _no_rows(grouped: bool) -> Any:
    return _to_frame([], [], grouped)
