"""Writes seeded recordings, by each format's usual library where that can write it.

Each maker takes a path without a suffix, about how many rows to write, and a seed.
"""

import struct
from pathlib import Path

import can
import cantools.database
import numpy as np
import scipy.io
from asammdf import MDF, Signal
from cantools.database.conversion import BaseConversion
from nptdms import ChannelObject, TdmsWriter
from numpy.random import Generator, default_rng
from vcd import VCDWriter

INTEGERS = [f"{kind}{size}" for kind in "iu" for size in (1, 2, 4, 8)]


def _values(rng: Generator, kind: str, count: int) -> np.ndarray:
    if np.dtype(kind).kind == "f":
        return rng.normal(0, 100, count).astype(kind)
    limits = np.iinfo(kind)
    low, high = max(limits.min, -(2**52)), min(limits.max, 2**52)
    return rng.integers(low, high, count, endpoint=True).astype(kind)


def _times(rng: Generator, count: int, step: int = 1000) -> np.ndarray:
    """Whole microseconds, unevenly apart."""
    return np.cumsum(rng.integers(step // 2, step * 2, count))


def _numbered(**columns: list[object]) -> dict[str, object]:
    return {
        f"{key}_{n}": value for key, values in columns.items() for n, value in enumerate(values)
    }


CONVERSIONS = {
    "linear": {"a": 0.1, "b": -40.0},
    "rational": {"P1": 0.5, "P2": 2.0, "P3": -3.0, "P4": 1.0, "P5": 0.0, "P6": 7.0},
    "formula": {"formula": "2.5 * X * X - (X + 1) / 4 + sin(X)"},
    "interpolated": {**_numbered(raw=[-90, 0, 50], phys=[5, -1, 8]), "interpolation": True},
    "nearest": _numbered(raw=[-90, 0, 50], phys=[5, -1, 8]),
    "ranges": {**_numbered(lower=[-50, 10], upper=[0, 70], phys=[1.5, 2.5]), "default": -9.0},
}


def mdf(stem: Path, rows: int, seed: int, version: str = "4.10", compression: int = 0) -> Path:
    rng = default_rng(seed)
    fast, slow = _times(rng, rows) / 1e6, _times(rng, rows // 10, 10_000) / 1e6
    kinds = [order + kind for kind in [*INTEGERS, "f4", "f8"] for order in "<>"]
    plain = [
        Signal(_values(rng, kind, len(slow)), slow, name=f"plain{n}")
        for n, kind in enumerate(kinds)
    ]

    def raw(name: str) -> np.ndarray:
        # asammdf misreads a table of ranges over integers.
        return _values(rng, "i1", rows).astype("f8" if name == "ranges" else "i2")

    converted = [
        Signal(raw(name), fast, name=name, conversion=dict(conversion))
        for name, conversion in CONVERSIONS.items()
    ]
    gears = _numbered(val=[0, 1, 2], text=[b"Neutral", b"AUTO", b"Reverse"])
    texts = np.array([b"AUTO", b"", "prêt à partir".encode()])
    pair = np.rec.fromarrays([_values(rng, kind, len(slow)) for kind in ("u2", "f8")], names="a,b")
    grid = np.zeros(len(slow), [("grid", "i2", (2, 3))])
    grid["grid"] = _values(rng, "i2", 6 * len(slow)).reshape(-1, 2, 3)
    invalid = rng.random(len(slow)) < 0.3
    others = [
        Signal(rng.integers(0, 3, len(slow), "u1"), slow, name="gear", conversion=gears),
        Signal(rng.choice(texts, len(slow)), slow, name="mode", encoding="utf-8"),
        Signal(rng.random(len(slow)) < 0.5, slow, name="flag"),
        Signal(_values(rng, "f8", len(slow)), slow, name="patchy", invalidation_bits=invalid),
        Signal(pair, slow, name="pair"),
        Signal(grid, slow, name="grid"),
    ]
    with MDF(version=version) as file:
        # Records then straddle several blocks.
        file.configure(write_fragment_size=max(1000, rows * 4))
        for name, signals in [("fast", converted), ("slow", plain), ("other", others)]:
            file.append(signals, acq_name=name, common_timebase=True)
        return Path(file.save(stem.with_suffix(".mf4"), overwrite=True, compression=compression))


def dbc(stem: Path, seed: int) -> Path:
    """Messages that are filled with signals of every width, order and sign."""
    rng, messages = default_rng(seed), []

    def signal(name: str, first: int, bits: int, big: bool, **more: object) -> object:
        is_float = bits == 32 and rng.random() < 0.7
        scale, offset = [(1, 0), (0.1, -40), (-2.5, 0.125)][0 if is_float else rng.integers(3)]
        conversion = BaseConversion.factory(scale, offset, is_float=is_float)
        start, order = (first ^ 7, "big_endian") if big else (first, "little_endian")
        more = {"conversion": conversion, "is_signed": rng.random() < 0.5, **more}
        return cantools.database.Signal(name, start, bits, order, **more)

    for n, size in enumerate([8, 8, 3, 8, 64, 12]):
        signals, first = [], 0
        while first < size * 8:
            bits = min(int(rng.choice([1, 3, 7, 12, 17, 32, 45])), size * 8 - first)
            name = f"s{len(signals)}" + "_with_a_name_too_long_for_its_line" * (first == 0)
            signals.append(signal(name, first, bits, n % 2 == 1))
            first += bits
        # Two identifiers differ only in their length.
        kind = {"is_extended_frame": n % 3 == 1, "is_fd": size > 8}
        identifier = [0x1A0, 0x1A0, 0x7FF, 5, 0x18FF1234, 0x300][n]
        messages.append(cantools.database.Message(identifier, f"M{n}", size, signals, **kind))
    raw = {"conversion": BaseConversion.factory(), "is_signed": False}
    named = BaseConversion.factory(choices={0: "Off", 1: "AUTO", 2: "Low; or (none)", 3: "On"})
    paged = [
        signal("page", 0, 1, False, is_multiplexer=True, **raw),
        signal("outer", 8, 16, False, multiplexer_signal="page", multiplexer_ids=[0]),
        signal(
            "sub",
            8,
            2,
            False,
            is_multiplexer=True,
            multiplexer_signal="page",
            multiplexer_ids=[1],
            **raw,
        ),
        signal("low", 16, 8, False, multiplexer_signal="sub", multiplexer_ids=[0, 2, 3]),
        signal("high", 16, 8, False, multiplexer_signal="sub", multiplexer_ids=[1]),
        signal("mode", 2, 2, False, conversion=named, is_signed=False, comment="Two\nSG_ lines;"),
    ]
    messages.append(cantools.database.Message(0x42, "Paged", 3, paged))
    cantools.database.dump_file(cantools.database.Database(messages), stem.with_suffix(".dbc"))
    return stem.with_suffix(".dbc")


def _frames(stem: Path, rows: int, seed: int) -> list[can.Message]:
    rng, messages = default_rng(seed), cantools.database.load_file(dbc(stem, seed)).messages
    frames = []
    for time, choice in zip(
        _times(rng, rows), rng.integers(0, 10 * len(messages), rows), strict=True
    ):
        message = messages[choice % len(messages)]
        # No float is then NaN or infinite, however it is aligned.
        data = bytes(rng.integers(0, 256, message.length, "u1") & 0xB7)
        frame = can.Message(
            timestamp=1776150000 + time / 1e6,
            channel=0,
            arbitration_id=0x111 if choice == 0 else message.frame_id,
            is_extended_id=message.is_extended_frame,
            is_fd=message.length > 8,
            is_remote_frame=choice == 1,
            is_error_frame=choice == 2,
            is_rx=choice % 2 == 0,
            data=data,
        )
        frames.append(frame)
    return frames


def can_log(stem: Path, rows: int, seed: int, suffix: str = ".log") -> Path:
    """By its suffix, a log of candump's, Vector's or in MDF. The DBC file is beside it."""
    with can.Logger(stem.with_suffix(suffix)) as logger:
        for frame in _frames(stem, rows, seed):
            logger(frame)
    return stem.with_suffix(suffix)


def modelica(stem: Path, rows: int, seed: int, layout: str = "binTrans", kind: str = "f8") -> Path:
    rng = default_rng(seed)
    places = {"Time": (0, 1), "tank.level": (2, 2), "der(tank.level)": (2, 3), "x[1,2]": (2, 4)}
    places |= {"gauge.y": (2, 2), "port.flow": (2, -3), "tank.area": (1, 2), "sink.k": (1, -3)}
    times = np.arange(rows) / 64
    data = np.column_stack([times, *(_values(rng, kind, rows) for _ in range(3))])
    constants = _values(rng, kind, 2)

    def letters(texts: list[str]) -> np.ndarray:
        return np.array([list(text.ljust(max(map(len, texts)))) for text in texts])

    matrices = {
        "name": letters(list(places)),
        "description": letters(["none"] * len(places)),
        "dataInfo": np.array([[*place, 0, -1] for place in places.values()], "i4"),
        "data_1": np.array([[time, *constants] for time in times[[0, -1]]], kind),
        "data_2": data.astype(kind),
    }
    stored = {name: it.T if layout == "binTrans" else it for name, it in matrices.items()}
    stored = {"Aclass": letters(["Atrajectory", "1.1", " ", layout]), **stored}
    for name, matrix in stored.items():
        if matrix.dtype.kind == "U":
            stored[name] = np.array(["".join(row) for row in matrix])
    scipy.io.savemat(stem.with_suffix(".mat"), stored, format="4")
    return stem.with_suffix(".mat")


def ardupilot(stem: Path, rows: int, seed: int) -> Path:
    rng = default_rng(seed)
    stored = dict(zip("bBhHiIqQfdcCeELM", "bBhHiIqQfdhHiIib", strict=True))
    types = {
        "ATT": ("QccCeEL", "TimeUS,Roll,Pitch,Yaw,Alt,Far,Lat"),
        "RAW": ("QbBhHiIqQfdM", "TimeUS,A,B,C,D,E,F,G,H,J,K,L"),
        "BAT": ("QfBf", "TimeUS,Volt,Num,Curr"),
    }

    def define(number: int, size: int, *texts: str) -> bytes:
        return struct.pack("<3s2B4s16s64s", b"\xa3\x95\x80", number, size, *map(str.encode, texts))

    head = define(128, 89, "FMT", "BBnNZ", "Type,Length,Name,Format,Columns")
    head += define(9, 44, "FMTU", "QBNN", "TimeUS,FmtType,UnitIds,MultIds")
    times, messages = _times(rng, rows).astype("u8"), []
    for number, (name, (codes, columns)) in enumerate(types.items()):
        own = times[number :: len(types)]
        fields = [_values(rng, stored[code], len(own)) for code in codes[1:]]
        if name == "BAT":
            fields[1] %= 3
        records = np.rec.fromarrays([own, *fields])
        head += define(number + 10, records.itemsize + 3, name, codes, columns)
        header = bytes([0xA3, 0x95, number + 10])
        data, size = records.tobytes(), records.itemsize
        messages += [(time, header + data[n * size : (n + 1) * size]) for n, time in enumerate(own)]
    head += struct.pack("<3sQB16s16s", b"\xa3\x95\x09", 1, 12, b"sv#A", b"F0-0")
    stem.with_suffix(".bin").write_bytes(head + b"".join(data for _, data in sorted(messages)))
    return stem.with_suffix(".bin")


def vcd(stem: Path, rows: int, seed: int, timescale: str = "10 ns") -> Path:
    rng, step = default_rng(seed), 1000 if "ps" in timescale else 1
    widths = [1, 1, 4, 13, 48]
    with stem.with_suffix(".vcd").open("w") as file, VCDWriter(file, timescale) as writer:
        wires = [
            writer.register_var(f"tb.unit{n % 2}", f"w{n}", "wire", width, init=0)
            for n, width in enumerate(widths)
        ]
        writer.register_alias("tb", "same", wires[2])
        level = writer.register_var("tb", "level", "real", init=0.5)
        count = writer.register_var("tb", "count", "integer", 32, init=-1)
        # These make the later codes longer than one letter.
        spare = [writer.register_var("tb.spare", f"s{n}", "wire", 1, init=0) for n in range(99)]
        wires, widths = [*wires, spare[-1]], [*widths, 1]
        for time in (_times(rng, rows, 4) * step).tolist():
            for n in rng.permutation(len(wires))[:2]:
                writer.change(wires[n], time, int(rng.integers(2 ** widths[n])))
            writer.change(level, time, float(rng.normal()))
            writer.change(count, time, int(rng.integers(-(2**31), 2**31)))
    return stem.with_suffix(".vcd")


def tdms(stem: Path, rows: int, seed: int) -> Path:
    rng, start = default_rng(seed), np.datetime64("2026-03-02T10:00:00")
    fast = {"wf_start_time": start, "wf_start_offset": 0.0, "wf_increment": 0.001}
    slow = {"wf_start_time": start + np.timedelta64(250, "ms"), "wf_start_offset": 0.125}
    slow["wf_increment"] = 0.01
    scales = {
        "NI_Number_Of_Scales": 2,
        "NI_Scale[0]_Scale_Type": "Linear",
        "NI_Scale[0]_Linear_Slope": 0.005,
        "NI_Scale[0]_Linear_Y_Intercept": -1.0,
        "NI_Scale[1]_Scale_Type": "Polynomial",
        "NI_Scale[1]_Polynomial_Input_Source": 0,
        "NI_Scale[1]_Polynomial_Coefficients_Size": 3,
        **{
            f"NI_Scale[1]_Polynomial_Coefficients[{n}]": it for n, it in enumerate([1.0, -2.0, 0.5])
        },
    }
    with TdmsWriter(stem.with_suffix(".tdms")) as writer:
        for segment in range(5):
            count = rows // 5
            channels = [
                ChannelObject("Rig", "Load", _values(rng, "i2", count), fast | scales),
                ChannelObject("Rig", "Vibration", _values(rng, "f8", count), fast),
                ChannelObject("Rig", "Note", ["é" * segment, "b"], fast),
            ]
            for kind in [*INTEGERS, "f4"] * (segment != 2):
                channels.append(
                    ChannelObject("Pump's", kind, _values(rng, kind, count // 10), slow)
                )
            writer.write_segment([channels[n] for n in rng.permutation(len(channels))])
    return stem.with_suffix(".tdms")
