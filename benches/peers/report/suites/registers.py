"""Functions whose window is `inf` or `since`, and an array beside a hand-written loop."""

from ..suite import Ratio, Suite, Target, at_most

FUNCTIONS = ["moving_min", "moving_max", "moving_mean", "integral", "duration", "count"]


def _added(function: str, engine: str) -> Target:
    key = f"registers/{{}}/noise/boolean/{engine}"
    ratios = [
        Ratio(key.format(f"{function}_{it}"), (key.format("phig"),), less=key.format("comparison"))
        for it in ("inf", "since")
    ]
    what = f"What `inf` or `since` adds to a comparison, over Boolean φG: {engine}"
    return Target(what, f"`{function}`", ratios, 1, is_floor=False)


SUITES = [
    Suite(
        "registers",
        binary="registers",
        targets=[
            *(_added(it, engine) for engine in ("clocked", "timed") for it in FUNCTIONS),
            at_most(
                "Clocked over a bare loop",
                "spread of 96 cells",
                "registers/spread/cells/robustness/clocked",
                "registers/spread/cells/robustness/bare",
                1.5,
            ),
        ],
    )
]
