"""What `released.pickle` holds. Run under the release, this wrote it."""

import pickle
from datetime import datetime, timedelta, timezone
from pathlib import Path

import mstlo

SPECS = Path(__file__).parents[1] / "specs"
PICKLE = Path(__file__).with_name("released.pickle")
TANK = {"t": [0, 1, 2, 3, 4, 5, 6], "level": [1, 4, 5, 4, 2, 1, 3.5], "inlet valve": [0] * 7}


def objects():
    tank = mstlo.Spec.load(SPECS / "tank.stl")
    start = datetime(2026, 3, 1, tzinfo=timezone.utc)
    dates = [start + timedelta(seconds=second) for second in TANK["t"]]
    examined = mstlo.evaluate(tank, TANK, "t")
    return {
        "formula": mstlo.Formula("count > $d U[0, 1min] (W && !xor)"),
        "spec": mstlo.Spec.load(SPECS / "words.stl"),
        "variables": mstlo.Variables(top=2),
        "violations": examined.violations(),
        "summary": examined.summary(),
        "lets": examined.lets,
        "examined": examined,
        "fresh": mstlo.evaluate(tank, TANK, dates, semantics="EagerQualitative"),
        "many": mstlo.evaluate("x > 0", [[1, -1], [-2, 3]], period=1),
        "error": mstlo.InputError("row 2"),
    }


if __name__ == "__main__":
    PICKLE.write_bytes(pickle.dumps(objects(), protocol=4))
