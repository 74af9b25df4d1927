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
from ._times import Clock

_SIGNAL, _ROBUSTNESS, _VIOLATED, _UNDECIDED = "#1f5fa8", "#222222", "#d1342f", "#888888"


def draw(
    times: NDArray[Any],
    clock: Clock,
    curves: Mapping[str, NDArray[Any]],
    properties: Sequence[tuple[Findings, Findings]],
    figsize: tuple[float, float] | None,
) -> Figure:
    """A panel for each curve, then for each property: all its findings, and those that count."""
    count = len(curves) + len(properties)
    figure, grid = plt.subplots(
        count,
        sharex=True,
        squeeze=False,
        layout="constrained",
        figsize=figsize or (9, 0.6 + 1.7 * count),
    )
    panels: list[Axes] = list(grid[:, 0])
    x = _set_up_time_axis(panels[-1], times, clock)

    for panel, (name, curve) in zip(panels, curves.items(), strict=False):
        _draw_steps(panel, x[: len(curve)], curve.astype(float), _SIGNAL)
        _title(panel, name)
    for panel, (findings, judged) in zip(panels[len(curves) :], properties, strict=True):
        margin = np.full(len(x), np.nan)
        margin[findings.rows] = findings.margin[0]
        panel.axhline(0, color=_UNDECIDED, linewidth=0.7)
        _draw_steps(panel, x, margin, _ROBUSTNESS)
        _title(panel, f"{findings.name}: robustness")

        _, firsts, lasts = judged.runs()
        violated = _spans(x, judged.rows[firsts], judged.rows[lasts] + 1)
        for shaded in panels[: len(curves)]:
            _shade(shaded, violated, _VIOLATED, None)
        edges = np.flatnonzero(np.diff(np.isnan(margin), prepend=False, append=False))
        _shade(panel, violated, _VIOLATED, "violated")
        _shade(panel, _spans(x, edges[::2], edges[1::2]), _UNDECIDED, "undecided")
        if panel.get_legend_handles_labels()[0]:
            panel.legend(
                loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderaxespad=0
            )
    return figure


def _set_up_time_axis(panel: Axes, times: NDArray[Any], clock: Clock) -> NDArray[np.float64]:
    if clock.kind != "datetime":
        panel.set_xlabel("time (s)")
        return times / np.timedelta64(1, "s") if clock.kind == "timedelta" else times
    dates: Any = matplotlib.dates
    locator = dates.AutoDateLocator(tz=clock.zone)
    panel.xaxis.set_major_locator(locator)
    panel.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz=clock.zone))
    return np.asarray(dates.date2num(times))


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


def _spans(
    x: NDArray[np.float64], starts: NDArray[np.intp], stops: NDArray[np.intp]
) -> list[tuple[float, float]]:
    """The left edge and width of runs of rows, each lasting until the row after it."""
    left, right = x[starts], x[np.minimum(stops, len(x) - 1)]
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
