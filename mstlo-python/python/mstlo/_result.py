"""What `evaluate` returns."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, OptionError, no_such, require, warn
from ._findings import Findings, Pending, Summary, Violation, find
from ._frames import to_frame
from ._job import Job, Values
from ._margins import margin_curves
from ._native import Kind
from ._options import ATS, At, Semantics, check_choice
from ._summary_table import as_html, as_text
from ._trace import Trace

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Series(NamedTuple):
    """The values of a `let`, with their times."""

    time: NDArray[Any]
    value: NDArray[Any]


class Result:
    """The verdicts for a whole trace. `result["name"]` is the result of one property of several.

    `violations`, `summary`, `lets` and `plot` read the input arrays again, so those must not be
    overwritten in the meantime.
    """

    def __init__(
        self, job: Job, trace: Trace, semantics: Semantics, values: dict[str, Values]
    ) -> None:
        self._job = job
        self._trace = trace
        self._semantics: Semantics = semantics
        self._values = values

    @property
    def properties(self) -> list[str]:
        """The names of the properties. A lone formula is named "formula"."""
        return list(self._values)

    @property
    def semantics(self) -> Semantics:
        """What `value` holds."""
        return self._semantics

    @property
    def value(self) -> NDArray[Any]:
        """The robustness or Boolean at each of `time`.

        The shape is (rows,), or (traces, rows) for a 2-D input, or (rows, 2) for RoSI.
        """
        return self._only().value

    @property
    def time(self) -> NDArray[Any]:
        """The time of each value: seconds, or `datetime64` or `timedelta64` if those came in."""
        return self._times[self._only().select()]

    @property
    def rows(self) -> NDArray[np.intp]:
        """The position in the input of the row that each value is for."""
        timeline = self._trace.timeline
        return np.arange(timeline.rows)[self._only().select()] + timeline.first_row

    @cached_property
    def lets(self) -> dict[str, Series]:
        """The values of the spec's `let`s that properties use, each as far as it is decided."""
        return {
            name: Series(self._times[values.select()], values.value)
            for name, values in self._lets.items()
        }

    def __getitem__(self, name: str) -> "Result":
        if name not in self._values:
            raise OptionError(no_such("property", name, self.properties))
        return Result(self._job, self._trace, self._semantics, {name: self._values[name]})

    def __bool__(self) -> bool:
        warn(
            "a Result always counts as True, even if it is violated: assert mstlo.check(...), or "
            'all(each.verdict == "holds" for each in result.summary())',
            "always-true",
        )
        return True

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def trace(self, number: int) -> "Result":
        """The result for one trace of a 2-D input."""
        traces = self._trace.traces
        if traces is None:
            raise OptionError("the input was one trace, not a 2-D array of many")
        if not -traces <= number < traces:
            raise OptionError(f"there is no trace {number} among {traces}")
        values = {name: v._replace(value=v.value[number]) for name, v in self._values.items()}
        return Result(self._job, self._trace.one(number), self._semantics, values)

    def violations(self, at: At | None = None) -> list[Violation]:
        """The stretches in which a property is false, with the worst margin of each.

        Args:
            at: Judge "every" instant, the "rows" alone, or only the "start". The default is every
                instant; but a property with an unbounded future operator is judged at the start,
                unless it is an implication that has it only on the right.
        """
        return [found for findings in self._find(at, True) for found in findings.violations()]

    def pending(self, at: At | None = None) -> list[Pending]:
        """The stretches that wait on an unbounded operator. `at` is as for `violations`."""
        return [found for findings in self._find(at, True) for found in findings.pending()]

    def summary(self, at: At | None = None) -> list[Summary]:
        """Each property's verdict, counts and worst margin. `at` is as for `violations`."""
        return [findings.summary() for findings in self._find(at, False)]

    def to_pandas(self, *, signals: bool = False, lets: bool = False) -> "DataFrame":
        """A frame indexed by time with a column for each property, and signals and lets on request.

        Where one property is decided and another is not yet, the other is NaN or NA.
        """
        others: dict[str, Values] = {}
        if signals:
            self._check_unchanged()
            rows = self._trace.timeline.rows
            others |= {name: Values(column, rows) for name, column in self._trace.columns.items()}
        if lets:
            others |= self._lets
        return to_frame(self._trace, self._values, others, kinds=self._kinds)

    def plot(
        self,
        *,
        signals: Sequence[str] | None = None,
        at: At | None = None,
        figsize: tuple[float, float] | None = None,
    ) -> "Figure":
        """Draws the signals, and each property's robustness, with violations shaded.

        Args:
            signals: The signals and `let`s to draw; by default, those that the properties read.
            at: As for `violations`.
            figsize: Width and height in inches.
        """
        if self._trace.traces is not None:
            raise OptionError("plot draws one trace: call result.trace(number).plot()")
        require("matplotlib", "plot")
        from ._plot import draw  # noqa: PLC0415

        self._check_unchanged()
        curves: dict[str, NDArray[Any]] = dict(self._trace.columns)
        if signals is None:
            evaluator = self._job.evaluator
            own = [at for at, name in enumerate(evaluator.properties) if name in self._values]
            read = evaluator.only(own).signals.used
            curves = {name: curve for name, curve in curves.items() if name in read}
        else:
            for name, values in self._lets.items():
                curves[name] = np.append(np.full(values.start, np.nan), values.value)
            names = [signals] if isinstance(signals, str) else signals
            for name in names:
                if name not in curves:
                    raise OptionError(no_such("signal or let", name, list(curves)))
            curves = {name: curves[name] for name in names}
        margins = margin_curves(self._job, self._trace, self._is_eager, at == "rows")
        panels = [(margins[found.name], found) for found in self._find(at, True)]
        return draw(self._trace.timeline, curves, self._kinds, panels, figsize)

    def __repr__(self) -> str:
        return as_text(*self._describe())

    def _repr_html_(self) -> str:
        return as_html(*self._describe(), self._job.evaluator.properties)

    def _describe(self) -> tuple[str, list[Summary]]:
        traces, rows = self._trace.traces, self._trace.timeline.rows
        size = f"{rows:,} rows" if traces is None else f"{traces:,} traces of {rows:,} rows"
        title = f"mstlo.Result: {self._semantics}, {size}"
        if self._trace.timeline.clock.zone is not None:
            title += ", times in UTC"
        try:
            return title, self.summary()
        except InputError:
            return f"{title}, whose input has since been overwritten", []

    def _only(self) -> Values:
        if len(self._values) != 1:
            first = self.properties[0]
            raise OptionError(
                f"the spec has {len(self._values)} properties: pick one, as in result[{first!r}]"
            )
        return next(iter(self._values.values()))

    @property
    def _kinds(self) -> dict[str, Kind]:
        return self._job.evaluator.signals.kinds | self._job.evaluator.let_kinds

    @property
    def _is_eager(self) -> bool:
        return self._semantics in ("EagerQualitative", "Rosi")

    def _find(self, at: At | None, list_all: bool) -> list[Findings]:
        if at is not None:
            check_choice("at", at, ATS)
        if (at, list_all) not in self._found:
            self._check_unchanged()
            self._found[at, list_all] = find(self._job, self._trace, self._is_eager, at, list_all)
        return [self._found[at, list_all][name] for name in self._values]

    @cached_property
    def _times(self) -> NDArray[Any]:
        return self._trace.timeline.labels()

    @cached_property
    def _found(self) -> dict[tuple[At | None, bool], dict[str, Findings]]:
        return {}

    @cached_property
    def _lets(self) -> dict[str, Values]:
        self._check_unchanged()
        return self._job.lets(self._trace, "Qualitative" in self._semantics)

    def _check_unchanged(self) -> None:
        """The input was not copied, so a loop that reuses its buffers may have overwritten it."""
        again = self._job.run(self._trace, self._semantics)
        if not all(np.array_equal(again[n].value, v.value) for n, v in self._values.items()):
            raise InputError(
                "the input arrays, or result.value, have been overwritten since evaluate; "
                "give evaluate a copy of arrays that will be reused"
            )
