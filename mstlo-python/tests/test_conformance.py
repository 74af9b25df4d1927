"""The corpus through `Monitor` and `evaluate`, and each of those against the other."""

import random

import numpy as np
import pytest
from cases import CORPUS, SEMANTICS, decode, random_formula, random_signals

import mstlo


def period_of(case):
    return case["period_ns"] and f"{case['period_ns']}ns"


def test_the_corpus_is_there():
    assert len(CORPUS) > 100


@pytest.mark.parametrize("algorithm", ["Incremental", "Naive"])
@pytest.mark.parametrize("whole_rows", [True, False])
@pytest.mark.parametrize("semantics", SEMANTICS)
def test_monitor_reports_each_verdict_at_the_right_row(semantics, whole_rows, algorithm):
    for case in CORPUS:
        monitor = mstlo.Monitor(
            case["formula"], semantics, algorithm, period=period_of(case), ignore_unknown=True
        )
        times = [nanos / 1e9 for nanos in case["times_ns"]]
        reported = []
        for fed, time in enumerate(times):
            row = {name: decode(values[fed]) for name, values in case["signals"].items()}
            if whole_rows or not monitor.signals:
                output = monitor.update_row(row, time)
            else:
                output = [monitor.update(name, row[name], time) for name in monitor.signals][-1]
            reported += [(fed, times.index(at), value) for at, value in output.verdicts()]
        assert reported == [decode(entry) for entry in case[semantics]], case["id"]

        if semantics == "DelayedQuantitative":
            settled = [entry[2] for entry in reported] + [v for _, v in monitor.finish().verdicts()]
            assert tuple(settled) == decode(case["truncated"]), case["id"]


def evaluate_case(case, **options):
    signals = {name: decode(values) for name, values in case["signals"].items()}
    return mstlo.evaluate(
        case["formula"],
        signals,
        case["times_ns"],
        time_unit="ns",
        period=period_of(case),
        **options,
    )


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_evaluate_gives_the_last_word_on_each_row(semantics):
    for case in CORPUS:
        last = {row: decode(value) for _, row, value in case[semantics]}
        rows = sorted(last)
        result = evaluate_case(case, semantics=semantics)
        assert result.rows.tolist() == rows, case["id"]
        assert result.time.tolist() == [case["times_ns"][row] / 1e9 for row in rows], case["id"]
        assert decode(result.value.tolist()) == tuple(last[row] for row in rows), case["id"]


def test_evaluate_truncated():
    for case in CORPUS:
        value = evaluate_case(case, end="truncate").value
        assert tuple(value) == decode(case["truncated"]), case["id"]


@pytest.mark.parametrize("period", [None, 1])
@pytest.mark.parametrize("semantics", SEMANTICS)
def test_evaluate_agrees_with_monitor_on_evenly_spaced_rows(semantics, period):
    for seed in range(100):
        formula = random_formula(random.Random(seed), 3)
        signals = random_signals(seed, 70)
        monitor = mstlo.Monitor(formula, semantics, period=period, ignore_unknown=True)
        last = {}
        for time, (x, y) in enumerate(zip(signals["x"], signals["y"], strict=True)):
            last |= monitor.update_row({"x": x, "y": y}, time).verdicts()
        result = mstlo.evaluate(formula, signals, np.arange(70), period=period, semantics=semantics)
        got = zip(result.time, decode(result.value.tolist()), strict=True)
        assert list(got) == sorted(last.items()), formula
