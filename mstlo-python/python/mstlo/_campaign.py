"""The JSON of a check as pandas data frames."""

from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import require, warn

_LOG = {"log": "string", "group": "string"}
# Times are seconds, or the JSON's text for dates, so pandas finds their type.
_PROPERTIES = _LOG | {
    "property": "string",
    "status": "string",
    "tested": "boolean",
    "violations": "Int64",
    "first_violation": None,
    "pending": "Int64",
    "worst": "float64",
    "headroom": "float64",
    "triggers": "Int64",
    "unanswered": "Int64",
    "response_min": "float64",
    "response_median": "float64",
    "response_max": "float64",
    "error": "string",
}
_MEASURES = _LOG | {"name": "string", "time": None, "value": "float64"}


def properties_frame(results: Mapping[str, Any]) -> Any:
    """A row for each log and property, and one for stale signals, as `max_age`."""
    rows = []
    for log in results["logs"]:
        own = [_row(found) for found in log["properties"]] or [{"status": log["status"]}]
        if log["stale_count"]:
            stale = {"violations": log["stale_count"], "first_violation": log["stale"][0]["from"]}
            own.append({"property": "max_age", "status": "violated", **stale})
        # An error that no property has is the whole log's, as a denied warning is.
        if log["error"] and not any(row.get("error") for row in own):
            own = [row | {"status": "error", "error": log["error"]} for row in own]
        rows += [{"log": log["log"], "group": log.get("group"), **row} for row in own]
    return _frame(rows, _PROPERTIES)


def _row(found: Mapping[str, Any]) -> dict[str, Any]:
    response = found["response"] or {}
    return {
        "property": found["name"],
        "violations": found["violation_count"],
        "first_violation": next((each["from"] for each in found["violations"]), None),
        "pending": found["pending_count"],
        "unanswered": response.get("unanswered"),
        **{name: found.get(name) for name in ("status", "tested", "triggers", "error")},
        **{name: found[name] and float(found[name]["margin"]) for name in ("worst", "headroom")},
        **{f"response_{name}": response.get(name) for name in ("min", "median", "max")},
    }


def measures_frame(results: Mapping[str, Any]) -> Any:
    """A row for each value that the JSON lists."""
    rows = []
    for log in results["logs"]:
        for measure in log.get("measures") or ():
            name, values = measure["name"], measure["values"]
            where = {"log": log["log"], "group": log.get("group"), "name": name}
            rows += [where | {"time": it["time"], "value": float(it["value"])} for it in values]
            if len(values) < measure["count"]:
                listed = f"only the first {len(values):,} of {measure['count']:,} values"
                warn(f"{log['log']}: {listed} of `{name}` are listed", "unlisted-values")
    return _frame(rows, _MEASURES)


def _frame(rows: Sequence[Mapping[str, Any]], dtypes: Mapping[str, str | None]) -> Any:
    pandas = require("pandas", "pandas")
    cells = {name: [row.get(name) for row in rows] for name in dtypes}
    return pandas.DataFrame(
        {name: pandas.Series(cells[name], dtype=dtypes[name]) for name in cells}
    )
