"""Each monitor that Python can call, behind one interface."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import mstlo_python
import numpy as np
import reelay
import rtamt
import sentil
from numpy.typing import NDArray

import mstlo

Array = NDArray[np.float64]
Rows = Sequence[tuple[float, float]]
"""Times in seconds, with the value of `x`."""
Verdicts = Iterable[tuple[int, Any]]
"""Row numbers, with their values."""


@dataclass(frozen=True)
class Workload:
    """A formula on a trace."""

    formula: str
    """With the parentheses that every peer's parser needs."""
    seconds: Array
    x: Array
    semantics: str = "DelayedQuantitative"

    @property
    def is_even(self) -> bool:
        return bool(np.all(np.diff(self.seconds) == 1))

    @property
    def horizon(self) -> int:
        """In rows. The formulas here nest their windows in one line."""
        return sum(int(end) for end in re.findall(r"\[0,(\d+)\]", self.formula))


@dataclass(frozen=True)
class Engine:
    name: str
    build: Callable[[], Callable[[Any], Any]]
    """Makes a monitor, which takes `Rows` if it streams, or else a number of rows."""
    verdicts: Callable[[Any], Verdicts]
    """Reads all that the monitor returned."""
    formula: str
    """What it computes, in our language."""
    streams: bool = True
    until: str = "open"
    comparable: bool = True
    most_rows: int | None = None
    build_unread: Callable[[], Callable[[Rows], None]] | None = None
    """Makes the same monitor, but leaves what its calls return unread."""


def _translate(formula: str, words: dict[str, str]) -> str:
    for ours, theirs in words.items():
        formula = formula.replace(ours, theirs)
    return formula


def spelled_out(formula: str) -> str:
    words = {"G[": "always[", "F[": "eventually[", "U[": "until[", "&&": "and", "->": "implies"}
    return _translate(formula, words)


def _mirror(formula: str) -> str:
    return _translate(formula, {"G[": "H[", "F[": "O[", "U[": "S["})


def _stepwise(name: str, module: Any, work: Workload, formula: str, until: str) -> Engine:
    def build() -> Callable[[Rows], Any]:
        update = module.Monitor(module.parse_formula(formula), semantics=work.semantics).update
        return lambda rows: [update("x", x, time).verdicts() for time, x in rows]

    def build_unread() -> Callable[[Rows], None]:
        update = module.Monitor(module.parse_formula(formula), semantics=work.semantics).update

        def feed(rows: Rows) -> None:
            for time, x in rows:
                update("x", x, time)

        return feed

    def verdicts(outputs: Any) -> Verdicts:
        return ((round(time), value) for output in outputs for time, value in output)

    return Engine(name, build, verdicts, formula, until=until, build_unread=build_unread)


def update(work: Workload) -> Engine:
    return _stepwise("update", mstlo, work, work.formula, "open")


def update_mirrored(work: Workload) -> Engine:
    return _stepwise("update-mirror", mstlo, work, _mirror(work.formula), "open")


def published(work: Workload) -> Engine:
    return _stepwise("published", mstlo_python, work, work.formula, "closed")


def sentil_online(work: Workload) -> Engine:
    def build() -> Callable[[Rows], Any]:
        update = sentil.OnlineMonitor(spelled_out(work.formula)).update_packed
        return lambda rows: [update(time, [x]).value for time, x in rows]

    def build_unread() -> Callable[[Rows], None]:
        update = sentil.OnlineMonitor(spelled_out(work.formula)).update_packed

        def feed(rows: Rows) -> None:
            for time, x in rows:
                update(time, [x])

        return feed

    def verdicts(values: Any) -> Verdicts:
        return enumerate(values[work.horizon :])

    return Engine("sentil", build, verdicts, work.formula, build_unread=build_unread)


def _rtamt_spec(kind: Any, work: Workload) -> Any:
    spec = kind()
    spec.declare_var("x", "float")
    # After `pastify`, RTAMT's `implies` gives other values than its `not` and `or`, and than ours.
    spec.spec = spelled_out(re.sub(r"(\([^()]*\)) ->", r"(not \1) or", work.formula))
    spec.parse()
    return spec


def rtamt_online(work: Workload) -> Engine:
    def build() -> Callable[[Rows], Any]:
        spec = _rtamt_spec(rtamt.StlDiscreteTimeSpecification, work)
        spec.pastify()
        return lambda rows: [spec.update(time, [("x", x)]) for time, x in rows]

    return Engine("rtamt", build, lambda values: enumerate(values[work.horizon :]), work.formula)


def reelay_mirrored(work: Workload) -> Engine:
    words = {"H[0,": "historically[0:", "O[0,": "once[0:", "S[0,": "since[0:", "&&": "and"}
    mirror = _mirror(work.formula)
    pattern = re.sub(r"\((x [<>] [-.\d]+)\)", r"{\1}", _translate(mirror, words))

    def build() -> Callable[[Rows], Any]:
        update = reelay.discrete_timed_monitor(pattern, "robustness", condense=False).update
        return lambda rows: [update({"x": x})["value"] for _, x in rows]

    return Engine("reelay-mirror", build, enumerate, mirror)


def evaluate(work: Workload) -> Engine:
    """With a period if the trace is evenly spaced, and else with its times."""
    formula = mstlo.parse_formula(work.formula)
    timing: dict[str, Any] = {"period": 1} if work.is_even else {"time": work.seconds}

    def run(_: int) -> Any:
        return mstlo.evaluate(formula, {"x": work.x}, end="truncate", **timing).value

    return Engine("evaluate", lambda: run, enumerate, work.formula, streams=False)


def sentil_offline(work: Workload) -> Engine:
    """Its trace is built before the clock starts. On uneven times its windows hold samples."""
    formula = sentil.parse(spelled_out(work.formula))
    trace = sentil.Trace(work.seconds, {"x": work.x})

    def run(_: int) -> Any:
        return formula.robustness_signal(trace)

    comparable = work.is_even or work.horizon == 0
    return Engine("sentil", lambda: run, enumerate, work.formula, False, comparable=comparable)


def rtamt_offline(work: Workload, rows: int) -> Engine:
    data = {"time": work.seconds[:rows].tolist(), "x": work.x[:rows].tolist()}

    def build() -> Callable[[int], Any]:
        spec = _rtamt_spec(rtamt.StlDiscreteTimeOfflineSpecification, work)
        return lambda _: spec.evaluate(data)

    def verdicts(pairs: Any) -> Verdicts:
        return enumerate(value for _, value in pairs)

    return Engine("rtamt", build, verdicts, work.formula, streams=False, most_rows=rows)
