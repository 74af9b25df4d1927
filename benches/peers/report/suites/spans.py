"""Generated monitors of spans beside those of rows."""

from ..names import name
from ..suite import PHI, Grid, Suite, at_most

ENGINES = ["clocked", "timed"]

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
        grids=[
            Grid(
                "spans",
                "Robustness, ns a row",
                PHI,
                {
                    f"{engine}, {form}": f"spans/{{}}/chirp/robustness/{engine}{suffix}"
                    for engine in ENGINES
                    for form, suffix in (("rows", ""), ("spans", "-spans"))
                },
            )
        ],
    )
]
