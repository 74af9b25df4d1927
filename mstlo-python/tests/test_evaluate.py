"""What `evaluate` takes, and what it refuses."""

import os
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from cases import SEMANTICS, random_signals

import mstlo
from mstlo import evaluate

FORMULA = "F[0, 1] x > 2"
X, EXPECTED = [1, 5, 0, 3], [3, 3, 1]
START = datetime(2026, 3, 1, 12)
DATES = [START + timedelta(seconds=second) for second in range(4)]
TABLES = [dict, pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch]


@pytest.mark.parametrize("table", TABLES)
def test_tables(table):
    result = evaluate(FORMULA, table({"t": [0, 1, 2, 3], "x": X, "note": list("abcd")}), time="t")
    assert (result.time.tolist(), result.value.tolist()) == ([0, 1, 2], EXPECTED)


@pytest.mark.parametrize("table", TABLES)
def test_datetime_columns(table):
    result = evaluate(FORMULA, table({"t": DATES, "x": X}), time="t")
    assert np.array_equal(result.time, np.array(DATES[:3], "datetime64[ns]"))
    assert result.value.tolist() == EXPECTED


@pytest.mark.parametrize(
    "column",
    [
        *(np.array(X, dtype) for dtype in ["i1", "u2", "i8", "u8", "f2", "f4", ">f8", "g", "O"]),
        np.repeat(np.array(X, float), 2)[::2],
        np.array(X[::-1], float)[::-1],
        np.frombuffer(b"\0" + np.array(X, float).tobytes(), offset=1),
        np.ma.array(X),
        tuple(X),
        [Decimal(x) for x in X],
        *(pd.Series(X, dtype=dtype) for dtype in ["Int8", "Float32", "int64[pyarrow]", "category"]),
        pl.Series(X),
        pa.chunked_array([X[:1], X[1:]]),
        pa.array(X).dictionary_encode(),
    ],
)
def test_kinds_of_column(column):
    assert evaluate(FORMULA, {"x": column}, period=1).value.tolist() == EXPECTED
    assert evaluate(FORMULA, column, period=1).value.tolist() == EXPECTED


def test_structured_arrays_and_boolean_columns():
    data = np.array([(0.0, True), (0.5, False)], dtype=[("t", "f8"), ("lid", "?")])
    assert evaluate("lid", data, "t", semantics="DelayedQualitative").value.tolist() == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    "index",
    [
        pd.DatetimeIndex(DATES, name="when").as_unit("s"),
        pd.DatetimeIndex(DATES, name="when", tz="Europe/Copenhagen"),
        pd.to_timedelta([0, 1, 2, 3], unit="s").rename("elapsed"),
    ],
)
def test_a_pandas_time_index_comes_back(index):
    frame = evaluate(FORMULA, pd.DataFrame({"x": X}, index=index)).to_pandas()
    assert frame["formula"].tolist() == EXPECTED
    pd.testing.assert_index_equal(frame.index, index[:3].as_unit("ns"))


def test_zones_of_polars_and_arrow_columns():
    frame = pd.DataFrame({"t": pd.DatetimeIndex(DATES, tz="Asia/Tokyo"), "x": X})
    arrow = pa.table(frame)
    for table in (frame, arrow, pl.DataFrame(arrow), arrow.to_pandas(types_mapper=pd.ArrowDtype)):
        result = evaluate(FORMULA, table, "t")
        assert result.to_pandas().index[0].isoformat() == "2026-03-01T12:00:00+09:00"
        assert "times in UTC" in repr(result)


def test_time_may_name_the_index_and_have_a_unit():
    frame = pd.DataFrame({"x": X}, index=pd.Index([0, 1000, 2000, 3000], name="ms"))
    for times in ("ms", frame.index * 1.0):
        result = evaluate(FORMULA, frame, times, time_unit="ms")
        assert (result.time.tolist(), result.value.tolist()) == ([0, 1, 2], EXPECTED)


def test_float_times_round_to_nanoseconds():
    result = evaluate("G[0, 0.3] x > 0", {"x": [4, 3, 2, 1]}, np.arange(4) * 0.1)
    assert result.value.tolist() == [1]


def test_a_period_in_the_spec_and_a_declared_signal_that_is_absent():
    result = evaluate("period 2s; signal unused, x; property p = next x > 0;", {"x": X})
    assert (result.time.tolist(), result.value.tolist()) == ([0, 2, 4], [5, 0, 3])


def test_no_rows_and_no_signals():
    assert evaluate(FORMULA, {"x": []}, []).value.shape == (0,)
    assert evaluate(FORMULA, {"x": []}, period=1).summary()[0].verdict == "undecided"
    assert evaluate("true", {"x": X}, period=1).value.tolist() == [np.inf] * 4


def test_unbounded_operators_nest():
    data, formula = {"req": [1, 0, 0, 1], "ack": [0, 0, 1, 0]}, "G (req -> F (ack))"
    options = {"period": 1, "semantics": "DelayedQualitative"}
    assert not evaluate(formula, data, end="truncate", **options).value.any()
    for semantics in SEMANTICS:
        waiting = evaluate(formula, data, period=1, semantics=semantics)
        assert (waiting.summary()[0].verdict, waiting.violations()) == ("undecided", [])
        assert [(found.from_, found.until) for found in waiting.pending()] == [(3, 4)]
        answered = data | {"req": [1, 0, 0, 0]}
        assert not evaluate(formula, answered, period=1, semantics=semantics).pending()
        each = evaluate("req -> F (ack)", answered, period=1, semantics=semantics)
        # A delayed result decides no instant before its horizon has passed.
        assert each.summary()[0].verdict == ("undecided" if "Delayed" in semantics else "holds")


def test_nested_unbounded_operators_are_bounded_at_the_first_row():
    formula, data = "G (x < 5 && F (x > 3))", {"x": [1, 7, 2]}
    assert evaluate(formula, data, period=1).value.size == 0
    assert evaluate(formula, data, period=1, semantics="Rosi").value.tolist() == [[-np.inf, -2]]
    eager = evaluate(formula, data, period=1, semantics="EagerQualitative")
    assert (eager.value.tolist(), eager.summary()[0].verdict) == ([False], "violated")


def test_variables():
    spec = "param low = 1; property p = x > $low + $more;"
    assert evaluate(spec, [5], period=1, variables={"more": 1}).value == 3
    shared = mstlo.Variables(low=2, more=2, other=9)
    assert evaluate(spec, [5], period=1, variables=shared).value == 1


@pytest.mark.parametrize(
    "column",
    [
        [1, 5, None, 3],
        np.array([1, 5, np.nan, 3]),
        np.ma.array([1, 5, 99, 3], mask=[0, 0, 1, 0]),
        pd.array([1, 5, None, 3], dtype="Int64"),
        pd.Series([1, 5, None, 3], dtype="int64[pyarrow]"),
        pd.Series([1, 5, pd.NA, 3], dtype=object),
        pl.Series([1, 5, None, 3]),
        pa.array([1, 5, None, 3]),
        pa.array([1, 5, None, 3]).dictionary_encode(),
    ],
)
def test_a_missing_value_is_an_error_unless_held(column):
    with pytest.raises(mstlo.InputError, match=r"column `x` .* row 2"):
        evaluate("x > 0", {"x": column}, period=1)
    assert evaluate("x > 0", {"x": column}, period=1, missing="hold").value.tolist() == [1, 5, 5, 3]


@pytest.mark.parametrize("wrap", [list, pl.Series, pa.array, lambda v: pd.array(v, "boolean")])
def test_a_missing_boolean(wrap):
    with pytest.raises(mstlo.InputError, match="row 1"):
        evaluate("lid", {"lid": wrap([True, None])}, period=1)


def test_holding_starts_when_every_signal_has_a_value():
    x = np.array([1, np.nan, np.nan, 4])
    result = evaluate("x > y", {"x": x, "y": [None, None, 0, None]}, period=2, missing="hold")
    assert (result.rows.tolist(), result.time.tolist()) == ([2, 3], [4, 6])
    assert result.value.tolist() == [1, 4]
    assert np.isnan(x[1])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ({"X": X}, {"period": 1}, "no column `x`; did you mean `X`"),
        ({"x": X, "Time": X}, {}, 'time="Time"'),
        ({"x": X}, {"time": "t"}, "no column `t`"),
        ({"x": X}, {"time": [0, 1]}, "4 rows, but there are 2 times"),
        ({"x": X}, {"time": [0, 1, 1, 2]}, "row 2"),
        ({"x": X}, {"time": [0, 1, 2, 9], "period": 1}, "row 3.*25%"),
        ({"x": X}, {"time": [0, 1, np.nan, 3]}, "no value at row 2"),
        ({"x": X}, {"time": [0, 1, 2, np.inf]}, "row 3"),
        ({"x": X}, {"time": [0, 1, 2, 1_700_000_000_000]}, "row 3.*time_unit"),
        ({"x": X}, {"time": np.array([0, 1, 2, 2**63], "u8"), "time_unit": "ns"}, "row 3"),
        ({"x": X}, {"time": np.array(["2000", "2001", "2002", "9999"], "M8[s]")}, "292 years"),
        ({"x": X}, {"time": pd.to_datetime([*DATES[:3], None])}, "no value at row 3"),
        ({"x": X}, {"time": [*DATES[:3], 5]}, "row 3"),
        ({"x": X}, {"time": ["12:00"] * 4}, "'12:00' at row 0"),
        ({"x": ["1", "2", "n/a"]}, {"period": 1}, "'n/a' at row 2"),
        ({"x": ["1", "2"]}, {"period": 1}, "'1' at row 0"),
        ({"x": [1j]}, {"period": 1}, "complex"),
        ({"x": 1.0}, {"period": 1}, "0 dimensions"),
        ({"x": [[1, 2], [3]]}, {"period": 1}, "column `x`"),
        ({"x": [None, None]}, {"period": 1, "missing": "hold"}, "no value in any row"),
        ({"x": [[1, 2], [3, None]]}, {"period": 1}, "row 1 of trace 1"),
        ({"x": [[1, 2], [None, 3]]}, {"period": 1, "missing": "hold"}, "row 0 of trace 1"),
        ({"x": [X, X]}, {"period": 1, "semantics": "Rosi"}, "one trace"),
        (pd.DataFrame([[1, 2]], columns=["x", "x"]), {"period": 1}, "2 columns are named"),
        ({"x": pd.DataFrame({"a": X})}, {"period": 1}, "whole table"),
        (pl.DataFrame({"x": X}).lazy(), {"period": 1}, "collect"),
        ("log.csv", {"period": 1}, "not str"),
        ({"x": X}, {"period": 0}, "period"),
        ({"x": X}, {"period": np.nan}, "period"),
        ({"x": X}, {"period": 1, "end": "cut"}, "'truncate'"),
        ({"x": X}, {"period": 1, "semantics": "Boolean"}, "DelayedQualitative"),
        ({"x": X}, {"period": 1, "variables": {"k": 1}}, "no variable `k`"),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises(mstlo.Error, match=message):
        evaluate(FORMULA, data, **options)


def test_a_nan_margin_names_its_row_and_trace():
    with pytest.raises(mstlo.InputError, match=r"row 2 of trace 1.*x / x"):
        evaluate("x / x > 0", [[1, 1, 1], [1, 1, 0]], period=1)
    with pytest.raises(mstlo.InputError, match="row 2"):
        evaluate("x / x > 0", [None, 1, 0], period=1, missing="hold")


@pytest.mark.parametrize("semantics", ["DelayedQuantitative", "DelayedQualitative"])
@pytest.mark.parametrize("timing", [{"period": 1}, {"time": np.cumsum(np.arange(300) % 3 + 1)}])
def test_a_2d_input_is_many_traces(semantics, timing):
    formula = "x > 0 -> (y > -3 U[1, 9] x < y)"
    x, y = np.asfortranarray(random_signals(1, (500, 300))["x"]), random_signals(2, 300)["y"]
    result = evaluate(formula, {"x": x, "y": y}, semantics=semantics, **timing)
    each = [evaluate(formula, {"x": row, "y": y}, semantics=semantics, **timing).value for row in x]
    assert np.array_equal(result.value, each)
    assert result.value.shape == (500, len(result.time))
    assert np.array_equal(result.trace(-1).value, each[-1])


def test_2d_shapes():
    assert evaluate(FORMULA, np.zeros((0, 4)), period=1).value.shape == (0, 0)
    assert evaluate(FORMULA, np.zeros((5, 1)), period=1).value.shape == (5, 0)
    with pytest.raises(mstlo.InputError, match="3 traces, but `x` has 2"):
        evaluate("x > y", {"x": np.zeros((2, 4)), "y": np.zeros((3, 4))}, period=1)


@pytest.mark.parametrize("table", TABLES)
def test_contiguous_float64_is_not_copied(table):
    x = np.zeros(200_000)
    data = table({"x": x})
    evaluate("x > 0", data, period=1)
    tracemalloc.start()
    result = evaluate("x > 0", data, period=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * x.nbytes  # at most the result
    held = result._trace.columns["x"]
    assert np.shares_memory(held, np.asarray(data["x"]))


SLOW = " && ".join(f"(x > {k} U[0, 50] x < -{k})" for k in range(2000))


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("shape", [(10_000_000,), (100_000, 100)])
def test_other_threads_run_and_ctrl_c_is_heard(shape):
    """The timer thread needs the GIL to interrupt a call that would take minutes."""
    x = np.zeros(shape)
    evaluate(SLOW, x[..., :1].ravel()[:1], period=1)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    started = time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            evaluate(SLOW, x, period=1)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - started < 20


def test_numpy_is_the_only_import():
    script = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "polars", "pyarrow", "matplotlib", "dask", "staliro"]))
import mstlo
result = mstlo.evaluate("x > 0", {"x": [1, -1]}, period=1)
print(len(result.violations()), "violated" in repr(result))
print(mstlo.check("x > 0", mstlo.read_log({"time": [0, 1], "x": [1, -1]})).status)
modules = (lambda name=name: __import__(f"mstlo.{name}") for name in ("dask", "staliro"))
for needs_extra in (result.plot, result.to_pandas, *modules):
    try:
        needs_extra()
    except ImportError as error:
        print(str(error).split("`")[1])
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == ["1", "True", "violated", "plot", "pandas", "dask", "staliro"]
