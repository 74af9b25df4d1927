"""Results as pandas data frames."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import OptionError, require
from ._job import Values
from ._native import Kind
from ._states import positions
from ._times import Clock
from ._trace import Trace


def time_index(clock: Clock, labels: NDArray[Any]) -> Any:
    """A pandas index of times, in the zone that they came in."""
    index = require("pandas", "pandas").Index(labels, name=clock.name)
    if clock.zone is None:
        return index
    is_name = isinstance(clock.zone, str) and clock.zone[0] not in "+-" and clock.zone != "Z"
    return index.tz_localize("UTC").tz_convert(clock.zone if is_name else clock.zone_info())


def to_frame(
    trace: Trace,
    properties: Mapping[str, Values],
    others: Mapping[str, Values],
    keep: slice = slice(None),
    kinds: Mapping[str, Kind] | None = None,
) -> Any:
    """A row for each row, within `keep`, at which some property has a value.

    Those of `others` that are in `kinds` are given by name.
    """
    pandas = require("pandas", "pandas")
    timeline = trace.timeline
    present = np.zeros(timeline.rows, dtype=bool)
    for values in properties.values():
        present[values.select()] = True
    rows = np.arange(timeline.rows)[keep][present[keep]]

    # The dtype must not depend on the data, or the partitions of one log would disagree.
    gaps_possible = len(properties) + len(others) > 1
    columns = {}
    for name, values in [*properties.items(), *others.items()]:
        parts = {name: values.value}
        if trace.traces is None and values.value.ndim == 2:
            parts = {f"{name}.lower": values.value[:, 0], f"{name}.upper": values.value[:, 1]}
        for heading, value in parts.items():
            if heading in columns:
                raise OptionError(f"two columns of the frame would be named `{heading}`")
            shape = () if trace.traces is None else (trace.traces,)
            spread = np.full((*shape, timeline.rows), np.nan)
            spread[..., values.select()] = value
            column = spread[..., rows].reshape(-1)
            kind = (kinds or {}).get(name) if name in others else None
            if kind is not None and not kind.is_bool:
                names = [label for _, label in kind.labels]
                columns[heading] = pandas.Categorical.from_codes(positions(column, kind), names)
            elif value.dtype != bool and kind is None:
                columns[heading] = column
            elif gaps_possible:
                columns[heading] = pandas.arrays.BooleanArray(column == 1, np.isnan(column))
            else:
                columns[heading] = column == 1

    index = time_index(timeline.clock, timeline.labels()[rows])
    if trace.traces is not None:
        index = pandas.MultiIndex.from_product(
            [pandas.RangeIndex(trace.traces, name="trace"), index]
        )
    return pandas.DataFrame(columns, index=index)
