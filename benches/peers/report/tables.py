"""Measurements and targets as Markdown tables."""

import statistics
from collections.abc import Iterable

from .names import name, number, table
from .results import Measurement, Results
from .suite import Grid, Target

PEERS = ["published", "sentil", "rtamt", "reelay", "reelay-mirror", "pandas", "polars"]
YARDSTICKS = ("bare", "copy", "released", "megabytes")

Line = dict[str, Measurement]
"""The engines that ran one formula on one signal in one mode."""


def _lines(results: Results) -> dict[tuple[str, ...], Line]:
    """By suite, formula, signal and mode."""
    found: dict[tuple[str, ...], Line] = {}
    for key, measurement in results.items():
        *case, engine = key.split("/")
        found.setdefault(tuple(case), {})[engine] = measurement
    return found


def everything(results: Results) -> str:
    """One suite's measurements, with a column for each engine."""
    lines = _lines(results)
    engines = list(dict.fromkeys(engine for line in lines.values() for engine in line))
    rows = [
        [", ".join(map(name, case[1:]))]
        + [_cell(line[e], line) if e in line else "" for e in engines]
        for case, line in lines.items()
    ]
    return table(["Case", *map(name, engines)], rows)


def _cell(measurement: Measurement, line: Line) -> str:
    text = f"{number(measurement.median)} ±{measurement.spread:.0%}"
    if cache := measurement.cache:
        text = f"{max(measurement.samples):,.0f}, K {statistics.mean(cache):,.0f} / {max(cache):,}"
    if measurement.rows < max(other.rows for other in line.values()):
        text += f", rows: {measurement.rows:,}"
    return text + _mark(measurement)


def _mark(measurement: Measurement) -> str:
    return "" if measurement.checked else " †"


def grid(parts: list[Grid], results: Results) -> str:
    """The rows of all `parts`, under the heading of the first."""

    def cell(key: str, of_peaks: bool) -> str:
        if not (found := results.get(key)):
            return ""
        text = f"{max(found.samples):,.0f}" if of_peaks else number(found.median)
        return text + _mark(found)

    rows = [
        [label, *(cell(key.format(column), part.of_peaks) for column in part.columns)]
        for part in parts
        for label, key in part.rows.items()
    ]
    return table([parts[0].corner, *map(name, parts[0].columns)], rows)


def losses(results: Results) -> str:
    """For each engine of ours and each peer that beat it: how often, and the worst case."""
    met: dict[tuple[str, str], list[tuple[float, str]]] = {}
    for (suite, *case), line in _lines(results).items():
        ours = [e for e in line if e not in PEERS and not e.startswith(YARDSTICKS)]
        for engine in ours if suite != "memory" else []:
            for peer in PEERS:
                if peer in line and ("mirror" in peer) == ("mirror" in engine):
                    ratio = line[engine].median / line[peer].median
                    met.setdefault((engine, peer), []).append((ratio, ", ".join(map(name, case))))
    rows = []
    for (engine, peer), cases in met.items():
        if lost := [case for case in cases if case[0] > 1]:
            ratio, where = max(lost)
            count = f"{len(lost)} of {len(cases)}"
            rows.append([name(engine), name(peer), count, f"{number(ratio)}× on {where}"])
    return table(["Ours", "Faster peer", "Cases", "At worst"], rows)


def targets(listed: Iterable[Target], results: Results) -> str:
    """Those that were measured."""
    rows = [
        [
            target.what,
            target.case,
            f"{'≥' if target.is_floor else '≤'} {target.bound:g}{target.unit}",
            number(value) + target.unit,
            "yes" if target.is_met(value) else "**no**",
        ]
        for target in listed
        if (value := target.worst(results)) is not None
    ]
    met = sum(row[-1] == "yes" for row in rows)
    lines = table(["Ratio", "Case", "Target", "Measured", "Met"], rows)
    return f"{lines}\n\n{met} of {len(rows)} targets are met." if rows else ""
