"""Saved state, with what Python needs to know before it can open it.

Users store these bytes, so the layout may only be added to: the mark, a CRC-32 of the rest, a line
of JSON, and the state as Rust saved it.
"""

import json
import zlib
from typing import Any

from ._errors import InputError

MARK = b"MSTLO-PY"
_VERSION = 1


def pack(kind: str, header: dict[str, Any], state: bytes) -> bytes:
    """The bytes for an object of the class `kind`."""
    body = json.dumps({"kind": kind, "version": _VERSION, **header}).encode() + b"\n" + state
    return MARK + zlib.crc32(body).to_bytes(4, "little") + body


def unpack(kind: str, data: Any) -> tuple[dict[str, Any], bytes]:
    """The header and the state that `pack` was given."""
    if not isinstance(data, bytes | bytearray | memoryview):
        raise InputError(f"saved state is bytes, not {type(data).__name__}", code="bad-state")
    data = bytes(data)
    checksum, body = data[len(MARK) : len(MARK) + 4], data[len(MARK) + 4 :]
    if not data.startswith(MARK):
        problem = f"these bytes are not those of a saved {kind}"
    elif not body or checksum != zlib.crc32(body).to_bytes(4, "little"):
        problem = "the saved state is damaged or cut short"
    else:
        line, _, state = body.partition(b"\n")
        header: dict[str, Any] = json.loads(line)
        if header["version"] > _VERSION:
            problem = "the state was saved by a newer mstlo; install that"
        elif header["kind"] != kind:
            problem = f"the saved state is that of a {header['kind']}, not of a {kind}"
        else:
            return header, state
    raise InputError(problem, code="bad-state")
