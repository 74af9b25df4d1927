"""Number expressions, functions of the past, states and text."""

import enum
import pickle
from datetime import timedelta

import dask.dataframe as dd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from cases import SEMANTICS

import mstlo
import mstlo.dask
from mstlo import Formula, Monitor, Number, evaluate

X, Y = Number.signal("x"), Number.signal("y")
P, Q = Formula.signal("p"), Y > 0
OF_ONE = ["sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan"]
OF_ONE += ["floor", "ceil", "round", "sign", "previous"]
OF_TWO = ["min", "max", "atan2", "hypot", "bit"]
OF_THE_PAST = ["ago", "rate", "moving_min", "moving_max", "moving_mean"]


@pytest.mark.parametrize(
    ("number", "text"),
    [
        *((getattr(X, name)(), f"{name}(x)") for name in OF_ONE),
        *((getattr(X, name)(3), f"{name}(x, 3)") for name in OF_TWO),
        *((getattr(X, name)("500ms"), f"{name}(x, 0.5)") for name in OF_THE_PAST),
        (X + 1 - Y * 2 / Number.variable("k") % 3, "x + 1 - y * 2 / $k % 3"),
        (1 - (2 + 3 * (4 / (5 % 6**X))), "1 - (2 + 3 * (4 / (5 % 6^x)))"),
        (-(X**2) + (-X) ** Y**2 + Number(-2) ** X, "-x^2 + (-x)^y^2 + (-2)^x"),
        (np.float32(0.1) * abs(X), "0.1 * abs(x)"),
        (Number.if_(Q, X / Y, 0), "if(y > 0, x / y, 0)"),
        (Number.duration(P & Q, 2), "duration(p && y > 0, 2)"),
        (Number.count(P, timedelta(minutes=1)), "count(p, 1min)"),
        (X.integral(2) + X.integral(np.inf), "integral(x, 2) + integral(x, inf)"),
        (X.moving_max(Formula.rise(P)), "moving_max(x, since rise(p))"),
        (
            Number.count(X.changed() | Y.sampled(), Q),
            "count(changed(x) || sampled(y), since y > 0)",
        ),
        (Number.time_since(P) + Number.elapsed() + X.age(), "time_since(p) + elapsed() + age(x)"),
        (
            X.held(P) + X.held(Q, 0) + X.previous(Y),
            "held(x, p) + held(x, y > 0, 0) + previous(x, y)",
        ),
    ],
    ids=str,
)
def test_numbers_are_what_the_text_says(number, text):
    for each in (number, pickle.loads(pickle.dumps(number))):
        built = each <= 1
        assert built == Formula(f"{text} <= 1") == pickle.loads(pickle.dumps(built))


class Mode(enum.IntEnum):
    """Its numbers are not those of the spec."""

    IDLE = 1
    AUTO = 7
    MANUAL = 0


@pytest.mark.parametrize(
    ("built", "text"),
    [
        (
            (X < 1) | (X > Y) & (X >= 2) | (np.float64(3) + X >= 4),
            "x < 1 || x > y && x >= 2 || 3 + x >= 4",
        ),
        ((X == 1) & (X != Y), "x == 1 && x != y"),
        ((X == "AUTO") | (X != Mode.IDLE), "x == 'AUTO' || x != 'IDLE'"),
        (X.has_bit(2), "bit(x, 2)"),
        (P ^ Q, "p xor y > 0"),
        (Formula.iff(P, Q), "p <-> y > 0"),
        (Formula.unless(1, 2, P, Q), "p W[1, 2] y > 0"),
        (Formula.release(1, 2, P, Q), "p R[1, 2] y > 0"),
        (
            Formula.rise(Formula.next(P)) | Formula.fall(Formula.prev(P)),
            "rise(next p) || fall(prev p)",
        ),
    ],
    ids=str,
)
def test_formulas_are_what_the_text_says(built, text):
    assert built == Formula(text) == Formula(str(built)) == pickle.loads(pickle.dumps(built))


def test_a_text_stays_a_text():
    text = "it's' || '\\"
    formula = pickle.loads(pickle.dumps(mstlo.Number.signal("x") == text))
    assert evaluate(formula, [text, "it"], period=1).value.tolist() == [np.inf, -np.inf]


@pytest.mark.parametrize(
    ("build", "error"),
    [
        (lambda: 0 < X < 5, TypeError),
        (lambda: (X > 0) and (Y > 0), TypeError),
        (lambda: max(X, Y), TypeError),
        (lambda: X or Y, TypeError),
        (lambda: Number("x"), mstlo.OptionError),
        (lambda: X + np.nan, mstlo.OptionError),
        (lambda: X < "AUTO", mstlo.OptionError),
        (lambda: X.ago(0), mstlo.OptionError),
        (lambda: X.ago(np.inf), mstlo.OptionError),
        (lambda: Monitor((X + 1).age() < 1), ValueError),
        (lambda: Number.count(X, 1), mstlo.OptionError),
        (lambda: Monitor(Number.if_(Formula.once(0, 1, P), 1, 0) > 0), mstlo.ParseError),
        (lambda: Monitor((X == "AUTO") & (X > 1)), mstlo.ParseError),
    ],
)
def test_mistakes_are_refused(build, error):
    with pytest.raises(error):
        build()


def test_a_check_shows_notes_and_does_not_deny_them():
    with pytest.warns(mstlo.InputWarning, match=r"previous\(x\)"):
        assert mstlo.check("prev(x) > 0 || x > 0", {"x": [1, 2]}, period=1, deny_warnings=True)
    assert "previous(x)" in mstlo.Spec("period 1s; property p = prev(x) > 0;").notes


STATES = mstlo.Spec("""
    enum Mode { Idle, Auto, Manual = 7 };
    signal mode: Mode, door: bool;
    let before = previous(mode);
    property safe = mode == Auto -> !door && before != Manual;
""")
TEXT = "mode != 'Auto'"
NAMES = ["Idle", "Auto", "Manual", "Auto"]
DOOR = [True, False, False, False]
COLUMNS = [
    *(list, np.array, pd.Series, pd.Categorical, pl.Series, pa.array),
    lambda names: np.array(names, "S"),
    lambda names: pd.Series(names, dtype="category"),
    lambda names: pd.Series(names, dtype="string[pyarrow]"),
    lambda names: pl.Series(names, dtype=pl.Enum(NAMES[:3])),
    lambda names: pa.array(names).dictionary_encode(),
]


def truths(spec, table, **options):
    return evaluate(spec, table, period=1, semantics="DelayedQualitative", **options).value.tolist()


@pytest.mark.parametrize("column", COLUMNS)
def test_columns_of_names(column):
    table = {"mode": column(NAMES), "door": DOOR}
    assert truths(STATES, table) == [True, True, True, False]
    assert truths(TEXT, table) == [True, False, True, False]
    assert Monitor(TEXT, period=1).update_rows(table).arrays()[1][1] == -np.inf
    for spec, times in [(STATES, [3]), (TEXT, [1, 3])]:
        [found] = mstlo.check(spec, table, period=1).to_dict()["logs"][0]["properties"]
        assert [violation["from"] for violation in found["violations"]] == times


@pytest.mark.parametrize(
    "modes",
    [
        [0, 1, 7, 1],
        np.array([0.0, 1, 7, 1]),
        ["IDLE", "auto", "7", 1],
        [Mode.IDLE, 1, Mode.MANUAL, Mode.AUTO],
    ],
    ids=str,
)
def test_a_state_is_its_name_in_any_case_or_its_code(modes):
    expected = [True, True, True, False]
    table = {"mode": modes, "door": ["TRUE", "false", 0, False]}
    assert truths(STATES, table) == expected
    assert truths(STATES, {"mode": [modes, modes], "door": DOOR}) == [expected] * 2
    monitor = Monitor(STATES, "DelayedQualitative", period=1)
    rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    assert [monitor.update_row(row).verdicts()[0][1] for row in rows] == expected
    assert (
        mstlo.check(STATES, table, period=1).to_dict()["logs"][0]["properties"][0]["violated_rows"]
        == 1
    )


def test_samples_and_initial_values_by_name():
    monitor = Monitor(
        STATES, "DelayedQualitative", init_signals={"mode": "auto"}, ignore_unknown=True
    )
    monitor.update_batch([("door", True, 0), ("note", "text", 0), ("door", False, 2)])
    assert monitor.update("mode", "Idle", 1).verdicts() == [(0, False), (1, True)]


@pytest.mark.parametrize(
    ("name", "bad"), [("mode", "Atuo"), ("mode", 2), ("door", 2), ("mode", {})]
)
def test_any_other_value_is_an_error_with_its_place(name, bad):
    table = {"mode": [0, 0], "door": [0, 0]} | {name: [0, bad]}
    for columns in (table, {key: np.array(column) for key, column in table.items()}):
        with pytest.raises(mstlo.InputError, match=f"`{name}` has .* at row 1, which is not"):
            truths(STATES, columns)
    with pytest.raises(mstlo.InputError, match=f"`{name}` must be (one of .*Manual|true or)"):
        Monitor(STATES).update(name, bad, 0)


def test_a_number_is_never_the_code_of_a_text():
    ones = np.ones(2)
    assert truths(TEXT, ones) == truths("mode == '1'", ones) == [True, True]
    assert mstlo.Evaluator(TEXT, period=1).robustness(ones) == np.inf
    assert Monitor(TEXT, period=1).update_rows(ones).verdicts()[0] == (0, np.inf)
    assert Monitor(TEXT).update("mode", 1, 0).verdicts() == [(0, np.inf)]
    assert "'Auto'" in evaluate(TEXT, ["auto"], period=1).summary()[0].warnings[0]


@pytest.mark.parametrize("null", [None, np.nan, pd.NA, ""])
def test_a_null_is_missing_and_not_another_text(null):
    with pytest.raises(mstlo.InputError, match=r"no value .* at row 1"):
        truths(TEXT, ["Auto", null])
    assert truths(TEXT, ["Auto", null], missing="hold") == [False, False]
    with pytest.raises(mstlo.InputError):
        Monitor(TEXT).update("mode", null, 0)


def test_frames_and_plots_show_names():
    result = evaluate(STATES, {"mode": [0, 1, 7, 1], "door": DOOR}, period=1)
    frame = pickle.loads(pickle.dumps(result)).to_pandas(signals=True, lets=True)
    assert (frame["mode"].tolist(), frame["door"].tolist()) == (NAMES, DOOR)
    assert frame["before"].tolist() == ["Idle", *NAMES[:3]]
    for panel in result.plot(signals=["mode", "before"]).axes[:2]:
        assert [label.get_text() for label in panel.get_yticklabels()] == NAMES[:3]
        assert max(panel.lines[0].get_ydata()) == 2
    panel = evaluate(TEXT, NAMES, period=1).plot().axes[0]
    assert [label.get_text() for label in panel.get_yticklabels()] == ["(other)", "Auto"]
    plt.close("all")


def test_read_log_gives_names(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("time,mode,door\n0,Idle,on\n1,Auto,off\n2,Manual,\n3,Auto,off\n")
    for signals in (None, ["mode", "door"], STATES, Formula(TEXT + " || door")):
        log = mstlo.read_log(path, signals)
        assert log["mode"].tolist() == NAMES
        assert [violation.start for violation in evaluate(STATES, log).violations()] == [3]


LOOKING_BACK = [
    "F[0, 2] x > previous(x)",
    "O[1, 3] ago(moving_max(previous(x), 3), 2) > x",
    "G[0, 4] (rate(x, 5) < 1 || count(mode == 'b', 7) > 1)",
    "moving_mean(x, 4) > duration(x > ago(x, 1), 3)",
    # Undefined at any row that is taken for the first, but for the true one.
    "F[0, 3] moving_min(sqrt(row - previous(row) - min(row, 0.5)), 2) < x",
]


@pytest.mark.parametrize("period", [None, 1])
@pytest.mark.parametrize("semantics", SEMANTICS)
@pytest.mark.parametrize("formula", LOOKING_BACK)
def test_functions_of_the_past_reach_across_partitions(formula, semantics, period):
    dice = np.random.default_rng(len(formula))
    times = np.cumsum(dice.choice([1] if period else [0.25, 0.5, 1, 6], 40))
    frame = pd.DataFrame({"t": times, "x": dice.integers(-4, 5, 40), "row": range(40)})
    frame["mode"] = dice.choice(["a", "b"], 40)
    options = {"time": "t", "period": period, "semantics": semantics}
    whole = evaluate(formula, frame, **options)
    live = Monitor(formula, semantics, period=period).update_rows(frame, "t").arrays()
    np.testing.assert_array_equal(whole.time, live[0])
    np.testing.assert_allclose(whole.value, live[1], atol=1e-12)
    parts = mstlo.dask.evaluate(formula, dd.from_pandas(frame, npartitions=11), **options)
    pd.testing.assert_frame_equal(
        parts.compute(scheduler="synchronous"), whole.to_pandas(), atol=1e-12, rtol=0
    )
