"""Violations, summaries, frames and plots."""

import pickle

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import mstlo
from mstlo import Summary, Violation, evaluate

matplotlib.use("Agg")

SPEC = """
let excess = x - 2;
let high = excess > 0;
property low = !high;
property settles = F[0, 2] !high;
"""
DATA = {"x": [0, 3, 5, 4, 1, 6]}


@pytest.fixture
def result():
    yield evaluate(SPEC, DATA, period=1)
    plt.close("all")


def test_violations_have_a_span_and_a_worst_margin(result):
    assert result.violations() == [
        Violation("low", start=1, end=3, rows=3, worst=-3, worst_time=2),
        Violation("low", start=5, end=5, rows=1, worst=-4, worst_time=5),
        Violation("settles", start=1, end=1, rows=1, worst=-1, worst_time=1),
    ]
    assert result.violations(at="start") == []
    assert result["settles"].summary() == [Summary("settles", "violated", 4, 2, 1, 1, 1, -1, 1)]


def test_violations_go_by_booleans_not_by_sign():
    assert evaluate("x >= 0", [0], period=1).violations() == []
    assert evaluate("x > 0", [0], period=1).violations() == [Violation("formula", 0, 0, 1, 0, 0)]
    boolean = evaluate("x > 0", [-2], period=1, semantics="DelayedQualitative")
    assert boolean.violations()[0].worst == -2


def test_an_unbounded_property_is_judged_at_the_start():
    result = evaluate("F (x > 0)", [0, 1, 0], period=1, end="truncate")
    assert result.summary()[0].verdict == "holds"
    assert [violation.start for violation in result.violations(at="every")] == [2]
    assert evaluate("F (x > 0)", [0, 1, 0], period=1).summary()[0].verdict == "undecided"


def test_an_undecided_row_splits_eager_violations():
    result = evaluate("x > 0 && F[0, 9] x > 5", [-1, 1, -2], period=1, semantics="EagerQualitative")
    assert [(v.start, v.end, v.worst) for v in result.violations()] == [(0, 0, -1), (2, 2, -2)]
    assert result.summary()[0].undecided_rows == 1


def test_one_property_of_several(result):
    assert list(result) == result.properties == ["low", "settles"]
    assert result["settles"].value.tolist() == [2, -1, 1, 1]
    with pytest.raises(mstlo.OptionError, match=r"result\['low'\]"):
        _ = result.value
    with pytest.raises(mstlo.OptionError, match="did you mean `settles`"):
        result["setles"]


def test_lets(result):
    assert result.lets["excess"].value.tolist() == [-2, 1, 3, 2, -1, 4]
    boolean = evaluate(SPEC, DATA, period=1, semantics="DelayedQualitative")
    time, high = boolean.lets["high"]
    assert time[high].tolist() == [1, 2, 3, 5]


def test_frames(result):
    frame = result.to_pandas(signals=True, lets=True)
    assert list(frame) == ["low", "settles", "x", "excess", "high"]
    assert frame["settles"].isna().tolist() == [False] * 4 + [True] * 2
    boolean = evaluate(SPEC, DATA, period=1, semantics="DelayedQualitative").to_pandas()
    assert boolean["settles"].tolist() == [True, False, True, True, pd.NA, pd.NA]
    rosi = evaluate("G[0, 1] x > 0", [2, 1], period=1, semantics="Rosi").to_pandas()
    assert rosi.to_dict("list") == {"formula.lower": [1, -np.inf], "formula.upper": [1, 1]}


def test_many_traces():
    result = evaluate("x > y", {"x": [[1, -1], [-2, -3]], "y": [0, 0]}, period=1)
    assert [(v.trace, v.start, v.end) for v in result.violations()] == [(0, 1, 1), (1, 0, 1)]
    assert result.summary() == [Summary("formula", "violated", 4, 0, 3, 2, 0, -3, 1)]
    assert result.to_pandas(signals=True).loc[(1, 0.0)].tolist() == [-2, -2, 0]
    with pytest.raises(mstlo.OptionError, match="trace"):
        result.plot()


def test_a_reused_buffer_is_noticed():
    x = np.array([1.0, -1.0])
    result = evaluate("x > 0", x, period=1)
    x[1] = 1
    assert result.value.tolist() == [1, -1]
    with pytest.raises(mstlo.InputError, match="overwritten"):
        result.violations()
    assert "overwritten" in repr(result)


def test_a_result_pickles(result):
    assert pickle.loads(pickle.dumps(result)).violations() == result.violations()


def test_the_notebook_summary_keeps_text_as_text():
    result = evaluate('property "<img src=x>" = "<b>" < 1;', {"<b>": [2]}, period=1)
    html = result._repr_html_()
    assert "violated" in html
    assert "&lt;img src=x&gt;" in html
    assert "<img" not in html
    assert "&quot;&lt;b&gt;&quot; &lt; 1" in html


def shaded(panel, label):
    [spans] = [each for each in panel.collections if each.get_label() == label]
    return [(path.vertices[:, 0].min(), path.vertices[:, 0].max()) for path in spans.get_paths()]


def test_the_plot_shades_violations_and_the_undecided_tail(result):
    signal, low, settles = result.plot().axes
    assert signal.lines[0].get_ydata().tolist() == DATA["x"]
    assert settles.lines[1].get_ydata()[:4].tolist() == [2, -1, 1, 1]
    assert shaded(low, "violated") == [(1, 4), (5, 5)]
    assert shaded(settles, "undecided") == [(4, 5)]
    assert result["low"].plot(signals=["excess"]).axes[0].get_title("left") == "excess"


def test_plots_of_dates_infinities_odd_names_and_nothing():
    index = pd.date_range("2026-03-01", periods=3, freq="h", tz="Asia/Tokyo")
    for rows in (3, 0):
        frame = pd.DataFrame({"$a^$": [True, False, True]}, index=index)[:rows]
        figure = evaluate('"$a^$"', frame).plot()
        figure.canvas.draw()
        assert figure.axes[0].get_title("left") == "$a^$"
        assert np.isfinite(figure.axes[1].get_ylim()).all()
    plt.close("all")


SILENCE = {"t": [0, 0.1, 60, 60.1], "beat": [1, 0, 1, 0]}


def test_a_violation_between_rows_counts():
    result = evaluate("O[0, 2] beat", SILENCE, "t")
    assert (result.value > 0).all()
    [found] = result.violations()
    assert (found, found.from_, found.until) == (
        Violation("formula", 2.1, 2.1, 0, -np.inf, 2.1),
        2.1,
        60,
    )
    assert result.summary() == [Summary("formula", "violated", 4, 0, 0, 1, 2.1, -np.inf, 2.1)]
    assert (result.violations(at="rows"), result.summary(at="rows")[0].verdict) == ([], "holds")

    panel = evaluate("O[0, 2] beat > 0.5", SILENCE, "t").plot().axes[1]
    assert shaded(panel, "violated") == [(2.1, 60)]
    assert [2.1, -0.5] in panel.lines[1].get_xydata().tolist()
    plt.close("all")


@pytest.mark.parametrize(
    ("formula", "options", "at"),
    [
        ("G[10, 20] a < 5", {"end": "truncate"}, None),
        ("H[10, 20] a < 5", {}, None),
        ("a -> F[0, 5] b", {}, None),
        ("a > 5 -> b", {}, None),
        ("a -> (b -> a < 0)", {}, None),
        ("G[0, 2] (a -> b)", {}, "start"),
    ],
)
def test_a_pass_that_tested_nothing_says_so(formula, options, at):
    data = {"a": [0] * 7 + [1, 0], "b": [1] + [0] * 8}
    result = evaluate(formula, data, np.arange(9), **options)
    [summary] = result.summary(at)
    assert summary.verdict == "holds"
    assert "not tested" in summary.warnings[0]
    assert at or ("not tested" in repr(result) and "not tested" in result._repr_html_())


def test_what_one_trace_of_many_tested_is_tested():
    result = evaluate("a -> a < 2", [[0, 0], [0, 1]], period=1)
    assert (result.summary()[0].warnings, len(result.trace(0).summary()[0].warnings)) == ((), 1)


def test_a_window_far_longer_than_the_trace():
    assert evaluate("G[0, 1e9] x > 0", [1], period=1).summary()[0].verdict == "undecided"
    assert evaluate("H[0, 1e9] x > 0", [1, -1], period=1).violations()[0].start == 1


@pytest.mark.parametrize("zone", ["+05:30", "-08:00", "UTC", "Asia/Kolkata"])
def test_a_plot_in_a_zone_that_arrow_names(zone):
    times = pa.array([0, 60], pa.timestamp("s", zone))
    result = evaluate("x > 0", {"x": [1, -1]}, times)
    result.plot().canvas.draw()
    assert result.to_pandas().index[0].utcoffset() == times[0].as_py().utcoffset()
    plt.close("all")


def test_asserting_a_result_says_what_to_assert(result):
    with pytest.warns(mstlo.InputWarning, match=r"always counts as True.*mstlo\.check"):
        assert result


def test_a_plot_of_one_property_draws_the_signals_that_it_reads():
    both = evaluate("property a = x > 0; property b = y > 0;", {"x": [1], "y": [2]}, period=1)
    for result, titles in [(both, ["x", "y", "a: robustness"]), (both["b"], ["y"])]:
        assert [panel.get_title("left") for panel in result.plot().axes[:-1]] == titles
    plt.close("all")


def test_a_request_that_waits_is_pending():
    data = {"req": [[0, 1, 0, 0], [0, 1, 0, 1]], "ack": [0, 0, 1, 0]}
    result = evaluate("req -> F (ack)", data, period=1, semantics="DelayedQualitative")
    eager = evaluate("req -> F (ack)", data | {"req": data["req"][1]}, period=1, semantics="Rosi")
    assert eager.pending() == [mstlo.Pending("formula", 3, 4)]
    assert eager.summary()[0].verdict == result.summary()[0].verdict == "undecided"
    cut = evaluate("req -> F (ack)", data, period=1, end="truncate")
    assert [(found.trace, found.start) for found in cut.violations()] == [(1, 3)]
