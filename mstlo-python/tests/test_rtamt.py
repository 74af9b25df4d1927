"""Seeded random formulas against RTAMT's discrete offline monitor."""

import random

import pytest
from cases import import_rtamt, random_formula, random_signals

import mstlo

rtamt = import_rtamt()


def rtamt_values(formula, signals):
    peer = rtamt.StlDiscreteTimeOfflineSpecification()
    for name in signals:
        peer.declare_var(name, "float")
    peer.spec = formula
    peer.parse()
    dataset = {name: values.tolist() for name, values in signals.items()}
    return [value for _, value in peer.evaluate({"time": list(range(len(dataset["x"])))} | dataset)]


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("prev (x > 0)", "!prev !(x > 0)"),
        ("next (x > 0)", "!next !(x > 0)"),
        ("rise(x > 0)", "x > 0 && !prev x > 0"),
        ("fall(x > 0)", "!(x > 0) && !prev !(x > 0)"),
        ("always(x)", "always(x > 0)"),
    ],
)
def test_the_rewritings_in_the_migration_guide(theirs, ours):
    signals = random_signals(0, 20)
    written, rewritten = (
        mstlo.evaluate(text, signals, period=1, end="truncate").value.tolist()
        for text in (theirs, ours)
    )
    assert written != rewritten == rtamt_values(theirs, signals)


def test_agrees_with_rtamt_discrete_offline():
    for seed in range(300):
        formula = random_formula(random.Random(seed), 3)
        signals = random_signals(seed, 40)
        result = mstlo.evaluate(formula, signals, period=1, end="truncate")
        assert result.value.tolist() == rtamt_values(formula, signals), formula
