"""Values mean the same in arrays, in tables, live, and to `check`."""

from collections import deque
from datetime import timedelta
from decimal import Decimal
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mstlo
from mstlo import Monitor, evaluate

pytestmark = pytest.mark.filterwarnings("error::mstlo.InputWarning")

TENTHS = np.array([0, 0.1, 0.2], np.float32)
HOLE = np.array([False, False, True])
NARROW = [
    *(TENTHS, TENTHS.astype(">f4"), np.repeat(TENTHS, 2)[::2], np.array([0, 0.1, 0.2], "f2")),
    *(list(TENTHS), [0, TENTHS[1], 0.2], np.array(list(TENTHS), object), np.ma.array(TENTHS)),
    *(pd.Series(TENTHS, dtype=dtype) for dtype in ("f4", "Float32", "float[pyarrow]", "category")),
    *(pl.Series(TENTHS), pa.array(TENTHS), pa.array(TENTHS).dictionary_encode()),
    *(pa.array([Decimal(x) for x in ("0", "0.1", "0.2")]), pa.array([0, 100, 200], "duration[ms]")),
    *(np.array([0, 100, 200], "m8[ms]"), [timedelta(seconds=x) for x in (0, 0.1, 0.2)]),
    *(pl.Series(np.array([0, 100, 200], "m8[ms]")), deque([0, TENTHS[1], 0.2])),
]


@pytest.mark.parametrize("column", NARROW)
def test_a_tenth_is_a_tenth(column):
    assert evaluate("x <= 0.1", {"x": column}, period=1).value.tolist() == [0.1, 0, -0.1]
    data = {"t": column, "x": [0, 1, 0]}
    assert evaluate("F[0, 0.1] x > 0", data, "t").value.tolist() == [1, 1]
    result = mstlo.check("x <= 0.1", {"time": column, "x": column})
    [violation] = result.to_dict()["logs"][0]["properties"][0]["violations"]
    assert (violation["start"], violation["worst"]["margin"]) == (0.2, -0.1)


@pytest.mark.parametrize(
    "column",
    [
        np.ma.array(TENTHS, mask=HOLE),
        pd.array([0, 0.1, None], "Float32"),
        pa.array(TENTHS, mask=HOLE),
        pl.Series(pa.array(TENTHS, mask=HOLE)),
        [0, TENTHS[1], None],
        [0, TENTHS[1], np.ma.masked],
    ],
)
def test_a_held_tenth(column):
    assert evaluate("x <= 0.1", column, period=1, missing="hold").value.tolist() == [0.1, 0, 0]


@pytest.mark.parametrize(
    "tenth",
    [
        *(np.float32(0.1), np.float16(0.1), np.array(0.1, "f4"), Decimal("0.1")),
        pa.scalar(0.1, pa.float32()),
        *(np.timedelta64(10**8, "ns"), np.array(10**8, "m8[ns]"), timedelta(seconds=0.1)),
    ],
)
def test_a_live_tenth(tenth):
    assert Monitor("x <= 0.1").update("x", tenth, tenth).verdicts() == [(0.1, 0)]
    assert Monitor("x <= 0.1").update_row({"x": tenth}, tenth).verdicts() == [(0.1, 0)]
    assert Monitor("x <= 0.1").update_batch([("x", tenth, tenth)]).verdicts() == [(0.1, 0)]
    assert mstlo.Variables(k=tenth).get("k") == 0.1
    result = evaluate("x <= $k", [0.1, 0.1], period=tenth, variables={"k": tenth})
    assert (result.time.tolist(), result.value.tolist()) == ([0, 0.1], [0, 0])
    assert str(mstlo.Formula.once(0, tenth, mstlo.Formula.le("x", tenth))).endswith("(x <= 0.1)")


def test_a_date_is_a_time_but_no_value():
    date = np.array(2 * 10**9, "M8[ns]")
    assert Monitor("x > 0").update("x", 1, date).verdicts() == [(2, 1)]
    with pytest.raises(mstlo.InputError, match="must be a number"):
        Monitor("x > 0").update("x", date, 0)


STAMP = 1_700_000_000_000_000_100


@pytest.mark.parametrize(
    "column",
    [
        *([STAMP, 1], [STAMP, 0.5], [STAMP, None], [2**70 + 1, 1], np.array([STAMP, 1], "u8")),
        *(np.ma.array([STAMP, 1], mask=[0, 1]), pd.array([STAMP, None], "Int64")),
        *(pl.Series([STAMP, None]), pa.array([STAMP, None]), np.array([-STAMP, 1])),
    ],
)
def test_rounded_integers_are_named(column):
    with pytest.warns(mstlo.InputWarning, match=r"`got`.*2\^53") as caught:
        evaluate("got > 0", {"got": column}, period=1, missing="hold")
    assert caught[0].filename == __file__
    with pytest.warns(mstlo.InputWarning, match="got"):
        mstlo.check("got > 0", {"got": column}, period=1)


def test_rounded_integers_live_and_exact_ones():
    for value in (STAMP, np.int64(STAMP)):
        with pytest.warns(mstlo.InputWarning, match="`got`"):
            Monitor("got > 0").update("got", value, 0)
    assert evaluate("x > 0", [2**60], [STAMP], time_unit="ns").value == 2.0**60


@pytest.mark.parametrize("unit", [lambda times: pd.to_timedelta(times, unit="s"), list])
def test_series_at_different_times_are_not_paired(unit):
    x, y = pd.Series([1, 1, 1], unit([0, 3, 4])), pd.Series([0, 2, 0], unit([0, 1, 4]))
    for call in (evaluate, mstlo.check):
        with pytest.raises(mstlo.InputError, match=r"`x` and `y` .*pandas\.concat"):
            call("x > y", {"x": x, "y": y}, period=1)
    aligned = pd.concat({"x": x, "y": y}, axis=1, sort=False).sort_index()
    result = evaluate("x > y", aligned, aligned.index, missing="hold")
    assert result.value.tolist() == [1, -1, -1, 1]


def test_series_that_only_count_rows_or_share_their_times():
    x = pd.Series([1, 3, 2])
    assert evaluate("a > b", {"a": x[1:], "b": x[:-1]}, period=1).value.tolist() == [2, -1]
    x.index = pd.to_timedelta([0, 1, 5], unit="s")
    assert evaluate("a > b", {"a": x, "b": x}).time[-1] == np.timedelta64(5, "s")
    with pytest.raises(mstlo.InputError, match="different indexes"):
        evaluate("a > 0", {"a": x}, pd.Series([0, 1, 2], x.index * 2))
    x.index = pd.date_range("2026", periods=3, tz="UTC")
    assert len(evaluate("a > b", {"a": x, "b": x.tz_convert("Asia/Tokyo")}).time) == 3


def test_a_number_beside_durations_is_seconds():
    assert evaluate("x > 0", [2, np.timedelta64(1, "ms")], period=1).value.tolist() == [2, 0.001]


def test_seconds_are_not_assumed_in_silence_against_a_name():
    data = {"time_ms": np.array([0.0, 500]), "x": np.ones(2)}
    for call in (
        partial(evaluate, "x > 0"),
        mstlo.Evaluator("x > 0").robustness,
        Monitor("x > 0").update_rows,
    ):
        with pytest.warns(mstlo.InputWarning, match="`time_ms` is read as seconds"):
            call(data, "time_ms")
    assert evaluate("x > 0", data, "time_ms", time_unit="s").time[1] == 500


@pytest.mark.parametrize("zone", ["+05:30", "-0330", "+05", "Z", "Asia/Tokyo"])
def test_a_frame_has_the_zone_that_came_in(zone):
    table = pa.table({"t": pa.array([0], pa.timestamp("s", zone)), "x": [1]})
    assert evaluate("x > 0", table, "t").to_pandas().index[0] == pd.Timestamp(0, tz="UTC")


def test_a_formula_that_is_often_misread_gets_its_note():
    with pytest.warns(mstlo.InputWarning, match=r"previous\(x\)"):
        evaluate("prev(noted) > 1", [1], period=1)
    with pytest.warns(mstlo.InputWarning, match="U"):
        Monitor("p U[0, 1] q U[0, 1] r")


def test_a_list_of_masked_traces_keeps_its_masks():
    traces = [np.ma.array([1, 2]), np.ma.array([3, 99], mask=[0, 1])]
    with pytest.raises(mstlo.InputError, match="row 1 of trace 1"):
        evaluate("x > 0", traces, period=1)
    assert evaluate("x > 0", traces, period=1, missing="hold").value.tolist() == [[1, 2], [3, 3]]


POSITIONS = pl.DataFrame({"x": [{"a": 1.0, "b": 2.0}, {"a": 3.0, "b": 4.0}]})
VECTORS = pl.DataFrame({"x": np.ones((2, 2))})


@pytest.mark.parametrize(
    "table",
    [
        *(POSITIONS, POSITIONS.to_arrow(), VECTORS, VECTORS.to_arrow(), {"x": VECTORS["x"]}),
        *({"x": np.ones((3, 1)), "t": [0, 1, 2]}, np.zeros(2, [("x", "f8", 2)])),
    ],
)
def test_vectors_in_rows_are_not_many_traces(table):
    with pytest.raises(mstlo.InputError, match=r"column `x` (holds several|has the shape)"):
        evaluate("x > 0", table, period=1)


def test_the_fields_of_a_struct_go_by_name():
    arrow = POSITIONS.to_arrow()
    nested = np.array([((1, 2),), ((3, 4),)], [("x", [("a", "f8"), ("b", "f8")])])
    for table in (POSITIONS, arrow, arrow.to_pandas(types_mapper=pd.ArrowDtype), nested):
        assert evaluate("x.b > 0", table, period=1).value.tolist() == [2, 4]


def test_a_watch_finds_times_as_evaluate_does():
    x = pd.Series([1, 9], pd.to_timedelta([0, 4], "s"))
    assert [event.start for event in mstlo.Watch("x < 5").update_rows({"x": x})] == [4]
    with pytest.raises(mstlo.InputError, match="different indexes"):
        mstlo.Watch("x < y").update_rows({"x": x, "y": x[::-1]}, [0, 4])
    assert mstlo.Watch("x < 5").update_rows({"x": []}, np.zeros(0, bool)) == []
