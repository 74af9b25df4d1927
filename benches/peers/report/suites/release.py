"""Compiled monitors and columns beside those of the last release."""

from .. import build
from ..names import name
from ..results import Measurement, Results, is_selected
from ..suite import PHI, Ratio, Suite, Target

ROUNDS = 7
CASES = [
    *(
        (m, e)
        for m in ("robustness", "boolean", "eager", "rosi-finals")
        for e in ("clocked", "timed")
    ),
    ("robustness", "columns"),
    ("boolean", "columns"),
]


def _key(formula: str, mode: str, engine: str) -> str:
    return f"release/{formula}/chirp/{mode}/{engine}"


def _measure(patterns: list[str]) -> Results:
    """Runs each side's own `paper` program in turns, and keeps its quickest turn.

    Two versions of a crate cannot share a process, and a machine's speed drifts between two.
    """
    sides = {
        "": build.binary("paper"),
        "-released": build.binary("paper", build.RELEASED / "target"),
    }
    best: Results = {}
    keys = [_key(formula, *case) for formula in PHI for case in CASES]
    for key in [key for key in keys if is_selected(f"{key}-released", patterns)] * ROUNDS:
        theirs = key.replace("release/", "paper/")
        for suffix, program in sides.items():
            found = build.run([program, theirs])[theirs]
            ours = Measurement(key + suffix, found.samples, found.rows)
            best[ours.key] = min(best.get(ours.key, ours), ours, key=lambda it: it.median)
    return best


def _target(mode: str, engine: str) -> Target:
    keys = (_key(formula, mode, engine) for formula in PHI)
    ratios = [Ratio(key, (f"{key}-released",)) for key in keys]
    what = f"Over release {build.RELEASE}, worst of φ1 φ2 φ3 φG: {name(engine)}"
    return Target(what, name(mode), ratios, 1.1, is_floor=False)


SUITES = [
    Suite(
        "release",
        targets=[_target(*case) for case in CASES],
        measure=_measure,
        needs=["paper", "released-paper"],
    )
]
