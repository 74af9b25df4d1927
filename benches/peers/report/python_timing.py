"""The group `python`: checks the engines, times them in turns and prints a JSON line for each."""

import gc
import sys
import time
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import mstlo

from . import python_engines as engines
from .python_engines import Array, Engine, Workload
from .results import Measurement, is_selected

FORMULAS = {
    "phi1": "(x < 0.5) && (x > -0.5)",
    "phi2": "G[0,1000] ((x > 0.5) -> (F[0,100] (x < 0.0)))",
    "phi3": "(x < 0.5) U[0,1000] (x < 0.0)",
    "phig": "G[0,1000] (x > 0.0)",
}
SWEEPS = {"g": "G[0,{}] (x > 0.0)", "f": "F[0,{}] (x > 0.0)", "u": "(x > 0.0) U[0,{}] (x < 0.0)"}
WIDTHS = [1, 10, 100, 1000, 5000]
SEMANTICS = {"boolean": "DelayedQualitative", "eager": "EagerQualitative", "rosi-open": "Rosi"}
ROWS = 20_000
ROSI_ROWS = 500
ROUNDS = 9
FEWEST_SAMPLES = 3
BUDGET = 0.3
"""Seconds. A stream is cut after this long, and a slow engine sits out the later rounds."""


def chirp(rows: int) -> Array:
    t = np.arange(rows, dtype=np.float64)
    return np.cos(2 * np.pi * (0.1 * t + 0.5 * (1e-4 - 0.1) * t * t / rows))


@dataclass
class Entry:
    engine: Engine
    rows: int
    checked: bool
    wanted_samples: int
    samples: list[float] = field(default_factory=list)


def is_near_a_check(work: Workload, done: int, elapsed: float) -> bool:
    """Whether a stream has given too few verdicts to check, but soon will have."""
    needed = work.horizon + 100
    return done < needed and elapsed / done * needed < 4 * BUDGET


def run(engine: Engine, work: Workload, rows: int, keep: list[Any] | None) -> tuple[float, int]:
    """The seconds taken and the rows done. A run that keeps its output may stop early."""
    monitor = engine.build()
    if not engine.streams:
        start = time.perf_counter()
        output = monitor(rows)
        elapsed = time.perf_counter() - start
        if keep is not None:
            keep.extend(output)
        return elapsed, rows
    pairs = list(zip(work.seconds[:rows].tolist(), work.x[:rows].tolist(), strict=True))
    may_stop = keep is not None and work.semantics != "Rosi"
    elapsed, done = 0.0, 0
    while done < rows:
        if may_stop and elapsed > BUDGET and not is_near_a_check(work, done, elapsed):
            break
        batch = pairs[done : done + min(done + 1, 100)]
        start = time.perf_counter()
        output = monitor(batch)
        if keep is not None:
            keep.extend(output)
        del output
        elapsed += time.perf_counter() - start
        done += len(batch)
    return elapsed, done


def check(key: str, engine: Engine, work: Workload, rows: int, output: list[Any]) -> bool:
    """Raises unless all verdicts are right and none is missing. False if it saw none."""
    known = len(work.x) if engine.streams else rows
    options: dict[str, Any] = {"time": work.seconds[:known], "until": engine.until}
    data = {"x": work.x[:known]}
    boolean = work.semantics.endswith("Qualitative")
    semantics: Any = "DelayedQualitative" if boolean else "DelayedQuantitative"
    right = mstlo.evaluate(engine.formula, data, end="truncate", semantics=semantics, **options)
    values = right.value.tolist()
    seen = set()
    for row, value in engine.verdicts(output):
        low, high = value if isinstance(value, tuple) else (value, value)
        if not low <= values[row] <= high:
            raise ValueError(f"{key} disagrees at row {row}: {value}, but it is {values[row]}")
        seen.add(row)
    if missing := set(range(rows - work.horizon)) - seen:
        raise ValueError(f"{key} has no verdict for row {min(missing)}")
    return bool(seen)


def measure(
    prefix: str, work: Workload, candidates: list[Engine], rows: int, read: bool = True
) -> None:
    entries = {}
    for engine in candidates:
        key = f"python/{prefix}/{engine.name}"
        if not is_selected(key, sys.argv[1:]):
            continue
        output: list[Any] = []
        elapsed, done = run(engine, work, engine.most_rows or rows, output)
        checked = engine.comparable and check(key, engine, work, done, output)
        wanted = min(max(int(BUDGET / elapsed), FEWEST_SAMPLES), ROUNDS)
        timed = engine if read else replace(engine, build=engine.build_unread or engine.build)
        entries[key] = Entry(timed, done, checked, wanted)
        if read and elapsed > BUDGET:
            entries[key].samples.append(elapsed / done * 1e9)
    for _ in range(ROUNDS):
        for entry in entries.values():
            if len(entry.samples) < entry.wanted_samples:
                elapsed, done = run(entry.engine, work, entry.rows, None)
                entry.samples.append(elapsed / done * 1e9)
    for key, entry in entries.items():
        print(Measurement(key, entry.samples, entry.rows, entry.checked).to_line())
    gc.collect()


def measure_streams() -> None:
    seconds, x = np.arange(ROWS, dtype=np.float64), chirp(ROWS)
    ours = [engines.update, engines.update_mirrored]
    python_only = [engines.rtamt_online, engines.reelay_mirrored]
    for name, formula in FORMULAS.items():
        work = Workload(formula, seconds, x)
        makers = [*ours, engines.published, engines.sentil_online, *python_only]
        measure(f"{name}/chirp/robustness", work, [make(work) for make in makers], ROWS)
        trio = [engines.update(work), engines.published(work), engines.sentil_online(work)]
        measure(f"{name}/chirp/unread", work, trio, ROWS, read=False)
        for mode, semantics in SEMANTICS.items():
            work = Workload(formula, seconds, x, semantics)
            pair = [engines.update(work), engines.published(work)]
            measure(f"{name}/chirp/{mode}", work, pair, ROSI_ROWS if semantics == "Rosi" else ROWS)
    for operator, formula in SWEEPS.items():
        for width in WIDTHS:
            work = Workload(formula.format(width), seconds, x)
            candidates = [engines.update(work), engines.reelay_mirrored(work)]
            # RTAMT's until takes seconds a row at the widest window.
            if operator != "u" or width <= 1000:
                candidates.append(engines.rtamt_online(work))
            measure(f"{operator}{width}/chirp/robustness", work, candidates, ROWS)


def measure_arrays() -> None:
    rows = 10 * ROWS
    even, x = np.arange(rows, dtype=np.float64), chirp(rows)
    uneven = even + np.random.default_rng(2).integers(0, 400_000, rows) / 1e6
    for name, formula in FORMULAS.items():
        for signal, seconds in [("chirp", even), ("jitter", uneven)]:
            work = Workload(formula, seconds, x)
            candidates = [engines.evaluate(work), engines.sentil_offline(work)]
            if work.is_even:
                candidates.append(engines.rtamt_offline(work, 10 if name == "phi3" else 5_000))
            measure(f"{name}/{signal}/array", work, candidates, rows)


if __name__ == "__main__":
    gc.disable()  # As `timeit` does.
    measure_streams()
    measure_arrays()
