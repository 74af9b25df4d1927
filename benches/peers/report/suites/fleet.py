"""A watch of many keys: its memory, the cost of a message, and the command.

`run fleet soak` adds 10^8 messages, which take minutes. `PEERS_FLEET_KEYS` makes the fleet smaller.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from .. import build
from ..results import Measurement, Results, is_selected
from ..suite import Ratio, Suite, Target, at_most

KEYS = int(os.environ.get("PEERS_FLEET_KEYS", "100000"))
FEW_KEYS = 100
MESSAGES = 100 * KEYS
SPEC = """
property delivers = rise(running) -> F[0, 2min] flow > 5;
property stays_cool = running -> G[0, 5min] temperature < 80;
property steady = moving_mean(temperature, 5min) < 85;
"""
SAMPLES_IN_HORIZON = 3 * 30
"""A key gives three samples every ten seconds, and the horizon is five minutes."""

COST, FEW_COST = "fleet/many/nanoseconds/watch", "fleet/few/nanoseconds/watch"
BYTES, SOAK_BYTES = "fleet/many/bytes/watch", "fleet/soak/bytes/watch"
WATCH, WATCH_STATE, CHECK = (
    f"fleet-command/many/nanoseconds/{it}" for it in ("watch", "state", "check-released")
)


class _Run(NamedTuple):
    output: str
    seconds: float
    peak_bytes: int


def _run(*command: str | Path | int) -> _Run:
    gnu_time = shutil.which("gtime") or shutil.which("time") or sys.exit("install GNU time")
    words = [gnu_time, "-f", "%M", *map(str, command)]
    start = time.perf_counter()
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode not in (0, 1):
        sys.exit(f"{command[0]} failed:\n{done.stderr[-2000:]}")
    return _Run(done.stdout, seconds, int(done.stderr.split()[-1]) * 1024)


def _results(figures: dict[str, float]) -> Results:
    return {key: Measurement(key, [value], MESSAGES) for key, value in figures.items()}


def _measure_watch(patterns: list[str]) -> Results:
    """A key's bytes are what it adds to the peak of the whole process."""
    if not any(is_selected(key, patterns) for key in (COST, FEW_COST, BYTES, SOAK_BYTES)):
        return {}

    def watch(keys: int, messages: int) -> _Run:
        return _run(build.binary("fleet"), "watch", SPEC, keys, messages)

    few, many = watch(FEW_KEYS, MESSAGES), watch(KEYS, MESSAGES)
    sized = {BYTES: many} | ({SOAK_BYTES: watch(KEYS, 10 * MESSAGES)} if "soak" in patterns else {})
    sizes = {key: (it.peak_bytes - few.peak_bytes) / (KEYS - FEW_KEYS) for key, it in sized.items()}
    return _results(sizes | {COST: float(many.output), FEW_COST: float(few.output)})


def _measure_command(patterns: list[str]) -> Results:
    if not any(is_selected(key, patterns) for key in (WATCH, WATCH_STATE, CHECK)):
        return {}
    with tempfile.TemporaryDirectory() as folder:
        spec, log, state = (Path(folder, it) for it in ("spec.stl", "log.jsonl", "state.db"))
        spec.write_text(SPEC, encoding="utf-8")
        with log.open("wb") as file:
            write = [str(build.binary("fleet")), "write", str(KEYS), str(MESSAGES)]
            subprocess.run(write, stdout=file, check=True)
        watch = [build.COMMAND, "watch", spec, log, "--by", "pump", "--lateness", "2s"]
        runs = {
            WATCH: _run(*watch),
            WATCH_STATE: _run(*watch, "--state", state, "--finish"),
            CHECK: _run(build.RELEASED_COMMAND, "check", spec, log, "--by", "pump"),
        }
    if not runs[WATCH].output or runs[WATCH].output != runs[WATCH_STATE].output:
        sys.exit("the watch must give events, and the same with a state as without")
    return _results({key: it.seconds * 1e9 / MESSAGES for key, it in runs.items()})


_FLEET = f"A watch of {KEYS:,} keys"
SUITES = [
    Suite(
        "fleet",
        binary="fleet",
        measure=_measure_watch,
        targets=[
            Target(
                _FLEET,
                "a key, less 24 bytes a sample",
                [Ratio(BYTES, allowance=24 * SAMPLES_IN_HORIZON)],
                4000,
                is_floor=False,
                unit=" bytes",
            ),
            at_most(_FLEET, f"a message, over {FEW_KEYS} keys", COST, FEW_COST, 4),
            at_most(_FLEET, "a key, after 10 times the messages", SOAK_BYTES, BYTES, 1.1),
        ],
    ),
    Suite(
        "fleet-command",
        binary="fleet",
        measure=_measure_command,
        needs=["command", "released-command"],
        targets=[
            at_most(_FLEET, f"`watch` over `check --by` of {build.RELEASE}", WATCH, CHECK, 1),
            at_most(_FLEET, "`--state` over none", WATCH_STATE, WATCH, 3),
        ],
    ),
]
