"""How a check and a build grow with the properties and the columns of a spec."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .. import build
from ..results import Measurement, Results, is_selected
from ..suite import Suite, at_most
from . import compiling

ROUNDS = 3


def _family(count: int) -> str:
    return f"property p for i in 0..{count} = x > i / {count} -> F[0, 10] y < i / {count};"


def _check(folder: Path, spec: str, names: list[str], rows: int) -> dict[str, float]:
    values = np.random.default_rng(1).uniform(-1, 1, (rows, len(names)))
    table = np.column_stack([np.arange(rows), values])
    header = ",".join(["time", *names])
    np.savetxt(folder / "log.csv", table, "%.8g", ",", header=header, comments="")
    (folder / "spec.stl").write_text(spec, encoding="utf-8")
    gnu_time = shutil.which("gtime") or shutil.which("time") or sys.exit("install GNU time")
    command = [gnu_time, "-f", "%M", str(build.COMMAND), "check", "spec.stl", "log.csv"]
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode not in (0, 1, 3):
        sys.exit(f"the check failed:\n{done.stderr}")
    return {"seconds": seconds, "megabytes": int(done.stderr.split()[-1]) * 1024 / 1e6}


def _properties(folder: Path, count: int) -> dict[str, float]:
    return _check(folder, _family(count), ["x", "y"], 20_000)


def _columns(folder: Path, count: int) -> dict[str, float]:
    spec = f"signal cell[{count}]; property p = max(cell) < 2;"
    return _check(folder, spec, [f"Cell {index} [V]" for index in range(count)], 2)


def _built(folder: Path, count: int) -> dict[str, float]:
    return {"seconds": compiling.build_spec(folder, f"period 1s; {_family(count)}")}


CASES: dict[str, tuple[str, Callable[[Path, int], dict[str, float]], int, list[str]]] = {
    "properties": ("`check`, properties", _properties, 1_000, ["seconds", "megabytes"]),
    "columns": ("`check`, used columns", _columns, 1_000, ["seconds", "megabytes"]),
    "family": ("A debug build, properties", _built, 100, ["seconds"]),
}
"""For each case its title, how it is run, the smaller size, and its figures."""


def _key(case: str, count: int, figure: str) -> str:
    return f"growth/{case}/{count}/{figure}/mstlo"


def _measure(patterns: list[str]) -> Results:
    samples: dict[str, list[float]] = {}
    for case, (_, run, few, figures) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            for count in [few, 10 * few] * ROUNDS:
                if any(is_selected(_key(case, count, it), patterns) for it in figures):
                    for figure, value in run(Path(folder), count).items():
                        samples.setdefault(_key(case, count, figure), []).append(value)
    return {key: Measurement(key, values) for key, values in samples.items()}


SUITES = [
    Suite(
        "growth",
        measure=_measure,
        needs=["command"],
        targets=[
            at_most(
                f"{title}: {10 * few:,} over {few:,}",
                figure,
                _key(case, 10 * few, figure),
                _key(case, few, figure),
                15,
            )
            for case, (title, _, few, figures) in CASES.items()
            for figure in figures
        ],
    )
]
