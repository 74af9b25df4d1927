"""Writes the tests' Parquet files and workbooks, with the libraries that users have.

None of them writes `alp.parquet`, which is from Rust's `parquet` crate.
"""

import datetime as dt
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent
X = [1.0, 9.0, 2.0]
START = dt.datetime(2026, 3, 1, 23, 59, 59)
STEPS = [dt.timedelta(milliseconds=millis) for millis in (0, 500, 1500)]


def parquet() -> None:
    durations = pl.Series(STEPS, dtype=pl.Duration("ms"))
    table = pl.DataFrame({"time": durations, "x": X, "lag": durations.cast(pl.Duration("us"))})
    table.write_parquet(HERE / "durations.parquet", compression="brotli")
    pd.DataFrame({"x": X}, pd.RangeIndex(10, 16, 2, name="time")).to_parquet(HERE / "range.parquet")
    for name, last in ("int96", 2026), ("int96_far", 9999):
        dates = pa.array([START, START.replace(year=last, day=2)], pa.timestamp("us"))
        path = HERE / f"{name}.parquet"
        pq.write_table(
            pa.table({"time": dates, "x": X[:2]}),
            path,
            use_deprecated_int96_timestamps=True,
            store_schema=False,
        )
    pq.write_table(
        pa.table({"time": [0, 1, 2], "x": X}),
        HERE / "checksums.parquet",
        compression="none",
        write_page_checksum=True,
    )


def encodings() -> None:
    """One table, in small pages of every encoding. Each column has the same numbers and nulls."""
    wholes = [None if row % 7 == 3 else row * row % 97 - 40 for row in range(150)]

    def column(change, kind=None) -> pa.Array:
        return pa.array([None if it is None else change(it) for it in wholes], kind)

    table = pa.table(
        {
            "time": pa.array(range(len(wholes)), pa.duration("s")),
            "i16": column(int, pa.int16()),
            "i64": column(int),
            "f16": column(float).cast(pa.float16()),
            "f32": column(float, pa.float32()),
            "f64": column(float),
            "text": column(str),
            "d9": column(Decimal, pa.decimal128(9, 2)),
            "d60": column(Decimal, pa.decimal256(60, 40)),
            "map": column(lambda it: [(1, it)], pa.map_(pa.int8(), pa.int8())),
            "outer": column(lambda it: {"lag": it}, pa.struct([("lag", pa.duration("s"))])),
            "grid": column(lambda it: [[], None, [None, str(it)]] + [["0"]] * (it % 3)),
            "odd": column(lambda it: it % 2 == 1),
        }
    )
    rare = dict.fromkeys(["time", "i16", "i64", "d9"], "DELTA_BINARY_PACKED")
    rare |= dict.fromkeys(["f16", "f32", "f64"], "BYTE_STREAM_SPLIT")
    rare |= {"text": "DELTA_BYTE_ARRAY", "d60": "DELTA_BYTE_ARRAY", "odd": "RLE"}
    rare["grid.list.element.list.element"] = "DELTA_LENGTH_BYTE_ARRAY"
    small = {"data_page_size": 50, "write_batch_size": 45, "row_group_size": 100}
    small["write_statistics"] = False
    pq.write_table(table, HERE / "dictionaries.parquet", dictionary_pagesize_limit=200, **small)
    pq.write_table(
        table,
        HERE / "encodings.parquet",
        compression="none",
        use_dictionary=False,
        column_encoding=rare,
        data_page_version="2.0",
        store_decimal_as_integer=True,
        **small,
    )


def workbook() -> None:
    book = openpyxl.Workbook()
    book.worksheets[0].title = "Notes"
    book.worksheets[0].append(["Measured on the rig"])
    dates = book.create_sheet("Dates")
    rows = [[None, START + step, x, x > 5] for step, x in zip(STEPS, X, strict=True)]
    for row in [["Rig 4"], [], [None, "Time", "x\n[V]", "on"], *rows, [None, "Total", 12]]:
        dates.append(row)
    apart = book.create_sheet("Apart")
    apart.append(["Date", "Time", "x", "share"])
    for step, x in zip(STEPS, [1.234, None, "#DIV/0!"], strict=True):
        apart.append([(START + step).date(), (START + step).time(), x, 0.25])
    book.save(HERE / "sheets.xlsx")


def formulas() -> None:
    book = openpyxl.Workbook()
    for row in ["time", "x", "y"], [0, 1, 1], [1, "=B2*100", 2]:
        book.worksheets[0].append(row)
    book.save(HERE / "formulas.xlsx")


if __name__ == "__main__":
    parquet()
    encodings()
    workbook()
    formulas()
