"""Hands files, URLs and tables to the reader of logs."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from io import IOBase
from tempfile import TemporaryDirectory
from typing import Any

from ._errors import OptionError, require
from ._native import Signals, logs_under
from ._tables import as_log, is_one_table, keeps_its_rows

# The reader itself unpacks gzip and zstd.
_PACKED_FOR_FSSPEC = (".bz2", ".xz", ".lzma", ".zip", ".lz4", ".sz")


def is_path(log: object) -> bool:
    """Whether this names a file or a URL."""
    return isinstance(log, str | os.PathLike)


def _is_file(log: object) -> bool:
    return isinstance(log, IOBase) or (hasattr(type(log), "read") and hasattr(type(log), "seek"))


def named_logs(logs: Any) -> list[tuple[str, Any]]:
    """One log or several, each with its name in results. A path needs none."""
    if is_path(logs):
        return [("", logs)]
    if _is_file(logs):
        name = getattr(logs, "name", None)
        return [(name if isinstance(name, str) else "file", logs)]
    if is_one_table(logs) or isinstance(logs, bytes) or not isinstance(logs, Iterable):
        return [("table", logs)]
    named = [("" if is_path(log) else f"table {n}", log) for n, log in enumerate(logs, 1)]
    if not named:
        raise OptionError("the list of logs is empty")
    return named


def with_folders_opened(logs: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """With each folder replaced by the logs under it."""
    found: list[tuple[str, Any]] = []
    for name, log in logs:
        is_folder = is_path(log) and os.path.isdir(folder := os.path.expanduser(log))
        found += [(name, each) for each in logs_under(folder)] if is_folder else [(name, log)]
    return found


def can_be_read_again(log: Any) -> bool:
    """False for a pipe or a stream of batches."""
    if is_path(log):
        path = os.path.expanduser(log)
        return "://" in path or os.path.isfile(path) or os.path.isdir(path)
    return keeps_its_rows(log)


@contextmanager
def opened(
    logs: Iterable[tuple[str, Any]], signals: Signals | None = None
) -> Iterator[list[tuple[str, Any, bool]]]:
    """Each log as a local path, an Arrow stream or a list of columns, and whether its empty cells
    were NaN. Of a table's arrays, the elements among `signals` become columns."""
    with ExitStack() as stack:
        sources = []
        for name, log in logs:
            path = os.path.expanduser(os.fsdecode(log)) if is_path(log) else ""
            if _is_file(log) or "://" in path or path.lower().endswith(_PACKED_FOR_FSSPEC):
                folder = stack.enter_context(TemporaryDirectory(prefix="mstlo-"))
                copy = _fetch(path, folder) if path else _copy(log, folder)
                sources.append((name or path, copy, False))
            elif is_path(log):
                sources.append((name, path, False))
            else:
                sources.append((name, *as_log(log, signals)))
        yield sources


def _fetch(url: str, folder: str) -> str:
    files, path = require("fsspec.core", "dask").url_to_fs(url)
    is_packed = path.lower().endswith(_PACKED_FOR_FSSPEC)
    with files.open(path, "rb", compression="infer" if is_packed else None) as source:
        return _copy(source, folder, "" if is_packed else os.path.splitext(path)[1][:16])


def _copy(source: Any, folder: str, extension: str = "") -> str:
    copy = os.path.join(folder, "log" + extension)
    with open(copy, "wb") as target:
        while part := source.read(1 << 20):
            target.write(part.encode() if isinstance(part, str) else part)
    return copy
