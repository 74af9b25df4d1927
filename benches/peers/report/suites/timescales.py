"""The Timescales patterns: generated code beside the interpreter, and Python beside Reelay."""

from .. import build
from ..names import name
from ..suite import Grid, Suite, at_most, faster

SCALES = ["scale10", "scale100", "scale1000", "scales"]

_RUST = {
    f"Rust: {name(engine)}": f"timescales/{{}}/sparse/boolean/{engine}"
    for engine in ("clocked", "interpreter-rows", "columns")
}
_PYTHON = {
    f"Python: {label}": f"reelay/{{}}/sparse/boolean/{engine}"
    for engine, label in [
        ("update-row", "`update_row`, read by `lowest`"),
        ("by-property", "`update_row`, read by `by_property`"),
        ("reelay", name("reelay")),
    ]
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
        targets=[
            *faster(
                "Timescales from Python, faster than Reelay: `update_row`, read by `lowest`",
                "reelay/{}/sparse/boolean",
                "update-row",
                "reelay",
                {"scales": 30},
            )
        ],
        measure=build.in_python("timescales_timing", "reelay"),
        needs=["python"],
        grids=[Grid("timescales", "Timescales, Boolean", SCALES, _PYTHON)],
    ),
]
