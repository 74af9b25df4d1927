"""The Timescales patterns: generated code beside the interpreter, and Python beside Reelay."""

from .. import build
from ..names import name
from ..suite import Grid, Suite, at_most

SCALES = ["scale10", "scale100", "scale1000", "scales"]

_RUST = {
    f"Rust: {name(engine)}": f"timescales/{{}}/sparse/boolean/{engine}"
    for engine in ("clocked", "interpreter-rows", "columns")
}
_PYTHON = {
    f"Python: {name(e)}": f"reelay/{{}}/sparse/boolean/{e}" for e in ("update-row", "reelay")
}

SUITES = [
    Suite(
        "timescales",
        binary="timescales",
        targets=[
            at_most(
                f"Timescales, `update_row` over generated code: {name(mode)}",
                name(scale),
                f"timescales/{scale}/sparse/{mode}/interpreter-rows",
                f"timescales/{scale}/sparse/{mode}/clocked",
                4,
            )
            for mode in ("boolean", "eager")
            for scale in SCALES
        ],
        grids=[Grid("timescales", "Timescales, Boolean", SCALES, _RUST)],
    ),
    Suite(
        "reelay",
        measure=build.in_python("timescales_timing", "reelay"),
        needs=["python"],
        grids=[Grid("timescales", "Timescales, Boolean", SCALES, _PYTHON)],
    ),
]
