"""A check of many runs beside the last release's, and the size of reports. It needs GNU time."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl

from .. import build
from ..results import Measurement, Results, is_selected
from ..suite import Ratio, Suite, Target, at_most, under

LOGS = 1_000
ROWS = 10_000
LONG_ROWS = 10_000_000
ROUNDS = 2
KINDS = [
    "temp < 83 + {k}",
    "abs(speed - setpoint) < 61 + {k} && amps < 31",
    "gear == {gear} -> speed < 100.5 + {k} / 2",
    "request -> F[0, 0.48 + {k} / 100] ack",
    "rise(brake) -> F[0, 0.2 + {k} / 10] amps < 1",
    "setpoint > 50 + 5 * {k} -> F[0, 3] G[0, 0.5] abs(speed - setpoint) < 2",
    "ack -> O[0, 0.5 + {k} / 10] request",
    "moving_mean(amps, 1 + {k}) < 20",
]
"""Five properties of each kind, which the release takes too. Most runs pass most of them."""


def _spec() -> str:
    bodies = (kind.format(k=k, gear=k + 1) for kind in KINDS for k in range(5))
    return "".join(f"property p{index} = {body};\n" for index, body in enumerate(bodies))


def _run(seed: int, rows: int) -> pl.DataFrame:
    """A drive at 100 Hz, with noisy sensors. Each five seconds bring a set-point and a request."""
    dice = np.random.default_rng(seed)
    step, phase = np.divmod(np.arange(rows), 500)
    steps = int(step[-1]) + 1
    targets = dice.uniform(40, 100, steps + 1).round()
    lag = (targets[step] - targets[step + 1]) * np.exp(-phase / dice.uniform(30, 60))
    brake = (dice.random(steps) < 0.1)[step] & (phase >= 400)
    delay = dice.normal(30, 6, steps).round().clip(1)[step]
    amps = np.where(brake & (phase > 410), 0, 10 - lag / 3)
    columns = {
        "time": np.arange(rows) / 100,
        "setpoint": targets[step + 1],
        "speed": targets[step + 1] + lag + dice.normal(0, 0.2, rows),
        "amps": amps + dice.normal(0, 0.1, rows),
        "temp": dice.normal(72, 3) + 5 * np.sin(np.arange(rows) / 900) + dice.normal(0, 0.1, rows),
    }
    flags = {"request": phase == 100, "ack": phase == 100 + delay, "brake": brake}
    return pl.DataFrame(
        {name: values.round(2) for name, values in columns.items()}
        | {name: values.astype(np.int8) for name, values in flags.items()}
        | {"gear": (targets[step + 1] // 20).astype(np.int8)}
    )


def _logs(folder: Path, count: int, rows: int) -> list[str]:
    """Writes the logs that the folder lacks, and gives their names."""
    names = [f"{rows}-{seed:04}.csv" for seed in range(count)]
    for seed, name in enumerate(names):
        if not (folder / name).exists():
            _run(seed, rows).write_csv(folder / name)
    return names


def _check(program: Path, folder: Path, words: list[str]) -> dict[str, float]:
    gnu_time = shutil.which("gtime") or shutil.which("time") or sys.exit("install GNU time")
    command = [gnu_time, "-f", "%M", str(program), "check", "spec.stl", *words]
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode not in (0, 1):
        sys.exit(f"the check failed:\n{done.stderr}")
    return {"seconds": seconds, "megabytes": int(done.stderr.split()[-1]) * 1024 / 1e6}


def _key(case: str, figure: str, engine: str = "mstlo") -> str:
    return f"campaign/{case}/drives/{figure}/{engine}"


def _measure(patterns: list[str]) -> Results:
    samples: dict[str, list[float]] = {}
    checks = [
        ("many", "mstlo", build.COMMAND, LOGS, ROWS),
        ("many", "released", build.RELEASED_COMMAND, LOGS, ROWS),
        ("tenth", "mstlo", build.COMMAND, LOGS // 10, ROWS),
        ("longer", "mstlo", build.COMMAND, LOGS // 10, 10 * ROWS),
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "spec.stl").write_text(_spec(), encoding="utf-8")
        for case, engine, program, count, rows in checks[:2] * ROUNDS + checks[2:]:
            if any(
                is_selected(_key(case, it, engine), patterns) for it in ("seconds", "megabytes")
            ):
                for figure, value in _check(program, folder, _logs(folder, count, rows)).items():
                    samples.setdefault(_key(case, figure, engine), []).append(value)
        # A page shares its room among its plots, so more of them would only take longer to draw.
        one_of_each_kind = [f"--only=p{5 * kind}" for kind in range(len(KINDS))]
        reports = [("many", LOGS, ROWS, []), ("long", 1, LONG_ROWS, one_of_each_kind)]
        for case, count, rows, only in reports:
            if is_selected(_key(case, "report"), patterns):
                words = [*_logs(folder, count, rows), *only, "--report", "report.html"]
                samples[_key(case, "drawing")] = [_check(build.COMMAND, folder, words)["seconds"]]
                samples[_key(case, "report")] = [(folder / "report.html").stat().st_size / 1e6]
    return {key: Measurement(key, values) for key, values in samples.items()}


MANY = f"{LOGS:,} logs of {ROWS:,} rows, 40 properties"
LONG = f"{LONG_ROWS:,} rows, {len(KINDS)} properties"
SUITES = [
    Suite(
        "campaign",
        measure=_measure,
        needs=["command", "released-command"],
        targets=[
            at_most(
                f"`check` over release {build.RELEASE}",
                MANY,
                _key("many", "seconds"),
                _key("many", "seconds", "released"),
                1.5,
            ),
            Target(
                "Memory of `check` over that for a tenth of the rows",
                "worse of more logs, and longer ones",
                [
                    Ratio(_key(case, "megabytes"), (_key("tenth", "megabytes"),))
                    for case in ("many", "longer")
                ],
                2,
                is_floor=False,
            ),
            under("Size of a report", MANY, _key("many", "report"), 20, "MB"),
            under("Size of a report", LONG, _key("long", "report"), 5, "MB"),
        ],
    )
]
