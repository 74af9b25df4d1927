"""Writes the Parquet files in tests/data. Needs pandas and PyArrow."""

from decimal import Decimal
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

FOLDER = Path(__file__).parent.parent / "tests" / "data"
MILLIS = [0, 500, 1250]


def main() -> None:
    kinds = pa.table(
        {
            "time": pa.array([1_772_323_200_000 + t for t in MILLIS], pa.timestamp("ms", "UTC")),
            "double": [1.5, None, -2.25],
            "single": pa.array([0.1, 0.2, 0.3], pa.float32()),
            "unsigned": pa.array([1, 2, 4_000_000_000], pa.uint32()),
            "decimal": [Decimal("1.10"), Decimal("-2.25"), Decimal("300.00")],
            "flag": [True, False, True],
            "text": ["on", "2.5", ""],
            "imu": [{"x": 1}, None, {"x": 3}],
            "nan": [1.0, float("nan"), 3.0],
            "list": [[1], [2, 3], []],
        }
    )
    pq.write_table(kinds, FOLDER / "kinds.parquet", row_group_size=2, store_schema=False)
    frame = pd.DataFrame({"time": pd.to_timedelta(MILLIS, unit="ms"), "x": [1.5, 2.0, -3.25]})
    for codec in ("zstd", "gzip", "lz4"):
        frame.to_parquet(FOLDER / f"{codec}.parquet", compression=codec)


if __name__ == "__main__":
    main()
