"""How the parts of a key, and numbers, read in tables and plots."""

import math
import re

NAMES = {
    "phi1": "φ1",
    "phi2": "φ2",
    "phi3": "φ3",
    "phig": "φG",
    "phi2_x10": "φ2 ×10",
    "phi3_x10": "φ3 ×10",
    "phig_x10": "φG ×10",
    "fleet": "50 properties",
    "scale10": "scale 10",
    "scale100": "scale 100",
    "scale1000": "scale 1,000",
    "scales": "all 30",
    "chirps": "20 signals",
    "unread": "robustness, call alone",
    "boolean": "Boolean",
    "rosi-finals": "RoSI finals",
    "rosi-open": "RoSI",
    "interpreter-steps": "interpreter, `update`",
    "interpreter-rows": "interpreter, `update_row`",
    "timed-rows": "interpreter, `update_row`, no period",
    "expression": "`stl!(expression)`, `update`",
    "update": "`update`",
    "update-mirror": "`update`, mirror",
    "update-row": "`update_row`",
    "evaluate": "`evaluate`",
    "evaluator": "`Evaluator.robustness`",
    "mstlo": "`check`",
    "polars": "Polars",
    "csv": "CSV",
    "parquet": "Parquet",
    "mcap": "MCAP",
    "mcap-zstd": "MCAP, zstd",
    "sqlite": "SQLite bag",
    "ulog": "ULog",
    "bare-lemire": "bare, Lemire",
    "bare-stacks": "bare, two stacks",
    "published": "mstlo 0.2.2",
    "sentil": "SENTIL",
    "rtamt": "RTAMT",
    "reelay": "Reelay",
    "reelay-mirror": "Reelay, mirror",
}


def name(part: str) -> str:
    if match := re.fullmatch(r"([gfuhos])(\d+)", part):
        return f"{match[1].upper()}[0,{match[2]}]"
    return NAMES.get(part, part)


def number(value: float) -> str:
    """Three significant digits, with no exponent."""
    if value == 0:
        return "0"
    decimals = 2 - math.floor(math.log10(abs(value)))
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def table(header: list[str], rows: list[list[str]]) -> str:
    """Markdown, padded to read well in a terminal too. Empty if there are no rows."""
    if not rows:
        return ""
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = [header, ["-" * width for width in widths], *rows]
    padded = (map(str.ljust, line, widths) for line in lines)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in padded)
