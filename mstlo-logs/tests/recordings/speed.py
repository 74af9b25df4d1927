"""Usage: speed.py PATH_TO_MSTLO [ROWS]. Times `mstlo check` beside each library's load."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import DyMat
import loaders
import makers
from asammdf import MDF
from vcdvcd import VCDVCD


def _load_mdf(path: Path) -> object:
    with MDF(path) as file:
        return file.select(["linear", "rational"])


# Each format's maker, its library's load, and a formula over two of its signals.
CASES: dict[str, tuple[Callable[..., Path], Callable[[Path], object], str]] = {
    "MDF": (makers.mdf, _load_mdf, "linear < rational + 1e9"),
    "MDF, deflated": (partial(makers.mdf, compression=2), _load_mdf, "linear < rational + 1e9"),
    "candump": (makers.can_log, loaders.can_log, "Paged.outer < Paged.low + 1e9"),
    "ASC": (partial(makers.can_log, suffix=".asc"), loaders.can_log, "outer < low + 1e9"),
    "Modelica": (makers.modelica, lambda path: DyMat.DyMatFile(str(path)), "y < flow + 1e9"),
    "ArduPilot": (makers.ardupilot, loaders.ardupilot, "ATT.Roll < BAT.Volt + 1e9"),
    "VCD": (makers.vcd, lambda path: VCDVCD(str(path)), "level < w2 + 1e9"),
    "TDMS": (makers.tdms, loaders.tdms, "Load < Vibration + 1e9"),
}


def _seconds(work: Callable[[], object]) -> float:
    """The best of up to five runs, or of as many as start within three seconds."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 3:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def main(mstlo: str, rows: str = "1000000") -> None:
    print("| Format | `mstlo check` | The library's load |\n|---|--:|--:|")
    for name, (make, load, formula) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            path = make(Path(folder, "log"), int(rows), 0)
            command = [mstlo, "check", "-e", formula, path]
            if (dbc := path.with_suffix(".dbc")).exists():
                command += ["--dbc", dbc]
            ours = _seconds(partial(subprocess.run, command, check=True, capture_output=True))
            print(f"| {name} | {ours:.3f} s | {_seconds(partial(load, path)):.3f} s |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
