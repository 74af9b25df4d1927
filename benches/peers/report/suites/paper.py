"""The paper's formulas in every semantics, beside its own tool and hand-written loops."""

from collections.abc import Iterator

from ..names import name
from ..suite import PHI, Grid, Ratio, Suite, Target, each, faster

WINDOWED = PHI[1:]


def _against_published(suite: str, *cases: tuple[str, str, dict[str, float]]) -> Iterator[Target]:
    for mode, engine, times in cases:
        what = f"Faster than mstlo 0.2.2: {name(engine)}, {name(mode)}"
        yield from faster(what, f"{suite}/{{}}/chirp/{mode}", engine, "published", times)


def _against_ourselves() -> Iterator[Target]:
    for formula in PHI:
        prefix = f"paper/{formula}/chirp/robustness"
        loops = tuple(f"{prefix}/{loop}" for loop in ("bare", "bare-lemire", "bare-stacks"))
        ratios = [Ratio(f"{prefix}/clocked", loops, allowance=1.0)]
        what = "Clocked, less 1 ns, over the fastest bare loop"
        yield Target(what, name(formula), ratios, 1.5, is_floor=False)
    for formula in PHI:
        prefix = f"paper/{formula}/chirp"
        ratios = [
            Ratio(f"{prefix}/rosi-finals/{engine}", (f"{prefix}/robustness/{engine}",))
            for engine in ("clocked", "timed")
        ]
        what = "RoSI finals over delayed robustness, worse of clocked and timed"
        yield Target(what, name(formula), ratios, 2, is_floor=False)


def _against_sentil() -> Iterator[Target]:
    for engine, signal, times in [
        ("interpreter-steps", "chirp", each(PHI, 1.2)),
        ("interpreter-steps", "incubator", each(["warms", "cools"], 1.2)),
        ("timed-rows", "chirp", each(["phi1", "phi2", "phig"], 1.25, 2, 1.25)),
    ]:
        what = f"Faster than SENTIL: {name(engine)}, {signal}"
        yield from faster(what, f"paper/{{}}/{signal}/robustness", engine, "sentil", times)


def _rows(suite: str, mode: str, *engines: str) -> Grid:
    rows = {f"{name(mode)}: {name(e)}": f"{suite}/{{}}/chirp/{mode}/{e}" for e in engines}
    return Grid("rust", "Rust", PHI, rows)


_INTERPRETED = ["interpreter-rows", "timed-rows", "interpreter-steps", "expression"]
_OURS = ["clocked", "timed", *_INTERPRETED, "columns"]

SUITES = [
    Suite(
        "paper",
        binary="paper",
        targets=[
            *_against_published(
                "paper",
                ("robustness", "clocked", each(PHI, 60, 80, 800, 35)),
                ("robustness", "timed", each(PHI, 40, 20, 250, 12)),
                ("eager", "clocked", each(PHI, 10, 80, 100, 35)),
                ("eager", "timed", each(PHI, 4, 50, 40, 20)),
                ("robustness", "interpreter-steps", each(PHI, 5, 5, 100, 5)),
                ("boolean", "interpreter-steps", each(PHI, 5, 5, 100, 5)),
            ),
            *_against_ourselves(),
            *_against_sentil(),
            *faster(
                "`stl!(expression)` is no slower than parsed text",
                "paper/{}/chirp/robustness",
                "expression",
                "interpreter-steps",
                each(PHI, 1),
            ),
        ],
        grids=[
            _rows("paper", "robustness", *_OURS, "sentil", "published"),
            _rows("paper", "boolean", "clocked"),
            _rows("paper", "eager", "clocked", "timed", "interpreter-rows", "published"),
        ],
    ),
    Suite(
        "rosi",
        binary="paper",
        targets=[
            *_against_published(
                "rosi",
                ("rosi-open", "clocked", each(WINDOWED, 100, 100, 10)),
                ("rosi-open", "timed", each(WINDOWED, 50, 50, 5)),
            )
        ],
        grids=[_rows("rosi", "rosi-open", "clocked", "published")],
    ),
]
