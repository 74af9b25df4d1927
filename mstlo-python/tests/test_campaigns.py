"""Headroom, response times, measures and tuning."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import mstlo
import mstlo.dask
from mstlo import check, evaluate, tune

pytestmark = pytest.mark.filterwarnings("ignore::mstlo.InputWarning")

SPEC = """
const wait = 2s;
property slow = gear == 2 -> v < 100;
property shifts = rise(gear == 2) -> F[0, wait] gear == 3;
measure entry = v when gear == 2;
"""
RUNS = {
    "fast.csv": {"time": [0, 1, 2, 4, 9], "gear": [1, 2, 2, 3, 3], "v": [5, 90, 120, 130, 130]},
    "idle.csv": {"time": [0, 9], "gear": [1, 1], "v": [5, 5]},
    "near.csv": {"time": [0, 1, 2, 9], "gear": [1, 2, 3, 3], "v": [5, 99, 110, 110]},
}


@pytest.fixture
def runs(tmp_path):
    for name, columns in RUNS.items():
        pd.DataFrame(columns).to_csv(tmp_path / name, index=False)
    return tmp_path


def test_a_row_for_each_log_and_property(runs):
    (runs / "torn.csv").write_text("time,gear\n")
    checked = check(SPEC, runs)
    table = checked.to_pandas()
    slow, shifts = table[:6:2], table[1:6:2]
    assert table["status"].tolist() == ["violated"] * 2 + ["holds"] * 4 + ["error"]
    assert slow[["tested", "triggers", "headroom"]].values.tolist() == [
        *([True, 1, -20], [False, 0, np.inf], [True, 1, 1])
    ]
    assert (slow["worst"][0], slow["first_violation"][0]) == (0, 2)
    np.testing.assert_array_equal(shifts["response_max"], [3, np.nan, 1])
    assert checked.measures()[["name", "time", "value"]].values.tolist() == [
        *(["entry", 1, 90], ["entry", 1, 99])
    ]

    fleet = mstlo.dask.check_logs(SPEC, runs).compute(scheduler="synchronous")
    shared = ["property", "tested", "triggers", "headroom", "response_max"]
    pd.testing.assert_frame_equal(fleet[shared][:6], table[shared][:6], check_dtype=False)


def test_measures_that_are_not_listed_are_told():
    checked = check(
        "property p = x >= 0; measure m = x when sampled(x);", {"x": [1] * 1001}, period=1
    )
    with pytest.warns(mstlo.InputWarning, match="first 1,000 of 1,001"):
        assert len(checked.measures()) == 1000


def test_headroom_as_the_robustness():
    formula, run = "gear == 2 -> v < 100", RUNS["fast.csv"]
    result = evaluate(formula, run, "time", margin="headroom")
    assert result.value.tolist() == [np.inf, 10, -20, np.inf, np.inf]
    assert (result.summary()[0].worst, result.violations()[0].worst) == (-20, -20)
    arrays = {name: np.array(column, float) for name, column in run.items()}
    for margin, expected in [("plain", 0), ("headroom", -20)]:
        assert (
            mstlo.Evaluator(f"G ({formula})", margin=margin).robustness(arrays, "time") == expected
        )
    waits = evaluate("gear > 2 -> F (v < 0)", run, "time", margin="headroom", end="truncate")
    assert waits.violations()[0].start == 4
    [idle] = evaluate(formula, RUNS["idle.csv"], "time", margin="headroom").summary()
    assert "not tested" in idle.warnings[0]


def test_tuning_finds_the_log_that_decides(runs):
    found = tune(SPEC, runs, "wait", ("500ms", timedelta(seconds=4)), only="shifts")
    assert (found.value, found.log, found.property) == (3, str(runs / "fast.csv"), "shifts")
    tables = tune("v <= $top", list(RUNS.values()), "top", (0, 200))
    assert (tables.to_dict()["value"], tables.log) == (130, "table 1")
    for between, message in [((150, 200), "both"), ((1,), "two numbers"), ((9, 1), "lower first")]:
        with pytest.raises(mstlo.Error, match=message):
            tune("v <= $top", runs, "top", between)
