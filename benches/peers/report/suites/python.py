"""The Python package beside the monitors that Python can call."""

import sys
from collections.abc import Iterator
from dataclasses import replace

from .. import build
from ..names import name
from ..results import Results
from ..suite import PHI, Grid, Ratio, Suite, Target, at_most, each, faster


def _targets() -> Iterator[Target]:
    conditions = {
        "chirp/unread": "the call alone",
        "chirp/robustness": "verdicts read",
        "chirp/array": "with a period",
        "jitter/array": "uneven times",
    }
    for case, ours, peer, times in [
        ("chirp/unread", "update", "published", each(PHI[:3], 3)),
        ("chirp/unread", "update", "sentil", each(PHI[:3], 2)),
        ("chirp/robustness", "update", "published", each(PHI[:3], 3)),
        ("chirp/robustness", "update", "sentil", each(PHI[:3], 2)),
        ("chirp/array", "evaluate", "sentil", each(PHI[:3], 20, 20, 500)),
        ("jitter/array", "evaluate", "sentil", each(PHI[:2], 2)),
    ]:
        what = f"Python, faster than {name(peer)}: {name(ours)}, {conditions[case]}"
        yield from faster(what, f"python/{{}}/{case}", ours, peer, times)


_ROWS = {
    f"{label}: {name(engine)}": f"python/{{}}/chirp/{mode}/{engine}"
    for label, mode, engines in [
        ("a row", "robustness", ["update", "sentil", "published", "reelay-mirror", "rtamt"]),
        ("an array", "array", ["evaluate", "sentil", "rtamt"]),
    ]
    for engine in engines
}

_TURNS = 5
_INPUTS = {
    "period": "with a period",
    "times": "even times",
    "jitter": "uneven times",
    "short": "150 rows",
    "tiny": "20 rows",
    "traces": "100 traces",
}


def _beside_the_release(patterns: list[str]) -> Results:
    """Runs each side in turns, in a process of its own, and keeps its quickest turn."""
    command = [sys.executable, "-m", "report.python_arrays", *build.arguments("arrays", patterns)]
    sides = {"": {}, "-released": {"PYTHONPATH": str(build.RELEASED_PYTHON)}}
    best: Results = {}
    for suffix, environment in [*sides.items()] * _TURNS:
        for found in build.run(command, environment).values():
            ours = replace(found, key=found.key + suffix)
            best[ours.key] = min(best.get(ours.key, ours), ours, key=lambda it: it.median)
    return best


def _over_the_release(kind: str, case: str) -> Target:
    keys = (f"arrays/{formula}/chirp/{kind}/evaluate" for formula in PHI)
    ratios = [Ratio(key, (f"{key}-released",)) for key in keys]
    what = f"Over release {build.RELEASE}, worst of φ1 φ2 φ3 φG: `evaluate`"
    return Target(what, case, ratios, 1.1, is_floor=False)


def _narrow(formula: str) -> Target:
    narrow, wide = (f"arrays/{formula}/chirp/{kind}/evaluate" for kind in ("float32", "period"))
    return at_most("Python, `evaluate` of float32 over float64", name(formula), narrow, wide, 1.2)


def _blocks(mode: str, timing: str) -> Iterator[Target]:
    what = f"Python, faster than `update_row`: `update_rows`, 1,000 rows {timing}"
    return faster(what, f"loops/{{}}/chirp/{mode}", "update-rows", "update-row", each(PHI, 10))


_ARRAY_ROWS = {
    f"an array of {label}: `evaluate`, again and again": f"arrays/{{}}/chirp/{kind}/evaluate"
    for label, kind in [("float64", "period"), ("float32", "float32")]
}
_SEARCHES = ["bound", "response"]
_SEARCH_ROWS = {name(it): f"loops/{{}}/sines/trace/{it}" for it in ("evaluator", "sentil")}

SUITES = [
    Suite(
        "python",
        targets=[*_targets()],
        measure=build.in_python("python_timing", "python"),
        needs=["python"],
        grids=[Grid("python", "Python, robustness", PHI, _ROWS)],
    ),
    Suite(
        "loops",
        targets=[
            *faster(
                "Python, faster than SENTIL: `Evaluator.robustness`, 150 rows with times",
                "loops/{}/sines/trace",
                "evaluator",
                "sentil",
                each(_SEARCHES, 8),
            ),
            *_blocks("row", "with times"),
            *_blocks("clocked", "with a period"),
        ],
        measure=build.in_python("python_loops", "loops"),
        needs=["python"],
        grids=[Grid("search", "150 rows with times, ns a trace", _SEARCHES, _SEARCH_ROWS)],
    ),
    Suite(
        "arrays",
        targets=[*(_over_the_release(*case) for case in _INPUTS.items()), *map(_narrow, PHI)],
        measure=_beside_the_release,
        needs=["python", "released-python"],
        grids=[Grid("python", "Python, robustness", PHI, _ARRAY_ROWS)],
    ),
]
