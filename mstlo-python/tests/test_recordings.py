"""Bags and flight logs, beside what rosbags and pyulog read from them."""

import dataclasses
import random
import re
import sqlite3
import struct
from collections import defaultdict
from contextlib import closing

import mcap.writer
import numpy as np
import pytest
from cases import REPOSITORY
from pyulog import ULog
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

import mstlo

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*2\\^53"),
    pytest.mark.filterwarnings("ignore:.*checking starts at"),
    pytest.mark.filterwarnings("ignore:.*array is too short"),
]

INTEGERS = [f"{sign}int{bits}" for bits in (8, 16, 32, 64) for sign in ("", "u")]
NUMBERS = ["bool", *INTEGERS, "float32", "float64"]
TEXTS = ["", "A", "AUTO", "prêt", "seven 7"]


def random_number(rng, kind):
    if kind == "bool":
        return rng.random() < 0.5
    if kind.startswith("float"):
        return float(np.dtype(kind).type(rng.gauss(0, 1) * 10 ** rng.randint(-30, 30)))
    # rosbags writes a `byte` as signed, as ROS 1 does.
    low, high = {"byte": (-128, 127), "char": (0, 255)}.get(kind) or (
        np.iinfo(kind).min,
        np.iinfo(kind).max,
    )
    return rng.choice([low, high, rng.randint(low, high)])


def assert_reads(path, expected, **options):
    """`expected` has, for each signal of one topic, its value by the nanosecond."""
    log = mstlo.read_log(path, list(expected), **options)
    times = sorted({time for samples in expected.values() for time in samples})
    times = [time for time in times if time >= max(map(min, expected.values()))]
    np.testing.assert_array_equal(log["time"], [time / 10**9 for time in times])
    for name, samples in expected.items():
        own = sorted(samples)
        held = [samples[own[index - 1]] for index in np.searchsorted(own, times, side="right")]
        # A float32 is read as the shortest decimal that is nearer to it than to any other.
        kind = np.float32 if isinstance(held[0], np.float32) else np.float64
        np.testing.assert_array_equal(np.asarray(log[name], kind), np.array(held, kind), name)


class Types:
    """Random message types, of which later ones hold earlier ones."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.store = get_typestore(Stores.ROS2_JAZZY)
        self.fields, self.texts = {}, {}
        basic = [*NUMBERS, "byte", "char", "string", "string<=9"]
        shapes = ["", "[2]", "[]", "[<=3]"]
        self.add("Nothing", [])
        self.add("Fixed", [(rng.choice(NUMBERS), rng.choice(shapes[:2])) for _ in range(4)])
        self.add("Varying", [(rng.choice(basic), rng.choice(shapes)) for _ in range(4)])
        self.add("Nested", [(kind, rng.choice(shapes)) for kind in ["uint8", *self.fields]])
        every = [(kind, shape) for kind in [*basic, *self.fields] for shape in shapes]
        self.add("Every", rng.sample(every, len(every)))

    def add(self, name, fields):
        lines = [f"{kind}{shape} f{index} # a = 1" for index, (kind, shape) in enumerate(fields)]
        self.fields[name], self.texts[name] = fields, "\n".join(["int16 LIMIT = -7", *lines])
        self.store.register(get_types_from_msg(self.texts[name], f"custom/msg/{name}"))

    def value(self, kind, shape="", is_full=False):
        if shape:
            length = 2 if is_full or shape == "[2]" else self.rng.randint(0, 2)
            items = [self.value(kind, "", is_full) for _ in range(length)]
            dtype = {"byte": "int8", "char": "uint8"}.get(kind, kind)
            return np.array(items, dtype) if dtype in NUMBERS else items
        if kind in self.fields:
            fields = [self.value(*field, is_full) for field in self.fields[kind]]
            return self.store.types[f"custom/msg/{kind}"](*fields)
        return self.rng.choice(TEXTS) if "string" in kind else random_number(self.rng, kind)

    def messages(self, times):
        """The earliest message has every element, so that no row is left out."""
        for topic, kind in [("/ns/every", "Every"), ("/nested", "Nested")]:
            for time in self.rng.sample(times, len(times)):
                content = self.value(kind, is_full=time == times[0])
                data = self.store.serialize_cdr(
                    content, f"custom/msg/{kind}", little_endian=self.rng.random() < 0.7
                )
                yield topic, f"custom/msg/{kind}", time, bytes(data)

    def write(self, path, times, storage, mode="NONE"):
        writer = Writer(path, version=9, storage_plugin=StoragePlugin[storage])
        if mode != "NONE":
            writer.set_compression(CompressionMode[mode], CompressionFormat.ZSTD)
        with writer:
            topics = {}
            for topic, kind, time, data in self.messages(times):
                if topic not in topics:
                    topics[topic] = writer.add_connection(topic, kind, typestore=self.store)
                writer.write(topics[topic], time, data)
        return path


def leaves(name, value, store):
    if dataclasses.is_dataclass(value):
        for field, (_, kind) in store.fielddefs[value.__msgtype__][1]:
            if field != "structure_needs_at_least_one_member":
                inner = getattr(value, field)
                inner = np.float32(inner) if kind == ("float32", 0) else inner
                yield from leaves(f"{name}.{field}", inner, store)
    elif isinstance(value, list | np.ndarray):
        for index, item in enumerate(value):
            yield from leaves(f"{name}.{index}", item, store)
    else:
        yield name, value


def by_rosbags(*paths):
    """The numbers of each topic, and the texts of all, by name and time."""
    numbers, texts = defaultdict(lambda: defaultdict(dict)), defaultdict(dict)
    for path in paths:
        with AnyReader([path]) as reader:
            for connection, time, data in reader.messages():
                topic = connection.topic.strip("/").replace("/", ".")
                content = reader.deserialize(data, connection.msgtype)
                for name, value in leaves(topic, content, reader.typestore):
                    (texts if isinstance(value, str) else numbers[topic])[name][time] = value
    return numbers, texts


def assert_bag_reads(path, expected, **options):
    numbers, texts = expected
    assert len(numbers["ns.every"]) > 100
    for fields in numbers.values():
        assert_reads(path, fields, **options)
    # Alone, a field is reached by stepping over all others.
    for name in random.Random(0).sample(sorted(numbers["ns.every"]), 10):
        assert_reads(path, {name: numbers["ns.every"][name]}, **options)
    for name, samples in sorted(texts.items())[::4]:
        log = mstlo.read_log(path, mstlo.Formula(f"{name} == 'AUTO'"), **options)
        assert list(log[name]) == [samples[time] for time in sorted(samples)]


TIMES = [10**15 + 7_000_001 * step for step in range(12)]
KINDS = [
    (storage, mode)
    for storage in ("MCAP", "SQLITE3")
    for mode in ("NONE", "FILE", "MESSAGE", "STORAGE")
    if (storage, mode) != ("SQLITE3", "STORAGE")
]


@pytest.mark.parametrize(("storage", "mode"), KINDS)
def test_a_bag_reads_as_by_rosbags(storage, mode, tmp_path):
    path = Types(storage + mode).write(tmp_path / "bag", TIMES, storage, mode)
    expected = by_rosbags(path)
    assert_bag_reads(path, expected)
    [file] = path.glob("bag*")
    assert_reads(file, expected[0]["nested"])


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_split_files_are_one_bag(storage, tmp_path):
    types = Types(storage)
    parts = [types.write(tmp_path / f"bag_{n}", TIMES[n::3], storage) for n in range(3)]
    expected, folder = by_rosbags(*parts), tmp_path / "bag"
    files = [next(part.glob("bag*")) for part in parts]
    parts[0].rename(folder)
    for file in files[1:]:
        file.rename(folder / file.name)
    metadata = folder / "metadata.yaml"
    listed = re.compile(r"(relative_file_paths:\n)( *- ).*\n")
    names = "".join(rf"\2{file.name}\n" for file in files)
    metadata.write_text(listed.sub(rf"\1{names}", metadata.read_text()))
    assert_bag_reads(folder, expected)


@pytest.mark.parametrize(
    "options",
    [
        {"compression": mcap.writer.CompressionType.LZ4},
        {"repeat_channels": False, "repeat_schemas": False, "use_statistics": False},
        {"use_chunking": False},
    ],
    ids=["lz4", "no summary", "no chunks"],
)
def test_other_layouts_of_mcap(options, tmp_path):
    types, path = Types(str(options)), tmp_path / "other.mcap"
    expected = by_rosbags(types.write(tmp_path / "bag", TIMES, "MCAP"))
    with AnyReader([tmp_path / "bag"]) as reader, path.open("wb") as file:
        writer = mcap.writer.Writer(file, chunk_size=4096, enable_data_crcs=True, **options)
        writer.start("ros2", library="rosbags")
        writer.add_attachment(0, 0, "notes", "text/plain", b"unread")
        channels = {}
        for connection in reader.connections:
            definition = connection.msgdef.data.encode()
            schema = writer.register_schema(connection.msgtype, "ros2msg", definition)
            channels[connection.id] = writer.register_channel(connection.topic, "cdr", schema)
        for connection, time, data in reader.messages():
            writer.add_message(channels[connection.id], time, data, publish_time=0)
        writer.finish()
    assert_bag_reads(path, expected)


def test_an_older_bag_with_msg_files(tmp_path):
    types = Types("older")
    path = types.write(tmp_path / "bag", TIMES, "SQLITE3")
    expected = by_rosbags(path)
    with closing(sqlite3.connect(path / "bag.db3")) as database:
        database.execute("DROP TABLE message_definitions")
    with pytest.raises(mstlo.InputError, match=r"msg.dir.*custom/msg/Nested\.msg"):
        mstlo.read_log(path, ["nested.f0"])
    folder = tmp_path / "src" / "custom" / "msg"
    folder.mkdir(parents=True)
    for name, text in types.texts.items():
        (folder / f"{name}.msg").write_text(text)
    assert_bag_reads(path, expected, msg_dir=tmp_path / "src")


def test_header_stamps(tmp_path):
    store, kind = get_typestore(Stores.ROS2_JAZZY), "sensor_msgs/msg/Temperature"
    stamps = random.Random(0).sample(range(10**12), 20)
    with Writer(tmp_path / "bag", version=9) as writer:
        topic = writer.add_connection("/oil", kind, typestore=store)
        for index, stamp in enumerate(stamps):
            time = store.types["builtin_interfaces/msg/Time"](*divmod(stamp, 10**9))
            content = store.types[kind](store.types["std_msgs/msg/Header"](time, ""), index, 0)
            writer.write(topic, 1778234353382747001 + index, store.serialize_cdr(content, kind))
    expected = {"oil.temperature": {stamp: index for index, stamp in enumerate(stamps)}}
    assert_reads(tmp_path / "bag", expected, header_stamps=True)
    assert "1778234353.382747001 s" in str(mstlo.check("temperature > 0", tmp_path / "bag"))


def ulog_record(kind, body):
    return struct.pack("<H", len(body)) + kind + body


def write_ulog(path, seed):
    rng = random.Random(seed)
    c_names = {"bool": "bool", "float32": "float", "float64": "double"}
    every = [(kind, length) for kind in NUMBERS for length in (0, 3)]
    formats = {"inner": rng.sample(every, 4)}
    formats["middle"] = [("inner", 2), *rng.sample(every, 3)]
    formats["outer"] = rng.sample([*every, ("middle", 2), ("inner", 0)], len(every) + 2)

    def encode(kind, padding=b"\xff" * 3):
        if kind not in formats:
            return np.dtype(kind).newbyteorder("<").type(random_number(rng, kind)).tobytes()
        fields = (encode(inner) for inner, length in formats[kind] for _ in range(length or 1))
        return b"".join(fields) + padding

    def data(times):
        records = [(instance, time + instance) for instance in range(3) for time in times]
        for instance, time in rng.sample(records, len(records)):
            yield ulog_record(b"D", struct.pack("<HQ", instance, time) + encode("outer", b""))

    body = b""
    for name, fields in formats.items():
        text = f"{name}:" + "uint64_t timestamp;" * (name == "outer")
        for index, (kind, length) in enumerate(fields):
            written = kind if kind in formats else c_names.get(kind, f"{kind}_t")
            text += f"{written}{f'[{length}]' if length else ''} f{index};"
        body += ulog_record(b"F", f"{text}uint8_t[3] _padding0;".encode())
    body += ulog_record(b"P", b"\x0afloat GAIN" + bytes(4))
    added = b"".join(ulog_record(b"A", struct.pack("<BH", n, n) + b"outer") for n in range(3))
    body += added + b"".join(data(range(10**6, 2 * 10**6, 10**5)))
    body += ulog_record(b"L", b"6" + bytes(8) + b"armed") + ulog_record(b"O", b"\x32\0")
    flags = bytes(8) + struct.pack("<4Q", 1, 16 + 43 + len(body), 0, 0)
    # pyulog forgets the topics where appended data starts.
    appended = added + b"".join(data(range(2 * 10**6, 3 * 10**6, 3 * 10**5)))
    header = b"ULog\x01\x12\x35\x01" + bytes(8) + ulog_record(b"B", flags)
    path.write_bytes(header + body + appended)


def by_pyulog(path):
    topics = defaultdict(lambda: defaultdict(dict))
    for topic in ULog(str(path)).data_list:
        name = f"{topic.name}_{topic.multi_id}" if topic.multi_id else topic.name
        times = [int(time) * 1000 for time in topic.data["timestamp"]]
        for field, values in topic.data.items():
            if "_padding" not in field:
                signal = f"{name}.{field.replace('[', '.').replace(']', '')}"
                topics[name][signal].update(zip(times, values, strict=True))
    return list(topics.values())


@pytest.mark.parametrize("seed", range(4))
def test_a_ulog_reads_as_by_pyulog(seed, tmp_path):
    write_ulog(path := tmp_path / "flight.ulg", seed)
    topics = by_pyulog(path)
    assert [len(next(iter(fields.values()))) for fields in topics] == [14] * 3
    for fields in topics:
        with pytest.warns(mstlo.InputWarning, match="lost 50 ms"):
            assert_reads(path, fields)


def test_a_can_log_is_decoded_by_its_dbc():
    samples = REPOSITORY / "mstlo-logs" / "tests" / "recordings" / "samples"
    log = mstlo.read_log(samples / "candump.log", ["Motor.Torque"], dbc=samples / "cart.dbc")
    assert min(log["Motor.Torque"]) == -126.5
