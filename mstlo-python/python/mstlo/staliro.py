"""A specification for psy-taliro, which searches for inputs that falsify a model."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import InputError, OptionError, no_such, require
from ._evaluate import Evaluator
from ._job import SpecLike
from ._values import read_times

if TYPE_CHECKING:
    import staliro
else:
    staliro = require("staliro", "staliro")

__all__ = ["Specification"]


class Specification(staliro.Specification[Any, float, None]):
    """The cost of a trace is its robustness at the first row, so one below 0 is a counterexample.

    Of states whose times round to the same nanosecond, the last one counts.

    Args:
        formula: A `Formula`, a `Spec`, the text of either, or the `Path` of a `.stl` file.
            Of several properties, the lowest counts.
        columns: Where each signal is in a state: a dict of names and positions, or the names in
            order. Without it, a state is a dict by signal name, or a number for a lone signal.
        options: Those of `mstlo.Evaluator`, so `end` is "truncate" by default.
    """

    def __init__(
        self,
        formula: SpecLike,
        columns: Mapping[str, Any] | Sequence[str] | None = None,
        **options: Any,
    ) -> None:
        self._evaluator = Evaluator(formula, **options)
        signals = self._evaluator.signals
        self._by_name = columns is None
        if columns is None:
            columns = {name: name for name in signals}
        elif not isinstance(columns, Mapping):
            columns = {name: position for position, name in enumerate(columns)}
        for name in signals:
            if name not in columns:
                raise OptionError(no_such("column", name, list(columns)))
        self._keys = {name: columns[name] for name in signals}

    def evaluate(self, trace: "staliro.Trace[Any]", /) -> "staliro.Result[float, None]":
        """The robustness of a trace that the model gave."""
        states = list(trace.states)
        data = {name: self._column(states, name, key) for name, key in self._keys.items()}
        times = list(trace.times)
        try:
            return staliro.Result(self._evaluator.robustness(data, times), None)
        except InputError:
            # A solver may take steps so short that their times round to one nanosecond.
            nanos, _ = read_times(times, None, self._evaluator._time_unit or "s", 0)
            later = np.flatnonzero(np.append(nanos[1:] != nanos[:-1], True))
            if len(later) >= len(times):
                raise
        data = {name: [column[row] for row in later] for name, column in data.items()}
        return staliro.Result(self._evaluator.robustness(data, [times[row] for row in later]), None)

    def _column(self, states: list[Any], name: str, key: Any) -> list[Any]:
        if self._by_name and len(self._keys) == 1 and states and not hasattr(states[0], "__len__"):
            return states
        try:
            return [state[key] for state in states]
        except (LookupError, TypeError):
            hint = "; if states are sequences, pass columns=" if self._by_name else ""
            raise InputError(f"a state has no [{key!r}] for signal `{name}`{hint}") from None
