"""Violations and summaries. They go by Boolean verdicts, never by the sign of a robustness."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._job import Job
from ._options import ATS, At, check_choice
from ._trace import Trace


@dataclass(frozen=True)
class Violation:
    """A run of consecutive rows at which a property is false."""

    property: str
    start: Any
    """The time of the first false row."""
    end: Any
    """The time of the last false row."""
    rows: int
    worst: float
    """The lowest robustness in the run."""
    worst_time: Any
    """The first time at which the robustness is `worst`."""
    trace: int | None = None
    """Which trace of a 2-D input."""


@dataclass(frozen=True)
class Summary:
    """What a trace shows about one property. Counts add up over the traces of a 2-D input."""

    property: str
    verdict: Literal["holds", "violated", "undecided"]
    """ "violated" if any row is false; "undecided" if no row is decided."""
    decided_rows: int
    undecided_rows: int
    false_rows: int
    violations: int
    """How many runs of false rows there are."""
    first_violation: Any
    """The time of the earliest false row, or None."""
    worst: float | None
    """The lowest robustness of a decided row."""
    worst_time: Any


@dataclass(frozen=True)
class Findings:
    """One property's Booleans and margins at its decided rows, as (traces, rows) arrays."""

    name: str
    rows: NDArray[np.intp]
    holds: NDArray[np.bool_]
    margin: NDArray[np.float64]
    judged_rows: int
    """The rows that a verdict is wanted for, decided or not."""

    def runs(self) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
        """The trace, and the first and last position in `rows`, of each run of false rows."""
        false = ~self.holds
        continues = false[:, 1:] & false[:, :-1] & (np.diff(self.rows) == 1)
        starts, ends = false.copy(), false.copy()
        starts[:, 1:] &= ~continues
        ends[:, :-1] &= ~continues
        traces, firsts = np.nonzero(starts)
        return traces, firsts, np.nonzero(ends)[1]

    def violations(self, times: NDArray[Any], many: bool) -> list[Violation]:
        """The runs of false rows, given the time of every row."""
        found = []
        for trace, first, last in zip(*(part.tolist() for part in self.runs()), strict=True):
            worst = first + int(self.margin[trace, first : last + 1].argmin())
            found.append(
                Violation(
                    property=self.name,
                    start=self._time(times, first),
                    end=self._time(times, last),
                    rows=last - first + 1,
                    worst=self._margin(trace, worst),
                    worst_time=self._time(times, worst),
                    trace=trace if many else None,
                )
            )
        return found

    def summary(self, times: NDArray[Any]) -> Summary:
        """The counts and the worst margin, given the time of every row."""
        decided = self.holds.size
        undecided = self.judged_rows * len(self.holds) - decided
        if not decided:
            return Summary(self.name, "undecided", 0, undecided, 0, 0, None, None, None)
        firsts = self.runs()[1]
        trace, worst = divmod(int(self.margin.argmin()), len(self.rows))
        return Summary(
            property=self.name,
            verdict="violated" if firsts.size else "holds",
            decided_rows=decided,
            undecided_rows=undecided,
            false_rows=decided - int(np.count_nonzero(self.holds)),
            violations=firsts.size,
            first_violation=self._time(times, int(firsts.min())) if firsts.size else None,
            worst=self._margin(trace, worst),
            worst_time=self._time(times, worst),
        )

    def judged_at(self, at: At) -> "Findings":
        """All rows, or the first alone."""
        if at == "every":
            return self
        kept = int(self.rows.size > 0 and self.rows[0] == 0)
        holds, margin = self.holds[:, :kept], self.margin[:, :kept]
        return Findings(self.name, self.rows[:kept], holds, margin, min(self.judged_rows, 1))

    def _time(self, times: NDArray[Any], position: int) -> Any:
        time = times[self.rows[position]]
        return float(time) if times.dtype.kind == "f" else time

    def _margin(self, trace: int, position: int) -> float:
        return float(self.margin[trace, position]) + 0.0  # no -0.0


def find(job: Job, trace: Trace, eager: bool) -> dict[str, Findings]:
    """Judges every property. The margin of a row decided early is the best it can still get."""
    booleans = job.run(trace, "EagerQualitative" if eager else "DelayedQualitative")
    margins = job.run(trace, "Rosi" if eager else "DelayedQuantitative")
    findings = {}
    for name, decided in booleans.items():
        rows = np.arange(decided.length) if decided.rows is None else decided.rows
        margin = margins[name].value[rows, 1] if eager else margins[name].value
        findings[name] = Findings(
            name, rows, np.atleast_2d(decided.value), np.atleast_2d(margin), trace.timeline.rows
        )
    return findings


def judged(job: Job, findings: Findings, at: At | None) -> Findings:
    """Narrows to the first row on request, and by default for an unbounded future operator."""
    if at is None:
        at = "start" if job.evaluator.horizons[findings.name] is None else "every"
    check_choice("at", at, ATS)
    return findings.judged_at(at)
