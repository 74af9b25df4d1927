"""`mstlo check` on long logs, beside loading them and beside the last release."""

from .. import build
from ..suite import Grid, Ratio, Suite, Target, at_most

FORMATS = ["csv", "parquet"]


def _key(formula: str, log: str, engine: str) -> str:
    return f"check/{formula}/noise/{log}/{engine}"


def _beside(what: str, log: str, peer: str, bound: float) -> Target:
    return at_most(what, log, _key("response", log, "mstlo"), _key("response", log, peer), bound)


_RUNS = [
    *((formula, log) for formula in ("response", "always", "eventually") for log in FORMATS),
    ("response", "jittered"),
    ("one", "jsonl"),
    ("scales", "jsonl"),
]

SUITES = [
    Suite(
        "check",
        measure=build.in_python("check_timing", "check"),
        needs=["command", "released-command"],
        targets=[
            _beside("`check` over pandas' load", "csv", "pandas", 1),
            _beside("`check` over Polars' load of the used columns", "csv", "polars", 1.5),
            _beside("`check` over Polars' load of the used columns", "parquet", "polars", 1),
            *(
                at_most(
                    "`check` under an unbounded `G`, over without",
                    log,
                    _key("always", log, "mstlo"),
                    _key("response", log, "mstlo"),
                    1.25,
                )
                for log in FORMATS
            ),
            *(
                at_most(
                    "`check` of `G (p -> F (q))`, over the bounded form",
                    log,
                    _key("eventually", log, "mstlo"),
                    _key("within", log, "mstlo"),
                    1.5,
                )
                for log in FORMATS
            ),
            at_most(
                "`check` of 30 Timescales properties, over one",
                "jsonl",
                _key("scales", "jsonl", "mstlo"),
                _key("one", "jsonl", "mstlo"),
                2,
            ),
            *(
                _beside(f"`check` over release {build.RELEASE}", log, "released", 1.1)
                for log in [*FORMATS, "jittered"]
            ),
            at_most(
                f"`check` of a `duration`, over release {build.RELEASE}",
                "csv",
                _key("duration", "csv", "mstlo"),
                _key("duration", "csv", "released"),
                2.5,
            ),
            Target(
                "`check`, peak memory",
                "every log",
                [Ratio(_key(formula, log, "megabytes")) for formula, log in _RUNS],
                100,
                is_floor=False,
                unit=" MB",
            ),
        ],
        grids=[
            Grid(
                "check",
                "Ten million rows, ns a row",
                FORMATS,
                {
                    "`check`": _key("response", "{}", "mstlo"),
                    "`check`, under an unbounded `G`": _key("always", "{}", "mstlo"),
                    "pandas, loading it": _key("response", "{}", "pandas"),
                    "Polars, loading the used columns": _key("response", "{}", "polars"),
                    "`check`, peak MB": _key("response", "{}", "megabytes"),
                },
            )
        ],
    )
]
