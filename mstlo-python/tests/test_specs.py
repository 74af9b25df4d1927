"""Arrays, families, integer signals, used files, and specs changed as they are loaded."""

import pickle
from datetime import timedelta

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mstlo
import mstlo.dask
from mstlo import Monitor, Spec, check, evaluate

pytestmark = pytest.mark.filterwarnings("error::mstlo.InputWarning")

PACK = Spec("""
    signal cell[1..=3];
    property balanced = max(cell) - min(cell) < 2;
    property cool for i in 1..=3 = cell[i] < 5;
""")
CELLS = np.array([[1.0, 2, 1], [1, 6, 3], [4, 4, 4], [4, 4, 5.5]])
MARGINS = {"balanced": [1, -3, 2, 0.5], "cool[1]": [4, 4, 1, 1], "cool[2]": [3, -1, 1, 1]}
MARGINS["cool[3]"] = [4, 2, 1, -0.5]


def spelt(form):
    return pd.DataFrame(CELLS, columns=[form.format(index) for index in (1, 2, 3)])


def margins(result):
    return {name: result[name].value.tolist() for name in result}


@pytest.mark.parametrize(
    "table",
    [
        *map(spelt, ["cell.{}", "cell[{}]", "cell_{}", "cell{}"]),
        *({"cell": cells} for cells in (CELLS, CELLS.tolist(), pd.DataFrame(CELLS))),
        *(pl.DataFrame({"cell": cells}) for cells in (CELLS, CELLS.tolist())),
        *(table({"cell": list(CELLS)}) for table in (pd.DataFrame, pa.table)),
        np.array([(row,) for row in CELLS], [("cell", "f8", 3)]),
    ],
)
def test_an_array_signal_in_every_form(table):
    assert margins(evaluate(PACK, table, period=1)) == MARGINS
    live = Monitor(PACK, period=1).update_rows(table)
    assert {name: live.arrays(name)[1].tolist() for name in MARGINS} == MARGINS
    found = check(PACK, table, period=1).to_dict()["logs"][0]["properties"]
    assert [each["worst"]["margin"] for each in found] == [min(x) for x in MARGINS.values()]


def test_arrays_bare_in_rows_in_many_traces_and_in_partitions():
    assert margins(evaluate(PACK, CELLS, period=1)) == MARGINS
    many = evaluate(PACK, {"cell": np.stack([CELLS + 1, CELLS])}, period=1)
    assert margins(many.trace(1)) == MARGINS
    assert evaluate("cell[1] < 5", {"cell": CELLS}, period=1).value.tolist() == MARGINS["cool[2]"]
    row = Monitor(PACK).update_row({"cell": CELLS[1]}, 0).by_property()
    assert row == {name: [(0, x[1])] for name, x in MARGINS.items()}
    parts = mstlo.dask.evaluate(PACK, dd.from_pandas(spelt("cell[{}]"), npartitions=2), period=1)
    assert parts.compute(scheduler="synchronous").to_dict("list") == MARGINS


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"cell": CELLS.T}, "4 elements in a row, but the spec declares 3"),
        (pl.DataFrame({"cell": [[1, 2, 3], [1, 2]]}), "2 elements"),
        ({"cell": [[1, 2, 3], 4]}, "4 among its arrays"),
        ({"cell": CELLS[:, 0]}, "no column `cell.1`"),
        (spelt("cell{}").assign(cell_2=0), "both `cell_2` and `cell2`"),
    ],
)
def test_an_array_of_another_shape_is_refused(table, message):
    with pytest.raises(mstlo.InputError, match=message):
        evaluate(PACK, table, period=1)
    with pytest.raises(mstlo.InputError, match="an array of 3"):
        Monitor(PACK).update_row({"cell": [1, 2]}, 0)


def test_only_some_properties_need_only_their_signals():
    one = PACK.only("cool*").only("cool[2]", "cool[3]")
    for spec in (one, pickle.loads(pickle.dumps(one)), eval(repr(one))):
        assert (spec, list(spec.properties)) == (one, ["cool[2]", "cool[3]"])
        assert list(evaluate(spec, spelt("cell{}").drop(columns="cell1"), period=1)) == list(
            one.properties
        )
    assert one != PACK
    assert check(PACK, {"cell1": [0]}, period=1, only=["cool[1]"])
    with pytest.raises(mstlo.OptionError, match="cold"):
        PACK.only("cold")


@pytest.mark.parametrize("wait", [3, "3s", timedelta(seconds=3), "3000ms"])
def test_variables_replace_a_const(wait):
    spec = Spec("const wait = 1s; param k = 5; property p = F[0, wait] x > $k; property q = y;")
    spec, data = spec.only("p"), {"x": [0, 0, 0, 2]}
    assert spec.consts == ["wait"]
    for variables in [{"wait": wait, "k": 0}, mstlo.Variables(wait=3, k=0)]:
        assert evaluate(spec, data, period=1, variables=variables).value.tolist() == [2]
        monitor = Monitor(spec, period=1, variables=variables)
        assert monitor.update_rows(data).verdicts() == [(0, 2)]
        assert check(spec, data, period=1, set=variables)
    with pytest.raises(mstlo.OptionError, match="wait"):
        evaluate(spec, data, period=1, variables={"wait": "soon"})


def test_a_pickled_spec_needs_no_file_and_a_text_sees_its_file_change(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, used = 'use "limits.stl"; property p = x < top;', tmp_path / "limits.stl"
    (tmp_path / "main.stl").write_text(text)
    for top in (3, 7):
        used.write_text(f"const top = {top};")
        assert evaluate(text, [1], period=1).value == top - 1
    stored = pickle.dumps(Spec.load(tmp_path / "main.stl"))
    used.unlink()
    assert evaluate(pickle.loads(stored), [1], period=1).value == 6


def test_an_integer_signal_is_exact_and_takes_only_its_type():
    spec = "number f32; signal status: u32; property p = bit(status, 0);"
    words = np.array([0x80000001, 0x80000000], np.uint32)
    assert evaluate(spec, words, period=1).value.tolist() == [np.inf, -np.inf]
    assert [v for _, v in Monitor(spec, period=1).update_rows(words).verdicts()] == [
        np.inf,
        -np.inf,
    ]
    for bad in (-1.0, 0.5, 2.0**32):
        for call in (
            lambda x: evaluate(spec, x, period=1),
            mstlo.Evaluator(spec, period=1).robustness,
            Monitor(spec, period=1).update_rows,
            lambda x: mstlo.read_log({"status": x}, Spec(spec), period=1),
        ):
            with pytest.raises(mstlo.InputError, match="status"):
                call(np.array([1, bad]))


def test_only_a_monitor_is_told_that_it_answers_for_the_first_row():
    data = {"req": [0, 1, 0], "ack": [0, 0, 1]}
    assert check("req -> F (ack)", data, period=1)
    assert evaluate("req -> F (ack)", data, period=1).violations() == []
    with pytest.warns(mstlo.InputWarning) as caught:
        Monitor("req -> F (ack)")
    assert caught[0].message.code == "first-row-only"
