"""The conformance corpus, and seeded random formulas and traces."""

import importlib
import json
import math
import random
import sys
from pathlib import Path

import numpy as np
import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
SEMANTICS = ["DelayedQuantitative", "DelayedQualitative", "EagerQualitative", "Rosi"]
NUMBERS = ["x", "y", "x + y", "abs(x)", "x - y"]
_CASES = [
    json.loads(line)
    for path in sorted((REPOSITORY / "tests" / "conformance").glob("*.jsonl"))
    for line in path.read_text(encoding="utf-8").splitlines()
]
for _case in _CASES:
    if "declarations" in _case:
        _head = f"{_case['declarations']}property formula{_case.get('family', '')}"
        _case["formula"] = f"{_head} = {_case['formula']};"
CORPUS = [case for case in _CASES if "Rosi" in case]
SPANS = [case for case in _CASES if "Rosi" not in case]


def import_rtamt():
    """RTAMT, on the Pythons that its parser library runs on."""
    if sys.version_info >= (3, 13):
        pytest.skip("RTAMT needs Python 3.12 or earlier", allow_module_level=True)
    return importlib.import_module("rtamt")


class Close(float):
    """As `pytest.approx`, which takes longer than the verdict that it compares."""

    def __eq__(self, other):
        return isinstance(other, float) and math.isclose(self, other, rel_tol=1e-9, abs_tol=1e-9)


def approximately(case, expected):
    """Mathematical libraries, and sums in another order, differ in the last digits."""
    if not case["id"].startswith(("language", "written", "declared")):
        return expected
    if isinstance(expected, list | tuple):
        return type(expected)(approximately(case, each) for each in expected)
    return Close(expected) if type(expected) is float else expected


def decode(value):
    """A value of the corpus as Python reports it."""
    if isinstance(value, list):
        return tuple(map(decode, value))
    return float(value) if isinstance(value, str) else value


def random_formula(dice: random.Random, depth: int, numbers=NUMBERS) -> str:
    """A bounded formula over x and y with whole-second windows, which RTAMT reads too."""
    if depth == 0:
        left = dice.choice(numbers)
        return f"({left} {dice.choice(['<', '<=', '>', '>='])} {dice.randint(0, 3)})"
    p, q = (random_formula(dice, dice.randrange(depth), numbers) for _ in range(2))
    start = dice.randint(0, 3)
    window = f"[{start}, {start + dice.randint(0, 6)}]"
    return dice.choice(
        [
            f"(not {p})",
            *(f"({p} {operator} {q})" for operator in ("and", "or", "implies")),
            *(f"({op}{window} {p})" for op in ("always", "eventually", "historically", "once")),
            *(f"({p} {operator}{window} {q})" for operator in ("until", "since")),
        ]
    )


def random_signals(seed: int, shape) -> dict[str, np.ndarray]:
    """Small whole numbers, so that ties are common."""
    dice = np.random.default_rng(seed)
    return {name: dice.integers(-4, 5, shape).astype(float) for name in "xy"}
