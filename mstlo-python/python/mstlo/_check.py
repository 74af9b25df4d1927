"""The command's reader and judge."""

import json
import os
from collections.abc import Callable, Iterable
from functools import partial
from html import escape
from typing import Any, Literal

import numpy as np

from . import _native
from ._errors import InputError, OptionError, warn
from ._flags import to_words
from ._job import SpecLike, resolve
from ._native import Formula, Spec
from ._sources import can_be_read_again, named_logs, opened
from ._states import to_names
from ._summary_table import COLOURS
from ._times import Clock
from ._trace import Log

_Logs = list[tuple[str, Any]]

_LABELS = {"PASS": "holds", "FAIL": "violated", "ERROR": "violated", "UNDECIDED": "undecided"}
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
        return self._results.messages()

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        parsed: dict[str, Any] = json.loads(self._results.json())
        return parsed

    def to_junit(self) -> str:
        """The command's JUnit XML."""
        return self._results.junit()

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
        log: A path, an fsspec URL, an open file, a table, or a list of them. A table is a dict of
            arrays, or from pandas, Polars or anything else that has an Arrow C stream.
        report: Where to write the HTML report.
        options: The command's, with `_` for `-`. A flag is True or False, a duration may be
            seconds or a timedelta, `null` may be a list, and `set` and `column` are dicts.

    >>> check("temp < 8", {"time": [0, 60, 90], "temp": [4, 9, 5]}).status
    'violated'
    """
    parsed, logs = resolve(spec), named_logs(log)
    run = partial(_run, parsed, to_words(options, parsed), logs)
    keep_rows = report is not None or not all(can_be_read_again(each) for _, each in logs)
    result = CheckResult(run(keep_rows), None if keep_rows else partial(run, True))
    for message in [*_native.remarks(parsed), *result.messages]:
        warn(message)
    if report is not None:
        result.report(report)
    return result


def _run(spec: Formula | Spec, words: list[str], logs: _Logs, keep_rows: bool) -> _native.Results:
    checker = _native.Checker(spec, words, keep_rows=keep_rows, on_alarm=partial(print, flush=True))
    with opened(logs) as sources:
        return checker.check(sources)


def read_log(
    path: Any, signals: Iterable[str] | Formula | Spec | None = None, **options: Any
) -> dict[str, Any]:
    """Reads a log as `check` does, into a dict of arrays that `evaluate` takes as it is.

    The key "time" has seconds, or `datetime64` in UTC. Empty cells hold the last value, and the
    rows start once every signal has one. What the reader assumed or skipped is an `InputWarning`.

    Args:
        path: A log, as for `check`. Several need `merge=True`.
        signals: Their names, or the formula or spec that reads them. The default is all that hold
            numbers or text. Each is then NaN or None before its first sample, and `evaluate`
            starts where those that it reads have a value.
        options: Those of `check` that say how to read a log.
    """
    for name in (*_NOT_FOR_READING, "wall_clock"):
        if options.get(name) not in (None, False):
            raise OptionError(f"{name} is an option of check, not of read_log")
    logs = named_logs(path)
    if len(logs) > 1 and not options.get("merge"):
        raise OptionError("read_log gives one trace: if the logs are one run, pass merge=True")
    if signals is None and not all(can_be_read_again(log) for _, log in logs):
        if isinstance(path, str | os.PathLike) and path != "-":
            os.stat(path)
        raise OptionError("a stream can be read only once, so name its signals")
    words = to_words(options)
    if signals is None:
        table = _read_all(logs, words, holds_nan=str(options.get("invalid")).lower() == "hold")
    elif isinstance(signals, Formula | Spec):
        table = _read(logs, words, signals)
    else:
        table = _read_named(logs, words, [signals] if isinstance(signals, str) else signals)
    nanos, is_dated, columns, warnings = table
    arrays = {name: x if kind is None else to_names(x, kind) for name, x, kind in columns}
    log = Log(nanos, Clock("datetime" if is_dated else "seconds"), arrays)
    if "time" in arrays and not (is_dated or np.array_equal(arrays["time"], log["time"])):
        warnings.append(
            'the key "time" has the seconds of the rows, and not the values of the column `time`; '
            "to read those, give them another name with column="
        )
    for warning in warnings:
        if options.get("deny_warnings"):
            raise InputError(warning)
        warn(warning)
    return log


def _read_all(logs: _Logs, words: list[str], holds_nan: bool) -> "_native._Table":
    """No signal that the user may never look at is to cost the rows of the others."""
    found = _signals(logs, words)
    with_nan = {name: None for name, _, has_nan in found if has_nan and not holds_nan}
    if all(name in with_nan or is_text for name, is_text, _ in found):
        with_nan = {}
    wanted = {name: is_text for name, is_text, _ in found if name not in with_nan}
    nanos, is_dated, columns, warnings = _read(logs, words, list(wanted.items()), early_rows=True)
    if with_nan:
        listed = ", ".join(f"`{name}`" for name in list(with_nan)[:3])
        more = f" and {len(with_nan) - 3} more" if len(with_nan) > 3 else ""
        warnings.append(f'left out for holding NaN: {listed}{more}; invalid="hold" reads them')
    return nanos, is_dated, columns, warnings


def _read_named(logs: _Logs, words: list[str], signals: Iterable[str]) -> "_native._Table":
    names = list(dict.fromkeys(signals))
    try:
        return _read(logs, words, [(name, False) for name in names])
    except InputError:
        # Only a log with text pays for the pass that finds it.
        if not all(can_be_read_again(log) for _, log in logs):
            raise
        texts = {_letters(name) for name, text, _ in _signals(logs, words) if text}
        wanted = [(name, _letters(name) in texts) for name in names]
        if not any(text for _, text in wanted):
            raise
    return _read(logs, words, wanted)


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _signals(logs: _Logs, words: list[str]) -> list[tuple[str, bool, bool]]:
    with opened(logs) as sources:
        return _native.log_signals(sources, words)


def _read(
    logs: _Logs,
    words: list[str],
    wanted: Formula | Spec | list[tuple[str, bool]],
    early_rows: bool = False,
) -> "_native._Table":
    with opened(logs) as sources:
        return _native.read_log(sources, wanted, words, early_rows)
