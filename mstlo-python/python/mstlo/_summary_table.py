"""A result's summary as text and as HTML."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from ._findings import Summary

_HEADINGS = ("property", "verdict", "violations", "first at", "worst", "at", "undecided rows")
COLOURS = {"holds": "#2e8540", "violated": "#d1342f", "undecided": "#808080"}


def _time(time: Any) -> str:
    if time is None:
        return "-"
    if isinstance(time, np.datetime64):
        return str(np.datetime_as_string(time, unit="auto"))
    seconds = time / np.timedelta64(1, "s") if isinstance(time, np.timedelta64) else time
    return f"{np.format_float_positional(seconds, trim='-')}s"


def _cells(summary: Summary) -> list[str]:
    return [
        summary.property,
        summary.verdict,
        f"{summary.violations:,}",
        _time(summary.first_violation),
        "-" if summary.worst is None else f"{summary.worst:.6g}",
        _time(summary.worst_time),
        f"{summary.undecided_rows:,}",
    ]


def _warnings(summaries: Sequence[Summary]) -> list[str]:
    return [f"warning: {each.property}: {text}" for each in summaries for text in each.warnings]


def as_text(title: str, summaries: Sequence[Summary]) -> str:
    """A table with aligned columns, for a terminal."""
    table = [list(_HEADINGS), *map(_cells, summaries)] if summaries else []
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
    return "\n".join([title, *lines, *_warnings(summaries)])


def as_html(title: str, summaries: Sequence[Summary], formulas: Mapping[str, str]) -> str:
    """A table for a notebook."""
    rows = ["".join(f"<th>{heading}</th>" for heading in _HEADINGS)]
    for summary in summaries:
        name, verdict, *rest = map(escape, _cells(summary))
        formula = escape(formulas[summary.property])
        rows.append(
            f'<td style="text-align:left"><b>{name}</b><br><code>{formula}</code></td>'
            f'<td style="color:{COLOURS[verdict]}"><b>{verdict}</b></td>'
            + "".join(f"<td>{cell}</td>" for cell in rest)
        )
    wide = f'<td colspan="{len(_HEADINGS)}" style="text-align:left">'
    rows += (f"{wide}{escape(warning)}</td>" for warning in _warnings(summaries))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    # The classes keep MathJax from reading `$variables` as mathematics.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<caption>{escape(title)}</caption>{body}</table>"
    )
