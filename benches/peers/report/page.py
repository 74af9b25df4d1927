"""Rewrites the marked parts of docs/performance.md, and its figure."""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

from . import plots, results, tables
from .results import REPOSITORY, Results
from .suite import Grid, Suite

PAGE = REPOSITORY / "docs" / "performance.md"


def write(suites: list[Suite]) -> None:
    """From each suite's last results. A table stays as it is until all of its suites have run."""
    stored: Results = {}
    places: dict[str, list[Grid]] = {}
    stale: set[str] = set()
    for suite in suites:
        found = results.load(suite.name)
        stored |= found
        for grid in suite.grids:
            places.setdefault(grid.place, []).append(grid)
        if suite.page_keys() and not found:
            print(f"`{suite.name}` has not run, so its figures stay", file=sys.stderr)
            stale |= {grid.place for grid in suite.grids}
    parts = {p: tables.grid(grids, stored) for p, grids in places.items() if p not in stale}
    parts["machine"] = _machine()
    parts["losses"] = tables.losses(stored) or "No peer was faster than any engine of ours."
    if any(key.startswith("sweep/") for key in stored):
        plots.scaling(stored, PAGE.with_name("scaling.svg"))
    text = PAGE.read_text(encoding="utf-8")
    for place, content in parts.items():
        text = _replace(text, place, content)
    PAGE.write_text(text, encoding="utf-8")


def _replace(text: str, place: str, content: str) -> str:
    begin, end = f"<!-- begin {place} -->", f"<!-- end {place} -->"
    before, found_begin, rest = text.partition(begin)
    _, found_end, after = rest.partition(end)
    if not (found_begin and found_end):
        raise ValueError(f"{PAGE.name} has no {begin} … {end}")
    return f"{before}{begin}\n{content}\n{end}{after}"


def _machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    details = cpuinfo.read_text() if cpuinfo.exists() else ""
    model = re.search(r"model name\s*: (.*)", details)
    flags = {"avx512f": "AVX-512", "avx2": "AVX2", "asimd": "NEON"}
    vectors = next((f", {label}" for flag, label in flags.items() if flag in details.split()), "")
    rustc = subprocess.run(["rustc", "--version"], capture_output=True, text=True, check=True)
    return (
        f"Measured on {model[1] if model else platform.machine()} "
        f"({os.cpu_count()} logical cores{vectors}), {platform.system()}, "
        f"Rust {rustc.stdout.split()[1]} and Python {platform.python_version()}."
    )
