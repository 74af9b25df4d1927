"""One long log, in partitions that overlap by the spec's horizon and look-back."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import dask
import dask.dataframe
import numpy as np

from .._arrays import split_element
from .._errors import InputError, OptionError
from .._evaluate import check_options
from .._frames import to_frame
from .._job import Job, SpecLike, VariablesLike, row_holding
from .._options import Duration, End, Margin, Missing, Semantics, TimeUnit, Until
from .._trace import Trace, read_trace

_dask: Any = dask


def evaluate(
    formula: SpecLike,
    frame: Any,
    time: str | None = None,
    *,
    period: Duration | None = None,
    semantics: Semantics = "DelayedQuantitative",
    end: End = "open",
    variables: VariablesLike | None = None,
    missing: Missing = "error",
    until: Until = "open",
    time_unit: TimeUnit | None = None,
    margin: Margin = "plain",
) -> Any:
    """A lazy Dask data frame equal to `mstlo.evaluate(formula, frame.compute(), …).to_pandas()`.

    The partitions must be in time order, and may have any size. The call reads them once to learn
    their times. Every temporal operator must be bounded. If a function of the past is not, as
    `time_since` is not, one task takes the spec's columns of the whole log.
    The options are those of `mstlo.evaluate`.
    """
    check_options(semantics, missing, time_unit)
    if not isinstance(frame, _dask.dataframe.DataFrame):
        raise InputError(f"frame must be a Dask data frame, not {type(frame).__name__}")
    if time is not None and not isinstance(time, str):
        raise OptionError("time must be the name of a column")
    job = Job.of(formula, period, until, end, variables, margin)
    horizon, look_back = _reach(job)

    reader = _PartitionReader(job, time, time_unit, missing == "hold")
    no_rows = reader.read(frame._meta, 0)
    meta = to_frame(no_rows, job.run(no_rows, semantics), {})
    used = job.evaluator.signals.used
    stems = tuple({parts[0] for parts in map(split_element, used) if parts})
    needed = [
        name for name in frame.columns if name in (time, *used) or str(name).startswith(stems)
    ]
    partitions = frame[needed].to_delayed()
    surveys = _dask.compute(*(_dask.delayed(reader.survey)(part) for part in partitions))
    pieces = _lay_out(reader, partitions, surveys)
    steps = job.evaluator.past_steps
    if steps is None and pieces:
        whole = _dask.delayed(_joined)([piece.trace for piece in pieces])
        pieces = [_Partition(whole, pieces[0].first, pieces[-1].last, {})]
    is_clocked = job.evaluator.signals.period is not None
    stepping = job.evaluator.stepping_signals if missing == "hold" else set()

    firsts, lasts = [piece.first for piece in pieces], [piece.last for piece in pieces]
    results = []
    for own, piece in enumerate(pieces):
        # One tick more, so that the gap to the partition before is checked too.
        since, through = piece.first - look_back - 1, piece.last + horizon
        for step in steps or ():
            # Only the first and last row of a partition are known here, so this may be early.
            holder = pieces[max(bisect_right(firsts, since) - 1, 0)]
            since = since if is_clocked else holder.last if holder.last <= since else holder.first
            since = _two_samples_back(pieces[: bisect_right(lasts, since)], stepping, since) - step
        before = pieces[max(bisect_right(firsts, since) - 1, 0) : own]
        after = pieces[own + 1 : bisect_left(lasts, through) + 1] if horizon else []
        results.append(
            _dask.delayed(_evaluate_piece)(
                _dask.delayed(job, traverse=False),
                semantics,
                [_dask.delayed(_since)(other.trace, since) for other in before],
                piece.trace,
                [_dask.delayed(_through)(other.trace, through) for other in after],
            )
        )
    if not results:
        return _dask.dataframe.from_pandas(meta, npartitions=1)
    return _dask.dataframe.from_delayed(results, meta=meta)


def _reach(job: Job) -> tuple[int, int]:
    """The horizon and the look-back, in ticks."""
    evaluator = job.evaluator
    horizons = [ticks for ticks in evaluator.horizons.values() if ticks is not None]
    if evaluator.look_back is None or len(horizons) < len(evaluator.horizons):
        raise OptionError(
            "with an unbounded window, every partition would need the whole log: "
            "give each temporal operator bounds, or feed the log to an mstlo.Monitor"
        )
    return max(horizons), evaluator.look_back


class _Survey(NamedTuple):
    """What the first pass learns about a partition."""

    rows: int
    first_nanos: int = 0
    last_nanos: int = 0
    last_values: Mapping[str, float] | None = None
    samples: Mapping[str, int] | None = None
    failed: bool = False


class _Partition(NamedTuple):
    """A delayed `Trace` with rows, its first and last tick, and each signal's count of samples."""

    trace: Any
    first: int
    last: int
    samples: Mapping[str, int]


@dataclass(frozen=True)
class _PartitionReader:
    job: Job
    time: str | None
    time_unit: TimeUnit | None
    hold: bool

    def read(self, partition: Any, first_row: int) -> Trace:
        signals = self.job.evaluator.signals
        return read_trace(partition, signals, self.time, self.time_unit, first_row)

    def load(self, partition: Any, first_row: int, before: Mapping[str, float]) -> Trace:
        trace = self.read(partition, first_row)
        return trace.hold(before) if self.hold else trace

    def survey(self, partition: Any) -> _Survey:
        if not len(partition):
            return _Survey(0)
        try:
            trace = self.read(partition, 0)
        except InputError:
            # The row's number in the whole log is not known yet.
            return _Survey(len(partition), failed=True)
        known = {name: np.flatnonzero(~np.isnan(column)) for name, column in trace.columns.items()}
        known = {name: rows for name, rows in known.items() if rows.size}
        nanos = trace.timeline.nanos()
        return _Survey(
            len(nanos),
            int(nanos[0]),
            int(nanos[-1]),
            {name: float(trace.columns[name][rows[-1]]) for name, rows in known.items()},
            {name: len(rows) for name, rows in known.items()},
        )


def _lay_out(
    reader: _PartitionReader, partitions: Sequence[Any], surveys: Sequence[_Survey]
) -> list[_Partition]:
    """Numbers the rows, and hands held values on. Leaves out partitions without rows."""
    evaluator = reader.job.evaluator
    pieces: list[_Partition] = []
    held: dict[str, float] = {}
    first_row = 0
    for number, (partition, survey) in enumerate(zip(partitions, surveys, strict=True)):
        if not survey.rows:
            continue
        trace = _dask.delayed(reader.load)(partition, first_row, held)
        if survey.failed:
            trace.compute()
        first, last = survey.first_nanos, survey.last_nanos
        if evaluator.signals.period is not None:
            first, last = first_row, first_row + survey.rows - 1
        if last < first or (pieces and first <= pieces[-1].last):
            raise InputError(
                f"time must rise, but partition {number}, which starts at row {first_row}, "
                "is out of order; sort the frame by time first"
            )
        held = {**held, **(survey.last_values or {})}
        pieces.append(_Partition(trace, first, last, survey.samples or {}))
        first_row += survey.rows
    if first_row and reader.hold:
        reader.job.tell_of_empty({*evaluator.signals.used} - {*held})
    return pieces


def _two_samples_back(earlier: Sequence[_Partition], signals: set[str], tick: int) -> int:
    """A tick from which the partitions `earlier` have two samples of each of these signals."""
    wanted = dict.fromkeys(signals, 2)
    for partition in reversed(earlier):
        if not wanted:
            break
        tick = partition.first
        left = {name: count - partition.samples.get(name, 0) for name, count in wanted.items()}
        wanted = {name: count for name, count in left.items() if count > 0}
    return tick


def _since(trace: Trace, tick: int) -> Trace:
    """The rows whose values hold at or after `tick`."""
    return trace.part(row_holding(trace.timeline.ticks(), tick), trace.timeline.rows)


def _through(trace: Trace, tick: int) -> Trace:
    """The rows up to the first one at or after `tick`."""
    ticks = trace.timeline.ticks()
    return trace if tick >= int(ticks[-1]) else trace.part(0, int(np.searchsorted(ticks, tick)) + 1)


def _joined(parts: Sequence[Trace]) -> Trace:
    """Consecutive traces as one."""
    given = [part.timeline.given for part in parts if part.timeline.given is not None]
    rows = [part.timeline.rows for part in parts]

    def samples(name: str) -> Any:
        known = ((part.samples or {}).get(name, True) for part in parts)
        return np.concatenate(list(map(np.broadcast_to, known, rows)))

    return Trace(
        {name: np.concatenate([part.columns[name] for part in parts]) for name in parts[0].columns},
        replace(parts[0].timeline, rows=sum(rows), given=np.concatenate(given) if given else None),
        samples={name: samples(name) for name in {n for part in parts for n in part.samples or ()}},
    )


def _evaluate_piece(
    job: Job, semantics: Semantics, before: list[Trace], own: Trace, after: list[Trace]
) -> Any:
    trace = _joined([*before, own, *after])
    start = sum(part.timeline.rows for part in before)
    if job.evaluator.past_steps:
        # The earliest rows lack their own past here, so only their partition may refuse them.
        needed = job.needed_from(trace, start)
        start -= trace.timeline.rows - needed.timeline.rows
        trace = needed
    return to_frame(trace, job.run(trace, semantics), {}, slice(start, start + own.timeline.rows))
