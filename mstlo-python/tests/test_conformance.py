"""The corpus through `Monitor` and `evaluate`, and each of those against the other."""

import random

import numpy as np
import pytest
from cases import CORPUS, SEMANTICS, SPANS, approximately, decode, random_formula, random_signals

import mstlo


def period_of(case):
    return case["period_ns"] and f"{case['period_ns']}ns"


def test_the_corpus_is_there():
    assert len(CORPUS) > 200
    assert any(case["id"].startswith("language") for case in CORPUS)
    assert len(SPANS) > 50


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
        assert reported == approximately(case, [decode(entry) for entry in case[semantics]]), case[
            "id"
        ]

        if semantics == "DelayedQuantitative":
            settled = [entry[2] for entry in reported] + [v for _, v in monitor.finish().verdicts()]
            assert tuple(settled) == approximately(case, decode(case["truncated"])), case["id"]


def evaluate_case(case, **options):
    return mstlo.evaluate(
        case["formula"],
        table_of(case),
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
        assert decode(result.value.tolist()) == approximately(
            case, tuple(last[row] for row in rows)
        ), case["id"]


def test_evaluate_truncated():
    for case in CORPUS:
        value = evaluate_case(case, end="truncate").value
        assert tuple(value.tolist()) == approximately(case, decode(case["truncated"])), case["id"]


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


def table_of(case):
    return {name: decode(values) for name, values in case["signals"].items()}


def in_seconds(spans):
    return [(start / 1e9, end / 1e9, decode(value)) for start, end, value in spans]


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_a_block_of_rows_gives_the_last_word_on_each(semantics):
    for case in CORPUS:
        monitor = mstlo.Monitor(case["formula"], semantics, period=period_of(case))
        output = monitor.update_rows(table_of(case), case["times_ns"], time_unit="ns")
        last = {case["times_ns"][row] / 1e9: decode(value) for _, row, value in case[semantics]}
        times, values = output.arrays()
        assert list(zip(times, decode(values.tolist()), strict=True)) == output.verdicts()
        assert output.verdicts() == approximately(case, sorted(last.items())), case["id"]


@pytest.mark.parametrize("algorithm", ["Incremental", "Naive"])
@pytest.mark.parametrize("semantics", SEMANTICS[:3])
def test_spans(semantics, algorithm):
    for case in SPANS:
        options = {"period": period_of(case), "spans": True, "ignore_unknown": True}
        monitor = mstlo.Monitor(case["formula"], semantics, algorithm, **options)
        table, expected = table_of(case), in_seconds(case[semantics])
        output = monitor.update_rows(table, case["times_ns"], time_unit="ns")
        assert output.spans() == list(zip(*output.arrays(), strict=True)) == expected, case["id"]

        monitor.reset()
        spans, joined = [], []
        for row, nanos in enumerate(case["times_ns"]):
            spans += monitor.update_row({n: x[row] for n, x in table.items()}, nanos / 1e9).spans()
        for start, end, value in sorted(spans):
            if joined and joined[-1][1:] == (start, value):
                start = joined.pop()[0]
            joined.append((start, end, value))
        assert joined == expected, case["id"]


@pytest.mark.parametrize("semantics", SEMANTICS[1:3])
def test_violations_are_the_false_spans(semantics):
    for case in SPANS:
        violations = evaluate_case(case, semantics=semantics).violations()
        false = [(start, end) for start, end, holds in in_seconds(case[semantics]) if not holds]
        assert [(found.from_, found.until) for found in violations] == false, case["id"]


def test_the_worst_margin_is_that_of_every_instant():
    for case in SPANS:
        margins = [value for _, _, value in in_seconds(case["DelayedQuantitative"])]
        assert evaluate_case(case).summary()[0].worst == min(margins, default=None), case["id"]
