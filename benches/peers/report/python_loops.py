"""The suite `loops`: short traces and blocks of rows, as a search or a logger gives them."""

import gc
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import sentil

import mstlo

from .python_engines import spelled_out
from .python_timing import FORMULAS, chirp
from .results import Measurement, is_selected

SEARCHES = {
    "bound": "G[0,14] (x < 0.9)",
    "response": "G[0,10] ((x > 0.5) -> (F[0,2] (x < 0.0)))",
}
TRACES, TRACE_ROWS = 200, 150
BLOCKS, BLOCK_ROWS = 20, 1000
ROUNDS = 15


def measure(prefix: str, runs: Mapping[str, Callable[[], Any]], count: int) -> None:
    """Times runs in turns, in nanoseconds for each of `count`."""
    samples: dict[str, list[float]] = {
        engine: [] for engine in runs if is_selected(f"{prefix}/{engine}", sys.argv[1:])
    }
    for _ in range(ROUNDS):
        for engine, taken in samples.items():
            start = time.perf_counter()
            runs[engine]()
            taken.append((time.perf_counter() - start) / count * 1e9)
    for engine, taken in samples.items():
        print(Measurement(f"{prefix}/{engine}", taken, count).to_line())


def measure_search(name: str, formula: str) -> None:
    """Each trace is new, as a simulator's is, so both sides start from its arrays."""
    dice = np.random.default_rng(1)
    traces = []
    for frequency, gain in dice.uniform(0.5, 3, (TRACES, 2)):
        seconds = np.arange(TRACE_ROWS) / 8
        traces.append((seconds, gain * np.sin(frequency * seconds)))
    evaluator, peer = mstlo.Evaluator(formula), sentil.parse(spelled_out(formula))
    runs = {
        "evaluator": lambda: [evaluator.robustness({"x": x}, t) for t, x in traces],
        "sentil": lambda: [peer.robustness(sentil.Trace(t, {"x": x})) for t, x in traces],
    }
    if runs["evaluator"]() != runs["sentil"]():
        raise ValueError(f"SENTIL disagrees on {name}")
    measure(f"loops/{name}/sines/trace", runs, TRACES)


def measure_blocks(name: str, formula: str, period: int | None) -> None:
    """Both sides read their verdicts."""
    rows = BLOCKS * BLOCK_ROWS
    seconds, x = np.arange(rows, dtype=np.float64), chirp(rows)
    blocks = list(zip(np.split(seconds, BLOCKS), np.split(x, BLOCKS), strict=True))
    singles = list(zip(seconds.tolist(), x.tolist(), strict=True))

    def by_block() -> list[Any]:
        update = mstlo.Monitor(formula, period=period).update_rows
        return [update({"x": x}, t).arrays() for t, x in blocks]

    def by_row() -> list[Any]:
        update = mstlo.Monitor(formula, period=period).update_row
        return [update({"x": x}, t).verdicts() for t, x in singles]

    verdicts = [pair for arrays in by_block() for pair in zip(*arrays, strict=True)]
    if verdicts != [pair for pairs in by_row() for pair in pairs]:
        raise ValueError(f"update_rows disagrees on {name}")
    mode = "clocked" if period else "row"
    measure(f"loops/{name}/chirp/{mode}", {"update-rows": by_block, "update-row": by_row}, rows)


if __name__ == "__main__":
    gc.disable()  # As `timeit` does.
    for search in SEARCHES.items():
        measure_search(*search)
    for phi in FORMULAS.items():
        measure_blocks(*phi, period=None)
        measure_blocks(*phi, period=1)
