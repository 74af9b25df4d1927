"""The suite `reelay`: the Timescales patterns from Python, a row at a time."""

import gc
import re
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import reelay

import mstlo

from .results import PEERS, Measurement, is_selected

SCALES = {"scale10": [10], "scale100": [100], "scale1000": [1000], "scales": [10, 100, 1000]}
SIGNALS = "pqrs"
ROWS = 5_000
ROUNDS = 5

Run = Callable[[], list[list[object]]]
"""Feeds a new monitor every row, and gives each row's verdicts."""


def bodies(scales: list[int]) -> list[str]:
    lines = (PEERS / "timescales.txt").read_text(encoding="utf-8").splitlines()
    return [
        line.replace("LOW", str(3 * scale // 10)).replace("HIGH", str(scale))
        for scale in scales
        for line in lines
        if not line.startswith("#")
    ]


def ours(formulas: list[str], table: list[list[bool]], by_name: bool = False) -> Run:
    """With `by_name`, it also makes each verdict's name and time, which Reelay does not."""
    properties = "".join(f"property p{k} = {formula};" for k, formula in enumerate(formulas))
    spec = mstlo.Spec.parse(f"period 1s; signal {', '.join(SIGNALS)}; {properties}")
    update = mstlo.Monitor(spec, semantics="DelayedQualitative").update_row
    rows = [dict(zip(SIGNALS, map(float, row), strict=True)) for row in table]
    if not by_name:
        return lambda: [update(row, second).lowest() for second, row in enumerate(rows)]
    return lambda: [
        [value for ((_, value),) in update(row, second).by_property().values()]
        for second, row in enumerate(rows)
    ]


def theirs(formulas: list[str], table: list[list[bool]]) -> Run:
    """Reelay takes one property a monitor."""
    words = {"H": "historically", "O": "once", "S": "since", "!": "not ", "&&": "and", "||": "or"}
    words |= {",": ":", "inf": ""} | {signal: f"{{{signal}}}" for signal in SIGNALS}
    patterns = (re.sub(r"&&|\|\||inf|.", lambda m: words.get(m[0], m[0]), f) for f in formulas)
    updates = [reelay.discrete_timed_monitor(p, "boolean", condense=False).update for p in patterns]
    rows = [dict(zip(SIGNALS, row, strict=True)) for row in table]
    return lambda: [[update(row)["value"] for update in updates] for row in rows]


def measure(case: str, table: list[list[bool]]) -> None:
    prefix = f"reelay/{case}/sparse/boolean"
    engines: dict[str, Callable[[list[str], list[list[bool]]], Run]] = {
        f"{prefix}/update-row": ours,
        f"{prefix}/by-property": partial(ours, by_name=True),
        f"{prefix}/reelay": theirs,
    }
    samples: dict[str, list[float]] = {key: [] for key in engines if is_selected(key, sys.argv[1:])}
    if not samples:
        return
    inner = bodies(SCALES[case])
    formulas = [f"H ({body})" for body in inner]
    # On random rows the outer `H` soon fails for good, so the bodies are compared too.
    *own, expected = (engine(inner + formulas, table)() for engine in engines.values())
    if own != [expected] * len(own):
        raise ValueError(f"{prefix}: Reelay's verdicts are not ours")
    for key in [*samples] * ROUNDS:
        run = engines[key](formulas, table)
        start = time.perf_counter()
        run()
        samples[key].append((time.perf_counter() - start) / len(table) * 1e9)
    for key, values in samples.items():
        print(Measurement(key, values, len(table)).to_line())


if __name__ == "__main__":
    gc.disable()  # As `timeit` does.
    for name in SCALES:
        measure(name, (np.random.default_rng(4).random((ROWS, len(SIGNALS))) < 0.03).tolist())
