"""Blocks of rows beside the same monitor's `tick`, and beside the column path."""

from collections.abc import Iterator

from ..names import name
from ..suite import PHI, Grid, Ratio, Suite, Target, at_most, each, faster

MODES = ["robustness", "boolean"]
WINDOWED = ["phi2", "phig"]
CASES = [
    *(f"{formula}/{signal}" for formula in PHI for signal in ("noise", "chirp")),
    *(f"{formula}/noise" for formula in ("g1", "s100", "moving_mean100")),
    "warms/incubator",
    "scale100/sparse",
    "fleet/chirps",
]


def _targets() -> Iterator[Target]:
    for mode, times in zip(MODES, (4, 8), strict=True):
        key = f"blocks/{{}}/noise/{mode}"
        what = f"Blocks of 256 faster than `tick`: {name(mode)}"
        yield from faster(what, key, "blocks-256", "clocked", each(WINDOWED, times))
        for formula in WINDOWED:
            prefix = key.format(formula)
            ours = f"{prefix}/blocks-256"
            what = f"The interpreter's blocks over generated ones: {name(mode)}"
            yield at_most(what, name(formula), f"{prefix}/interpreter-blocks-256", ours, 1.5)
            if mode == "robustness":
                what = "Blocks of 256 over the column path"
                yield at_most(what, name(formula), ours, f"{prefix}/columns", 2)
        prefixes = (f"blocks/{case}/{mode}" for case in CASES)
        ratios = [Ratio(f"{it}/blocks-32", (f"{it}/clocked",)) for it in prefixes]
        what = f"Blocks of 32 over `tick`: {name(mode)}"
        yield Target(what, f"worst of {len(CASES)}", ratios, 1, is_floor=False)


_ROWS = {
    f"{name(mode)}, noise: {label}": f"blocks/{{}}/noise/{mode}/{engine}"
    for mode in MODES
    for engine, label in [
        ("blocks-256", "blocks of 256"),
        ("interpreter-blocks-256", "interpreter, blocks of 256"),
    ]
}

SUITES = [
    Suite(
        "blocks", binary="blocks", targets=[*_targets()], grids=[Grid("rust", "Rust", PHI, _ROWS)]
    )
]
