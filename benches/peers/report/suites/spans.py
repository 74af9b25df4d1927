"""Generated monitors of spans beside those of rows."""

from ..names import name
from ..suite import PHI, Grid, Suite, at_most

ENGINES = ["clocked", "timed"]
_ROWS = {f"robustness as spans: {e}": f"spans/{{}}/chirp/robustness/{e}-spans" for e in ENGINES}

SUITES = [
    Suite(
        "spans",
        binary="spans",
        targets=[
            at_most(
                f"Spans over rows: {engine}, {name(mode)}",
                name(formula),
                f"spans/{formula}/chirp/{mode}/{engine}-spans",
                f"spans/{formula}/chirp/{mode}/{engine}",
                1.2,
            )
            for engine in ENGINES
            for mode in ("robustness", "boolean", "eager")
            for formula in PHI
        ],
        grids=[Grid("rust", "Rust", PHI, _ROWS)],
    )
]
