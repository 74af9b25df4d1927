"""Python programs written against the release."""

import pickle
from dataclasses import asdict
from datetime import timedelta
from math import inf

import numpy as np
import pandas as pd
import pytest
from stored import PICKLE, SPECS, TANK, objects

import mstlo
import mstlo.dask
from mstlo import Formula, Monitor, Summary, Violation


def test_a_stored_pickle_opens_whole():
    stored, now = pickle.loads(PICKLE.read_bytes()), objects()
    for name in ("formula", "spec", "violations", "summary"):
        assert stored[name] == now[name]
        assert repr(stored[name])
    assert asdict(stored["violations"][0])["worst"] == -2
    assert stored["variables"].to_dict() == {"top": 2}
    assert stored["lets"]["excess"].value.tolist() == [-2, 1, 2, 1, -1, -2, 0.5]
    assert (type(stored["error"]), str(stored["error"])) == (mstlo.InputError, "row 2")
    for name in ("examined", "fresh", "many"):
        assert stored[name].violations() == now[name].violations() != []
        assert stored[name].summary(at="start") == now[name].summary(at="start")
        assert stored[name].to_pandas(lets=True).equals(now[name].to_pandas(lets=True))
        assert repr(stored[name]) == repr(now[name])


def test_a_monitor_takes_its_arguments_by_position():
    formula = Formula.eventually(0, timedelta(seconds=3), Formula.gt_var("level", "low"))
    variables = mstlo.Variables({"low": 2})
    monitor = Monitor(formula, "Rosi", "Naive", "Linear", None, variables, {"level": 0})
    output = monitor.update("level", 1.5, 0.25)
    assert output.verdicts() == output.finalize() == [(0.25, (-0.5, inf))]
    assert output.to_dict()["evaluations"][0]["outputs"] == [
        {"timestamp": 0.25, "value": (-0.5, inf)}
    ]
    assert str(output) == "t=0.25s: RobustnessInterval(-0.5, inf)"
    assert monitor.update_batch({"level": [(2.5, 0.5)]}).total_raw_outputs() == 2
    assert monitor.finish().verdicts() == [(0.25, (0.5, 0.5)), (0.5, (0.5, 0.5))]
    assert (monitor.get_signal_identifiers(), monitor.get_temporal_depth()) == ({"level"}, 3)


def test_a_monitor_of_a_file():
    monitor = Monitor(SPECS / "tank.stl", semantics="EagerQualitative", ignore_unknown=True)
    output = monitor.update_row({"level": 4, "inlet valve": False, "other": "text"}, 0)
    assert output.by_property() == {"below": [(0, False)], "drains": []}
    assert monitor.advance(2).verdicts("drains") == [(0, False)]
    with pytest.raises(mstlo.InputError) as raised:
        monitor.update("level", 1, 1)
    assert isinstance(raised.value, ValueError)


def test_no_word_is_reserved():
    spec = mstlo.Spec.load(SPECS / "words.stl")
    row = dict.fromkeys(spec.signals, 1) | {"W": 3, "if": 0.5, "enum": 7, "bool": 9}
    result = mstlo.evaluate(spec, {name: [x] for name, x in row.items()}, [0], end="truncate")
    assert [result[name].value[0] for name in result] == [3, inf, 2, 0.5, 1, 9]
    for name in spec.signals:
        assert Formula(f"{name} && {name} > 1 U[0, 1] ({name})").signals == [name]


def test_evaluate_and_its_findings():
    result = mstlo.evaluate(SPECS / "tank.stl", pd.DataFrame(TANK), time="t")
    assert result["drains"].value.tolist() == [2, -1, 1, 2, 2]
    assert result["drains"].rows.tolist() == [0, 1, 2, 3, 4]
    assert result.violations() == [
        Violation("below", 1, 3, 3, -2, 2, None),
        Violation("below", 6, 6, 1, -0.5, 6),
        Violation(property="drains", start=1, end=1, rows=1, worst=-1, worst_time=1),
    ]
    assert result.summary() == [
        Summary("below", "violated", 7, 0, 4, 2, 1, -2, 2),
        Summary("drains", "violated", 5, 2, 1, 1, 1, -1, 1),
    ]
    match result.violations()[0]:
        case Violation(name, start, end):
            assert (name, start, end) == ("below", 1, 3)
    assert list(result.to_pandas(signals=True)) == ["below", "drains", "level", "inlet valve"]


def test_the_options_of_evaluate():
    options = {"period": "1s", "end": "truncate", "until": "closed", "missing": "hold"}
    result = mstlo.evaluate("F (x > $k)", [0, None, 3, 0], variables={"k": 1}, **options)
    assert result.value.tolist() == [2, 2, 2, -1]
    assert (result.violations(), result.violations(at="every")[0].start) == ([], 3)
    many = mstlo.evaluate("G[0, 1] x > 0", np.eye(2), np.array([0, 1000]), time_unit="ms")
    assert (many.value.tolist(), many.trace(1).time.tolist()) == ([[0], [0]], [0])
    with pytest.raises(mstlo.InputError):
        mstlo.evaluate("x > 0", [1, 2], [0, 0])


def test_check_logs(tmp_path):
    def check(text, *arguments, **options):
        (tmp_path / "a.csv").write_text(text)
        logs = mstlo.dask.check_logs("G[0, 1] x > 0", tmp_path, *arguments, **options)
        return logs.compute(scheduler="synchronous").iloc[0]

    row = check("t,x\n0,1\n1,2\n2,-3\n", "t")
    assert row.index.tolist()[:11] == [
        *("log", "property", "verdict", "decided_rows", "undecided_rows", "false_rows"),
        *("violations", "first_violation", "worst", "worst_time", "error"),
    ]
    assert row.tolist()[1:10] == ["formula", "violated", 3, 0, 2, 1, 1, -3, 1]
    for gap in ("", "NaN", "NA"):
        text = f"t,x\n0,1\n1,{gap}\n2,1\n"
        assert check(text, "t")["verdict"] == "error"
        assert check(text, "t", missing="hold")["verdict"] == "holds"
    assert check("t,x\n0,1\n1,oops\n", "t", missing="hold")["verdict"] == "error"
    assert check("time,x\n0,1\n70,1\n71,1\n", period=1)["decided_rows"] == 2
    assert check("t,x\n0,1\n1000,-1\n", "t", time_unit="ms", at="start")["false_rows"] == 1
    row = check("", "t", reader=lambda path: {"t": [0], "x": [4]}, end="truncate")
    assert (row["verdict"], row["worst"]) == ("holds", 4)
