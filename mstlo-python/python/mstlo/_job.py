"""A spec with its options, run over whole traces."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError, OptionError, no_such
from ._native import Formula, Spec, Variables
from ._numbers import to_float
from ._options import ENDS, UNTILS, Duration, End, Semantics, Until, check_choice
from ._trace import Trace

SpecLike: TypeAlias = Formula | Spec | str | os.PathLike[str]

# A search loop calls `evaluate` with one formula again and again.
_parse = lru_cache(maxsize=64)(_native.resolve)
_evaluator = lru_cache(maxsize=64)(_native.Evaluator)


def resolve(spec: SpecLike) -> Formula | Spec:
    """A formula or a spec, from itself, its text, or a path."""
    return _parse(spec) if isinstance(spec, str) else _native.resolve(spec)


class Input(NamedTuple):
    """The arguments of one call of the native evaluator."""

    columns: list[NDArray[np.float64]]
    nanos: NDArray[np.int64] | None
    first_row: int
    history: int
    params: list[float]


class Values(NamedTuple):
    """A property's values, at `rows` or, where that is None, at the first rows."""

    value: NDArray[Any]
    length: int
    rows: NDArray[np.intp] | None = None

    def select(self) -> slice | NDArray[np.intp]:
        """Picks these rows out of an array with one entry a row."""
        return slice(self.length) if self.rows is None else self.rows


@dataclass(frozen=True)
class Job:
    """Everything but the data. It pickles, so that it can travel to a worker."""

    spec: Formula | Spec
    period: int | None
    until_closed: bool
    truncate: bool
    params: list[float]

    @staticmethod
    def of(
        spec: SpecLike,
        period: Duration | None,
        until: Until,
        end: End,
        variables: Variables | Mapping[str, float] | None,
    ) -> "Job":
        """Checks the arguments that every way to evaluate shares."""
        check_choice("until", until, UNTILS)
        check_choice("end", end, ENDS)
        nanos = None if period is None else _native.period_to_nanos(period)
        options = (resolve(spec), nanos, until == "closed", end == "truncate")
        return Job(*options, param_values(_evaluator(*options).params, variables))

    @property
    def evaluator(self) -> _native.Evaluator:
        """The lowered spec."""
        return _evaluator(self.spec, self.period, self.until_closed, self.truncate)

    def run(self, trace: Trace, semantics: Semantics) -> dict[str, Values]:
        """Each property's values."""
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

    def lets(self, trace: Trace, boolean: bool) -> dict[str, Values]:
        """The values of the `let`s."""
        return self._delayed(trace, boolean, lets=True)

    def needed_from(self, trace: Trace, row: int) -> Trace:
        """The trace without the rows that cannot matter to `row` or any later one."""
        evaluator, ticks = self.evaluator, trace.timeline.ticks()
        if evaluator.look_back is None:
            return trace
        judged = start = row_holding(ticks, int(ticks[row]) - evaluator.look_back)
        for step in evaluator.past_steps:
            start = row_holding(ticks, int(ticks[start]) - step)
        part = trace.part(start, trace.timeline.rows)
        return replace(part, history=max(part.history, judged - start))

    def input(self, trace: Trace) -> Input:
        """A trace with every row's time."""
        timeline = trace.timeline
        return Input(
            list(trace.columns.values()),
            timeline.nanos(),
            timeline.first_row,
            trace.history,
            self.params,
        )

    def _delayed(self, trace: Trace, boolean: bool, lets: bool) -> dict[str, Values]:
        timeline = trace.timeline
        # Left to itself, the engine counts the rows of the columns from time zero.
        implied = trace.columns and not timeline.first_row
        nanos = timeline.given if implied else timeline.nanos()
        given = Input(
            list(trace.columns.values()), nanos, timeline.first_row, trace.history, self.params
        )
        arrays = self.evaluator.delayed(given, boolean, lets)
        return {name: Values(array, array.shape[-1]) for name, array in arrays.items()}

    def _with_open_rows(
        self, trace: Trace, delayed: dict[str, Values], eager: bool
    ) -> dict[str, Values]:
        """Adds what an online monitor knows of the rows whose horizon has not passed."""
        if not eager:
            delayed = {
                name: Values(np.stack([value, value], axis=-1), count)
                for name, (value, count, _) in delayed.items()
            }
        timeline = trace.timeline
        first_open = min(values.length for values in delayed.values())
        if first_open == timeline.rows:
            return delayed

        tail = self.needed_from(trace, first_open)
        start = timeline.rows - tail.timeline.rows
        nanos = tail.timeline.nanos()
        streamed = self.evaluator.online(self.input(tail), eager)
        merged = {}
        for (name, settled), (times, value) in zip(delayed.items(), streamed, strict=True):
            rows = start + np.searchsorted(nanos, times)
            order = np.argsort(rows)
            order = order[rows[order] >= settled.length]
            merged[name] = Values(
                np.concatenate([settled.value, value[order]]),
                settled.length + len(order),
                np.concatenate([np.arange(settled.length), rows[order]]),
            )
        return merged


def row_holding(ticks: NDArray[np.int64], tick: int) -> int:
    """The last row at or before `tick`, or else the first row."""
    if tick <= ticks[0]:
        return 0
    return int(np.searchsorted(ticks, tick, side="right")) - 1


def param_values(
    defaults: dict[str, float | None], variables: Variables | Mapping[str, float] | None
) -> list[float]:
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
            raise OptionError(f"`${name}` has no value: pass variables={{{name!r}: ...}}")
        number = value if type(value) is float else to_float(value, f"`${name}`")
        if number is None or number != number:
            raise OptionError(f"`${name}` must be a number, not {value!r}")
        values.append(number)
    return values
