"""`check` and `read_log`."""

import pickle
from datetime import timedelta, timezone
from io import StringIO
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mstlo
from mstlo import check, read_log

pytestmark = pytest.mark.filterwarnings("error::mstlo.InputWarning")

DATA = {"time": [0.0, 1, 2, 3], "x": [1.0, None, -2, 3], "note": ["a", "b", None, "d"]}


@pytest.fixture
def path(tmp_path):
    pd.DataFrame(DATA).to_csv(tmp_path / "log.csv", index=False)
    return tmp_path / "log.csv"


def properties(result):
    return result.to_dict()["logs"][0]["properties"]


@pytest.mark.parametrize(
    "table",
    [
        *(dict, pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch),
        lambda data: pa.table(data).to_reader(max_chunksize=1),
        lambda data: pd.DataFrame(data).set_index("time"),
        lambda data: pd.DataFrame(data, pd.RangeIndex(4, name="time"), ["x"]),
        lambda data: pd.DataFrame({**data, "mixed": [1, "a", [], 2.5]}).set_index("time"),
        lambda data: pd.DataFrame(data).ffill().to_records(index=False),
        lambda data: pa.table(pd.DataFrame(data, pd.RangeIndex(4, name="time"), ["x"])),
        lambda data: pd.DataFrame(data).set_index("time")["x"],
        lambda data: {"x": pd.Series(data["x"], pd.to_timedelta(data["time"], unit="s"))},
    ],
)
def test_a_table_is_judged_as_its_file_is(table, path, tmp_path):
    result = check("x > 0", table(DATA), allow="held-cells")
    assert properties(result) == properties(check("x > 0", path))
    result.report(tmp_path / "page.html")
    assert "<svg" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_the_result(path):
    result = check("x > $k", path, set={"k": np.float32(0.1)})
    assert (result.status, result.exit_code, bool(result)) == ("violated", 1, False)
    assert properties(result)[0]["worst"]["margin"] == -2.1
    assert "FAIL" in str(result)
    assert "<failure" in result.to_junit()
    assert check("x > $k", path, variables=mstlo.Variables(k=-3, other=1))
    assert not check("G (x < 9)", path)
    html = check('property "<b>" = x > 0;', {"time": [0], "x": [0]})._repr_html_()
    assert "FAIL</b>" in html
    assert "&lt;b&gt;" in html


def test_a_bad_log_spoils_no_other(path):
    with pytest.warns(mstlo.InputWarning, match="absent.csv"):
        result = check("x > 0", ["absent.csv", path, DATA])
    logs = result.to_dict()["logs"]
    assert [log["status"] for log in logs] == ["error", "violated", "violated"]
    assert (result.status, logs[2]["log"]) == ("error", "table 3")
    assert "absent.csv" in repr(result)


def test_options_take_python_values(path):
    for age in (1.5, "1500ms", timedelta(seconds=1.5)):
        assert check("x < 9", path, max_age=age).status == "violated"
    assert check("y > 0", path, column={"y": "x"}, null=[-2, "n/a"], sort=False, at=None)
    assert check("y > 0", path, column="y=x", null=-2)


@pytest.mark.parametrize(
    ("log", "options", "message"),
    [
        (DATA, {"time_units": "s"}, "did you mean `time_unit`"),
        (DATA, {"at": "end"}, "every, rows, start"),
        (DATA, {"sort": "no"}, "True or False"),
        (DATA, {"set": {"k": 1}}, "`k`"),
        (DATA, {"time": [0, 1]}, "text or a number"),
        ([], {}, "empty"),
        (5, {}, "not int"),
        ({"time": [0], "x": [1, 2]}, {}, "`x` has 2 rows"),
        ({"time": [0], "x": [[1]]}, {}, "one trace"),
        (pl.DataFrame(DATA).lazy(), {}, "collect"),
    ],
)
def test_mistakes_of_the_caller_raise(log, options, message):
    with pytest.raises(mstlo.Error, match=message):
        check("x > 0", log, **options)


def test_a_report_is_of_the_log_that_was_checked(path, tmp_path):
    later, at_once = check("x > 0", path), check("x > 0", path, report=tmp_path / "a.html")
    path.write_text("time,x\n0,1\n")
    with pytest.raises(mstlo.InputError, match="changed"):
        later.report(tmp_path / "b.html")
    at_once.report(tmp_path / "b.html")
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()
    with pytest.raises(OSError, match="overwrite"):
        at_once.report(path)


def test_read_log_gives_what_evaluate_takes(path):
    log = read_log(path, ["x"])
    assert pd.DataFrame(log).to_dict("list") == {"time": [0, 1, 2, 3], "x": [1, 1, -2, 3]}
    for table in (log, read_log(path), read_log(path, mstlo.Formula("x > 0"))):
        assert mstlo.evaluate("x > 0", pickle.loads(pickle.dumps(table))).violations()[0].start == 2
    log["time"] *= 2
    assert mstlo.evaluate("x > 0", log, "time").violations()[0].start == 4


@pytest.mark.parametrize("time", ["1700000000", "2023-11-14T22:13:20Z"])
def test_rows_that_share_a_time_stay_apart(path, time):
    path.write_text(f"time,x\n{time},-1\n{time},1\n")
    log = read_log(path, repeats="all")
    assert mstlo.evaluate("x > 0", log).value.tolist() == [-1, 1]
    assert check("x > 0", log).status == check("x > 0", path, repeats="all").status == "violated"


def test_what_read_log_refuses(path):
    with pytest.raises(FileNotFoundError):
        read_log("absent.csv")
    with pytest.raises(FileNotFoundError):
        read_log("absent.csv", "x")
    for log, signals, options, message in [
        ({"time": [0], "x": [1]}, ["y"], {}, "`y`"),
        (path, mstlo.Formula("note > 0"), {}, "line 2"),
        (path, ["x"], {"max_age": 1.5}, "older"),
        (path, None, {"by": "note"}, "option of check"),
        ([path, path], None, {}, "merge=True"),
    ]:
        with pytest.raises(mstlo.Error, match=message):
            read_log(log, signals, **options)


def test_other_signals_cost_read_log_no_rows(path):
    path.write_text("time,x,late,note,spare\n0,-1,,,1\n1,2,5,hi,NaN\n2,3,,,1\n")
    with pytest.warns(mstlo.InputWarning, match="NaN: `spare`"):
        log = read_log(path)
    assert log["note"].tolist() == [None, "hi", "hi"]
    assert mstlo.evaluate("x > 0", log).value.tolist() == [-1, 2, 3]
    late = mstlo.evaluate("x > late", log)
    assert (late.time.tolist(), late.value.tolist()) == ([1, 2], [-3, -2])
    with pytest.warns(mstlo.InputWarning, match="starts at 1 s"):
        assert properties(check("x > late", log)) == properties(check("x > late", path))


def test_a_signal_named_time_is_not_replaced_in_silence(path):
    path.write_text("t,time\n0,5\n")
    with pytest.warns(mstlo.InputWarning, match="column="):
        read_log(path, "time", time="t")
    assert read_log(path, "own", time="t", column={"own": "time"})["own"] == 5


def test_nan_in_an_array_is_not_an_empty_cell():
    for x in (np.array([1, np.nan]), np.array([1, np.nan], "f4"), [1, np.nan]):
        with pytest.warns(mstlo.InputWarning, match="`NaN` is not a number"):
            assert check("x > 0", {"x": x}, period=1).status == "error"
    for x in (np.ma.array([1.0, -1], mask=[0, 1]), [1, None]):
        assert check("x > 0", {"x": x}, period=1)


def test_nan_in_pandas_is_held_with_a_count():
    frame = pd.DataFrame({"x": [1, np.nan, np.nan, 2], "unused": np.nan})
    for table in (frame, dict(frame)):
        with pytest.warns(mstlo.InputWarning, match="2 .*`x`") as caught:
            assert check("x > 0", table, period=1)
        assert [warning.message.code for warning in caught] == ["held-cells"]
    assert check("x > 0", frame, period=1, invalid="hold")


def test_open_files_the_home_folder_and_zones(path, monkeypatch):
    monkeypatch.setenv("HOME", str(path.parent))
    expected = properties(check("x > 0", path))
    with path.open("rb") as file:
        for log in (file, StringIO(path.read_text()), "~/log.csv"):
            assert properties(check("x > 0", log)) == expected
    path.write_text("time,x\n2026-01-01 12:00:00,1\n")
    for zone in (ZoneInfo("Asia/Kolkata"), timezone(timedelta(hours=5.5))):
        assert read_log(path, zone=zone)["time"] == np.datetime64("2026-01-01T06:30")


def test_a_bool_is_true_whatever_its_byte():
    flags = np.array([2, 255, 1], np.uint8).view(bool)
    for table in ({"x": flags}, pd.DataFrame({"x": flags}), {"x": np.repeat(flags, 2)[::2]}):
        assert check("x && x == 1", table, period=1)
        assert mstlo.evaluate("x > 0", table, period=1).value.tolist() == [1, 1, 1]


HOURS = pd.period_range("2026-01-01", periods=3, freq="h")
FRAME = pd.DataFrame({"x": [1, -1, 1]})


@pytest.mark.parametrize(
    ("frame", "time"),
    [
        (FRAME.set_axis(HOURS), None),
        (FRAME.set_axis(HOURS.rename("time")), None),
        (FRAME.assign(time=HOURS), "time"),
        (FRAME.assign(time=HOURS, car=1).set_index(["car", "time"]), "time"),
        ({"x": pd.Series([1, -1, 1], HOURS)}, None),
        (FRAME.set_axis(pd.to_timedelta([0, 1, 2], unit="h")), None),
    ],
)
def test_periods_and_an_unnamed_index_are_times(frame, time):
    hour = np.timedelta64(1, "h")
    assert check("x > 0 || O[1h, 1h] x > 0 && !O[61min, 2h] true", frame).status == "violated"
    assert check("F[0, 1h] x > 0", frame).status == "holds"
    for times in (mstlo.evaluate("x > 0", frame, time).time, read_log(frame, "x")["time"]):
        assert np.diff(times).tolist() in ([3600, 3600], [hour.astype("m8[ns]").item()] * 2)


@pytest.mark.parametrize(
    "unused",
    [
        *(pl.Series([None, None]), pl.Series([[None], []]), pl.Series([{"a": None, "b": 1}] * 2)),
        *(pl.Series([1, 2**100], dtype=dtype) for dtype in (pl.Int128, pl.UInt128)),
    ],
)
def test_polars_types_that_arrow_lacks_do_not_matter(unused):
    wide = pl.Series([1, -1], dtype=pl.Int128)
    table = pl.DataFrame({"time": [0, 1], "x": wide, "unused": unused})
    assert check("x > 0", table).status == "violated"
    assert mstlo.evaluate("x > 0", table, "time").value.tolist() == [1, -1]


def test_read_log_can_leave_the_gaps(path):
    path.write_text("time,c,mode,door\n0,1,,\n1,2,a,on\n1.5,,b,\n2,3,,off\n")
    spec = mstlo.Spec("signal c, mode, door: bool; property p = c > 0 || mode == 'a' || door;")
    for signals in (None, ["c", "mode"], spec):
        log = read_log(path, signals, hold=False)
        np.testing.assert_array_equal(log["c"], [1, 2, np.nan, 3])
        assert log["mode"].tolist() == [None, "a", "b", None]
    assert log["door"].tolist() == [None, True, None, False]
    assert [found.until for found in mstlo.evaluate("c > previous(c)", log).violations()] == [1]
    assert properties(check("c > previous(c)", log)) == properties(check("c > previous(c)", path))


def test_messages_have_codes_and_name_keyword_arguments(path):
    path.write_text("time,x\n1,1\n2,1\n0,1\n")
    with pytest.warns(mstlo.InputWarning, match="sort=True") as caught:
        unsorted = check("x > 0", path)
    assert "--sort" in unsorted.to_dict()["logs"][0]["error"]
    assert "sort=True" in unsorted.to_pandas()["error"][0]
    text = str(check("x > 0", {"time": [0, 1, 2], "x": [0, 1, 0]}, max_violations=1))
    assert "(max_violations= lists more)" in text
    assert caught[0].message.code == "time-order"
    for call, code, message in [
        (lambda: read_log(path, "x"), "time-order", "sort=True"),
        (lambda: read_log("absent.csv", "x"), "unreadable-file", "No such file"),
        (lambda: check("x > $k", path), "unset-variable", 'set={"k": '),
        (lambda: check("x > 0", path, max_violations=0), "bad-option", "max_violations"),
        (lambda: check("x >", path), "spec-syntax", "expected"),
        (lambda: mstlo.evaluate("y > 0", {"x": [1]}, period=1), "missing-signal", "`y`"),
        (lambda: mstlo.evaluate("x > 0", [1, 1], [0, 0]), "refused-row", "row 1"),
        (lambda: mstlo.allow("held-cell"), "bad-option", "did you mean `held-cells`"),
    ]:
        with pytest.raises((mstlo.Error, OSError), match=message) as raised:
            call()
        assert (pickle.loads(pickle.dumps(raised.value)).code, message) == (code, message)
        assert "--" not in str(raised.value).replace("-->", "")


def test_a_warning_is_allowed_by_its_code():
    spec, log = "let idle = x; property p = x > 0;", {"time": [0, 0], "x": [1, 2]}
    with pytest.warns(mstlo.InputWarning) as caught:
        assert check(spec, log, deny_warnings=True).status == "error"
    codes = [warning.message.code for warning in caught]
    assert codes[:2] == ["unused-definition", "repeated-time"]
    assert check(spec, log, deny_warnings=True, allow=codes[:2])
    assert len(read_log(log, "x", allow="repeated-time")["x"]) == 2
    with mstlo.allow(*codes[:2]):
        assert check(spec, log)
    with pytest.warns(mstlo.InputWarning, match="share"):
        read_log(log, "x")


def test_a_folder_and_groups_that_end_with_the_log(tmp_path):
    (tmp_path / "a.csv").write_text("time,car,beat\n0,a,1\n0,b,1\n1,a,1\n9,b,1\n")
    result = check("age(beat) < 10 && elapsed() < 5", tmp_path, by="car", group_end="log")
    assert [log["status"] for log in result.to_dict()["logs"]] == ["violated", "violated"]


@pytest.mark.parametrize("column", [pd.Series, pl.Series])
def test_a_series_of_arrays_is_a_log(column):
    cells = column(name="cell", **{"data" if column is pd.Series else "values": [[1, 2], [3, 9]]})
    assert mstlo.check("cell[1] < 5", cells, period=1).status == "violated"
