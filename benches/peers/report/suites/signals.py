"""Delayed robustness on other signals beside SENTIL, and whole arrays."""

from collections.abc import Iterator

from ..names import name
from ..suite import PHI, Grid, Ratio, Suite, Target, at_most, each, faster


def _against_sentil() -> Iterator[Target]:
    windowed = PHI[1:]
    for signal, engine, times in [
        ("chirp", "clocked", each(windowed, 4)),
        ("noise", "clocked", each(windowed, 2)),
        ("noise", "realtime", each(windowed, 4)),
        ("chirp", "timed", each(PHI, 1, 1.3, 1.3, 1.3)),
        ("noise", "timed", each(windowed, 1.3)),
        ("jitter", "timed", each(["phi2"], 3)),
        ("chirp", "interpreter-rows", each(PHI, 1.25, 2, 1, 1.25)),
        ("noise", "interpreter-rows", each(PHI, 1.25, 2, 1, 1.25)),
    ]:
        what = f"Faster than SENTIL: {name(engine)}, {signal}"
        yield from faster(what, f"signals/{{}}/{signal}/robustness", engine, "sentil", times)


def _realtime() -> Iterator[Target]:
    for formula in ("phig", "f1000", "phi3", "phi2"):
        prefixes = [f"signals/{formula}/{x}/robustness" for x in ("chirp", "noise", "ramp")]
        ratios = [Ratio(f"{prefix}/realtime", (f"{prefix}/clocked",)) for prefix in prefixes]
        what = "`realtime` over clocked, worst of chirp, noise and ramp"
        yield Target(what, name(formula), ratios, 2, is_floor=False)


_COLUMNS = "columns/{}/chirp/robustness"
_PHI1 = _COLUMNS.format("phi1")
_OTHER_SIGNALS = {
    f"robustness, {signal}: {name(engine)}": f"signals/{{}}/{signal}/robustness/{engine}"
    for signal, engines in [
        ("noise", ["clocked", "realtime", "interpreter-rows", "sentil"]),
        ("jitter", ["timed", "timed-rows", "sentil"]),
    ]
    for engine in engines
}

SUITES = [
    Suite(
        "signals",
        binary="signals",
        targets=[*_against_sentil(), *_realtime()],
        grids=[Grid("rust", "Rust", PHI, _OTHER_SIGNALS)],
    ),
    Suite(
        "columns",
        binary="signals",
        targets=[
            at_most("Columns over a copy", name("phi1"), f"{_PHI1}/columns", f"{_PHI1}/copy", 3),
            *faster(
                "Columns faster than clocked",
                _COLUMNS,
                "columns",
                "clocked",
                each(["phi2", "phig"], 2),
            ),
        ],
    ),
]
