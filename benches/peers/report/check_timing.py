"""The suite `check`: the whole command, against the loading call alone. It needs GNU time."""

import json
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl

from . import build
from .results import PEERS, Measurement, is_selected

LOGS = build.TARGET / "logs"
ROWS = 10_000_000
TIMESCALES_ROWS = 1_000_000
ROUNDS = 3
RESPONSE = "G[0, 1] (x > 0.5 -> F[0, 0.1] y < 0)"
ANSWERED = "G (x > 0.5 -> F{} (y < 0))"
DURATION = "duration(x > 0, 0.1) < 0.08"
USED = ["time", "x", "y"]

Run = Callable[[], dict[str, float]]
"""Does the work once, and gives any figures besides its time."""


def signals(jitter: float) -> pl.DataFrame:
    """Rows at 1 kHz, each up to `jitter` of a period late, and three signals of noise."""
    dice = np.random.default_rng(1)
    noise = {name: dice.uniform(-1, 1, ROWS).round(4) for name in "xyz"}
    times = (np.arange(ROWS) + jitter * dice.random(ROWS)) / 1000
    return pl.DataFrame({"time": times.round(6), **noise})


def events() -> pl.DataFrame:
    dice = np.random.default_rng(4)
    columns = {name: dice.random(TIMESCALES_ROWS) < 0.03 for name in "pqrs"}
    return pl.DataFrame({"time": np.arange(TIMESCALES_ROWS), **columns})


WRITERS: dict[str, Callable[[Path], object]] = {
    "csv": lambda path: signals(0).write_csv(path),
    "parquet": lambda path: signals(0).write_parquet(path),
    "jittered": lambda path: signals(0.5).write_csv(path),
    "jsonl": lambda path: events().write_ndjson(path),
}


def log(kind: str) -> Path:
    """The log of this kind, which is kept for later runs."""
    path = LOGS / kind
    if not path.exists():
        WRITERS[kind](LOGS / "partial")
        (LOGS / "partial").rename(path)
    return path


def timescales(count: int) -> list[str]:
    """The arguments for a spec of the first few Timescales properties."""
    lines = (PEERS / "timescales.txt").read_text(encoding="utf-8").splitlines()
    bodies = [
        line.replace("LOW", str(3 * scale // 10)).replace("HIGH", str(scale))
        for scale in (10, 100, 1000)
        for line in lines
        if not line.startswith("#")
    ]
    properties = (f"property p{k} = H ({body});\n" for k, body in enumerate(bodies[:count]))
    spec = LOGS / f"timescales{count}.stl"
    spec.write_text("period 1s;\n" + "".join(properties), encoding="utf-8")
    return [str(spec)]


def check(program: Path, spec: list[str], path: Path, rows: int) -> dict[str, float]:
    gnu_time = shutil.which("gtime") or shutil.which("time") or sys.exit("install GNU time")
    command = [gnu_time, "-f", "%M", str(program), "check", *spec, str(path), "--format", "json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode == 2 or json.loads(done.stdout)["logs"][0]["rows"] != rows:
        sys.exit(f"the check did not read every row:\n{done.stderr}")
    return {"megabytes": int(done.stderr.split()[-1]) * 1024 / 1e6}


def load(read: Callable[[], object]) -> dict[str, float]:
    read()
    return {}


def runs(kind: str, rows: int) -> dict[tuple[str, str], Run]:
    """What is run on one log, by formula and engine."""

    def command(program: Path, spec: list[str]) -> Run:
        return partial(check, program, spec, LOGS / kind, rows)

    if kind == "jsonl":
        counts = {"one": 1, "scales": 30}
        return {(f, "mstlo"): command(build.COMMAND, timescales(n)) for f, n in counts.items()}
    found = {
        ("response", "mstlo"): command(build.COMMAND, ["-e", RESPONSE]),
        ("response", "released"): command(build.RELEASED_COMMAND, ["-e", RESPONSE]),
    }
    if kind == "jittered":
        return found
    if kind == "csv":
        found["duration", "mstlo"] = command(build.COMMAND, ["-e", DURATION])
        found["duration", "released"] = command(build.RELEASED_COMMAND, ["-e", DURATION])
    pandas, polars = (getattr(peer, f"read_{kind}") for peer in (pd, pl))
    return found | {
        ("always", "mstlo"): command(build.COMMAND, ["-e", f"G ({RESPONSE})"]),
        ("eventually", "mstlo"): command(build.COMMAND, ["-e", ANSWERED.format("")]),
        ("within", "mstlo"): command(build.COMMAND, ["-e", ANSWERED.format("[0, 0.1]")]),
        ("response", "pandas"): partial(load, partial(pandas, LOGS / kind)),
        ("response", "polars"): partial(load, partial(polars, LOGS / kind, columns=USED)),
    }


def measure(kind: str) -> None:
    rows = TIMESCALES_ROWS if kind == "jsonl" else ROWS
    samples: dict[str, list[float]] = {}
    for (formula, engine), run in [*runs(kind, rows).items()] * ROUNDS:
        prefix = f"check/{formula}/noise/{kind}"
        names = [engine, "megabytes"] if engine == "mstlo" else [engine]
        if not any(is_selected(f"{prefix}/{name}", sys.argv[1:]) for name in names):
            continue
        log(kind)
        start = time.perf_counter()
        figures = run()
        figures[engine] = (time.perf_counter() - start) / rows * 1e9
        for name in names:
            samples.setdefault(f"{prefix}/{name}", []).append(figures[name])
    for key, values in samples.items():
        print(Measurement(key, values, rows).to_line())


if __name__ == "__main__":
    LOGS.mkdir(parents=True, exist_ok=True)
    for name in WRITERS:
        measure(name)
