"""Each property's robustness at every instant, for a plot."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._job import Job
from ._trace import Trace


class Curve(NamedTuple):
    """Values that each hold until the next time. They are NaN where the property is undecided."""

    nanos: NDArray[np.int64]
    values: NDArray[np.float64]


def margin_curves(job: Job, trace: Trace, eager: bool, rows_only: bool) -> dict[str, Curve]:
    """The margin of a row that is decided early is the best that it can still get."""
    parts = (_curves(part, own, eager, rows_only) for part, own in job.parts(trace))
    return {name: curve for curves in parts for name, curve in curves.items()}


def _curves(job: Job, trace: Trace, eager: bool, rows_only: bool) -> dict[str, Curve]:
    nanos = trace.timeline.nanos()
    decided = job.run_together(trace, "EagerQualitative" if eager else "DelayedQuantitative")
    bounds = job.run_together(trace, "Rosi") if eager else None
    curves = {}
    for name, values in decided.items():
        margin = np.full(len(nanos), np.nan)
        rows = values.select()
        margin[rows] = values.value if bounds is None else bounds[name].value[rows, 1]
        curves[name] = Curve(nanos, margin)
    if rows_only or job.evaluator.signals.period is not None or not len(nanos):
        return curves

    every = zip(
        job.evaluator.horizons.items(), job.evaluator.changes(job.input(trace)), strict=True
    )
    for (name, horizon), changes in every:
        if horizon is None and not job.truncate:
            continue
        starts, margins = changes or (nanos[:0], np.empty(0))
        last = int(nanos[-1]) - (0 if job.truncate else horizon or 0)
        final = starts <= last
        if not eager and nanos[0] <= last < nanos[-1]:
            starts, margins = np.append(starts, last + 1), np.append(margins, np.nan)
            final = np.append(final, True)
        times, first = np.unique(np.concatenate([nanos, starts[final]]), return_index=True)
        curves[name] = Curve(times, np.concatenate([curves[name].values, margins[final]])[first])
    return curves
