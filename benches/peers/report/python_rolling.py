"""The suite `rolling`: a comparison of a moving mean or minimum, beside Polars' rolling ones."""

import gc
from functools import partial

import numpy as np
import polars as pl

import mstlo

from .python_loops import measure

ROWS = 1_000_000


def compare(function: str, rows: int, is_clocked: bool) -> None:
    dice = np.random.default_rng(1)
    x = dice.uniform(-1, 1, ROWS)
    nanos = np.cumsum(dice.integers(500_000_000, 1_500_000_000, ROWS))
    frame = pl.DataFrame({"x": x, "t": nanos}).set_sorted("t")
    formula = f"{function}(x, {rows}s) < 0.3"
    rolling = function.replace("moving", "rolling")
    if is_clocked:
        ours = partial(mstlo.evaluate, formula, {"x": x}, period=1)
        # Our minimum has both ends of its window.
        width = rows + (function == "moving_min")
        window = getattr(pl.col("x"), rolling)(width, min_samples=1)
    else:
        ours = partial(mstlo.evaluate, formula, {"x": x}, time=nanos.astype("timedelta64[ns]"))
        window = getattr(pl.col("x"), f"{rolling}_by")("t", f"{rows * 10**9}i")
    peer = partial(frame.select, 0.3 - window)
    # Between uneven rows, Polars weighs rows where we weigh time, so the values differ.
    if is_clocked and not np.allclose(ours().value, peer().to_series(), rtol=0, atol=1e-9):
        raise ValueError(f"Polars disagrees on {formula}")
    time = "clocked" if is_clocked else "timed"
    measure(f"rolling/{function}{rows}/noise/{time}", {"evaluate": ours, "polars": peer}, ROWS)


if __name__ == "__main__":
    gc.disable()
    for name in ("moving_mean", "moving_min"):
        for size in (100, 5000):
            compare(name, size, is_clocked=True)
            compare(name, size, is_clocked=False)
