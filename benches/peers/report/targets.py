"""Every speed target, as a ratio between measurements of one run."""

from collections.abc import Iterator
from dataclasses import dataclass

from . import compile_costs
from .groups import BINARIES
from .names import name, number, table
from .results import Results

PHI = ["phi1", "phi2", "phi3", "phig"]
DEFAULT_PROFILE_SLACK = 1.5
"""Without LTO a ratio may be this much worse than its target."""


@dataclass(frozen=True)
class Ratio:
    """The median of `top`, less `allowance`, over the least median of `bottom`, if any."""

    top: str
    bottom: tuple[str, ...] = ()
    allowance: float = 0.0

    def value(self, results: Results) -> float:
        bottoms = [results[key].median for key in self.bottom if key in results]
        return (results[self.top].median - self.allowance) / min(bottoms, default=1.0)

    def is_measured(self, results: Results) -> bool:
        return self.top in results and (not self.bottom or any(k in results for k in self.bottom))


@dataclass(frozen=True)
class Target:
    """A bound on the worst of some ratios."""

    what: str
    case: str
    ratios: list[Ratio]
    bound: float
    is_floor: bool
    unit: str = "×"

    @property
    def group(self) -> str:
        return self.ratios[0].top.split("/")[0]

    def worst(self, results: Results) -> float | None:
        if not all(ratio.is_measured(results) for ratio in self.ratios):
            return None
        return (min if self.is_floor else max)(ratio.value(results) for ratio in self.ratios)

    def is_met(self, value: float, slack: float = 1.0) -> bool:
        return value >= self.bound / slack if self.is_floor else value <= self.bound * slack


def _faster(what: str, key: str, ours: str, peer: str, times: dict[str, float]) -> Iterator[Target]:
    """For each formula, `ours` is some times faster than `peer`. `key` has a gap for it."""
    for formula, bound in times.items():
        prefix = key.format(formula)
        ratio = Ratio(f"{prefix}/{peer}", (f"{prefix}/{ours}",))
        yield Target(what, name(formula), [ratio], bound, is_floor=True)


def _each(formulas: list[str], *bounds: float) -> dict[str, float]:
    """One bound for each formula, or one for all."""
    return dict(zip(formulas, bounds * (len(formulas) // len(bounds)), strict=True))


def _against_published() -> Iterator[Target]:
    steps, windowed = "interpreter-steps", PHI[1:]
    for group, mode, engine, times in [
        ("paper", "robustness", "clocked", _each(PHI, 60, 80, 800, 35)),
        ("paper", "robustness", "timed", _each(PHI, 40, 20, 250, 12)),
        ("paper", "eager", "clocked", _each(PHI, 10)),
        ("paper", "eager", "timed", _each(PHI, 4)),
        ("rosi", "rosi-open", "clocked", _each(windowed, 100, 100, 10)),
        ("rosi", "rosi-open", "timed", _each(windowed, 50, 50, 5)),
        ("paper", "robustness", steps, _each(PHI, 5, 5, 100, 5)),
        ("paper", "boolean", steps, _each(PHI, 5, 5, 100, 5)),
    ]:
        what = f"Faster than mstlo 0.2.2: {name(engine)}, {name(mode)}"
        yield from _faster(what, f"{group}/{{}}/chirp/{mode}", engine, "published", times)


def _against_sentil() -> Iterator[Target]:
    windowed = PHI[1:]
    for signal, engine, times in [
        ("chirp", "clocked", _each(windowed, 4)),
        ("noise", "clocked", _each(windowed, 2)),
        ("noise", "realtime", _each(windowed, 4)),
        ("chirp", "timed", _each(PHI, 1, 1.3, 1.3, 1.3)),
        ("noise", "timed", _each(windowed, 1.3)),
        ("chirp", "interpreter-rows", _each(PHI, 1)),
    ]:
        what = f"Faster than SENTIL: {name(engine)}, {signal}"
        yield from _faster(what, f"signals/{{}}/{signal}/robustness", engine, "sentil", times)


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
    for engine in ("clocked", "timed"):
        for mode in ("robustness", "boolean", "eager", "rosi-finals"):
            key = f"widths/{{}}/chirp/{mode}/{engine}"
            ratios = [Ratio(key.format(f"{op}5000"), (key.format(f"{op}100"),)) for op in "gfuhos"]
            what = f"b = 5,000 over b = 100, worst of G F U H O S: {engine}"
            yield Target(what, name(mode), ratios, 1.5, is_floor=False)
    for formula in ("phig", "f1000", "phi3", "phi2"):
        prefixes = [f"signals/{formula}/{x}/robustness" for x in ("chirp", "noise", "ramp")]
        ratios = [Ratio(f"{prefix}/realtime", (f"{prefix}/clocked",)) for prefix in prefixes]
        what = "`realtime` over clocked, worst of chirp, noise and ramp"
        yield Target(what, name(formula), ratios, 2, is_floor=False)
    key = "columns/{}/chirp/robustness"
    ratios = [Ratio(key.format("phi1") + "/columns", (key.format("phi1") + "/copy",))]
    yield Target("Columns over a copy of the column", name("phi1"), ratios, 3, is_floor=False)
    times = _each(["phi2", "phig"], 2)
    yield from _faster("Columns faster than clocked", key, "columns", "clocked", times)


def _in_python() -> Iterator[Target]:
    conditions = {
        "chirp/unread": "the call alone",
        "chirp/robustness": "verdicts read",
        "chirp/array": "with a period",
        "jitter/array": "uneven times",
    }
    for case, ours, peer, times in [
        ("chirp/unread", "update", "published", _each(PHI[:3], 3)),
        ("chirp/unread", "update", "sentil", _each(PHI[:3], 2)),
        ("chirp/robustness", "update", "published", _each(PHI[:3], 3)),
        ("chirp/robustness", "update", "sentil", _each(PHI[:3], 2)),
        ("chirp/array", "evaluate", "sentil", _each(PHI[:3], 20, 20, 500)),
        ("jitter/array", "evaluate", "sentil", _each(PHI[:2], 2)),
    ]:
        what = f"Python, faster than {name(peer)}: {name(ours)}, {conditions[case]}"
        yield from _faster(what, f"python/{{}}/{case}", ours, peer, times)


def _in_compiling() -> Iterator[Target]:
    for what, key, seconds in [
        ("Rebuild after a spec edit", compile_costs.EDIT, 2),
        ("Added by 100 `stl!` expressions", compile_costs.EXPRESSIONS, 10),
    ]:
        yield Target(what, "debug", [Ratio(key)], seconds, is_floor=False, unit=" s")


TARGETS = [
    *_against_published(),
    *_against_sentil(),
    *_against_ourselves(),
    *_in_python(),
    *_in_compiling(),
]


def keys(group: str) -> list[str]:
    """The measurements that a group's targets need."""
    ratios = [ratio for target in TARGETS if target.group == group for ratio in target.ratios]
    return sorted({key for ratio in ratios for key in (ratio.top, *ratio.bottom)})


def render(lto: Results, default_profile: Results) -> str:
    """The targets that were measured, each with and without LTO."""
    rows = []
    for target in TARGETS:
        value, plain = target.worst(lto), target.worst(default_profile)
        if value is None and plain is None:
            continue
        row = [target.what, target.case]
        row.append(f"{'≥' if target.is_floor else '≤'} {target.bound:g}{target.unit}")
        row += _judge(target, value, 1.0)
        row += _judge(target, plain if target.group in BINARIES else None, DEFAULT_PROFILE_SLACK)
        rows.append(row)
    if not rows:
        return ""
    header = ["Ratio", "Case", "Target", "Measured", "Met", "Without LTO", "Within 1.5×"]
    tallies = []
    for column, label in [(4, "targets are met"), (6, "hold to within 1.5× without LTO")]:
        if judged := [row[column] for row in rows if row[column]]:
            tallies.append(f"{judged.count('yes')} of {len(judged)} {label}.")
    return f"{' '.join(tallies)}\n\n{table(header, rows)}"


def _judge(target: Target, value: float | None, slack: float) -> list[str]:
    if value is None:
        return ["", ""]
    return [number(value) + target.unit, "yes" if target.is_met(value, slack) else "**no**"]
