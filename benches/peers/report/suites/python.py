"""The Python package beside the monitors that Python can call."""

from collections.abc import Iterator

from .. import build
from ..names import name
from ..suite import PHI, Grid, Suite, Target, each, faster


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

SUITES = [
    Suite(
        "python",
        targets=[*_targets()],
        measure=build.in_python("python_timing", "python"),
        needs=["python"],
        grids=[Grid("python", "Delayed robustness, ns a row", PHI, _ROWS)],
    )
]
