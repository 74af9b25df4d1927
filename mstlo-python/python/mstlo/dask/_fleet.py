"""One spec over many logs."""

import os
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import dask.dataframe
import numpy as np
import pandas

from .._errors import Error, OptionError
from .._findings import Findings
from .._flags import to_words
from .._job import Job, SpecLike
from .._native import Checker, Formula, Spec, Variables, nanos_to_seconds
from .._options import ATS, MISSINGS, At, Duration, End, Missing, Until, check_choice
from .._sources import opened
from .._tables import named_table
from .._times import Clock
from ._files import Path, anchored, find_logs
from ._isolation import a_worker_died_here, in_own_process

if TYPE_CHECKING:
    from .._native import _Log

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
    time_unit: str | None = None,
    reader: Callable[[str], Any] | None = None,
    logs_per_task: int | None = None,
    **options: Any,
) -> Any:
    """Judges each log, and gives a lazy Dask data frame with a row for each log and property.

    The columns are `log`, the fields of `mstlo.Summary`, `error` and `warnings`. Times are float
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
    given = options.pop("set", None)
    job = Job.of(spec, period, until, end, given if variables is None else variables)
    evaluator = job.evaluator
    options |= {"time": time, "period": period, "end": end, "at": at, "until": until}
    options |= {"time_unit": time_unit, "set": dict(zip(evaluator.params, job.params, strict=True))}
    check = _LogChecker(
        job.spec,
        evaluator.signals.used,
        [*evaluator.properties, *(["max_age"] if options.get("max_age") is not None else [])],
        to_words({"max_violations": 2, **options}),
        {
            "missing": missing,
            "ignore_time": time is None and evaluator.signals.period is not None,
            "every_row": at in ("every", "rows"),
        },
        options.get("by") is not None,
        reader,
    )
    check.checker()

    found = find_logs(logs)
    runs = [found] if options.get("merge") else [[log] for log in found]
    named = [[(log, anchored(log)) for log in run] for run in runs]
    size = logs_per_task or -(-len(runs) // _TASKS)
    batches = [_TaskLogs(start, named[start : start + size]) for start in range(0, len(runs), size)]
    frames: Any = dask.dataframe
    return frames.from_map(check, batches, meta=check.to_frame([], []), label="mstlo-check-logs")


# A log, or those of a merged run: each as the user named it, and as a worker opens it.
_Run = Sequence[tuple[str, str]]
_Row = dict[str, Any]


@dataclass(frozen=True)
class _TaskLogs:
    """Some runs, and how many come before them."""

    start: int
    runs: Sequence[_Run]


@dataclass(frozen=True)
class _LogChecker:
    spec: Formula | Spec
    signals: list[str]
    properties: list[str]
    words: list[str]
    rules: dict[str, Any]
    grouped: bool
    reader: Callable[[str], Any] | None
    # Dask names a task by its arguments, and would reuse the verdicts on logs that have changed.
    call: str = field(default_factory=lambda: uuid.uuid4().hex)

    def checker(self) -> Checker:
        return Checker(self.spec, self.words, **self.rules)

    def __call__(self, batch: _TaskLogs) -> Any:
        isolated = a_worker_died_here()
        rows: list[_Row] = []
        index: list[int] = []
        for number, run in enumerate(batch.runs, batch.start):
            try:
                found = in_own_process(partial(self._check, run)) if isolated else self._check(run)
            except Error as error:
                found = self._errors(str(error))
            rows += ({"log": " + ".join(name for name, _ in run), **row} for row in found)
            # How many groups the other logs have is not known, so theirs share the log's number.
            first = number * len(found)
            index += [number] * len(found) if self.grouped else range(first, first + len(found))
        return self.to_frame(rows, index)

    def _check(self, run: _Run) -> list[_Row]:
        try:
            logs = [(name, self._read(path)) for name, path in run]
            with opened(logs) as sources:
                outcomes = self.checker().check(sources).logs()
        except Exception as error:  # A reader may raise anything, and the rest must go on.
            kind = "" if isinstance(error, Error) else f"{type(error).__name__}: "
            return self._errors(f"{kind}{error}")
        return [{"group": log["group"], **row} for log in outcomes for row in self._rows(log)]

    def _read(self, path: str) -> Any:
        if self.reader is not None:
            return named_table(self.reader(path), self.signals)
        if "://" not in path:
            os.stat(path)
        return path

    def _rows(self, log: "_Log") -> list[_Row]:
        if log["error"] is not None:
            return self._errors(log["error"])
        rows = [asdict(Findings(p["name"], [p], Clock()).summary()) for p in log["properties"]]
        if len(rows) < len(self.properties):
            count, first = log["stale"]
            seconds = None if first is None else nanos_to_seconds(np.array([first]))[0]
            stale = {"verdict": "violated" if count else "holds", "first_violation": seconds}
            rows.append({"property": "max_age", "violations": count, "warnings": (), **stale})
        for row in rows:
            row["warnings"] = "\n".join([*log["warnings"], *row["warnings"]]) or None
            if log["denied"]:
                row |= {"verdict": "error", "error": "there is a warning, and warnings are denied"}
        return rows

    def _errors(self, reason: str) -> list[_Row]:
        return [{"property": name, "verdict": "error", "error": reason} for name in self.properties]

    def to_frame(self, rows: list[_Row], index: list[int]) -> Any:
        dtypes = {**_COLUMNS, "group": "string"} if self.grouped else _COLUMNS
        columns = {
            name: pandas.array([row.get(name) for row in rows], dtype=dtype)
            for name, dtype in dtypes.items()
        }
        return pandas.DataFrame(columns, index=np.array(index, np.int64))
