"""Violations and summaries, from what the judge found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._job import Job
from ._options import At
from ._times import Clock
from ._trace import Trace

if TYPE_CHECKING:
    from ._native import _Property


@dataclass(frozen=True)
class Violation:
    """A stretch of instants at which a property is false, whether or not a row lies in it."""

    property: str
    start: Any
    """The time of its first row; `from_` if it has none."""
    end: Any
    """The time of its last row; `from_` if it has none."""
    rows: int
    worst: float
    """The lowest robustness in the stretch."""
    worst_time: Any
    """The first time at which the robustness is `worst`."""
    trace: int | None = None
    """Which trace of a 2-D input."""
    from_: Any = field(default=None, compare=False, repr=False)
    """Its first instant."""
    until: Any = field(default=None, compare=False, repr=False)
    """The instant after its last. With a period, that is one period after its last row."""


@dataclass(frozen=True)
class Pending:
    """A stretch of instants that still wait on an unbounded operator, as a request does that has
    had no answer. If the trace ended here, they would be false."""

    property: str
    from_: Any
    """Its first instant."""
    until: Any
    """The instant after its last."""
    trace: int | None = None
    """Which trace of a 2-D input."""


@dataclass(frozen=True)
class Summary:
    """What a trace shows about one property. Counts add up over the traces of a 2-D input."""

    property: str
    verdict: Literal["holds", "violated", "undecided"]
    """ "violated" if any instant is false; else "undecided" if one is pending or none decided."""
    decided_rows: int
    undecided_rows: int
    false_rows: int
    violations: int
    """How many stretches it is false in."""
    first_violation: Any
    """The `start` of the earliest violation, or None."""
    worst: float | None
    """The lowest robustness of a decided instant."""
    worst_time: Any
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """What was "not tested" in any trace, and texts that never occur."""


@dataclass(frozen=True)
class Findings:
    """What the judge found about one property, in each trace. Stored pickles name this class."""

    name: str
    traces: Sequence["_Property"]
    clock: Clock
    many: bool = False

    def violations(self) -> list[Violation]:
        """The violations that the judge listed."""
        listed = [
            (number if self.many else None, *stretch)
            for number, trace in enumerate(self.traces)
            for stretch in trace["violations"]
        ]
        labels = iter(self._labels([time for _, times, _, _ in listed for time in times]))
        found = []
        for trace, _, rows, worst in listed:
            start, end, worst_time, from_, until = (next(labels) for _ in range(5))
            found.append(
                Violation(self.name, start, end, rows, worst + 0.0, worst_time, trace, from_, until)
            )
        return found

    def pending(self) -> list[Pending]:
        """The pending stretches that the judge listed."""
        return [
            Pending(self.name, from_, until, number if self.many else None)
            for number, trace in enumerate(self.traces)
            # A stored pickle may hold findings from before there were any.
            for from_, until in map(self._labels, trace.get("pending", ()))
        ]

    def summary(self) -> Summary:
        """The counts and the worst margin."""
        traces = self.traces
        verdicts = {trace["verdict"] for trace in traces}
        starts = [trace["violations"][0][0][0] for trace in traces if trace["violations"]]
        margins = [trace["worst"] for trace in traces if trace["worst"]]
        holds = "holds" in verdicts and not any(trace.get("pending") for trace in traces)
        worst = min(margins, key=lambda margin: margin[0], default=None)
        return Summary(
            property=self.name,
            verdict="violated" if starts else "holds" if holds else "undecided",
            decided_rows=sum(trace["decided_rows"] for trace in traces),
            undecided_rows=sum(trace["undecided_rows"] for trace in traces),
            false_rows=sum(trace["false_rows"] for trace in traces),
            violations=sum(trace["violation_count"] for trace in traces),
            first_violation=self._labels([min(starts)])[0] if starts else None,
            worst=None if worst is None else worst[0] + 0.0,  # no -0.0
            worst_time=None if worst is None else self._labels([worst[1]])[0],
            warnings=tuple(traces[0]["warnings"])
            if traces and all(trace["warnings"] for trace in traces)
            else (),
        )

    def _labels(self, nanos: list[int]) -> list[Any]:
        labels = self.clock.label(np.array(nanos, np.int64))
        return labels.tolist() if self.clock.kind == "seconds" else list(labels)


def find(job: Job, trace: Trace, eager: bool, at: At | None, list_all: bool) -> dict[str, Findings]:
    """Judges every property. Unless `list_all`, only the first and worst violations are listed."""
    evaluator = job.evaluator
    outcomes = evaluator.judge(job.input(trace.unheld()), eager, at, list_all)
    clock, many = trace.timeline.clock, trace.traces is not None
    return {
        name: Findings(name, [properties[index] for properties in outcomes], clock, many)
        for index, name in enumerate(evaluator.properties)
    }
