"""Measurements as Markdown tables."""

import re
import statistics
from collections.abc import Callable

from . import compile_costs
from .names import name, number, table
from .results import Measurement, Results

OURS = [
    "clocked",
    "realtime",
    "timed",
    "interpreter-rows",
    "interpreter-steps",
    "columns",
    "update",
    "update-mirror",
    "evaluate",
]
YARDSTICKS = ["bare", "bare-lemire", "bare-stacks", "copy"]
PEERS = ["published", "sentil", "rtamt", "reelay-mirror"]

Line = dict[str, Measurement]
"""The engines that ran one formula on one signal in one mode."""


def lines(results: Results, pattern: str) -> dict[tuple[str, ...], Line]:
    """The measurements whose key starts with a match, by group, formula, signal and mode."""
    found: dict[tuple[str, ...], Line] = {}
    for key, measurement in results.items():
        if re.match(pattern, key):
            *case, engine = key.split("/")
            found.setdefault(tuple(case), {})[engine] = measurement
    return found


def _pivot(results: Results, pattern: str, cell: Callable[[Measurement, Line], str]) -> str:
    found = lines(results, pattern)
    engines = [e for e in OURS + YARDSTICKS + PEERS if any(e in line for line in found.values())]
    titles = {1: "Formula", 2: "Signal", 3: "Semantics"}
    shown = [part for part in titles if part == 1 or len({case[part] for case in found}) > 1]
    rows = [
        [name(case[part]) for part in shown]
        + [cell(line[engine], line) if engine in line else "" for engine in engines]
        for case, line in found.items()
    ]
    return table([titles[part] for part in shown] + [name(engine) for engine in engines], rows)


def _time(measurement: Measurement, line: Line) -> str:
    text = f"{number(measurement.median)} ±{measurement.spread:.0%}"
    engine = measurement.key.split("/")[-1]
    ours = [line[e] for e in OURS if e in line]
    if engine in PEERS and ours:
        like = line.get("update-mirror", ours[0]) if engine == "reelay-mirror" else ours[0]
        text += f" ({number(measurement.median / like.median)}×)"
    return text + _notes(measurement, line)


def _notes(measurement: Measurement, line: Line) -> str:
    capped = measurement.rows < max(other.rows for other in line.values())
    return (f", rows: {measurement.rows:,}" if capped else "") + (
        "" if measurement.checked else " †"
    )


def _bytes(measurement: Measurement, line: Line) -> str:
    return f"{max(measurement.samples):,.0f}{_notes(measurement, line)}"


def _cache(measurement: Measurement, _: Line) -> str:
    return f"{statistics.mean(measurement.cache):,.0f} / {max(measurement.cache):,}"


def _widths(results: Results) -> str:
    wide = {key: m for key, m in results.items() if re.match(r"widths/.5000/", key)}

    def cell(measurement: Measurement, _: Line) -> str:
        narrow = results.get(measurement.key.replace("5000/", "100/"))
        text = number(measurement.median)
        return f"{text} ({measurement.median / narrow.median:.2f}×)" if narrow else text

    return _pivot(wide, "", cell)


def _losses(results: Results) -> str:
    """Wherever a peer beats an engine of ours that computes the same formula."""
    rows = []
    for (group, *case), line in lines(results, "(?!memory|compile)").items():
        for ours in (engine for engine in OURS if engine in line):
            rivals = [e for e in PEERS if e in line and ("mirror" in e) == ("mirror" in ours)]
            best = min(rivals, key=lambda engine: line[engine].median, default=None)
            if best and line[best].median < line[ours].median:
                ratio = number(line[ours].median / line[best].median)
                rows.append(
                    [group, ", ".join(map(name, case)), name(ours), name(best), ratio + "×"]
                )
    return table(["Group", "Case", "Ours", "Faster peer", "By"], rows)


def _compile_costs(results: Results) -> str:
    titles = {
        compile_costs.COLD: "Cold build of the incubator example, dependencies included",
        compile_costs.EDIT: "Rebuild after a change to a window in its spec",
        compile_costs.EXPRESSIONS: "Added by 100 `stl!` expressions in one file",
    }
    rows = [[title, number(results[key].median)] for key, title in titles.items() if key in results]
    return table(["Debug build", "Seconds"], rows)


def render(results: Results) -> dict[str, str]:
    """Each table, by the name of its place in the page. One with no measurement is empty."""
    timings = {group: f"{group}/" for group in ("paper", "rosi", "signals", "columns", "scale")} | {
        "sweep": r"sweep/.*/robustness/",
        "sweep-semantics": r"sweep/.*/(boolean|eager|rosi-finals)/",
        "python-update": r"python/phi\w+/\w+/(?!array)",
        "python-sweep": r"python/(?!phi)",
        "python-array": r"python/.*/array/",
    }
    with_cache = {key: measurement for key, measurement in results.items() if measurement.cache}
    return {place: _pivot(results, pattern, _time) for place, pattern in timings.items()} | {
        "widths": _widths(results),
        "memory": _pivot(results, "memory/", _bytes),
        "cache": _pivot(with_cache, "memory/", _cache),
        "compile": _compile_costs(results),
        "losses": _losses(results),
    }
