"""Our Parquet decoder against PyArrow, on seeded files that PyArrow writes."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import mstlo

pytestmark = pytest.mark.filterwarnings("ignore::mstlo.InputWarning")

ENCODINGS = {
    "int32": ["PLAIN", "DELTA_BINARY_PACKED", "BYTE_STREAM_SPLIT"],
    "int64": ["PLAIN", "DELTA_BINARY_PACKED", "BYTE_STREAM_SPLIT"],
    "uint16": ["PLAIN", "DELTA_BINARY_PACKED"],
    "float64": ["PLAIN", "BYTE_STREAM_SPLIT"],
    "bool": ["PLAIN", "RLE"],
}


@pytest.mark.parametrize("seed", range(24))
def test_every_cell_is_what_was_written(tmp_path, seed):
    dice = np.random.default_rng(seed)
    rows = int(dice.choice([1, 9, 1000, 40_000]))
    columns = {}
    for kind in ENCODINGS:
        values = dice.normal(0, dice.choice([1, 1e4, 1e9]), rows).astype("int64")
        values = values / 8 if kind == "float64" else values.astype(kind)
        is_null = dice.random(rows) < dice.choice([0, 0.01, 0.9])
        is_null[0] = False
        columns[kind] = pa.array(np.repeat(values, dice.choice([1, 50]))[:rows], mask=is_null)
    chosen = {kind: str(dice.choice(names)) for kind, names in ENCODINGS.items()}
    pq.write_table(
        pa.table({"time": np.arange(rows), **columns}),
        tmp_path / "log.parquet",
        compression=["none", "snappy", "gzip", "lz4", "zstd", "brotli"][seed % 6],
        data_page_version=str(dice.choice(["1.0", "2.0"])),
        data_page_size=int(dice.choice([200, 1 << 20])),
        row_group_size=int(dice.choice([777, 1 << 20])),
        **({"use_dictionary": False, "column_encoding": chosen} if seed % 4 else {}),
    )
    log = mstlo.read_log(tmp_path / "log.parquet", list(columns), hold=False)
    np.testing.assert_array_equal(log["time"], np.arange(rows))
    for kind, column in columns.items():
        expected = column.cast(pa.float64()).to_numpy(zero_copy_only=False)
        np.testing.assert_array_equal(log[kind], expected, kind)


def test_levels_whose_order_of_bits_is_in_doubt_are_refused(tmp_path):
    path = tmp_path / "log.parquet"
    table = pa.table({"time": [0, 1], "x": [1.0, None]})
    pq.write_table(table, path, compression="none", data_page_version="1.0")
    # A header names the encodings of its two kinds of levels. This makes one BIT_PACKED.
    path.write_bytes(path.read_bytes().replace(b"\x15\x06\x15\x06", b"\x15\x08\x15\x06"))
    with pytest.raises(mstlo.InputError, match="BIT_PACKED"):
        mstlo.read_log(path, ["x"])
