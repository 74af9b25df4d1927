"""Finds and reads Parquet and CSV logs."""

import glob
import os
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import pyarrow.csv
import pyarrow.parquet
from fsspec.core import url_to_fs
from fsspec.utils import infer_compression

from .._errors import InputError, OptionError

Path: TypeAlias = str | os.PathLike[str]

_PARQUET = (".parquet", ".pq")
_CSV = (".csv", ".tsv")
_HEADER_BYTES = 1 << 16


def find_logs(logs: Path | Iterable[Path]) -> list[str]:
    """Expands one pattern or folder. A list of files is taken as it is, missing ones too."""
    if not isinstance(logs, str | os.PathLike):
        found = [os.fspath(log) for log in logs]
        if not found:
            raise OptionError("the list of logs is empty")
        return found
    pattern = os.fspath(logs)
    files, inner = url_to_fs(pattern)
    if files.isfile(inner):
        return [pattern]
    if files.isdir(inner):
        found = [path for path in files.find(inner) if _format(path).endswith(_PARQUET + _CSV)]
    else:
        found = [path for path in files.glob(inner) if not files.isdir(path)]
    if not found:
        kind = "matches" if glob.has_magic(pattern) else "is at"
        raise OptionError(f"no Parquet or CSV log {kind} `{pattern}`")
    return sorted(files.unstrip_protocol(path) if "://" in pattern else path for path in found)


def anchored(log: str) -> str:
    """A path that means the same on a worker with another working directory."""
    return log if "://" in log else os.path.abspath(os.path.expanduser(log))


def _format(path: str) -> str:
    """The name in lower case, without a compression suffix."""
    return (os.path.splitext(path)[0] if infer_compression(path) else path).lower()


def read_log(log: str, columns: Sequence[str]) -> Any:
    """A table with these columns, if the file has them, and perhaps with others."""
    files, path = url_to_fs(log)
    with files.open(path, "rb", compression="infer") as file:
        return _read_parquet(file, columns) if _format(path).endswith(_PARQUET) else _read_csv(file)


def _read_parquet(file: Any, columns: Sequence[str]) -> Any:
    parquet = pyarrow.parquet.ParquetFile(file)
    # With a column absent, all are read, so that the error can suggest the nearest name.
    wanted = list(columns) if set(columns) <= set(parquet.schema_arrow.names) else None
    table = parquet.read(wanted, use_threads=False, use_pandas_metadata=True)
    return table.to_pandas(use_threads=False)


def _read_csv(file: Any) -> Any:
    start = file.read(_HEADER_BYTES)
    file.seek(0)
    if not start.strip():
        raise InputError("the file is empty")
    header = start.lstrip().splitlines()[0]
    # Arrow rounds every number correctly and refuses ragged rows; pandas' defaults do neither.
    table = pyarrow.csv.read_csv(
        file,
        pyarrow.csv.ReadOptions(
            use_threads=False,
            encoding="utf-16" if start.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf8",
        ),
        pyarrow.csv.ParseOptions(
            delimiter=max(",;\t|", key=lambda mark: header.count(mark.encode())),
            newlines_in_values=True,
        ),
        pyarrow.csv.ConvertOptions(strings_can_be_null=True),
    )
    return table.rename_columns([name.strip() for name in table.column_names])
