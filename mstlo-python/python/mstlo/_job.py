"""A spec with its options, run over whole traces."""

import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import compress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError, OptionError, no_such, warn
from ._native import Formula, Spec, Variables
from ._options import ENDS, MARGINS, UNTILS, Duration, End, Margin, Semantics, Until, check_choice
from ._trace import Trace
from ._values import to_float

SpecLike: TypeAlias = Formula | Spec | str | os.PathLike[str]
VariablesLike: TypeAlias = Variables | Mapping[str, Duration]

_USE = re.compile(r"\buse\b")
# A search loop calls `evaluate` with one formula again and again.
_parse = lru_cache(maxsize=64)(_native.resolve)
_evaluator = lru_cache(maxsize=64)(_native.Evaluator)
_part = lru_cache(maxsize=64)(_native.Evaluator.only)
_headroom = lru_cache(maxsize=64)(_native.Evaluator.headroom)
_bounds = lru_cache(maxsize=64)(_native.Evaluator.bounds)


def resolve(spec: SpecLike) -> Formula | Spec:
    """A formula or a spec, from itself, its text, or a path."""
    # A file that the text uses may have changed.
    if isinstance(spec, str) and not ("use" in spec and _USE.search(spec)):
        return _parse(spec)
    return _native.resolve(spec)


class Input(NamedTuple):
    """The arguments of one call of the native evaluator."""

    columns: list[NDArray[np.float64]]
    nanos: NDArray[np.int64] | None
    first_row: int
    history: int
    params: list[float]
    samples: list[tuple[str, NDArray[np.bool_], int]]


class Values(NamedTuple):
    """A property's values, at `rows` or, where that is None, at the rows from `start` on."""

    value: NDArray[Any]
    length: int
    rows: NDArray[np.intp] | None = None
    start: int = 0

    def select(self) -> slice | NDArray[np.intp]:
        """Picks these rows out of an array with one entry a row."""
        start = self.start
        return slice(start, start + self.length) if self.rows is None else start + self.rows


# Like `Trace` and `Timeline`, it is never changed; freezing would slow down each short call.
@dataclass
class Job:
    """Everything but the data. It pickles, so that it can travel to a worker."""

    spec: Formula | Spec
    period: int | None
    until_closed: bool
    truncate: bool
    params: list[float]
    headroom: bool = False
    only: tuple[int, ...] | None = None
    """The positions of its properties, if it has not all of the spec's."""

    @staticmethod
    def of(
        spec: SpecLike,
        period: Duration | None,
        until: Until,
        end: End,
        variables: VariablesLike | None,
        margin: Margin,
    ) -> "Job":
        """Checks the arguments that every way to evaluate shares."""
        check_choice("until", until, UNTILS)
        check_choice("end", end, ENDS)
        check_choice("margin", margin, MARGINS)
        nanos = None if period is None else _native.period_to_nanos(period)
        spec = resolve(spec)
        if variables is not None:
            spec, variables = _native.set_consts(spec, variables)
        options = (spec, nanos, until == "closed", end == "truncate")
        return Job(
            *options, param_values(_evaluator(*options).params, variables), margin == "headroom"
        )

    @property
    def evaluator(self) -> _native.Evaluator:
        """The lowered spec."""
        whole = _evaluator(self.spec, self.period, self.until_closed, self.truncate)
        whole = _headroom(whole) if self.headroom else whole
        return whole if self.only is None else _part(whole, self.only)

    def starts(self, first_value: Callable[[str], int]) -> list[int]:
        """The row at which each property starts, given that of each signal's first value."""
        signals, first_value = self.evaluator.signals.used, cache(first_value)
        needed = self.evaluator.needed_signals
        return [max((first_value(signals[at]) for at in own), default=0) for own in needed]

    def tell_of_empty(self, empty: Collection[str]) -> None:
        """Warns of the properties that need a signal with no value, and raises if all do."""
        stuck = self.starts(lambda name: name in empty) if empty else []
        if not any(stuck):
            return
        signals, needed = self.evaluator.signals.used, self.evaluator.needed_signals
        name = next(signals[at] for at in needed[stuck.index(True)] if signals[at] in empty)
        message = f"column `{name}` has no value in any row"
        if all(stuck):
            raise InputError(message, code="missing-signal")
        names = list(compress(self.evaluator.properties, stuck))
        others = f", nor are {len(names) - 1} other properties" if names[1:] else ""
        warn(f"{message}, so `{names[0]}` is not judged{others}", "never-started")

    def parts(self, trace: Trace) -> Iterator[tuple["Job", Trace]]:
        """Properties that start together, each time with the rows and signals that they see."""
        if not trace.has_late_signals:
            yield self, trace
            return
        together: dict[int, list[int]] = {}
        for position, start in enumerate(self.starts(trace.first_value)):
            together.setdefault(start, []).append(position)
        for start, positions in sorted(together.items()):
            job = replace(self, only=tuple(positions)) if len(together) > 1 else self
            yield job, trace.started_at(start, job.evaluator.signals.used)

    def run(self, trace: Trace, semantics: Semantics) -> dict[str, Values]:
        """Each property's values."""
        if not (trace.samples and trace.has_late_signals):
            return self.run_together(trace, semantics)
        found = self._by_parts(trace, lambda job, own: job.run_together(own, semantics))
        return {name: found[name] for name in self.evaluator.properties}

    def lets(self, trace: Trace, boolean: bool) -> dict[str, Values]:
        """The values of the `let`s, each from the start of the first property that uses it."""
        plain = replace(self, headroom=False)
        return plain._by_parts(trace, lambda job, own: job._delayed(own, boolean, lets=True))

    def needed_from(self, trace: Trace, row: int) -> Trace:
        """The trace without the rows that cannot matter to `row` or any later one."""
        evaluator, ticks = self.evaluator, trace.timeline.ticks()
        if evaluator.look_back is None:
            return trace
        judged = start = row_holding(ticks, int(ticks[row]) - evaluator.look_back)
        steps = evaluator.past_steps
        # The sample before the latest may lie any way back.
        if steps is None or (trace.samples and evaluator.reads_samples):
            start, steps = 0, []
        for step in steps:
            start = row_holding(ticks, int(ticks[start]) - step)
        part = trace.part(start, trace.timeline.rows)
        return replace(part, history=max(part.history, judged - start))

    def input(self, trace: Trace, with_times: bool = True) -> Input:
        """A trace for the native evaluator, with every row's time unless a period can give it."""
        timeline, ages = trace.timeline, trace.first_ages or {}
        samples = []
        if trace.samples and self.evaluator.reads_samples:
            samples = [(name, known, ages.get(name, 0)) for name, known in trace.samples.items()]
        return Input(
            list(trace.columns.values()),
            timeline.nanos() if with_times else timeline.given,
            timeline.first_row,
            trace.history,
            self.params,
            samples,
        )

    def _by_parts(
        self, trace: Trace, evaluate: Callable[["Job", Trace], dict[str, Values]]
    ) -> dict[str, Values]:
        found: dict[str, Values] = {}
        for job, own in self.parts(trace):
            start = trace.timeline.rows - own.timeline.rows
            for name, values in evaluate(job, own).items():
                found.setdefault(name, values._replace(start=start))
        return found

    def run_together(self, trace: Trace, semantics: Semantics) -> dict[str, Values]:
        """The values of properties that all start at the first row."""
        boolean = semantics in ("DelayedQualitative", "EagerQualitative")
        online = semantics in ("EagerQualitative", "Rosi")
        if online and trace.traces is not None:
            raise OptionError(f"{semantics} takes one trace at a time, not a 2-D column")
        try:
            delayed = self._delayed(trace, boolean, lets=False)
        except InputError:
            trace.refuse_missing()
            raise
        return self._with_open_rows(trace, delayed, boolean) if online else delayed

    def _delayed(self, trace: Trace, boolean: bool, lets: bool) -> dict[str, Values]:
        # Left to itself, the engine counts the rows of the columns from time zero.
        given = self.input(trace, not trace.columns or trace.timeline.first_row > 0)
        arrays = self.evaluator.delayed(given, boolean, lets)
        return {name: Values(array, array.shape[-1]) for name, array in arrays.items()}

    def _with_open_rows(
        self, trace: Trace, delayed: dict[str, Values], eager: bool
    ) -> dict[str, Values]:
        """Adds what an online monitor would know of the rows whose horizon has not passed."""
        known = {
            name: Values(value if eager else np.stack([value, value], axis=-1), length)
            for name, (value, length, _, _) in delayed.items()
        }
        first_open = min(values.length for values in delayed.values())
        if first_open == trace.timeline.rows:
            return known

        tail = self.needed_from(trace, first_open)
        start = trace.timeline.rows - tail.timeline.rows
        ends = iter(_bounds(self.evaluator).delayed(self.input(tail), eager, False).values())
        for (name, horizon), *bounds in zip(
            self.evaluator.horizons.items(), ends, ends, strict=True
        ):
            value, length, _, _ = known[name]
            # With no horizon, a monitor answers for the first row alone.
            least, most = (end[length - start : 1 if horizon is None else None] for end in bounds)
            told = np.flatnonzero(least == most) if eager else np.arange(len(least))
            rows = np.concatenate([np.arange(length), length + told])
            later = least[told] if eager else np.stack([least, most], axis=-1)
            known[name] = Values(np.concatenate([value, later]), len(rows), rows)
        return known


def row_holding(ticks: NDArray[np.int64], tick: int) -> int:
    """The last row at or before `tick`, or else the first row."""
    if tick <= ticks[0]:
        return 0
    return int(np.searchsorted(ticks, tick, side="right")) - 1


def param_values(defaults: dict[str, float | None], variables: VariablesLike | None) -> list[float]:
    """The value of each variable, in the order of `defaults`."""
    if isinstance(variables, Mapping):
        # Unlike a shared `Variables`, a dict is written for this spec, so a stray name is a typo.
        for name in variables:
            if name not in defaults:
                raise OptionError(no_such("variable", name, list(defaults)))
    elif variables is not None and not isinstance(variables, Variables):
        raise OptionError(f"variables must be a dict or Variables, not {type(variables).__name__}")
    values: list[float] = []
    for name, default in defaults.items():
        value = None if variables is None else variables.get(name)
        value = default if value is None else value
        if value is None:
            message = f"`${name}` has no value: pass variables={{{name!r}: ...}}"
            raise OptionError(message, code="unset-variable")
        number = value if type(value) is float else to_float(value, f"`${name}`")
        if number is None or number != number:
            raise OptionError(f"`${name}` must be a number, not {value!r}")
        values.append(number)
    return values
