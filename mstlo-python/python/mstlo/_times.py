"""The times of a trace's rows, and how to write them as the user did."""

from dataclasses import dataclass, replace
from datetime import datetime, timezone, tzinfo
from typing import Any, Literal
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from . import _native


@dataclass(frozen=True)
class Clock:
    """How the user's times were written, so that results can be written alike."""

    kind: Literal["seconds", "datetime", "timedelta"] = "seconds"
    name: str = "time"
    zone: Any = None

    def zone_info(self) -> tzinfo | None:
        """The zone. Arrow and Polars give it as a name, or as an offset such as `+05:30`."""
        if not isinstance(self.zone, str):
            return self.zone  # type: ignore[no-any-return]
        if self.zone.startswith(("+", "-")):
            return datetime.strptime(self.zone.ljust(5, "0"), "%z").tzinfo
        return timezone.utc if self.zone.upper() in ("UTC", "Z") else ZoneInfo(self.zone)

    def label(self, nanos: NDArray[np.int64]) -> NDArray[Any]:
        """Float seconds, `datetime64` (in UTC, if there is a zone) or `timedelta64`."""
        if self.kind == "seconds":
            return _native.nanos_to_seconds(nanos)
        return nanos.astype(f"{self.kind}64[ns]")


@dataclass
class Timeline:
    """The times of a trace's rows. Without `given` ones, row k is at k × `period`."""

    rows: int
    given: NDArray[np.int64] | None
    period: int | None
    clock: Clock = Clock()
    first_row: int = 0

    def nanos(self) -> NDArray[np.int64]:
        """Every row's time."""
        if self.given is not None:
            return self.given
        assert self.period is not None
        return self._row_numbers() * self.period

    def ticks(self) -> NDArray[np.int64]:
        """Every row's place in the unit that horizons are counted in."""
        return self.nanos() if self.period is None else self._row_numbers()

    def span(self) -> int:
        """The ticks from the first row to the last, of which there are some."""
        is_timed = self.given is not None and self.period is None
        return int(self.nanos()[-1]) - int(self.nanos()[0]) if is_timed else self.rows - 1

    def labels(self) -> NDArray[Any]:
        """Every row's time, as the user would write it."""
        return self.clock.label(self.nanos())

    def part(self, start: int, stop: int) -> "Timeline":
        """Some of the rows, which keep their times and numbers."""
        given = None if self.given is None else self.given[start:stop]
        return replace(self, rows=stop - start, given=given, first_row=self.first_row + start)

    def _row_numbers(self) -> NDArray[np.int64]:
        return np.arange(self.first_row, self.first_row + self.rows, dtype=np.int64)
