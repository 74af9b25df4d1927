"""The three laws, on seeded specs and logs with empty cells, late starts and silences."""

import random
from itertools import pairwise

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from cases import SEMANTICS, random_formula

import mstlo
import mstlo.dask

pytestmark = pytest.mark.filterwarnings("ignore::mstlo.InputWarning")

# Halves and quarters add up exactly, so no verdict rests on a rounding.
HELD = ["x", "y", "x - y", "ago(x, 2)", "moving_max(y, 3)", "rate(x, 2)", "duration(y > 0, 4)"]
HELD += ["count(x > 0, 5)", "time_since(x > 2)", "integral(y, since x > 1)", "held(x, y > 2)"]
SAMPLED = ["previous(x)", "moving_min(previous(x + y), 2)", "age(y)", "count(sampled(x), 3)"]
ROWS = 40
SEEDS = range(24)


def random_case(seed, numbers):
    """A formula over x and y, and a log that also has z."""
    dice, arrays = random.Random(seed), np.random.default_rng(seed)
    frame = pd.DataFrame({"time": np.cumsum(arrays.choice([0.25, 0.5, 1, 1, 7], ROWS))})
    for name in "xyz":
        frame[name] = np.where(arrays.random(ROWS) < 0.4, np.nan, arrays.integers(-4, 5, ROWS))
        frame.loc[: dice.randrange(-1, 25 if name == "z" else 6), name] = np.nan
    if seed % 4 == 0:
        frame["z"] = np.nan
    return dice, random_formula(dice, 2, numbers), frame


def evaluated(spec, frame, semantics="EagerQualitative"):
    return mstlo.evaluate(spec, frame, "time", missing="hold", semantics=semantics)


def stretches(result):
    return [(found.from_, found.until) for found in result.violations()]


def checked(spec, log):
    return mstlo.check(spec, log).to_dict()["logs"][0]["properties"][0]


def checked_stretches(spec, log):
    return [(found["from"], found["until"]) for found in checked(spec, log)["violations"]]


def fleet(spec, log):
    """The first property's row, without the warnings, which speak of the whole log."""
    logs = mstlo.dask.check_logs(spec, ["log"], missing="hold", reader=lambda _: log)
    return logs.compute(scheduler="synchronous").drop(columns="warnings")[:1]


def cuts(dice, rows):
    return list(pairwise([0, *sorted(dice.sample(range(1, rows), dice.randrange(8))), rows]))


def partitioned(spec, frame, dice, semantics):
    parts = [dask.delayed(frame.iloc[a:b]) for a, b in cuts(dice, len(frame))]
    with dask.config.set(scheduler="synchronous"):
        log = dd.from_delayed(parts, meta=frame[:0])
        return mstlo.dask.evaluate(spec, log, "time", missing="hold", semantics=semantics).compute()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_property_has_the_findings_that_it_has_alone(seed):
    dice, formula, frame = random_case(seed, HELD + SAMPLED)
    alone = f"property p = {formula};"
    both, semantics = alone + "property other = F[0, 1] z > 0;", SEMANTICS[seed // 2 % 4]
    assert checked(both, frame) == checked(alone, frame), formula
    pd.testing.assert_frame_equal(fleet(both, frame), fleet(alone, frame), obj=formula)

    own, beside = evaluated(alone, frame, semantics), evaluated(both, frame, semantics)["p"]
    assert (beside.violations(), beside.summary()) == (own.violations(), own.summary()), formula
    assert (beside.rows.tolist(), beside.value.tolist()) == (own.rows.tolist(), own.value.tolist())
    assert stretches(evaluated(both, frame)["p"]) == checked_stretches(alone, frame), formula
    expected = own.to_pandas()
    got = partitioned(both, frame, dice, semantics)[list(expected)].dropna()
    pd.testing.assert_frame_equal(got, expected, check_dtype=False, obj=formula)


@pytest.mark.parametrize("seed", SEEDS)
def test_repeating_rows_changes_no_boolean(seed):
    dice, formula, frame = random_case(seed, HELD)
    repeats = frame.ffill()[:-1].sample(15, random_state=seed)
    longer = pd.concat([frame, repeats.assign(time=repeats["time"] + 0.125)]).sort_values("time")
    assert checked_stretches(formula, longer) == checked_stretches(formula, frame), formula
    assert stretches(evaluated(formula, longer)) == stretches(evaluated(formula, frame)), formula
    assert fleet(formula, longer)["violations"][0] == fleet(formula, frame)["violations"][0]
    expected = evaluated(formula, frame).to_pandas()
    got = partitioned(formula, longer, dice, "EagerQualitative").loc[expected.index]
    pd.testing.assert_frame_equal(got, expected, obj=formula)


@pytest.mark.parametrize("seed", SEEDS)
def test_it_does_not_matter_where_a_log_is_cut(seed):
    dice, formula, frame = random_case(seed, HELD + SAMPLED)
    table, semantics = pa.table(frame), SEMANTICS[seed % 4]
    batches = pa.concat_tables(table[a:b] for a, b in cuts(dice, ROWS))
    assert checked(formula, batches) == checked(formula, table), formula
    pd.testing.assert_frame_equal(fleet(formula, batches), fleet(formula, table), obj=formula)
    expected = evaluated(formula, frame, semantics).to_pandas()
    pd.testing.assert_frame_equal(partitioned(formula, frame, dice, semantics), expected)


def false_stretches(outputs):
    joined = []
    for start, end, holds in sorted(span for output in outputs for span in output.spans()):
        if not holds:
            joined.append((joined.pop()[0] if joined and joined[-1][1] == start else start, end))
    return joined


def advances(dice, start, end):
    """Times from `start` and before `end`."""
    return sorted(start + (end - start) * dice.randrange(8) / 8 for _ in range(dice.randrange(3)))


@pytest.mark.parametrize("seed", SEEDS)
def test_neither_advance_nor_the_cuts_of_batches_change_what_a_monitor_finds(seed):
    dice, formula, frame = random_case(seed, HELD + SAMPLED)
    # A monitor starts once every signal has a value, and a check when those that need one do.
    frame.loc[0, ["x", "y"]] = 1
    semantics = ["DelayedQualitative", "EagerQualitative"][seed % 2]
    monitor = mstlo.Monitor(formula, semantics, spans=True, ignore_unknown=True)
    outputs, times = [], frame["time"].tolist()
    for start, end in cuts(dice, ROWS):
        rows = frame[start:end]
        if dice.random() < 0.5:
            outputs.append(monitor.update_rows(rows, "time", missing="hold"))
        else:
            records = rows.to_dict("records")
            outputs += [monitor.update_partial_row(row, row["time"]) for row in records]
        if end < ROWS:
            outputs += map(monitor.advance, advances(dice, times[end - 1], times[end]))
    assert false_stretches(outputs) == stretches(evaluated(formula, frame, semantics)), formula


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("period", [None, 1])
def test_blocks_batches_and_single_rows_give_the_same_verdicts(seed, period):
    dice, formula, frame = random_case(seed, [*HELD, *SAMPLED] if seed % 2 else ["x", "x - y"])
    spec = f"property p = {formula}; property q = F[0, 2] x > y;"
    frame = frame[["time", "x", "y"]].fillna(0)
    frame = frame.assign(time=np.arange(ROWS, dtype=float)) if period else frame
    semantics = SEMANTICS[seed // 2 % 4]
    monitor = mstlo.Monitor(spec, semantics, period=period, finals_only=True)
    outputs = []
    for start, end in cuts(dice, ROWS):
        rows = frame[start:end]
        samples = [(name, x, time) for name in "xy" for time, x in rows[["time", name]].values]
        outputs += dice.choice(
            [
                lambda rows, _: [monitor.update_rows(rows, "time")],
                lambda _, samples: [monitor.update_batch(samples)],
                lambda rows, _: [
                    monitor.update_row({"x": x, "y": y}, t) for t, x, y in rows.values
                ],
            ]
        )(rows, samples)
    outputs.append(monitor.finish())
    expected = mstlo.evaluate(
        spec, frame, "time", period=period, semantics=semantics, end="truncate"
    )
    for name in "pq":
        verdicts = sorted(verdict for output in outputs for verdict in output.verdicts(name))
        assert [time for time, _ in verdicts] == expected[name].time.tolist(), formula
        assert np.array_equal([value for _, value in verdicts], expected[name].value), formula


@pytest.mark.parametrize("seed", SEEDS)
def test_a_watch_has_the_same_alarms_however_it_is_advanced_and_cut(seed):
    dice, formula, frame = random_case(seed, HELD + SAMPLED)

    def alarms(events):
        return sorted((it.kind, it.start, it.end) for it in events if it.kind != "raised")

    whole, watch, events = mstlo.Watch(formula), mstlo.Watch(formula), []
    times = frame["time"].tolist()
    for start, end in cuts(dice, ROWS):
        events += watch.update_rows(frame[start:end])
        for time in advances(dice, times[end - 1], times[end]) if end < ROWS else ():
            events += watch.advance(time)
    assert alarms(events + watch.finish()) == alarms(whole.update_rows(frame) + whole.finish())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_values_of_a_result_agree_with_its_violations(seed):
    _, formula, frame = random_case(seed, [*HELD, *SAMPLED, "10 * moving_mean(x / 10, 3)"])
    timing = {"period": 1} if seed % 2 else {"time": "time"}
    result = mstlo.evaluate(formula, frame, missing="hold", semantics="EagerQualitative", **timing)
    false = stretches(result)
    violated = [any(start <= time < end for start, end in false) for time in result.time]
    assert (~result.value).tolist() == violated, formula
    assert result.summary()[0].decided_rows == len(result.value), formula


def test_a_mean_is_rounded_once():
    result = mstlo.evaluate("moving_mean(x, 3) <= 0.7", [0.6, 0.7, 0.8], period=1)
    assert (result.summary()[0].verdict == "holds") == (result.value >= 0).all()


LATE = {"time": [0, 1, 2, 3], "temp": [20, 150, 20, 20], "fault": [None, None, None, 0]}
SPEC = "let heat = temp; let bad = fault; property cool = heat < 100; property sound = bad == 0;"


def test_a_late_signal_hides_no_violation_of_another_property():
    result = evaluated(SPEC, LATE, "DelayedQuantitative")
    assert [summary.verdict for summary in result.summary()] == ["violated", "holds"]
    assert (result["cool"].value.tolist(), result["sound"].time.tolist()) == (
        [80, -50, 80, 80],
        [3],
    )
    assert (result.lets["heat"].time[0], result.lets["bad"].time[0]) == (0, 3)
    assert result.to_pandas(signals=True)["fault"].isna().tolist() == [True] * 3 + [False]


def test_a_signal_with_no_value_leaves_only_its_properties_undecided():
    log = LATE | {"fault": [None] * 4}
    with pytest.warns(mstlo.InputWarning, match="`fault` has no value.*`sound`"):
        result = evaluated(SPEC, log)
    assert [summary.verdict for summary in result.summary()] == ["violated", "undecided"]
    assert result["sound"].value.shape == (0,)
    with pytest.raises(mstlo.InputError, match="`sound`"):
        mstlo.Evaluator(SPEC, missing="hold").robustness(log, "time")


def test_previous_steps_at_samples_and_age_needs_none():
    log = {"time": [0, 1, 1.5, 2], "c": [1, 2, None, 3], "gps": [None] * 4}
    assert evaluated("c > previous(c)", log).value.tolist() == [False, True, True, True]
    assert stretches(evaluated("age(gps) < 1.25", log))[0][0] == 1.25
    late = evaluated("age(gps) < 1.25 && c > 0", log | {"c": [None, 2, None, 3]})
    assert late.value.tolist() == [True, False, False]
