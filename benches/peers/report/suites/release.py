"""Monitors and columns beside those of the last release."""

from .. import build
from ..names import name
from ..results import Measurement, Results, is_selected
from ..suite import PHI, Ratio, Suite, Target
from .past import FUNCTIONS

ROUNDS = 7
CASES = [
    *(
        (m, e)
        for m in ("robustness", "boolean", "eager", "rosi-finals")
        for e in ("clocked", "timed", "interpreter-rows", "interpreter-steps")
    ),
    ("robustness", "columns"),
    ("boolean", "columns"),
]
PAST_BOUNDS = {"clocked": 1.1, "timed": 2.5}
"""The release computes a timed function of the past at rows alone."""


def _key(formula: str, mode: str, engine: str) -> str:
    return f"release/{formula}/chirp/{mode}/{engine}"


def _past_keys(function: str, engine: str) -> list[str]:
    return [f"release/{function}{rows}/noise/robustness/{engine}" for rows in (100, 5000)]


def _measure(patterns: list[str]) -> Results:
    """Runs each side's own programs in turns, and keeps its quickest turn.

    Two versions of a crate cannot share a process, and a machine's speed drifts between two.
    """
    keys = [("paper", _key(formula, *case)) for formula in PHI for case in CASES]
    keys += [("past", key) for it in FUNCTIONS for e in PAST_BOUNDS for key in _past_keys(it, e)]
    best: Results = {}
    for program, key in [it for it in keys if is_selected(f"{it[1]}-released", patterns)] * ROUNDS:
        theirs = key.replace("release/", f"{program}/")
        for suffix, target in (("", build.TARGET), ("-released", build.RELEASED / "target")):
            found = build.run([build.binary(program, target), theirs])[theirs]
            ours = Measurement(key + suffix, found.samples, found.rows)
            best[ours.key] = min(best.get(ours.key, ours), ours, key=lambda it: it.median)
    return best


def _target(what: str, case: str, keys: list[str], bound: float) -> Target:
    ratios = [Ratio(key, (f"{key}-released",)) for key in keys]
    return Target(f"Over release {build.RELEASE}, {what}", case, ratios, bound, is_floor=False)


SUITES = [
    Suite(
        "release",
        targets=[
            *(
                _target(
                    f"worst of φ1 φ2 φ3 φG: {name(engine)}",
                    name(mode),
                    [_key(formula, mode, engine) for formula in PHI],
                    1.05 if engine == "timed" else 1.1,
                )
                for mode, engine in CASES
            ),
            *(
                _target(f"worse of two windows: {engine}", f"`{it}`", _past_keys(it, engine), bound)
                for engine, bound in PAST_BOUNDS.items()
                for it in FUNCTIONS
            ),
        ],
        measure=_measure,
        needs=["programs", "released-programs"],
    )
]
