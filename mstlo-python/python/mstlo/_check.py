"""The command's reader and judge."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _native
from ._campaign import measures_frame, properties_frame
from ._errors import InputError, OptionError, warn
from ._flags import to_words
from ._job import SpecLike, resolve
from ._native import Formula, Spec
from ._sources import can_be_read_again, is_path, named_logs, opened, with_folders_opened
from ._states import to_names
from ._summary_table import COLOURS
from ._tables import Log
from ._times import Clock

if TYPE_CHECKING:
    from pandas import DataFrame

_Logs = list[tuple[str, Any]]

_LABELS = {"PASS": "holds", "FAIL": "violated", "ERROR": "violated", "UNDECIDED": "undecided"}
_ALARM = partial(print, flush=True)
_NOT_FOR_READING = ("at", "by", "end", "until", "set", "variables", "state_limit", "max_violations")


class CheckResult:
    """What `check` found. It prints as the command's text, and is true only if everything holds."""

    __module__ = "mstlo"

    def __init__(
        self, results: _native.Results, with_rows: Callable[[], _native.Results] | None
    ) -> None:
        self._results = results
        self._with_rows = with_rows

    @property
    def status(self) -> Literal["holds", "violated", "undecided", "error"]:
        """The worst outcome of any log and property."""
        return self._results.status

    @property
    def exit_code(self) -> int:
        """The command's exit status: 0 holds, 1 violated, 2 error, 3 undecided."""
        return self._results.exit_code

    @property
    def messages(self) -> list[str]:
        """The warnings and errors that the command prints to standard error."""
        return [message for _, message in self._results.messages()]

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        parsed: dict[str, Any] = json.loads(self._results.json())
        return parsed

    def to_junit(self) -> str:
        """The command's JUnit XML."""
        return self._results.junit()

    def to_pandas(self) -> "DataFrame":
        """A row for each log and property, with its status, margins, triggers and response times.

        A log that could not be read has one row, with no property.
        """
        results = self.to_dict()
        # The errors in the JSON name the command's flags.
        for log, worded in zip(results["logs"], self._results.logs(), strict=True):
            log["error"] = worded["error"] or log["error"]
        return properties_frame(results)

    def measures(self) -> "DataFrame":
        """A row for each value of a `measure`: its `log`, `group`, `name`, `time` and `value`."""
        return measures_frame(self.to_dict())

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes a page that shows why each property held or failed.

        Unless `check` was given `report=`, it reads the logs again, which must not have changed.
        """
        results = self._results if self._with_rows is None else self._with_rows()
        if results.json() != self._results.json():
            raise InputError("a log has changed since it was checked; pass report= to check")
        results.write_report(path)

    def __bool__(self) -> bool:
        return self.status == "holds"

    def __str__(self) -> str:
        return self._results.text().removesuffix("\n")

    def __repr__(self) -> str:
        return "\n".join([*self.messages, str(self)]).strip()

    def _repr_html_(self) -> str:
        lines = []
        for line in escape(repr(self)).split("\n"):
            label = next(iter(line.split()), "")
            if label in _LABELS:
                bold = f'<b style="color:{COLOURS[_LABELS[label]]}">{label}</b>'
                line = line.replace(label, bold, 1)
            lines.append(line)
        # The classes keep MathJax from reading `$variables` as mathematics.
        return '<pre class="tex2jax_ignore mathjax_ignore">' + "\n".join(lines) + "</pre>"


def check(
    spec: SpecLike, log: Any, *, report: str | os.PathLike[str] | None = None, **options: Any
) -> CheckResult:
    """Says whether each property holds at every instant, as `mstlo check` does.

    A log that cannot be read makes the status "error", and spoils no other. Each line that the
    command would print to standard error is an `InputWarning`.

    Args:
        spec: A `Formula`, a `Spec`, the text of either, or the `Path` of a `.stl` file.
        log: A path, a folder, an fsspec URL, an open file, a table, or a list of them. A table is a
            dict of arrays, or from pandas, Polars or anything else with an Arrow C stream.
        report: Where to write the HTML report.
        options: The command's, with `_` for `-`. A flag is True or False, a duration may be
            seconds or a timedelta, `null` may be a list, and `set` and `column` are dicts.

    >>> check("temp < 8", {"time": [0, 60, 90], "temp": [4, 9, 5]}).status
    'violated'
    """
    parsed, logs = resolve(spec), with_folders_opened(named_logs(log))
    checker = partial(_native.Checker, parsed, to_words(options, parsed), on_alarm=_ALARM)
    keep_rows = report is not None or not all(can_be_read_again(each) for _, each in logs)
    first = checker(keep_rows=keep_rows)
    results = _run(first, logs)
    result = CheckResult(
        results, None if keep_rows else lambda: _run(checker(keep_rows=True), logs)
    )
    for code, message in [*first.remarks, *results.messages()]:
        warn(message, code)
    if report is not None:
        result.report(report)
    return result


def _run(checker: _native.Checker, logs: _Logs) -> _native.Results:
    has_tables = not all(is_path(log) for _, log in logs)
    with opened(logs, checker.signals if has_tables else None) as sources:
        return checker.check(sources)


def read_log(
    path: Any,
    signals: Iterable[str] | Formula | Spec | None = None,
    *,
    hold: bool = True,
    **options: Any,
) -> dict[str, Any]:
    """Reads a log as `check` does, into a dict of arrays that `evaluate` takes as it is.

    The key "time" has seconds, or `datetime64` in UTC. Empty cells hold the last value, and the
    rows start once every signal has one. What the reader assumed or skipped is an `InputWarning`.

    Args:
        path: A log, as for `check`. Several need `merge=True`.
        signals: Their names, or the formula or spec that reads them. The default is all that hold
            numbers or text. Each is then NaN or None before its first sample, and `evaluate`
            starts where those that it reads have a value.
        hold: False gives every row, and leaves NaN or None wherever a signal has no sample.
        options: Those of `check` that say how to read a log.
    """
    for name in (*_NOT_FOR_READING, "wall_clock", "group_end", "only", "require_tested"):
        if options.get(name) not in (None, False):
            raise OptionError(f"{name} is an option of check, not of read_log")
    logs = named_logs(path)
    if len(logs) > 1 and not options.get("merge"):
        raise OptionError("read_log gives one trace: if the logs are one run, pass merge=True")
    if signals is None and not all(can_be_read_again(log) for _, log in logs):
        if isinstance(path, str | os.PathLike) and path != "-":
            os.stat(path)
        raise OptionError("a stream can be read only once, so name its signals")
    of_spec = _native.Signals(signals) if isinstance(signals, Formula | Spec) else None
    reader = _LogReader(logs, to_words(options), hold, of_spec)
    if signals is None:
        table = reader.all(holds_nan=str(options.get("invalid")).lower() == "hold")
    elif isinstance(signals, Formula | Spec):
        table = reader.read(signals)
    else:
        table = reader.named([signals] if isinstance(signals, str) else signals)
    nanos, is_dated, columns, warnings = table
    arrays = {name: x if kind is None else to_names(x, kind) for name, x, kind in columns}
    log = Log(nanos, Clock("datetime" if is_dated else "seconds"), arrays)
    log.is_held = hold
    if "time" in arrays and not (is_dated or np.array_equal(arrays["time"], log["time"])):
        message = (
            'the key "time" has the seconds of the rows, and not the values of the column `time`; '
            "to read those, give them another name with column="
        )
        warnings.append(("left-out-signal", message))
    for code, warning in warnings:
        if f"--allow={code}" in reader.words:
            continue
        if options.get("deny_warnings"):
            raise InputError(warning, code="denied-warning")
        warn(warning, code)
    return log


@dataclass(frozen=True)
class _LogReader:
    logs: _Logs
    words: list[str]
    hold: bool
    signals: _native.Signals | None

    def all(self, holds_nan: bool) -> "_native._Table":
        """No signal that the user may never look at is to cost the rows of the others."""
        found = self._signals()
        with_nan = {name: None for name, _, has_nan in found if has_nan and not holds_nan}
        if all(name in with_nan or is_text for name, is_text, _ in found):
            with_nan = {}
        wanted = {name: is_text for name, is_text, _ in found if name not in with_nan}
        nanos, is_dated, columns, warnings = self.read(list(wanted.items()), early_rows=True)
        if with_nan:
            listed = ", ".join(f"`{name}`" for name in list(with_nan)[:3])
            more = f" and {len(with_nan) - 3} more" if len(with_nan) > 3 else ""
            message = f'left out for holding NaN: {listed}{more}; invalid="hold" reads them'
            warnings.append(("left-out-signal", message))
        return nanos, is_dated, columns, warnings

    def named(self, signals: Iterable[str]) -> "_native._Table":
        names = list(dict.fromkeys(signals))
        try:
            return self.read([(name, False) for name in names])
        except InputError:
            # Only a log with text pays for the pass that finds it.
            if not all(can_be_read_again(log) for _, log in self.logs):
                raise
            texts = {_letters(name) for name, text, _ in self._signals() if text}
            wanted = [(name, _letters(name) in texts) for name in names]
            if not any(text for _, text in wanted):
                raise
        return self.read(wanted)

    def read(
        self, wanted: Formula | Spec | list[tuple[str, bool]], early_rows: bool = False
    ) -> "_native._Table":
        with self._opened() as sources:
            early_rows = early_rows or not self.hold
            return _native.read_log(sources, wanted, self.words, early_rows, self.hold)

    def _signals(self) -> list[tuple[str, bool, bool]]:
        with self._opened() as sources:
            return _native.log_signals(sources, self.words)

    @contextmanager
    def _opened(self) -> Iterator["_native._Sources"]:
        with opened(self.logs, self.signals) as sources:
            yield [(name, source, had_nan and self.hold) for name, source, had_nan in sources]


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))
