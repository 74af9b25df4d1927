"""Draws a result with Matplotlib."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.dates
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ._findings import Findings
from ._margins import Curve
from ._native import Kind
from ._states import positions
from ._times import Clock, Timeline

_SIGNAL, _ROBUSTNESS, _VIOLATED, _UNDECIDED = "#1f5fa8", "#222222", "#d1342f", "#888888"
_dates: Any = matplotlib.dates


def draw(
    timeline: Timeline,
    curves: Mapping[str, NDArray[Any]],
    kinds: Mapping[str, Kind],
    properties: Sequence[tuple[Curve, Findings]],
    figsize: tuple[float, float] | None,
) -> Figure:
    """A panel for each curve, then for each property's margin, with its violations."""
    count = len(curves) + len(properties)
    figure, grid = plt.subplots(
        count,
        sharex=True,
        squeeze=False,
        layout="constrained",
        figsize=figsize or (9, 0.6 + 1.7 * count),
    )
    panels: list[Axes] = list(grid[:, 0])
    clock, nanos = timeline.clock, timeline.nanos()
    _set_up_time_axis(panels[-1], clock)
    x = _positions(nanos, clock)

    for panel, (name, curve) in zip(panels, curves.items(), strict=False):
        heights = curve
        if name in kinds:
            heights = np.where(np.isnan(curve), np.nan, positions(curve, kinds[name]))
        _draw_steps(panel, x[: len(curve)], heights.astype(float), _SIGNAL)
        if name in kinds:
            labels = [label for _, label in kinds[name].labels]
            panel.set_yticks(range(len(labels)), labels, parse_math=False)
            panel.set_ylim(-0.4, len(labels) - 0.6)
        _title(panel, name)
    for panel, ((times, margin), findings) in zip(panels[len(curves) :], properties, strict=True):
        changes = _positions(times, clock)
        panel.axhline(0, color=_UNDECIDED, linewidth=0.7)
        _draw_steps(panel, changes, margin, _ROBUSTNESS)
        _title(panel, f"{findings.name}: robustness")

        ends = [end for stretch, _, _ in findings.traces[0]["violations"] for end in stretch[3:]]
        violated = _spans(_positions(np.minimum(np.array(ends, np.int64), nanos[-1:]), clock))
        for shaded in panels[: len(curves)]:
            _shade(shaded, violated, _VIOLATED, None)
        edges = np.flatnonzero(np.diff(np.isnan(margin), prepend=False, append=False))
        _shade(panel, violated, _VIOLATED, "violated")
        _shade(panel, _spans(changes[np.minimum(edges, len(changes) - 1)]), _UNDECIDED, "undecided")
        if panel.get_legend_handles_labels()[0]:
            panel.legend(
                loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderaxespad=0
            )
    return figure


def _set_up_time_axis(panel: Axes, clock: Clock) -> None:
    if clock.kind != "datetime":
        panel.set_xlabel("time (s)")
        return
    locator = _dates.AutoDateLocator(tz=clock.zone_info())
    panel.xaxis.set_major_locator(locator)
    panel.xaxis.set_major_formatter(_dates.ConciseDateFormatter(locator, tz=clock.zone_info()))


def _positions(nanos: NDArray[np.int64], clock: Clock) -> NDArray[np.float64]:
    if clock.kind == "datetime":
        return np.asarray(_dates.date2num(clock.label(nanos)))
    return Clock().label(nanos)


def _title(panel: Axes, text: str) -> None:
    panel.set_title(text, loc="left", fontsize="medium", parse_math=False)


def _draw_steps(panel: Axes, x: NDArray[np.float64], y: NDArray[np.float64], colour: str) -> None:
    """Draws held values. Infinite ones are drawn dotted, just outside the finite ones."""
    panel.plot(x, y, drawstyle="steps-post", color=colour, linewidth=1.1)
    panel.margins(x=0.01)
    if np.isinf(y).any():
        finite = np.append(y[np.isfinite(y)], 0)
        room = 0.15 * float(np.ptp(finite)) or 1
        clipped = np.clip(y, finite.min() - room, finite.max() + room)
        panel.plot(x, clipped, ":", drawstyle="steps-post", color=colour, label="±inf")


def _spans(edges: NDArray[np.float64]) -> list[tuple[float, float]]:
    """The left edge and width of stretches, given their left and right edges in turn."""
    left, right = edges[::2], edges[1::2]
    return list(zip(left.tolist(), (right - left).tolist(), strict=True))


def _shade(panel: Axes, spans: list[tuple[float, float]], colour: str, label: str | None) -> None:
    if spans:
        limits = panel.get_ylim()
        # The edge keeps a violation of one row visible in a long trace.
        panel.broken_barh(
            spans,
            (0, 1),
            transform=panel.get_xaxis_transform(),
            color=colour,
            alpha=0.2,
            linewidth=1,
            label=label,
        )
        panel.set_ylim(limits)
