"""Times `mstlo check` on a large CSV against `pandas.read_csv`, and measures its peak memory.

Needs NumPy, pandas, GNU time and a release build:

    cargo build --release -p mstlo-cli
    python mstlo-cli/scripts/large_log.py target/release/mstlo

It exits with 1 unless checking is faster than loading, and takes under 50 MB, on every log.
"""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

FORMULA = "G[0, 1000] (x > 0.5 -> F[0, 100] x < 0)"
MAX_MEGABYTES = 50


def write_log(path: Path, rows: int, shape: str, decimals: int | None) -> None:
    """A row a second: the time, x as a chirp or as noise, and two columns of noise."""
    noise = np.random.default_rng(1)
    for start in range(0, rows, 1_000_000):
        seconds = np.arange(start, min(start + 1_000_000, rows))
        t = seconds % 20_000
        chirp = np.cos(2 * np.pi * (0.1 * t + 0.5 * (1e-4 - 0.1) * t**2 / 20_000))
        x, y, z = noise.uniform(-1, 1, (3, len(seconds)))
        frame = pd.DataFrame(
            {"time": seconds, "x": chirp if shape == "chirp" else x, "y": y, "z": z}
        )
        if decimals is not None:
            frame = frame.round(decimals)
        frame.to_csv(path, mode="a", header=start == 0, index=False)


def time_check(mstlo: Path, log: Path, rows: int) -> tuple[float, float]:
    """The whole command's seconds and peak megabytes."""
    gnu_time = shutil.which("gtime") or shutil.which("time") or sys.exit("install GNU time")
    command = [
        gnu_time,
        "-f",
        "%M",
        str(mstlo),
        "check",
        "-e",
        FORMULA,
        str(log),
        "--format",
        "json",
    ]
    start = time.perf_counter()
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if result.returncode not in (0, 1) or json.loads(result.stdout)["logs"][0]["rows"] != rows:
        sys.exit(f"the check did not read every row:\n{result.stderr}")
    return seconds, int(result.stderr.split()[-1]) * 1024 / 1e6


def time_pandas(log: Path) -> float:
    """The seconds of the call alone, without starting Python or importing pandas."""
    start = time.perf_counter()
    frame = pd.read_csv(log)
    seconds = time.perf_counter() - start
    del frame
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("mstlo", type=Path)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep and reuse the logs")
    args = parser.parse_args()

    print(f"{args.rows:,} rows, pandas {pd.__version__}, medians of {args.repeats} runs in turn\n")
    print("| Log | Size | `check` | `read_csv` | Ratio | Peak memory |\n|---|---|---|---|---|---|")
    met = True
    with tempfile.TemporaryDirectory() as scratch:
        for shape, decimals in [("chirp", 4), ("noise", 4), ("chirp", None)]:
            digits = "all digits" if decimals is None else f"{decimals} decimals"
            log = (args.keep or Path(scratch)) / f"{shape}-{decimals}-{args.rows}.csv"
            if not log.exists():
                write_log(log, args.rows, shape, decimals)
            runs = [
                (*time_check(args.mstlo, log, args.rows), time_pandas(log))
                for _ in range(args.repeats)
            ]
            checks, megabytes, loads = zip(*runs, strict=True)
            check, load = statistics.median(checks), statistics.median(loads)
            size = log.stat().st_size / 1e6
            print(
                f"| {shape}, {digits} | {size:.0f} MB | {check:.2f} s | {load:.2f} s "
                f"| {check / load:.2f} | {max(megabytes):.0f} MB |",
                flush=True,
            )
            met &= check < load and max(megabytes) < MAX_MEGABYTES
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
