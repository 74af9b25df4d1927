"""The rows that `check_logs` gives for one log.

A process that checks a single log imports this, so it needs neither Dask nor pandas.
"""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ._errors import Error
from ._findings import Findings
from ._native import Checker, Formula, Spec, nanos_to_seconds
from ._sources import opened
from ._tables import named_table
from ._times import Clock

if TYPE_CHECKING:
    from ._native import _Log

Run: TypeAlias = Sequence[tuple[str, str]]
"""A log, or those of a merged run: each as the user named it, and as a worker opens it."""
Row: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class LogChecker:
    """A spec and its options, in a form that can travel to a worker."""

    spec: Formula | Spec
    words: list[str]
    rules: dict[str, Any]
    has_max_age: bool
    reader: Callable[[str], Any] | None

    def native(self) -> Checker:
        """Raises if the spec or an option is wrong."""
        return Checker(self.spec, self.words, **self.rules)

    def rows(self, run: Run) -> list[Row]:
        """A row for each group and property, whatever is wrong with the log."""
        try:
            checker = self.native()
            logs = [(name, self._read(path, checker)) for name, path in run]
            with opened(logs, checker.signals if self.reader else None) as sources:
                outcomes = checker.check(sources).logs()
        except Exception as error:  # A reader may raise anything, and the rest must go on.
            kind = "" if isinstance(error, Error) else f"{type(error).__name__}: "
            return self.error_rows(f"{kind}{error}")
        return [{"group": log["group"], **row} for log in outcomes for row in self._rows_of(log)]

    def error_rows(self, reason: str) -> list[Row]:
        """The rows of a log that could not be checked."""
        names = [*self.native().properties, *["max_age"] * self.has_max_age]
        return [{"property": name, "verdict": "error", "error": reason} for name in names]

    def _read(self, path: str, checker: Checker) -> Any:
        if self.reader is not None:
            return named_table(self.reader(path), checker.signals.used)
        if "://" not in path:
            os.stat(path)
        return path

    def _rows_of(self, log: "_Log") -> list[Row]:
        if log["error"] is not None:
            return self.error_rows(log["error"])
        rows = []
        for found in log["properties"]:
            row = asdict(Findings(found["name"], [found], Clock()).summary())
            row |= {"pending": found["pending_count"], "tested": found["tested"]}
            row |= {"triggers": found["triggers"], "headroom": found["headroom"]}
            row["response_max"] = found["response_max"]
            error = {"verdict": "error", "error": found["error"]}
            rows.append(row if found["error"] is None else row | error)
        if self.has_max_age:
            count, first = log["stale"]
            seconds = None if first is None else nanos_to_seconds(np.array([first]))[0]
            stale = {"verdict": "violated" if count else "holds", "first_violation": seconds}
            rows.append({"property": "max_age", "violations": count, "warnings": (), **stale})
        for row in rows:
            row["warnings"] = "\n".join([*log["warnings"], *row["warnings"]]) or None
            if log["denied"]:
                row |= {"verdict": "error", "error": "there is a warning, and warnings are denied"}
        return rows
