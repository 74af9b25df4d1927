"""The command reads each format as its usual Python library does."""

import os
import struct
import subprocess

import loaders
import makers
import numpy as np
import pytest
from asammdf import MDF

ROWS = 600
SEEDS = range(int(os.environ.get("MSTLO_SEEDS", "1")))


def run(path, formulas):
    """The times, and for each formula its robustness at them."""
    spec = path.with_suffix(".stl")
    spec.write_text("".join(f"property p{n} = {text};" for n, text in enumerate(formulas)))
    command = [os.environ["MSTLO"], "run", spec, path]
    if (dbc := path.with_suffix(".dbc")).exists():
        command += ["--dbc", dbc]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    assert not any(word in done.stderr for word in ("is cut off", "damaged", "fewer")), done.stderr
    rows = [line.split(",") for line in done.stdout.splitlines()[1:]]
    own = [[row for row in rows if row[0] == f"p{n}"] for n in range(len(formulas))]
    return np.array([row[1] for row in own[0]], float), [
        np.array([row[2] for row in it], float) for it in own
    ]


def assert_reads(path, signals, tolerance=1e-9, origin=0):
    """Signals that share their times are read together, so that none is ever held."""
    assert len(signals) > 1
    groups = {}
    for name, (times, _) in signals.items():
        groups.setdefault(np.asarray(times).tobytes(), []).append(name)
    for names in groups.values():
        times, columns = run(path, [f'"{name}" > 0' for name in names])
        wanted = np.asarray(signals[names[0]][0], float) - origin
        np.testing.assert_allclose(times, wanted, rtol=0, atol=tolerance, err_msg=names[0])
        for name, values in zip(names, columns, strict=True):
            wanted = np.asarray(signals[name][1])
            if wanted.dtype.kind == "f" and np.array_equal(wanted, wanted.astype("f4")):
                # A float32 is read as its shortest decimal.
                values = values.astype("f4")
            np.testing.assert_allclose(values, wanted, rtol=1e-13, atol=1e-11, err_msg=name)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("version", "compression"),
    [
        ("4.00", 0),
        ("4.10", 1),
        ("4.11", 2),
        ("4.20", 0),
        ("4.20", 2),
        *(("4.30", n) for n in range(3, 7)),
    ],
)
def test_mdf(tmp_path, seed, version, compression):
    path = makers.mdf(tmp_path / "a", ROWS, seed, version, compression)
    assert_reads(path, loaders.mdf(path))
    _, verdicts = run(path, ["mode == 'AUTO'", "mode == 'prêt à partir'", "gear == 'AUTO'"])
    with MDF(path) as file:
        texts = [file.get(name).samples for name in ("mode", "mode", "gear")]
    for found, samples, text in zip(
        verdicts, texts, ["AUTO", "prêt à partir", "AUTO"], strict=True
    ):
        assert list(found > 0) == list(samples == text.encode())


@pytest.mark.parametrize("compression", [1, 2])
def test_mdf_blocks_that_are_unpacked_ahead(tmp_path, compression):
    path = makers.mdf(tmp_path / "a", 40_000, 0, compression=compression)
    signals = loaders.mdf(path)
    assert_reads(path, {name: signals[name] for name in ("linear", "rational")})


def test_signals_of_two_groups_hold_their_values(tmp_path):
    path = makers.mdf(tmp_path / "a", ROWS, 0)
    signals = loaders.mdf(path)
    pair = [signals["linear"], signals["plain0"]]
    times = np.union1d(pair[0][0], pair[1][0])
    times = times[times >= max(own[0] for own, _ in pair)]
    held = [values[np.searchsorted(own, times, side="right") - 1] for own, values in pair]
    found, [sums] = run(path, ["linear + plain0 > 0"])
    np.testing.assert_allclose([found, sums], [times, held[0] + held[1]])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("suffix", [".log", ".asc", ".mf4"])
def test_can(tmp_path, seed, suffix):
    path, origin = makers.can_log(tmp_path / "a", ROWS, seed, suffix), 0
    if suffix == ".mf4":
        with MDF(path) as file:
            origin = file.header.start_time.timestamp()
    signals = loaders.can_log(path)
    assert_reads(path, signals, 1e-6, origin)
    _, [verdicts] = run(path, ["Paged.mode == 'AUTO'"])
    assert list(verdicts > 0) == [code == 1 for code in signals["Paged.mode"][1]]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("layout", ["binTrans", "binNormal"])
@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_modelica(tmp_path, seed, layout, kind):
    path = makers.modelica(tmp_path / "a", ROWS, seed, layout, kind)
    assert_reads(path, loaders.modelica(path))


@pytest.mark.parametrize("seed", SEEDS)
def test_ardupilot(tmp_path, seed):
    path = makers.ardupilot(tmp_path / "a", ROWS, seed)
    signals = loaders.ardupilot(path)
    assert "BAT_2.Volt" in signals
    assert_reads(path, signals)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("timescale", ["10 ns", "1 ps", "100 ms"])
def test_vcd(tmp_path, seed, timescale):
    path = makers.vcd(tmp_path / "a", ROWS, seed, timescale)
    assert_reads(path, loaders.vcd(path), 1e-10)


@pytest.mark.parametrize("seed", SEEDS)
def test_tdms(tmp_path, seed):
    path = makers.tdms(tmp_path / "a", ROWS, seed)
    assert_reads(path, loaders.tdms(path))


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("layout", ["plain", "interleaved", "daqmx"])
def test_tdms_as_labview_writes_it(tmp_path, order, layout):
    """npTDMS writes none of these: chunks, rows, and segments that only say what changes."""

    def pack(codes, *values):
        return struct.pack(order + codes, *values)

    def text(name):
        return pack("I", len(name)) + name.encode()

    def segment(flags, metadata, size):
        flags |= 8 | {"plain": 0, "interleaved": 32, "daqmx": 128}[layout] | 64 * (order == ">")
        sizes = pack("IQQ", 4713, len(metadata) + size, len(metadata))
        return b"TDSm" + struct.pack("<I", flags) + sizes + metadata + rng.bytes(size)

    rng = np.random.default_rng(0)
    properties = [
        text("wf_start_time") + pack("I", 0x44) + bytes(16),
        text("wf_start_offset") + pack("Id", 10, 0),
        text("wf_increment") + pack("Id", 10, 0.5),
        text("NI_Number_Of_Scales") + pack("II", 7, 2),
        text("NI_Scale[1]_Scale_Type") + pack("I", 0x20) + text("Linear"),
        text("NI_Scale[1]_Linear_Slope") + pack("Id", 10, 0.25),
        text("NI_Scale[1]_Linear_Y_Intercept") + pack("Id", 10, 3),
        text("NI_Scale[1]_Linear_Input_Source")
        + pack("II", 7, 0 if layout == "daqmx" else 2**32 - 1),
    ]
    first = pack("I", 2)
    for name, code, daqmx_code, place in [("a", 2, 3, 0), ("b", 3, 5, 2)]:
        index = pack("IIIQ", 20, code, 1, 4)
        if layout == "daqmx":
            index = pack("IIIQ8I", 0x1269, 2**32 - 1, 1, 4, 1, daqmx_code, 0, place, 0, 0, 1, 6)
        first += text(f"/'g'/'{name}'") + index + pack("I", len(properties)) + b"".join(properties)
    only_a = pack("I", 1) + text("/'g'/'b'") + pack("II", 2**32 - 1, 0)
    both = pack("I", 1) + text("/'g'/'b'") + pack("II", 0, 0)
    segments = [segment(6, first, 72), segment(0, b"", 24)]
    segments += [segment(2, only_a, 48), segment(2, both, 48)]
    (path := tmp_path / "a.tdms").write_bytes(b"".join(segments))
    assert_reads(path, loaders.tdms(path))
