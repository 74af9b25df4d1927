"""Fleets of logs and long logs, in this process and on a cluster of two."""

import bz2
import gzip
import os
import random
import time
from itertools import pairwise

import dask
import dask.dataframe as dd
import fsspec
import numpy as np
import pandas as pd
import pytest
from cases import SEMANTICS, random_formula, random_signals

import mstlo
import mstlo.dask

SPEC = "property low = x < 4; property settles = x > 0 -> F[0, 3] x <= 0;"


@pytest.fixture
def in_process():
    with dask.config.set(scheduler="synchronous"):
        yield


def log(seed, rows=40):
    gaps = np.random.default_rng(seed).choice([0.25, 1, 1, 2.5], rows)
    return pd.DataFrame({"t": np.cumsum(gaps), **random_signals(seed, rows)})


def split(frame, cuts):
    parts = [dask.delayed(frame.iloc[a:b]) for a, b in pairwise([0, *cuts, len(frame)])]
    return dd.from_delayed(parts, meta=frame.iloc[:0])


def assert_equals_one_machine(formula, frame, cuts, **options):
    expected = mstlo.evaluate(formula, frame, **options).to_pandas()
    got = mstlo.dask.evaluate(formula, split(frame, cuts), **options).compute()
    pd.testing.assert_frame_equal(got, expected, check_exact=True, obj=f"{formula} {options}")


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize("seed", range(48))
def test_partitions_of_any_size_equal_one_machine(seed):
    dice = random.Random(seed)
    spec = f"property a = {random_formula(dice, 3)}; property b = {random_formula(dice, 2)};"
    frame = log(seed, 60)
    hold = dice.random() < 0.4
    if hold:
        frame.loc[[*range(dice.randrange(20)), *dice.sample(range(59), 30)], "x"] = np.nan
    assert_equals_one_machine(
        spec,
        frame,
        sorted(dice.choices(range(61), k=dice.randrange(12))),
        semantics=SEMANTICS[seed % 4],
        end=dice.choice(["open", "truncate"]),
        missing="hold" if hold else "error",
        **dice.choice([{"time": "t"}, {"period": 1}]),
    )


@pytest.mark.usefixtures("in_process")
def test_edges_a_datetime_index_and_no_rows():
    frame = log(1).set_index(pd.date_range("2026-01-01", periods=40, freq="s", tz="Asia/Tokyo"))
    assert_equals_one_machine("rise(x > 0) || fall(y > 0)", frame, range(1, 40))
    assert_equals_one_machine("next x > 0 && prev y > 0", frame, [7, 8], period=1)
    assert_equals_one_machine("x > 0", frame[:0], [])


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    ("formula", "column", "value", "options", "message"),
    [
        ("x > 0", "x", np.nan, {}, "`x` .* row 20"),
        ("x > 0", "t", np.nan, {}, "`t` .* row 20"),
        ("x > 0", "t", 3, {}, "row 20"),
        ("x > 0", "t", 19.5, {"period": 1}, "row 20"),
        ("O (x > 0)", "x", 0, {}, "unbounded"),
        ("G (x > 0)", "x", 0, {}, "unbounded"),
        ("z > 0", "x", 0, {}, "no column `z`"),
    ],
)
def test_a_long_log_names_the_bad_row_of_the_whole(formula, column, value, options, message):
    frame = pd.DataFrame({"t": np.arange(30.0), "x": 1.0})
    frame.loc[20, column] = value
    with pytest.raises(mstlo.Error, match=message):
        mstlo.dask.evaluate(formula, split(frame, [10, 20]), "t", **options).compute()


@pytest.mark.usefixtures("in_process")
def test_one_log_in_many_formats(tmp_path):
    frame = log(3)
    text = frame.to_csv(index=False)
    frame.to_parquet(tmp_path / "a.parquet")
    frame.set_index("t").to_parquet(tmp_path / "index.PQ")
    (tmp_path / "plain [1].csv").write_text(text)
    (tmp_path / "excel.csv").write_text(text.replace(",", ";"), "utf-8-sig", newline="\r\n")
    (tmp_path / "wide.tsv").write_text(text.replace(",", "\t"), "utf-16")
    (tmp_path / "spaced.csv").write_text(text.replace(",", ", "))
    (tmp_path / "deeper").mkdir()
    (tmp_path / "deeper" / "packed.csv.gz").write_bytes(gzip.compress(text.encode()))
    dates = frame.assign(t=pd.to_datetime(frame["t"], unit="s", utc=True))
    dates.to_csv(tmp_path / "dates.csv", date_format="%Y-%m-%dT%H:%M:%S.%fZ")
    (tmp_path / "README.txt").write_text("no log")

    table = mstlo.dask.check_logs(SPEC, tmp_path, "t").compute()
    assert table["error"].dropna().tolist() == []
    expected = pd.DataFrame(mstlo.evaluate(SPEC, frame, "t", semantics="Rosi").summary())
    expected = expected.drop(columns="warnings")
    assert table[list(expected)].values.tolist() == expected.values.tolist() * 8


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("absent.csv", None, "FileNotFoundError"),
        ("empty.csv", "", "empty"),
        ("header.csv", "t,x\n", "no rows"),
        ("cut.parquet", "PAR1", "Parquet"),
        ("ragged.csv", "t,x\n0,1,2\n", "line 2: the row has 3 cells"),
        ("text.csv", "t,x\n0,1\n1,oops\n", "line 3, .* `oops`"),
        ("gap.csv", "t,x\n0,1\n1,\n", "line 3, .*`x`.* empty"),
        ("twice.csv", "t,x,x\n0,1,2\n", "several columns are named `x`"),
        ("other.csv", "t,y\n0,1\n", "no column for `x`"),
        ("backwards.csv", "t,x\n1,1\n2,1\n0,1\n", "line 4"),
    ],
)
def test_a_bad_file_is_an_error_row(tmp_path, name, content, message):
    if content is not None:
        (tmp_path / name).write_text(content)
    (tmp_path / "good.csv").write_text("t,x\n0,-1\n")
    logs = [tmp_path / name, tmp_path / "good.csv"]
    table = mstlo.dask.check_logs(SPEC, logs, "t", logs_per_task=2).compute()
    assert table["verdict"].tolist() == ["error", "error", "holds", "holds"]
    assert table["error"][:2].str.contains(message).all(), table["error"][0]


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize("formula", ["G[0, 60] x > 0", "G (x > 0)"])
def test_a_violation_in_the_last_seconds_counts(tmp_path, formula):
    (tmp_path / "short.csv").write_text("x\n1\n-2\n")
    table = mstlo.dask.check_logs(formula, tmp_path / "*.csv", period=1).compute()
    assert table[["verdict", "worst"]].values.tolist() == [["violated", -2]]


def test_mistakes_of_the_caller_raise_at_once(tmp_path):
    with pytest.raises(mstlo.OptionError, match="no Parquet or CSV log matches"):
        mstlo.dask.check_logs(SPEC, tmp_path / "*.csv", "t")
    with pytest.raises(mstlo.OptionError, match="limit"):
        mstlo.dask.check_logs("x < $limit", ["a.csv"], "t")


def dies_once(marker):
    """A function whose first call, on any worker, ends that worker's process on the spot."""
    tests = os.getpid()

    def die():
        if os.getpid() != tests and not marker.exists():
            marker.write_text(str(os.getpid()))
            os._exit(1)

    return die


def assert_a_worker_died(client, before, marker):
    victim = int(marker.read_text())
    assert victim in before
    deadline = time.monotonic() + 60
    while len(client.nthreads()) < 2 and time.monotonic() < deadline:
        time.sleep(0.1)
    assert victim not in client.run(os.getpid).values()


def test_a_fleet_survives_the_death_of_a_worker(client, tmp_path):
    for number in range(40):
        log(number).to_csv(tmp_path / f"{number:03}.csv")
    (tmp_path / "017.csv").write_text("broken")
    die = dies_once(tmp_path / "died")

    def reader(path):
        if path.endswith("020.csv"):
            die()
        return pd.read_csv(path)

    workers = set(client.run(os.getpid).values())
    assert len(workers) == 2
    fleet = mstlo.dask.check_logs(SPEC, tmp_path / "*.csv", "t", reader=reader, logs_per_task=2)
    table = client.compute(fleet).result(timeout=120)
    assert_a_worker_died(client, workers, tmp_path / "died")

    expected = mstlo.dask.check_logs(SPEC, tmp_path, "t").compute(scheduler="synchronous")
    pd.testing.assert_frame_equal(table.drop(columns="error"), expected.drop(columns="error"))
    assert (len(table), table["error"].count()) == (80, 2)


def test_a_long_log_survives_the_death_of_a_worker(client, tmp_path):
    frame = log(5, 20_000)
    formula = "O[0, 900] x > 3 -> (y > -4 U[5, 2000] G[0, 3] x > 1)"
    die, armed, middle = dies_once(tmp_path / "died"), tmp_path / "armed", frame["t"][10_000]

    def load(partition):
        if armed.exists() and middle in partition["t"].values:
            die()
        return partition

    partitions = dd.from_pandas(frame, npartitions=20).map_partitions(load, meta=frame[:0])
    workers = set(client.run(os.getpid).values())
    with dask.config.set(scheduler=client):
        result = mstlo.dask.evaluate(formula, partitions, "t")
    armed.touch()
    got = client.compute(result).result(timeout=120)
    assert_a_worker_died(client, workers, tmp_path / "died")
    pd.testing.assert_frame_equal(got, mstlo.evaluate(formula, frame, "t").to_pandas())


def test_a_log_that_kills_its_worker_is_an_error_row(client, tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.csv").write_text("t,x\n0,1\n")

    def reader(path):
        if path.endswith("b.csv"):
            os._exit(9)
        return {"t": [0], "x": [1]}

    fleet = mstlo.dask.check_logs("x > 0", tmp_path, "t", reader=reader, logs_per_task=3)
    table = client.compute(fleet).result(timeout=120)
    assert table["verdict"].tolist() == ["holds", "error", "holds"]
    assert "died (exit status 9)" in table["error"][1]
    client.wait_for_workers(2, timeout=60)


def test_a_log_that_grew_is_read_again(client, tmp_path):
    (tmp_path / "a.csv").write_text("t,x\n0,1\n")
    kept = client.persist(mstlo.dask.check_logs("x > 0", tmp_path, "t"))
    assert client.compute(kept).result(timeout=60)["verdict"][0] == "holds"
    (tmp_path / "a.csv").write_text("t,x\n0,1\n1,-1\n")
    again = client.compute(mstlo.dask.check_logs("x > 0", tmp_path, "t"))
    assert again.result(timeout=60)["verdict"][0] == "violated"


def checked(formula, logs, *arguments, **options):
    fleet = mstlo.dask.check_logs(formula, logs, *arguments, **options)
    return fleet.compute(scheduler="synchronous")


@pytest.mark.parametrize("pattern", ["", "**/*.csv", "*/*.csv"])
def test_a_linked_folder_is_read_once(tmp_path, pattern):
    for folder in ("logs", "elsewhere"):
        (tmp_path / folder).mkdir()
    (tmp_path / "elsewhere" / "a.csv").write_text("t,x\n0,-1\n")
    (tmp_path / "logs" / "link").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere" / "loop").symlink_to(tmp_path / "logs")
    assert checked("x > 0", tmp_path / "logs" / pattern, "t")["verdict"].tolist() == ["violated"]


def test_units_blank_lines_urls_and_bare_arrays(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("time_ms,x\n0,1\n1500,-1\n")
    assert checked("x > 0", path, "time_ms")["first_violation"][0] == 1.5
    with fsspec.open("memory://fleet/b.csv.bz2", "wb") as file:
        file.write(bz2.compress(path.read_bytes()))
    [row] = checked("x > 0", "memory://fleet")[["log", "first_violation"]].values.tolist()
    assert row == ["memory:///fleet/b.csv.bz2", 1.5]

    path.write_text("x\n1\n\n\n-1\n")
    assert "line 3 is skipped" in checked("x > 0", path, period=1)["warnings"][0]
    assert checked("x > 0", path, period=1, reader=lambda _: [1, -2])["worst"][0] == -2


def test_the_options_of_the_command(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("t,car,x\n0,a,1\n0,b,-1\n9,a,1\n")
    table = checked("x > 0", path, by="car", max_age=5)
    assert table[["group", "property", "verdict"]].values.tolist() == [
        *(["a", "formula", "holds"], ["a", "max_age", "violated"]),
        *(["b", "formula", "violated"], ["b", "max_age", "holds"]),
    ]
    path.write_text("t,x\n0,1\n2,1\n")
    assert "not tested" in checked("x > 5 -> x < 0", path)["warnings"][0]
    assert checked("x > 5 -> x < 0", path, deny_warnings=True)["verdict"][0] == "error"
    (tmp_path / "b.csv").write_text("t,y\n0,0\n1,2\n")
    assert checked("x > y", tmp_path, merge=True, missing="hold")["first_violation"].tolist() == [1]
    with pytest.raises(mstlo.OptionError, match="did you mean `max_age`"):
        mstlo.dask.check_logs("x > 0", path, maxage=1)


def test_requests_that_wait_are_pending(tmp_path):
    (tmp_path / "answered.csv").write_text("t,req,ack\n0,0,0\n1,1,0\n2,0,1\n")
    (tmp_path / "waiting.csv").write_text("t,req,ack\n0,0,1\n1,1,0\n2,0,0\n")
    table = checked("req -> F (ack)", tmp_path)
    assert table[["verdict", "pending"]].values.tolist() == [["holds", 0], ["undecided", 1]]
    assert checked("G (req -> F (ack))", tmp_path)["pending"].tolist() == [0, 1]
    assert checked("req -> F (ack)", tmp_path, end="truncate")["verdict"][1] == "violated"


def test_only_some_properties_with_another_const(tmp_path):
    (tmp_path / "a.csv").write_text("t,x\n0,0\n3,1\n9,1\n")
    (tmp_path / "b.csv").write_text("")
    spec = "const wait = 2s; property soon = F[0, wait] x > 0; property other = y > 0;"
    for variables, verdict in [(None, "violated"), ({"wait": "3s"}, "holds")]:
        table = checked(spec, tmp_path, only="soon", variables=variables)
        assert table[["property", "verdict"]].values.tolist() == [
            ["soon", verdict],
            ["soon", "error"],
        ]
