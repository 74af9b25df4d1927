"""Writes the simulated recordings `rover.mcap` and `hop.ulg` beside this file. It needs rosbags."""

import math
import struct
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

HERE = Path(__file__).parent
STORE = get_typestore(Stores.ROS2_JAZZY)
STORE.register(get_types_from_msg("string mode\nfloat32 battery", "rover/msg/Status"))


def message(kind: str, *fields: Any) -> Any:
    return STORE.types[kind.replace("/", "/msg/")](*fields)


def rover() -> Iterator[tuple[str, int, Any]]:
    """It stops for two obstacles, but too slowly for the second."""
    speed = 0.0
    for tick in range(600):
        time = tick / 10
        stamp = message("builtin_interfaces/Time", tick // 10, tick % 10 * 10**8)
        header = message("std_msgs/Header", stamp, "base_link")
        is_blocked = 20 <= time < 25 or 41 <= time < 48
        is_driving = 2 <= time < 56
        target = 0.8 if is_driving and not is_blocked else 0.0
        speed += min(max(target - speed, -0.04 if 40 < time < 50 else -0.1), 0.05)
        linear = message("geometry_msgs/Vector3", round(speed, 3), 0.0, 0.0)
        angular = message("geometry_msgs/Vector3", 0.0, 0.0, round(speed * math.sin(time) / 4, 2))
        twist = message("geometry_msgs/Twist", linear, angular)
        nanos = tick * 10**8
        yield "/velocity", nanos, message("geometry_msgs/TwistStamped", header, twist)
        if tick % 5 == 0:
            fields = (header, 0, 0.5, 0.05, 4.0, 0.4 if is_blocked else 3.5, 0.0)
            yield "/front/sonar", nanos, message("sensor_msgs/Range", *fields)
        if tick % 10 == 0:
            mode, battery = "AUTO" if is_driving else "IDLE", np.float32(round(12.6 - time / 50, 2))
            yield "/status", nanos, message("rover/Status", mode, battery)


def write_rover(path: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        writer = Writer(Path(folder, "rover"), version=9, storage_plugin=StoragePlugin.MCAP)
        writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
        with writer:
            topics = {}
            for topic, time, content in rover():
                kind = content.__msgtype__
                if topic not in topics:
                    topics[topic] = writer.add_connection(topic, kind, typestore=STORE)
                writer.write(topics[topic], time, STORE.serialize_cdr(content, kind))
        path.write_bytes(Path(folder, "rover", "rover.mcap").read_bytes())


def write_hop(path: Path) -> None:
    """A drone with two batteries rises by three metres and lands."""
    records = [
        (b"B", bytes(40)),
        (b"F", b"vehicle_local_position:uint64_t timestamp;float z;float vz;"),
        (b"F", b"battery_status:uint64_t timestamp;float voltage_v;float[2] voltage_cell_v;"),
        (b"A", b"\0\0\0vehicle_local_position"),
        (b"A", b"\0\1\0battery_status"),
        (b"A", b"\1\2\0battery_status"),
    ]
    for tick in range(101):
        micros, phase = 20_000_000 + tick * 100_000, tick / 100 * math.tau
        z, vz = round(1.5 * (math.cos(phase) - 1), 2), round(-0.94 * math.sin(phase), 2)
        records.append((b"D", struct.pack("<HQff", 0, micros, z, vz)))
        for battery in (1, 2) if tick % 10 == 0 else ():
            cell = round(4.2 - battery * tick / 500, 2)
            records.append((b"D", struct.pack("<HQfff", battery, micros, 2 * cell, cell, cell)))
    body = b"".join(struct.pack("<H", len(body)) + kind + body for kind, body in records)
    path.write_bytes(b"ULog\x01\x12\x35\x01" + bytes(8) + body)


if __name__ == "__main__":
    write_rover(HERE / "rover.mcap")
    write_hop(HERE / "hop.ulg")
