"""Reads recordings by each format's usual library."""

from collections import defaultdict
from pathlib import Path

import can
import cantools.database
import DyMat
import numpy as np
from asammdf import MDF
from nptdms import TdmsFile
from numpy.typing import ArrayLike
from pymavlink.DFReader import DFReader_binary
from vcdvcd import VCDVCD

# By the name that mstlo gives it, a signal's seconds and its values.
Signals = dict[str, tuple[ArrayLike, ArrayLike]]


def _gathered() -> defaultdict[str, tuple[list[float], list[float]]]:
    return defaultdict(lambda: ([], []))


def mdf(path: Path) -> Signals:
    signals = {}
    with MDF(path) as file:
        for name in set(file.channels_db) - {"time", "pair", "mode"}:
            if "[" not in name:
                signal = file.get(name, raw=name == "gear")
                signals[name] = (signal.timestamps, signal.samples)
    times, grid = signals.pop("grid")
    signals |= {f"grid.{i}.{j}": (times, grid["grid"][:, i, j]) for i, j in np.ndindex(2, 3)}
    return signals


def can_log(path: Path) -> Signals:
    database, signals = cantools.database.load_file(path.with_suffix(".dbc")), _gathered()
    messages = {(it.frame_id, it.is_extended_frame): it for it in database.messages}
    for frame in can.LogReader(path):
        message = messages.get((frame.arbitration_id, frame.is_extended_id))
        if message and not frame.is_remote_frame and not frame.is_error_frame:
            for name, value in message.decode(frame.data, decode_choices=False).items():
                times, values = signals[f"{message.name}.{name}"]
                times.append(frame.timestamp)
                values.append(value)
    return signals


def modelica(path: Path) -> Signals:
    file = DyMat.DyMatFile(str(path))
    times = file.abscissa(2, valuesOnly=True)
    # A parameter has a value at each end, and mstlo gives it one in every row.
    return {name: (times, np.resize(file.data(name), len(times))) for name in file.names()}


def ardupilot(path: Path) -> Signals:
    log, signals = DFReader_binary(str(path)), _gathered()
    while message := log.recv_msg():
        if message.get_type() not in ("FMT", "FMTU"):
            instance = getattr(message, message.fmt.instance_field or "", 0)
            topic = message.get_type() + (f"_{instance}" if instance else "")
            for field in message.get_fieldnames()[1:]:
                times, values = signals[f"{topic}.{field}"]
                times.append(message.TimeUS / 1e6)
                values.append(getattr(message, field))
    log.close()
    return signals


def vcd(path: Path) -> Signals:
    dump, signals = VCDVCD(str(path)), {}
    for name in dump.signals:
        signal = dump[name]
        ticks, texts = zip(*signal.tv, strict=True)
        values = [float(text) if signal.var_type == "real" else int(text, 2) for text in texts]
        if signal.var_type == "integer":
            values = np.array(values, "u4").view("i4")
        signals[name] = (np.array(ticks) * float(dump.timescale["timescale"]), values)
    return signals


def tdms(path: Path) -> Signals:
    groups = TdmsFile.read(path).groups()
    channels = [it for group in groups for it in group.channels() if it.dtype.kind in "iuf"]
    origin = min(it.properties["wf_start_time"] for it in channels)
    return {
        f"{it.group_name}.{it.name}": (
            (it.properties["wf_start_time"] - origin) / np.timedelta64(1, "s") + it.time_track(),
            it[:],
        )
        for it in channels
    }
