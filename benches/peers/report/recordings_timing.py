"""Measures the suite `recordings`. The recordings are simulated, and kept between runs."""

import math
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from pyulog import ULog
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from . import build
from .results import Measurement, is_selected
from .suites.recordings import PEERS

MESSAGES = 1_000_000
FOLDER = build.TARGET / "recordings"
FORMULA = "{0} > 0.9 -> F[0, 5] {0} < 0.5"
BAG_SIGNAL = "velocity.twist.linear.x"
ULOG_SIGNAL = "sensor_combined.gyro_rad.0"


def readings(count: int) -> Iterator[tuple[int, float]]:
    """Microseconds and a value, at 1 kHz. Every other one is of the topic that is checked."""
    return ((1000 * index, math.sin(index / 500)) for index in range(1, count + 1))


def write_bag(path: Path, storage: str, count: int) -> None:
    store = get_typestore(Stores.ROS2_JAZZY)
    plugin = StoragePlugin.SQLITE3 if storage == "sqlite" else StoragePlugin.MCAP
    writer = Writer(path, version=9, storage_plugin=plugin)
    if storage == "mcap-zstd":
        writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
    stamped = struct.Struct("<4siII12s6d")
    with writer:
        topics = [
            writer.add_connection(topic, f"geometry_msgs/msg/{kind}", typestore=store)
            for topic, kind in [("/velocity", "TwistStamped"), ("/wrench", "WrenchStamped")]
        ]
        for index, (micros, value) in enumerate(readings(count)):
            header = (b"\0\1\0\0", *divmod(1000 * micros, 10**9), 10, b"base_link")
            data = stamped.pack(*header, value, 0, 0, 0, 0, value / 3)
            writer.write(topics[index % 2], 1000 * micros, data)


def write_ulog(path: Path, count: int) -> None:
    fields = b":uint64_t timestamp;float[3] gyro_rad;float[3] accelerometer_m_s2;uint32_t dt;"
    topics = [b"sensor_combined", b"vehicle_imu"]
    records = [(b"B", bytes(40)), *((b"F", topic + fields) for topic in topics)]
    records += [(b"A", struct.pack("<BH", 0, id) + topic) for id, topic in enumerate(topics)]
    data = struct.Struct("<HcHQ6fI")
    with path.open("wb") as file:
        file.write(b"ULog\x01\x12\x35\x01" + bytes(8))
        file.writelines(struct.pack("<H", len(body)) + kind + body for kind, body in records)
        for index, (micros, value) in enumerate(readings(count)):
            file.write(data.pack(data.size - 3, b"D", index % 2, micros, value, 0, 0, 0, 0, 9.8, 1))


def recording(storage: str, count: int) -> Path:
    path = FOLDER / f"{storage}-{count}"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=FOLDER) as folder:
            partial = Path(folder, path.name)
            if storage == "ulog":
                write_ulog(partial, count)
            else:
                write_bag(partial, storage, count)
            partial.rename(path)
    return path


def read_by_peer(path: Path) -> None:
    if path.is_file():
        count = len(ULog(str(path)).get_dataset("sensor_combined").data["timestamp"])
    else:
        with AnyReader([path]) as reader:
            topic = [each for each in reader.connections if each.topic == "/velocity"]
            messages = reader.messages(topic)
            count = sum(bool(reader.deserialize(data, of.msgtype)) for of, _, data in messages)
    assert count == MESSAGES // 2


def check(path: Path, count: int) -> float:
    """Gives the peak of its memory, in MB. A child of this process would count ours too."""
    formula = FORMULA.format(ULOG_SIGNAL if path.is_file() else BAG_SIGNAL)
    command = [
        "/usr/bin/time",
        "--format=%M",
        str(build.COMMAND),
        "check",
        "-e",
        formula,
        str(path),
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert f"{count // 2} rows" in done.stdout, done.stdout
    return int(done.stderr.split()[-1]) / 1000


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def measure(storage: str, mode: str, engine: str) -> list[float]:
    count = MESSAGES // 10 if engine == "check-tenth" else MESSAGES
    path = recording(storage, count)
    if mode == "memory":
        return [check(path, count) for _ in range(3)]
    if engine == "peer":
        return [milliseconds(lambda: read_by_peer(path))]
    return [milliseconds(lambda: check(path, count)) for _ in range(5)]


if __name__ == "__main__":
    for storage in PEERS:
        for case in ["time/check", "time/peer", "memory/check", "memory/check-tenth"]:
            key = f"recordings/speed/{storage}/{case}"
            if is_selected(key, sys.argv[1:]):
                print(Measurement(key, measure(storage, *case.split("/"))).to_line(), flush=True)
