"""How time and memory grow with windows, properties and rows."""

from collections.abc import Iterator

from ..names import name
from ..suite import PHI, Grid, Ratio, Suite, Target, each, faster


def _widths() -> Iterator[Target]:
    for engine in ("clocked", "timed"):
        for mode in ("robustness", "boolean", "eager", "rosi-finals"):
            key = f"widths/{{}}/chirp/{mode}/{engine}"
            ratios = [Ratio(key.format(f"{op}5000"), (key.format(f"{op}100"),)) for op in "gfuhos"]
            what = f"b = 5,000 over b = 100, worst of G F U H O S: {engine}"
            yield Target(what, name(mode), ratios, 1.5, is_floor=False)


def _against_sentil() -> Iterator[Target]:
    formulas = [f"{op}{width}" for op in "gfu" for width in (1, 10, 100, 1000, 5000)]
    what = f"Faster than SENTIL: {name('interpreter-steps')}, chirp"
    key = "sweep/{}/chirp/robustness"
    yield from faster(what, key, "interpreter-steps", "sentil", each(formulas, 1.2))


_MEMORY = {
    f"{name(mode)}: {name(engine)}": f"memory/{{}}/chirp/{mode}/{engine}"
    for mode, engines in [
        ("robustness", ["clocked", "interpreter-steps", "sentil", "published"]),
        ("eager", ["clocked"]),
    ]
    for engine in engines
}

SUITES = [
    Suite("sweep", binary="sweep", targets=[*_against_sentil()], plotted=["/robustness/"]),
    Suite("widths", binary="sweep", targets=[*_widths()]),
    Suite("scale", binary="scale"),
    Suite(
        "memory", binary="memory", grids=[Grid("memory", "Most bytes", PHI, _MEMORY, of_peaks=True)]
    ),
]
