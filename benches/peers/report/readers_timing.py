"""Measures the suite `readers`, with the libraries of mstlo-logs/tests/recordings.

The recordings are seeded, and kept between runs. `PEERS_SAMPLES` sets another size.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import can
import cantools.database
import DyMat
import loaders
import makers
from asammdf import MDF
from pymavlink.DFReader import DFReader_binary
from vcdvcd import VCDVCD

from . import build
from .results import Measurement, is_selected

SAMPLES = int(os.environ.get("PEERS_SAMPLES", "1000000"))
FOLDER = build.TARGET / "readers"


def load_mdf(path: Path) -> None:
    with MDF(path) as file:
        file.select(["linear", "rational"])


def load_can(path: Path) -> None:
    """Reads every frame, and decodes those of the message that is checked."""
    message = cantools.database.load_file(path.with_suffix(".dbc")).get_message_by_name("Paged")
    for frame in can.LogReader(path):
        if frame.arbitration_id == message.frame_id and frame.data:
            message.decode(frame.data)


def load_ardupilot(path: Path) -> None:
    log = DFReader_binary(str(path))
    while log.recv_match(type=["ATT", "BAT"]):
        pass
    log.close()


def make_vcd(stem: Path, samples: int, seed: int) -> Path:
    """Each of its times has four changes."""
    return makers.vcd(stem, samples // 4, seed)


# Each format's maker, its library's load, and a formula over two of its signals.
CASES: dict[str, tuple[Callable[..., Path], Callable[[Path], object], str]] = {
    "mdf": (makers.mdf, load_mdf, "linear < rational + 1e9"),
    "mdf-deflate": (partial(makers.mdf, compression=2), load_mdf, "linear < rational + 1e9"),
    "modelica": (makers.modelica, lambda path: DyMat.DyMatFile(str(path)), "y < flow + 1e9"),
    "tdms": (makers.tdms, loaders.tdms, "Load < Vibration + 1e9"),
    "candump": (makers.can_log, load_can, "outer < low + 1e9"),
    "asc": (partial(makers.can_log, suffix=".asc"), load_can, "outer < low + 1e9"),
    "ardupilot": (makers.ardupilot, load_ardupilot, "ATT.Roll < BAT.Volt + 1e9"),
    "vcd": (make_vcd, lambda path: VCDVCD(str(path)), "level < w2 + 1e9"),
}


def recording(kind: str) -> Path:
    folder = FOLDER / f"{kind}-{SAMPLES}"
    if not folder.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        partial_folder = Path(tempfile.mkdtemp(dir=FOLDER))
        CASES[kind][0](partial_folder / "log", SAMPLES, 0)
        partial_folder.rename(folder)
    return next(path for path in folder.iterdir() if path.suffix != ".dbc")


def check(formula: str, path: Path) -> None:
    command = [os.environ["MSTLO"], "check", "-e", formula, str(path), "--format", "json"]
    if (dbc := path.with_suffix(".dbc")).exists():
        command += ["--dbc", str(dbc)]
    done = subprocess.run(command, capture_output=True, check=True)
    # The two signals of a CAN log are on some pages of one message in seven.
    assert json.loads(done.stdout)["logs"][0]["rows"] > SAMPLES // 20, done.stdout


def milliseconds(work: Callable[[], object]) -> list[float]:
    """Of up to seven runs, or of as many as start within a second."""
    times: list[float] = []
    while len(times) < 7 and sum(times) < 1000:
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return times


if __name__ == "__main__":
    for kind, (_, load, formula) in CASES.items():
        for engine, work in ("check", partial(check, formula)), ("peer", load):
            key = f"readers/load/{kind}/time/{engine}"
            if is_selected(key, sys.argv[1:]):
                times = milliseconds(partial(work, recording(kind)))
                print(Measurement(key, times).to_line(), flush=True)
