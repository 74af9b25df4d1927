"""Writes the tests' Parquet files and workbooks, with the libraries that users have."""

import datetime as dt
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
    workbook()
    formulas()
