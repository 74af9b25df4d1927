"""The functions of the past: in generated code by width, and on columns beside Polars."""

from .. import build
from ..suite import Ratio, Suite, Target, at_most

FUNCTIONS = ["ago", "rate", "moving_min", "moving_max", "moving_mean", "duration", "count"]


def _by_width(function: str, engine: str) -> Target:
    key = f"past/{function}{{}}/noise/robustness/{engine}"
    what = f"A window of 5,000 rows over one of 100: {engine}"
    return at_most(what, f"`{function}`", key.format(5000), key.format(100), 1.5)


def _beside_polars(function: str, time: str) -> Target:
    keys = [f"rolling/{function}{rows}/noise/{time}" for rows in (100, 5000)]
    ratios = [Ratio(f"{key}/evaluate", (f"{key}/polars",)) for key in keys]
    what = f"`evaluate` over Polars, worst of 100 and 5,000 rows: {time}"
    return Target(what, f"`{function}`", ratios, 1, is_floor=False)


SUITES = [
    Suite(
        "past",
        binary="past",
        targets=[_by_width(it, engine) for engine in ("clocked", "timed") for it in FUNCTIONS],
    ),
    Suite(
        "rolling",
        targets=[
            _beside_polars(function, time)
            for time in ("clocked", "timed")
            for function in ("moving_mean", "moving_min")
        ],
        measure=build.in_python("python_rolling", "rolling"),
        needs=["python"],
    ),
]
