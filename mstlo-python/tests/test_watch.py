"""A live fleet."""

import enum
import json
import pickle
import random
from datetime import datetime, timezone

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from cases import random_formula

import mstlo
from mstlo import Watch

ANSWERED = "property answered = request -> F[0, 2s] ack;"
ALARMS = ("raised", "cleared", "unresolved")


def kinds(events):
    return [(event.kind, event.key) for event in events]


def fleet(seed):
    """Messages in time order, from three keys, with some signals in each."""
    dice = np.random.default_rng(seed)
    frame = pd.DataFrame({"time": np.arange(60) / 2, "key": dice.integers(0, 3, 60)})
    for name in "xy":
        frame[name] = np.where(dice.random(60) < 0.3, np.nan, dice.integers(-4, 5, 60))
    return frame


def test_an_alarm_says_why():
    watch = Watch(ANSWERED)
    assert watch.update({"request": True, "ack": 0, "other": object()}, 12, "pump-7") == []
    assert watch.update({"request": 0, "ack": None}, 12.5, "pump-7") == []
    [raised] = watch.advance(14.25)
    assert [event.id for event in watch.active()] == [raised.id]
    assert (raised.kind, raised.property, raised.start, raised.reason) == (
        "raised",
        "answered",
        12,
        None,
    )
    assert (raised.values, raised.values_now["request"]) == ({"request": 1, "ack": 0}, 0)
    assert json.loads(json.dumps(raised.to_dict()))["id"] == "pump-7/answered/raised/12"
    assert "ack" in raised.because
    assert watch.stats()["keys"] == 1
    assert kinds(watch.update({"ack": 1}, 20, "pump-7")) == [("cleared", "pump-7")]
    assert watch.active() == []


@pytest.mark.filterwarnings("ignore::mstlo.InputWarning")
@pytest.mark.parametrize("seed", range(12))
def test_a_shuffled_fleet_gives_the_alarms_of_a_check(seed):
    formula, frame = random_formula(random.Random(seed), 2), fleet(seed)
    jitter = np.random.default_rng(seed).random(len(frame)) * 3
    shuffled = frame.iloc[np.argsort(frame["time"] + jitter)]
    table = [pd.DataFrame, pl.DataFrame, pa.table][seed % 3](
        pa.table(shuffled.reset_index(drop=True)).to_pydict()
    )
    block, single = Watch(formula, lateness=3), Watch(formula, lateness="3s")
    events, one_by_one = block.update_rows(table, by="key") + block.finish(), []
    for time, key, *values in shuffled.itertuples(index=False):
        samples = {name: x for name, x in zip("xy", values, strict=True) if x == x}
        one_by_one += single.update(samples, time, key)
        single = pickle.loads(pickle.dumps(single)) if time % 4 == 0 else single
    assert events == one_by_one + single.finish()

    for log in mstlo.check(formula, frame, by="key", group_end="log").to_dict()["logs"]:
        own = [event for event in events if event.key == log["group"]]
        alarms = [(event.start, event.end) for event in own if event.kind in ALARMS[1:]]
        violations = [(it["from"], it["until"]) for it in log["properties"][0]["violations"]]
        assert all(any(a <= start and end <= b for a, b in alarms) for start, end in violations)
        assert {start for start, _ in alarms} <= {start for start, _ in violations}, formula


@pytest.mark.parametrize(
    ("values", "time"),
    [
        *(({"x": bad}, 1) for bad in (np.nan, np.float32("nan"), "high", [1, 2], {}, 10**400)),
        *(({"x": 1}, bad) for bad in (None, np.nan, "noon", pd.NaT)),
        ("garbage", 1),
    ],
    ids=lambda value: f"{value!r:.20}",
)
def test_what_cannot_be_read_is_an_event(values, time):
    watch = Watch("x < 5")
    assert kinds(watch.update(values, time, 7)) == [("skipped", "7")]
    assert kinds(watch.update({"x": 9}, 2, 7)) == [("raised", "7")]


def test_a_bad_cell_time_or_key_costs_no_other_row():
    watch = Watch("x < 5")
    table = {"t": [0, None, 2, 3, 4], "x": [1, 9, "?", 9, 9], "car": ["a", "b", "c", None, "d"]}
    assert kinds(watch.update_rows(table, "t", "car")) == [
        *(("skipped", "b"), ("skipped", "c"), ("skipped", None), ("raised", "d"))
    ]
    for table, expected in [(pl.DataFrame, 1), (dict, 1), (pd.DataFrame, 0)]:
        gaps = table({"time": [0, 1, 2], "x": [1.0, None, np.nan]})
        assert len(Watch("x < 5").update_rows(gaps)) == expected
    for table, time, message in [
        ({"x": [1]}, None, "no times"),
        ({"x": [1, 2], "t": ["a", "b"]}, "t", "not a number"),
        ({"x": [1, 2]}, [0], "1 times"),
    ]:
        with pytest.raises(mstlo.Error, match=message):
            watch.update_rows(table, time)


def test_states_arrays_nested_dicts_and_dates():
    mode = enum.Enum("Mode", "IDLE AUTO")
    spec = """enum Mode { Idle, Auto }; signal mode: Mode, cell[1..=2], pos.x;
        property p = mode == Idle || max(cell) + pos.x < 5;"""
    watch, noon = Watch(spec), datetime(2026, 1, 1, 12, tzinfo=timezone.utc)
    [raised] = watch.update({"mode": mode.AUTO, "cell": np.array([1, 3]), "pos": {"x": 2}}, noon)
    assert (raised.key, raised.start) == (None, noon.timestamp())
    assert raised.values == {"mode": "Auto", "cell.1": 1, "cell.2": 3, "pos.x": 2}
    assert kinds(watch.update({"cell": [1, 2, 3]}, noon.timestamp() + 1))[0] == ("skipped", None)


def test_expected_keys_consts_and_a_misspelt_signal():
    spec = "const quiet = 1s; property alive = age(beat) < quiet; property cool = temp < 9;"
    watch = Watch(spec, keys=["a", "b"], variables={"quiet": "5s"})
    events = watch.update_rows({"beat": [1, 1], "tmep": [0, 0]}, [0, 4], ["a", "a"])
    assert [(it.key, it.start) for it in events + watch.advance(6)] == [("b", 5)]
    with pytest.warns(mstlo.InputWarning, match="`cool`.*`temp`"):
        watch.finish()
    for options in [{"lateness": -1}, {"keys": "a"}, {"variables": {"loud": 1}}, {"max_age": 0}]:
        with pytest.raises(mstlo.OptionError):
            Watch(spec, **options)


def test_a_changed_property_starts_afresh():
    watch = Watch("property a = x < 5; property b = x < 6;")
    assert len(watch.update({"x": 9}, 0)) == 2
    events = watch.reload("property a = x < 5; property b = x < 60 || y > 0;")
    assert [(event.kind, event.property) for event in events] == [("unresolved", "b")]
    assert [event.property for event in watch.active()] == ["a"]


def test_a_restored_watch_keeps_its_deadlines_under_a_changed_spec():
    watch = Watch(ANSWERED + "property low = request < 1;")
    assert kinds(watch.update({"request": 1, "ack": 0}, 0, "a")) == [("raised", "a")]
    changed = Watch.restore(Watch.restore(watch.save(), ANSWERED).save())
    events = [(event.kind, event.property) for event in changed.advance(3)]
    assert events == [("unresolved", "low"), ("raised", "answered")]
    data = watch.save()
    for bad in (b"", "text", data[:-3], data[:30] + b"?" + data[31:]):
        with pytest.raises(mstlo.InputError) as raised:
            Watch.restore(bad)
        assert raised.value.code == "bad-state"


def test_a_total_without_a_bound_is_saved():
    watch = Watch("property total = integral(x, inf) < 5;")
    assert watch.update({"x": 1}, 0) == []
    assert [event.id for event in Watch.restore(watch.save()).advance(9)] == ["/total/raised/5"]
