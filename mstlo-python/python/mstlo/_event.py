"""What a `Watch` reports."""

import json
from dataclasses import dataclass, fields
from typing import Any, Literal


@dataclass(frozen=True)
class Event:
    """News of an alarm, or of input that could not be taken as it came. Times are seconds."""

    id: str
    """It is the same whenever the event is given again."""
    kind: Literal["raised", "cleared", "unresolved", "late", "skipped", "restarted"]
    key: str | None
    property: str | None = None
    """Its name, or "max_age" for a stale signal."""
    signal: str | None = None
    start: float | None = None
    end: float | None = None
    known_at: float | None = None
    values: dict[str, Any] | None = None
    """On "raised", the property's signals at `start`."""
    values_now: dict[str, Any] | None = None
    """On "raised", the property's signals at `known_at`."""
    because: str | None = None
    """On "raised", the smallest part of the formula that the failure comes down to."""
    reason: str | None = None
    count: int | None = None
    """How often `reason` has applied to the key since it was last told."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON that `mstlo watch` prints."""
        every = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in every.items() if value is not None or name == "key"}

    def __repr__(self) -> str:
        return f"Event({', '.join(f'{name}={it!r}' for name, it in self.to_dict().items())})"


def from_json(line: str) -> Event:
    """The event that the extension wrote."""
    return Event(**json.loads(line))
