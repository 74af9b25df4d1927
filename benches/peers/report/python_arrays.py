"""One turn of the suite `arrays`: times `evaluate` of whichever mstlo is imported."""

import sys
import timeit
from functools import partial
from typing import Any

import numpy as np

import mstlo

from .python_timing import FORMULAS, chirp
from .results import Measurement, is_selected

ROWS = 200_000


def inputs() -> dict[str, tuple[Any, dict[str, Any]]]:
    x, seconds = chirp(ROWS), np.arange(ROWS, dtype=np.float64)
    uneven = seconds + np.random.default_rng(2).integers(0, 400_000, ROWS) / 1e6
    return {
        "period": (x, {"period": 1}),
        "times": (x, {"time": seconds}),
        "jitter": (x, {"time": uneven}),
        "short": (x[:150], {"time": seconds[:150]}),
        "tiny": (x[:20], {"period": 1}),
        "traces": (x.reshape(100, -1), {"period": 1}),
        "float32": (x.astype(np.float32), {"period": 1}),
    }


if __name__ == "__main__":
    for kind, (x, timing) in inputs().items():
        for name, formula in FORMULAS.items():
            key = f"arrays/{name}/chirp/{kind}/evaluate"
            if is_selected(f"{key}-released", sys.argv[1:]):
                call = partial(mstlo.evaluate, formula, {"x": x}, end="truncate", **timing)
                calls = 1 if x.size == ROWS else 100
                seconds = timeit.repeat(call, number=calls, repeat=16)[1:]
                samples = [each / calls / x.size * 1e9 for each in seconds]
                print(Measurement(key, samples, x.size).to_line())
