"""The online monitor, with the names of mstlo_python 0.2."""

import copy
import math
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
import polars as pl
import pytest

import mstlo
from mstlo import Monitor

INF = math.inf


def test_an_output_outlives_later_updates():
    monitor = Monitor("F[0, 3] (level > 2)", semantics="Rosi")
    first = monitor.update("level", 1.5, 0.25)
    monitor.update_row({"level": 2.5}, 0.5)
    assert monitor.finish().verdicts() == [(0.25, (0.5, 0.5)), (0.5, (0.5, 0.5))]
    assert first.verdicts() == [(0.25, (-0.5, INF))]
    assert str(first) == "t=0.25s: RobustnessInterval(-0.5, inf)"


def test_outputs_that_are_kept_are_not_reused():
    monitor = Monitor("x > y")
    kept = {}
    for time in range(30):
        waiting = monitor.update("y", 0, time)
        assert (waiting.verdicts(), waiting.is_pending()) == ([], True)
        if time % 3:
            monitor.update("x", time, time)
        else:
            kept[time] = monitor.update("x", time, time)
    for time, output in kept.items():
        assert (output.verdicts(), output.input_value) == ([(time, time)], time)


def test_rosi_can_report_finals_only():
    monitor = Monitor("G[0, 2] x > 0", "Rosi", finals_only=True)
    outputs = [monitor.update("x", x, t).verdicts() for t, x in enumerate([3, 2, 4])]
    assert outputs == [[], [], [(0, (2, 2))]]
    assert monitor.open_intervals().verdicts() == [(1, (-INF, 2)), (2, (-INF, 4))]
    with pytest.raises(mstlo.OptionError, match="Rosi"):
        Monitor("x > 0").open_intervals()


def test_a_formula_without_signals_takes_any():
    output = Monitor("true").update_batch([("x", 1, 0), ("y", 1, 0), ("x", 1, 2)])
    assert output.verdicts() == [(0, INF), (2, INF)]


def test_booleans_are_bools():
    [(_, value)] = Monitor("x >= 0", "DelayedQualitative").update("x", 0, 0).verdicts()
    assert value is True


def test_a_spec_reports_by_property():
    output = Monitor("property low = x < 1; property high = G[0, 1] x > 0;").update("x", 3, 0)
    assert output.by_property() == {"low": [(0, -2)], "high": []}
    assert output.verdicts("low") == [(0, -2)]
    assert "low" in str(output)
    with pytest.raises(mstlo.OptionError, match="by_property"):
        output.verdicts()
    with pytest.raises(mstlo.OptionError, match="lwo"):
        output.verdicts("lwo")


@pytest.mark.parametrize(
    "meddle",
    [
        lambda lists: lists,
        lambda lists: lists["a"],
        lambda lists: lists["a"].append(0),
        lambda lists: lists["b"].clear(),
        lambda lists: lists.update(a=lists["b"]),
        lambda lists: lists.update(a=lists.pop("a")),
        lambda lists: lists.update(c=lists.pop("b")),
        lambda lists: lists.update(b=(0,), c=[]),
        lambda lists: lists.clear(),
    ],
)
def test_what_is_done_with_one_dict_of_verdicts_changes_no_other(meddle):
    spec = "property a = x > 0; property b = F[0, 1] x > 1;"
    monitor, kept = Monitor(spec, "DelayedQualitative", period=1), []
    for time in range(12):
        output = monitor.update_row({"x": time % 3})
        lists = output.by_property()
        assert list(lists.items()) == [(name, output.verdicts(name)) for name in "ab"]
        if time % 4:
            part = meddle(lists)
            kept.append((part, copy.deepcopy(part)))
    assert all(part == before for part, before in kept)


@pytest.mark.parametrize(
    ("semantics", "options", "first", "later"),
    [
        ("DelayedQuantitative", {}, [2, None], [-1, 2]),
        ("DelayedQualitative", {"spans": True}, [True, None], [False, True]),
        ("EagerQualitative", {}, [True, True], [False, True]),
        ("Rosi", {}, [(2, 2), (2, INF)], [(-1, -1), (2, 2)]),
    ],
)
def test_the_lowest_value_of_each_property(semantics, options, first, later):
    spec = "property a = x > 0; property b = F[0, 1] x > 0;"
    monitor = Monitor(spec, semantics, period=1, **options)
    assert monitor.update_row({"x": 2}).lowest() == first
    assert monitor.update_rows([-1, 3]).lowest() == later
    with pytest.raises(mstlo.OptionError, match=r"call alarms\(\)"):
        Monitor(spec, alarms=True).update("x", -1, 0).lowest()


def test_several_properties_are_listed_by_time_with_the_open_intervals_last():
    monitor = Monitor("property late = G[0, 2] x > 0; property now = x > 0;", "Rosi", period=1)
    [evaluation] = monitor.update_rows([1, 2, 3]).to_dict()["evaluations"]
    assert [(it["property"], it["timestamp"]) for it in evaluation["outputs"]] == [
        *(("late", 0), ("now", 0), ("now", 1), ("now", 2), ("late", 1), ("late", 2))
    ]


def test_variables_are_shared_and_read_at_each_row():
    variables = mstlo.Variables(limit=1)
    monitor = Monitor("x < $limit", variables=variables)
    assert monitor.update("x", 0, 0).verdicts() == [(0, 1)]
    variables.set("limit", 5)
    assert monitor.update("x", 0, 1).verdicts() == [(1, 5)]
    monitor.get_variables().set("limit", 7)
    assert monitor.update("x", 0, 2).verdicts() == [(2, 7)]
    assert variables.get("limit") == 7


def test_signals_that_arrive_apart():
    steps = [("x", 0, 0), ("y", 1, 1), ("x", 4, 2), ("y", 1, 2)]

    def run(**options):
        return Monitor("x > y", **options).update_batch(steps).verdicts()

    assert run() == [(1, -1), (2, 3)]
    assert run(synchronization="Linear") == run(signal_interpolation="Linear") == [(1, 1), (2, 3)]
    assert run(init_signals={"y": 9}) == [(0, -9), (1, -1), (2, 3)]


def test_advance_misses_a_deadline_in_silence():
    monitor = Monitor("F[0, 5] ack", "EagerQualitative")
    monitor.update("ack", False, 0)
    assert monitor.advance(5).verdicts() == [(0, False)]


def test_closed_until():
    def first(**options):
        monitor = Monitor("x < 1 U[0, 1] x >= 1", **options)
        return monitor.update_batch({"x": [(0, 0), (3, 1)]}).verdicts()

    assert (first(), first(until="closed")) == ([(0, 1)], [(0, -1)])


@pytest.mark.parametrize("period", [0.01, "10ms", timedelta(milliseconds=10)])
def test_clocked_rows_need_no_times(period):
    monitor = Monitor("next x > 0", period=period)
    verdicts = [monitor.update_row({"x": x}).verdicts() for x in (1, 2, 3)]
    assert verdicts == [[], [(0, 2)], [(0.01, 3)]]
    monitor.reset()
    assert [monitor.update_row({"x": x}).verdicts() for x in (1, 5)] == [[], [(0, 5)]]


@pytest.mark.parametrize(
    "time",
    [
        90,
        np.int32(90),
        np.float32(90),
        timedelta(seconds=90),
        np.timedelta64(90 * 10**9, "ns"),
        np.datetime64(90 * 10**9, "ns"),
        datetime(1970, 1, 1, 1, 1, 30, tzinfo=timezone(timedelta(hours=1))),
    ],
)
def test_kinds_of_timestamp(time):
    assert Monitor("x > 0").update("x", np.float32(2), time).verdicts() == [(90, 2)]


@pytest.mark.parametrize(
    ("refused", "message"),
    [
        (lambda m: m.update("x", math.nan, 2), "`x`.*NaN.*2s"),
        (lambda m: m.update("x", None, 2), "`x`.*None"),
        (lambda m: m.update("x", 1, 1), "1s"),
        (lambda m: m.update("x", 1, math.nan), "nan"),
        (lambda m: m.update("x", 1, 1e30), "1e\\+30"),
        (lambda m: m.update("x", 1, "2"), "'2'"),
        (lambda m: m.update("X", 1, 2), "`X`"),
        (lambda m: m.update_row({}, 2), "`x`"),
        (lambda m: m.update_row({"x": 1, "z": 1}, 2), "`z`"),
        (lambda m: m.update_row({"x": 1}), "timestamp"),
        (lambda m: m.update_row([1], 2), "dict"),
        (lambda m: m.update_batch([("x", 1)]), "signal, value, timestamp"),
        (lambda m: m.update_batch(5), "signal, value, timestamp"),
        (lambda m: m.update_batch({"x": [(1, 1.5), ("a", 2)]}), "`x`.*'a'"),
    ],
)
def test_refused_input_leaves_the_monitor_as_it_was(refused, message):
    monitor = Monitor("G[0, 1] x > 0")
    monitor.update("x", 5, 1)
    with pytest.raises(mstlo.InputError, match=message):
        refused(monitor)
    assert monitor.update("x", 7, 2).verdicts() == [(1, 5)]


@pytest.mark.parametrize(
    ("bad", "message"), [(("x", 2, 0), "0s"), (("x", math.nan, 1), "NaN"), (("z", 2, 1), "`z`")]
)
def test_a_batch_goes_on_after_a_refused_sample(bad, message):
    monitor = Monitor("x > 0")
    with pytest.raises(mstlo.InputError, match=f"{message}.*2 of the batch's 4") as raised:
        monitor.update_batch([("x", 1, 0), bad, ("x", -3, 2), ("x", 9, 2)])
    assert raised.value.output.verdicts() == [(0, 1), (2, -3)]
    assert len(raised.value.errors) == 2
    assert monitor.update("x", 2, 3).verdicts() == [(3, 2)]


def test_only_reset_follows_finish():
    monitor = Monitor("x > 0")
    monitor.finish()
    with pytest.raises(mstlo.InputError, match="reset"):
        monitor.update("x", 1, 0)
    monitor.reset()
    assert monitor.update("x", 1, 0).verdicts() == [(0, 1)]


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("x > 0", {"semantics": "rosy"}, "Rosi"),
        ("x > 0", {"algorithm": "Fast"}, "Incremental"),
        ("x > 0", {"synchronization": "Cubic"}, "Linear"),
        ("x > 0", {"until": "shut"}, "closed"),
        ("x > 0", {"period": 0}, "period"),
        ("x > 0", {"period": -1}, "period"),
        ("x > 0", {"init_signals": {"z": 1}}, "`z`"),
        ("x > $low", {}, "low"),
        ("param low = 1; property p = x > $low;", {"variables": {"lwo": 2}}, "lwo"),
        ("G (req -> F (ack))", {}, "unbounded"),
        ("G[0, 1h] x > 0", {"period": "1ms", "state_limit": 1000}, "limit"),
        (5, {}, "int"),
    ],
)
def test_bad_options(formula, options, message):
    with pytest.raises(mstlo.Error, match=message):
        Monitor(formula, **options)


def test_the_queue_behind_a_silent_signal_is_limited():
    monitor = Monitor("x > y", queue_limit=10)
    with pytest.raises(mstlo.InputError, match="`y`"):
        monitor.update_batch(("x", 0, time) for time in range(20))


def test_threads_may_share_a_monitor():
    monitor = Monitor("x > y")

    def feed(name):
        return [v for time in range(2000) for v in monitor.update(name, time, time).verdicts()]

    with ThreadPoolExecutor(2) as pool:
        x, y = pool.map(feed, "xy")
    assert sorted(x + y) == [(time, 0) for time in range(2000)]


def test_the_getters_of_0_2():
    formula = mstlo.parse_formula("G[0,5](x > 5) && F[0,3](y < 10)")
    monitor = Monitor(formula, "Rosi", "Naive", "None")
    assert monitor.get_signal_identifiers() == {"x", "y"}
    assert monitor.get_specification() == str(formula)
    assert (monitor.get_semantics(), monitor.get_algorithm()) == ("Rosi", "Naive")
    assert monitor.get_signal_interpolation() == "ZeroOrderHold"
    assert monitor.get_synchronization_strategy() == "ZeroOrderHold"
    assert monitor.get_temporal_depth() == monitor.horizon == 5
    assert Monitor("G (x > 0)").horizon == INF
    assert repr(monitor) == (
        "Monitor(semantics='Rosi', algorithm='Naive', signal_interpolation='ZeroOrderHold')"
    )
    assert str(formula) in str(monitor)


def test_the_output_of_0_2():
    monitor = Monitor("G[0, 1] x > 1")
    waiting = monitor.update(signal="x", value=0.5, timestamp=0)
    assert str(waiting) == "No verdicts available"
    assert not waiting.has_verdicts()
    assert not waiting.is_pending()

    output = monitor.update_batch({"x": [(3, 2), (2, 1)]})
    assert output.verdicts() == output.finalize() == [(0, -0.5), (1, 1)]
    assert output.total_raw_outputs() == output.total_outputs() == 2
    assert output.has_outputs()
    assert (output.input_signal, output.input_value, output.input_timestamp) == ("x", 3, 2)
    assert monitor.update("x", 4, 3).to_dict() == {
        "input_signal": "x",
        "input_timestamp": 3,
        "input_value": 4,
        "evaluations": [
            {
                "sync_step_signal": "x",
                "sync_step_timestamp": 3,
                "sync_step_value": 4,
                "outputs": [{"timestamp": 2, "value": 2}],
            }
        ],
    }
    empty = monitor.update_batch([])
    assert (empty.input_signal, empty.is_pending(), empty.is_empty()) == (None, True, True)


def test_a_rosi_batch_reports_the_last_interval_of_each_instant():
    output = Monitor("G[0, 1] x > 0", "Rosi").update_batch([("x", 2, 0), ("x", 1, 1)])
    assert output.verdicts() == [(0, (1, 1)), (1, (-INF, 1))]


@pytest.mark.parametrize("table", [dict, pd.DataFrame, pl.DataFrame])
def test_blocks_of_rows_follow_one_another(table):
    monitor = Monitor("signal y, unused, x; property p = F[0, 1] x > y;")
    block = table({"x": np.array([1.0, 5]), "t": np.array([0.0, 1]), "y": np.zeros(2), "z": [0, 0]})
    assert monitor.update_rows(block, "t").verdicts() == [(0, 5)]
    output = monitor.update_rows(block, np.array([2.0, 3]))
    assert [array.tolist() for array in output.arrays()] == [[1, 2], [5, 5]]
    assert output.input_timestamp == 3
    clocked = Monitor("x > 1", "DelayedQualitative", period=2)
    clocked.update_rows(block)
    times, values = clocked.update_rows(block).arrays()
    assert (times.tolist(), values.tolist(), values.dtype) == ([4, 6], [False, True], bool)


def test_a_refused_row_stops_its_block():
    monitor = Monitor("x > 0", period=1)
    with pytest.raises(mstlo.InputError, match=r"row 70000: .*NaN") as raised:
        monitor.update_rows(np.array([1.0] * 70_000 + [np.nan, 3]))
    assert raised.value.output.total_raw_outputs() == 70_000
    assert monitor.update_rows([7]).verdicts() == [(70_000, 7)]
    assert monitor.update_rows([]).is_pending()
    for table, time, message in [
        ({"y": np.ones(2)}, None, "no column `x`"),
        (np.ones((2, 2)), None, "one trace"),
        (np.ones(2), np.ones(3), "3 times"),
        (np.ones(2), np.array([0, np.nan]), "row 1"),
        (np.ma.array([1.0], mask=[True]), None, "NaN"),
    ]:
        with pytest.raises(mstlo.InputError, match=message):
            monitor.update_rows(table, time)
    with pytest.raises(mstlo.OptionError, match="no times"):
        Monitor("x > 0").update_rows(np.ones(2))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
@pytest.mark.parametrize("algorithm", ["Incremental", "Naive"])
def test_a_copy_goes_its_own_way(duplicate, algorithm):
    monitor = Monitor("G[0, 1] x > y + $k", algorithm=algorithm, variables={"k": 0})
    monitor.update_row({"x": 5, "y": 0}, 0)
    monitor.update("y", 1, 1)
    twin = duplicate(monitor)
    twin.variables.set("k", 2)
    assert twin.update("x", 4, 1).verdicts() == [(0, 3)]
    assert monitor.update("x", 9, 1).verdicts() == [(0, 5)]
    assert twin.update_row({"x": 1, "y": 0}, 2).verdicts() == [(1, -1)]
    assert monitor.update_row({"x": 1, "y": 0}, 2).verdicts() == [(1, 1)]


def test_an_alarm_is_told_twice():
    monitor = Monitor("property alive = O[0, 2] beat; property any = true;", alarms=True)
    assert monitor.update_rows({"beat": [1, 0]}, [0, 0.1]).alarms() == []
    [raised] = monitor.advance(30).alarms()
    assert raised[:3] == ("alive", "raised", 2.1)
    output = monitor.update("beat", 1, 60)
    assert output.alarms("alive") == [mstlo.Alarm("alive", "cleared", 2.1, 60)]
    assert (output.alarms("any"), str(output)) == ([], "alive failed from 2.1s until 60s")
    monitor.update_rows({"beat": [0, 0]}, [61, 70])
    assert [alarm[1:3] for alarm in monitor.finish().by_property()["alive"]] == [("unresolved", 63)]


def test_an_output_of_another_form_is_not_taken_for_an_empty_one():
    output = Monitor("x > 0", spans=True).update("x", -1, 0)
    assert (output.has_verdicts(), str(output)) == (True, "t=[0s, 0.000000001s): -1")
    for method in (output.verdicts, output.alarms, output.to_dict):
        with pytest.raises(mstlo.OptionError, match=r"call spans\(\)"):
            method()
    for semantics, options in [
        ("Rosi", {"spans": True}),
        ("DelayedQuantitative", {"alarms": True}),
        ("EagerQualitative", {"spans": True, "alarms": True}),
    ]:
        with pytest.raises(mstlo.OptionError):
            Monitor("x > 0", semantics, **options)


def test_nominal_is_what_finish_would_give():
    monitor = Monitor("property a = G (x < 5); property b = F[0, 3] x > 3;", "Rosi")
    monitor.update_rows([1, 4, 2], [0, 1, 2])
    assert monitor.nominal("a") == [(0, 1)]
    settled = copy.copy(monitor).finish().verdicts("b")
    assert monitor.nominal("b") == [(time, low) for time, (low, _) in settled] != []
    with pytest.raises(mstlo.OptionError, match="name one"):
        monitor.nominal()
    with pytest.raises(mstlo.OptionError, match="Rosi"):
        Monitor("x > 0").nominal()


def test_a_row_may_lack_samples():
    spec = "property grows = c > previous(c); property low = d < 5;"
    rows = [{"c": 1}, {"c": 2, "d": 0}, {"c": None, "d": 9}, {"c": 3, "d": math.nan}, {"c": pd.NA}]
    one, block = (Monitor(spec, "DelayedQualitative") for _ in range(2))
    outputs = [one.update_partial_row(row, time) for time, row in enumerate(rows)]
    whole = block.update_rows(pd.DataFrame(rows), np.arange(5.0), missing="hold")
    for name, truths in [("grows", [False, False, True, True]), ("low", [True] + [False] * 3)]:
        assert [v for output in outputs for v in output.verdicts(name)] == whole.verdicts(name)
        assert whole.verdicts(name) == list(enumerate(truths, 1))
    with pytest.raises(mstlo.InputError, match="must be a number"):
        one.update_partial_row({"c": "text"}, 9)


def test_a_reset_tells_the_alarms_that_it_closes():
    monitor, closed = Monitor("x > 0", alarms=True), []
    monitor.update_rows([1, -1, -1], [0, 1, 2])
    for _ in range(2):
        monitor.reset(on_alarm=closed.append)
    assert [alarm[:3] for alarm in closed] == [("formula", "unresolved", 1)]
    with pytest.raises(mstlo.OptionError, match="alarms=True"):
        Monitor("x > 0").reset(on_alarm=print)
