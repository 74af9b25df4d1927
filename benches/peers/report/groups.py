"""Builds and runs each part of the benchmark."""

import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from . import compile_costs
from .results import PEERS, REPOSITORY, Results, parse

BINARIES = {
    "paper": "paper",
    "rosi": "paper",
    "signals": "signals",
    "columns": "signals",
    "sweep": "sweep",
    "widths": "sweep",
    "scale": "scale",
    "memory": "memory",
}
GROUPS = [*BINARIES, "python", "compile"]
TARGET = PEERS / "target"


def build_rust(groups: Iterable[str], profile: str) -> None:
    binaries = sorted({BINARIES[group] for group in groups if group in BINARIES})
    if binaries:
        command = ["cargo", "build", f"--profile={profile}", f"--target-dir={TARGET}"]
        subprocess.run([*command, *(f"--bin={name}" for name in binaries)], cwd=PEERS, check=True)


def build_python() -> None:
    """Installs our package as a user does, so with the profile that its wheel has."""
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    options = ["--no-build-isolation", "--no-deps", "--force-reinstall"]
    environment = os.environ | {"CARGO_TARGET_DIR": str(TARGET / "python")}
    subprocess.run([*install, *options, REPOSITORY / "mstlo-python"], env=environment, check=True)


def measure(group: str, patterns: list[str], profile: str) -> Results:
    """Runs what `patterns` select of a group that is built. No pattern selects all."""
    if group == "compile":
        return compile_costs.measure(patterns)
    arguments = [f"{group}/ {pattern}".strip() for pattern in patterns or [""]]
    if group == "python":
        return _run([sys.executable, "-m", "report.python_timing", *arguments])
    return _run([TARGET / profile / BINARIES[group], *arguments])


def _run(command: Sequence[str | Path]) -> Results:
    done = subprocess.run(command, cwd=PEERS, stdout=subprocess.PIPE, text=True, check=True)
    return parse(done.stdout.splitlines())
