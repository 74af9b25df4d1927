"""A `Watch` for each key of a Spark stream, for fleets that outgrow one machine."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ._arrays import split_element
from ._errors import InputError, OptionError, no_such, require
from ._event import Event
from ._job import SpecLike, resolve
from ._native import Formula, Spec, duration_to_nanos
from ._options import Duration
from ._watch import Watch

_sql = require("pyspark.sql.functions", "spark")
_pandas = require("pandas", "spark")

__all__ = ["watch"]

_TYPES = {"start": "double", "end": "double", "known_at": "double", "count": "long"}
_COLUMNS = {field.name: _TYPES.get(field.name, "string") for field in fields(Event)}
_KEY, _TIME, _CLOCK = "mstlo key", "mstlo time", "mstlo clock"
_MILLISECOND = 10**6


def watch(
    spec: SpecLike, frame: Any, time: str, by: str, lateness: Duration, **options: Any
) -> Any:
    """A streaming frame of events, from one of messages. Write it in the "append" mode.

    Each key's `Watch` is in Spark's state, so a query goes on from its checkpoint, even under a
    changed spec. A silent key is judged up to the watermark: the newest time of any message, less
    the lateness. The columns are the fields of `mstlo.Event`, with the values as JSON.

    Args:
        spec: As for `mstlo.Watch`.
        frame: A row for each message, and a column for each signal. A null or NaN is no sample.
        time: The column of timestamps, or of seconds.
        by: The column of keys.
        lateness: How far behind the newest message of any key a message may come.
        options: Those of `mstlo.Watch`, but for `keys`.
    """
    if options.get("keys") is not None:
        raise OptionError("Spark keeps no state for a key before its first message: leave out keys")
    if not getattr(frame, "isStreaming", False):
        raise InputError("frame must be a streaming Spark data frame; for a whole log, use check")
    for name in (time, by):
        if name not in frame.columns:
            raise InputError(no_such("column", name, frame.columns), code="missing-signal")
    parsed = resolve(spec)
    template = Watch(parsed, lateness, **options)
    signals = _columns_of(template._flattener.signals.used, frame.columns)

    kind = frame.schema[time].dataType.typeName()
    if kind == "timestamp":
        # Microseconds, since pandas would be given the session's local time.
        stamp, exact = _column(time), _sql.unix_micros(_column(time))
    elif kind in ("double", "float", "long", "integer", "short", "decimal"):
        exact = _column(time).cast("double")
        stamp = _sql.when(_sql.abs(exact) < 2**62 / 1e9, _sql.timestamp_seconds(exact))
    else:
        raise InputError(f"column `{time}` holds {kind}: cast it to timestamps or seconds")
    delay = -(-duration_to_nanos("lateness", lateness) // _MILLISECOND)
    key = _column(by).cast("string").alias(_KEY)
    messages = frame.select(key, exact.alias(_TIME), stamp.alias(_CLOCK), *map(_column, signals))
    marked = messages.withWatermark(f"`{_CLOCK}`", f"{delay} milliseconds")
    # Spark would drop a row that is behind the watermark, in silence. It tests the column that has
    # the watermark's metadata, so that goes to a time that is never behind.
    never_late = _sql.greatest(_column(_CLOCK), _sql.timestamp_seconds(_sql.lit(2**33)))
    kept = marked.withColumn(_CLOCK, never_late).withMetadata(
        _CLOCK, marked.schema[_CLOCK].metadata
    )

    step = _Step(parsed, template.save(), kind == "timestamp")
    schema = ", ".join(f"`{name}` {kind}" for name, kind in _COLUMNS.items())
    return kept.groupBy(_column(_KEY)).applyInPandasWithState(
        step.run, schema, "saved binary", "append", "EventTimeTimeout"
    )


def _column(name: str) -> Any:
    return _sql.col("`" + name.replace("`", "``") + "`")


def _columns_of(signals: list[str], columns: list[str]) -> list[str]:
    """The columns that hold these signals. One that no column has would never be judged."""
    needed: dict[str, None] = {}
    for name in signals:
        names = [name, *(name[:at] for at, letter in enumerate(name) if letter == ".")]
        if parts := split_element(name):
            names += (form.format(*parts) for form in ("{}[{}]", "{}_{}", "{}{}"))
        found = dict.fromkeys(each for each in names if each in columns)
        if not found:
            raise InputError(no_such("column", name, columns), code="missing-signal")
        needed |= found
    return list(needed)


@dataclass(frozen=True)
class _Step:
    """What a worker does for one key in one batch."""

    spec: Formula | Spec
    new_watch: bytes
    in_microseconds: bool

    def run(self, keys: tuple[str | None], parts: Iterable[Any], state: Any) -> Iterator[Any]:
        watch = Watch.restore(state.get[0] if state.exists else self.new_watch, self.spec)
        # Before the first batch has ended, Spark gives 0 for no watermark.
        watermark = state.getCurrentWatermarkMs()
        settled = np.timedelta64(watermark * _MILLISECOND - 1, "ns")
        # The watermark is from earlier batches, which passed by a key that had nothing due.
        events = watch.advance(settled) if watermark > 0 else []
        if not state.hasTimedOut:
            # The shuffle has lost the order in which the rows came.
            rows = _pandas.concat(parts).sort_values(_TIME, kind="stable")
            times = (
                _pandas.to_datetime(rows[_TIME], unit="us") if self.in_microseconds else rows[_TIME]
            )
            events += watch.update_rows(_with_fields(rows), times, _KEY)
            events += watch.advance(settled) if watermark > 0 else []

        if watch.stats()["keys"] or keys[0] is None:
            state.update((watch.save(),))
            if (due := watch._native.next_due()) is not None:
                state.setTimeoutTimestamp(max(due // _MILLISECOND, watermark, 1))
        elif state.exists:
            state.remove()
        if events:
            yield _to_frame(events)


def _with_fields(rows: Any) -> Any:
    """With a column for each field of a struct, which pandas has as dicts."""
    for name in [name for name in rows if rows[name].dtype == object]:
        if any(isinstance(cell, dict) for cell in rows[name]):
            fields = _pandas.json_normalize([cell or {} for cell in rows[name]])
            rows = rows.assign(**{f"{name}.{field}": fields[field].to_numpy() for field in fields})
    return rows


def _to_frame(events: list[Event]) -> Any:
    dtypes = {"string": object, "double": "float64", "long": "Int64"}
    columns = {}
    for name, kind in _COLUMNS.items():
        cells = (getattr(event, name) for event in events)
        plain = [json.dumps(cell) if isinstance(cell, dict) else cell for cell in cells]
        columns[name] = _pandas.Series(plain, dtype=dtypes[kind])
    return _pandas.DataFrame(columns)
