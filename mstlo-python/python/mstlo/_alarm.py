"""What a monitor of alarms reports."""

from typing import Literal, NamedTuple


class Alarm(NamedTuple):
    """A property has started to fail, or has recovered."""

    property: str
    kind: Literal["raised", "cleared", "unresolved"]
    """ "unresolved" comes from `finish`, in place of "cleared", if it still fails."""
    start: float
    """The first instant that is known to fail, in seconds."""
    end: float
    """The instant after the last that is known to fail."""
