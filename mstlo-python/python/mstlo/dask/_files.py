"""Finds logs."""

import glob
import os
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem
from fsspec.utils import infer_compression

from .._errors import OptionError
from .._native import is_recording_folder

Path: TypeAlias = str | os.PathLike[str]

# In a folder, a `.txt`, `.json` or `.xlsx` is more often a note about the logs than one of them.
_TABLES = (".parquet", ".pq", ".csv", ".tsv", ".jsonl", ".ndjson", ".lvm")
_LOGS = (*_TABLES, ".mcap", ".db3", ".ulg", ".mf4", ".vcd", ".tdms", ".asc")


def find_logs(logs: Path | Iterable[Path]) -> list[str]:
    """Expands one pattern or folder. A list of files is taken as it is, missing ones too."""
    if not isinstance(logs, str | os.PathLike):
        found = [os.fspath(log) for log in logs]
        if not found:
            raise OptionError("the list of logs is empty")
        return found
    pattern = os.fspath(logs)
    files, inner = url_to_fs(pattern)
    is_local = isinstance(files, LocalFileSystem)
    if files.isfile(inner):
        return [pattern]
    if files.isdir(inner):
        found = list(_walk(inner) if is_local else filter(_is_log, files.find(inner)))
    elif is_local:
        found = [
            path for path in _match(inner) if not os.path.isdir(path) or is_recording_folder(path)
        ]
    else:
        found = [path for path in files.glob(inner) if not files.isdir(path)]
    if not found:
        kind = "matches" if glob.has_magic(pattern) else "is at"
        raise OptionError(f"no Parquet or CSV log {kind} `{pattern}`, nor one of another format")
    return sorted(files.unstrip_protocol(path) if "://" in pattern else path for path in found)


def anchored(log: str) -> str:
    """A path that means the same on a worker with another working directory."""
    return log if "://" in log else os.path.abspath(os.path.expanduser(log))


def _is_log(path: str) -> bool:
    is_packed = infer_compression(path) or path.lower().endswith(".zst")
    return (os.path.splitext(path)[0] if is_packed else path).lower().endswith(_LOGS)


def _folders(top: str) -> Iterator[tuple[str, list[str]]]:
    """Each folder once, linked ones too, with its files. One that cannot be listed raises."""

    def refuse(error: OSError) -> None:
        raise error

    seen = {os.path.realpath(top)}
    for folder, inner, files in os.walk(top, onerror=refuse, followlinks=True):
        yield folder, files
        unseen = []
        for name in sorted(inner, key=lambda name: (os.path.islink(f"{folder}/{name}"), name)):
            if (real := os.path.realpath(f"{folder}/{name}")) not in seen:
                seen.add(real)
                unseen.append(name)
        inner[:] = unseen


def _walk(top: str) -> Iterator[str]:
    for folder, files in _folders(top):
        if is_recording_folder(folder):
            yield folder
            # Only names tell a crashed bag, so the folder may hold other logs too.
            others = (name for name in files if ".mcap" not in name and ".db3" not in name)
            files = [] if "metadata.yaml" in files else list(others)
        yield from (f"{folder}/{name}" for name in files if _is_log(name))


def _match(pattern: str) -> set[str]:
    """fsspec does not follow links, and under `**` the standard library goes round their loops."""
    before, deep, after = pattern.partition("/**/")
    if pattern.endswith("/**") and not deep:
        return _match(f"{pattern}/*")
    if not deep:
        return {*LocalFileSystem().glob(pattern), *glob.glob(pattern)}
    tops = filter(os.path.isdir, glob.glob(before or "/"))
    folders = (glob.escape(folder) for top in tops for folder, _ in _folders(top))
    return {path for folder in folders for path in _match(f"{folder}/{after}")}
