"""A monitor that is saved and restored, or pickled, goes on as an unbroken one does."""

import pickle
import random

import pytest

import mstlo
from mstlo import Monitor

SPEC = """
enum Gear { Idle, Drive };
signal x, y, gear: Gear, label;
param top = 2;
property answered = x > $top -> F[0, 3] (y > 1 S gear == Drive);
property budget = integral(x, since label == 'new') < 9 && moving_mean(y, 4) > 0.5;
property alive = G (age(y) < 6);
"""
OUTPUTS = [
    *({"semantics": it} for it in ("DelayedQuantitative", "DelayedQualitative", "Rosi")),
    {"semantics": "EagerQualitative", "init_signals": {"y": 3}},
    {"semantics": "Rosi", "finals_only": True},
    {"semantics": "DelayedQuantitative", "spans": True, "synchronization": "Linear"},
    {"semantics": "DelayedQualitative", "spans": True},
    {"semantics": "EagerQualitative", "spans": True},
    {"semantics": "DelayedQualitative", "alarms": True},
    {"alarms": True, "until": "closed"},
]


def restored(monitor):
    return Monitor.restore(monitor.save())


def pickled(monitor):
    return pickle.loads(pickle.dumps(monitor))


@pytest.mark.parametrize("options", OUTPUTS, ids=str)
@pytest.mark.parametrize("period", [None, 1])
def test_it_goes_on_as_if_unbroken(options, period):
    dice = random.Random(7)
    unbroken, broken = (Monitor(SPEC, period=period, **options) for _ in range(2))
    values = {"x": [0, 1, 3], "y": [0, 2], "gear": ["Idle", "Drive"], "label": ["new", "old"]}
    seen = set()
    for second in range(40):
        if dice.random() < 0.2:
            top = dice.choice([0, 2])
            for monitor in (unbroken, broken):
                monitor.variables.set("top", top)
        for signal in dice.sample(sorted(values), 4):
            if dice.random() < 0.2:
                broken = dice.choice([restored, pickled])(broken)
            if period or dice.random() < 0.7:
                sample = signal, dice.choice(values[signal]), second
                expected = str(unbroken.update(*sample))
                assert str(broken.update(*sample)) == expected
                seen.add(expected)
    assert str(restored(broken).finish()) == str(unbroken.finish())
    assert len(seen) >= 5


def test_a_deadline_survives_a_restart():
    monitor = Monitor("request -> F[0, 2] ack", alarms=True)
    monitor.update_row({"request": 1, "ack": 0}, 10)
    (alarm,) = restored(monitor).advance(13).alarms()
    assert (alarm.kind, alarm.start) == ("raised", 10)


@pytest.mark.parametrize(
    "subject",
    [
        "G[0, 2] (a > $top)",
        mstlo.Formula("a > $top") & mstlo.Formula("b > 0"),
        mstlo.Spec("const d = 1s; property p = F[0, d] a > $top; property q = b;").only("p"),
    ],
    ids=["text", "combined", "only"],
)
def test_it_keeps_its_description(subject):
    monitor = Monitor(subject, "Rosi", variables={"top": 1}, period=0.5, ignore_unknown=True)
    copy = pickled(monitor)
    assert str(copy) == str(monitor)
    assert (copy.signals, copy.properties) == (monitor.signals, monitor.properties)
    row = {"a": 3, "b": 1, "unknown": 0}
    assert copy.update_row(row).verdicts() == monitor.update_row(row).verdicts()


def test_it_has_variables_of_its_own():
    shared = mstlo.Variables(top=1)
    copy = restored(Monitor("x < $top", variables=shared))
    shared.set("top", 5)
    assert copy.update("x", 0, 0).verdicts() == [(0, 1)]
    copy.variables.set("top", 7)
    assert copy.update("x", 0, 1).verdicts() == [(1, 7)]


def test_bad_bytes_are_refused():
    monitor = Monitor("G[0, 2] x > 0")
    monitor.update("x", 1, 0)
    data = monitor.save()
    cuts = [data[:end] for end in range(len(data))]
    flips = [data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :] for at in range(len(data))]
    for bad in [*cuts, *flips, data + b"\0", "text", mstlo.Watch("x > 0").save()]:
        with pytest.raises(mstlo.InputError) as refusal:
            Monitor.restore(bad)
        assert refusal.value.code == "bad-state"
    assert Monitor.restore(bytearray(data)).advance(2).verdicts() == [(0, 1)]


def test_the_naive_reference_is_not_saved():
    with pytest.raises(mstlo.InputError, match="only the incremental algorithm"):
        Monitor("x > 0", algorithm="Naive").save()
