"""Rewrites the marked parts of docs/performance.md, and its figures."""

import os
import platform
import re
import subprocess
from pathlib import Path

from . import plots, tables, targets
from .results import REPOSITORY, Results

PAGE = REPOSITORY / "docs" / "performance.md"
FIGURES = {
    "scaling": (plots.scaling, "Time a row against the width of the window"),
    "memory-over-time": (plots.memory, "Memory against the rows so far"),
}


def write(lto: Results, default_profile: Results) -> None:
    parts = tables.render(lto)
    parts["losses"] = parts["losses"] or "No peer was faster than any engine of ours."
    parts["targets"] = targets.render(lto, default_profile)
    parts["machine"] = _machine()
    for place, (draw, description) in FIGURES.items():
        draw(lto, PAGE.with_name(f"{place}.svg"))
        parts[place] = f"![{description}]({place}.svg)"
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
