"""The figure of the performance page."""

from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .names import name
from .results import Results

WIDTHS = [1, 10, 100, 1000, 5000]
COLOURS = {
    "clocked": "#0072b2",
    "timed": "#56b4e9",
    "interpreter-steps": "#009e73",
    "columns": "#000000",
    "update": "#009e73",
    "published": "#d55e00",
    "sentil": "#e69f00",
    "rtamt": "#cc79a7",
    "reelay-mirror": "#888888",
}


def scaling(results: Results, path: Path) -> None:
    """Time a row against the window's width, for G, F and U."""
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    titles = {"g": "G[0, b] x > 0", "f": "F[0, b] x > 0", "u": "x > 0 U[0, b] x < 0"}
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (operator, title) in zip(panels, titles.items(), strict=True):
        for group, style, prefix in [("sweep", "o-", ""), ("python", "s--", "Python: ")]:
            for engine, colour in COLOURS.items():
                keys = {b: f"{group}/{operator}{b}/chirp/robustness/{engine}" for b in WIDTHS}
                points = {b: results[key].median for b, key in keys.items() if key in results}
                if points:
                    x, y = list(points), list(points.values())
                    axes.loglog(x, y, style, color=colour, ms=4, label=prefix + _label(engine))
        axes.set(title=title, xlabel="b, in rows")
    panels[0].set_ylabel("ns a row")
    _save(figure, list(panels), path)


def _label(engine: str) -> str:
    return name(engine).replace("`", "")


def _save(figure: Figure, panels: list[Axes], path: Path) -> None:
    for axes in panels:
        axes.grid(color="#e5e5e5")
        axes.spines[["top", "right"]].set_visible(False)
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=5, frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "mstlo"}):
        figure.savefig(path, metadata={"Date": None})
