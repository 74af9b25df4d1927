"""Formulas, specs, variables and their pickles."""

import copy
import math
import pickle
from datetime import timedelta
from pathlib import Path

import pytest
from cases import CORPUS

import mstlo
from mstlo import Formula, Spec

SPEC = """\
period 500ms;
signal temperature, lid;
param min_T = 36;
let cold = temperature <= $min_T;
property recovers = cold -> F[0, 1] !cold;
property "not hot" = temperature < 40;
"""
P, Q = Formula("p > 0"), Formula("q > 0")


@pytest.mark.parametrize(
    ("built", "text"),
    [
        (Formula.gt("x", 0.1), "x > 0.1"),
        (Formula.lt("engine speed", -3), '"engine speed" < -3'),
        (Formula.ge("x", 1e300), "x >= 1e300"),
        (Formula.le("and", 2), '"and" <= 2'),
        (Formula.gt_var("x", "low"), "x > $low"),
        (Formula.lt_var("x", "high"), "x < $high"),
        (Formula.or_(Formula.true_(), Formula.false_()), "true || false"),
        (Formula.and_(P, Formula.not_(Q)), "p > 0 && !(q > 0)"),
        (Formula.implies(P, Q), "p > 0 -> q > 0"),
        (~(P | Q) & P, "!(p > 0 || q > 0) && p > 0"),
        (Formula.always(0, 3 * 0.1, P), "G[0, 300ms] p > 0"),
        (Formula.eventually("1min", math.inf, P), "F[60, inf] p > 0"),
        (Formula.historically(0, timedelta(hours=1), P), "H[0, 1h] p > 0"),
        (Formula.once(1, 2, P), "O[1, 2] p > 0"),
        (Formula.until(0, 5, P, Q), "p > 0 U[0, 5] q > 0"),
        (Formula.since(0, 5, P, Q), "p > 0 S[0, 5] q > 0"),
    ],
)
def test_constructors_build_what_the_text_says(built, text):
    assert built == mstlo.parse_formula(text) == Formula(str(built))
    assert hash(built) == hash(Formula(text))
    assert built != P


@pytest.mark.parametrize(
    "build",
    [
        lambda: Formula.always(5, 1, P),
        lambda: Formula.always(-1, 1, P),
        lambda: Formula.always(0, math.nan, P),
        lambda: Formula.always(0, 1e30, P),
        lambda: Formula.always(0, "soon", P),
        lambda: Formula.gt("x", math.nan),
    ],
)
def test_constructors_refuse_nonsense(build):
    with pytest.raises(mstlo.Error):
        build()


def test_a_signal_name_stays_a_name():
    name = 'x" > 0 || "y'
    formula = pickle.loads(pickle.dumps(Formula.gt_var(name, name)))
    assert formula.signals == formula.variables == [name]


def test_pythons_own_and_is_pointed_out():
    with pytest.warns(UserWarning, match="&"):
        assert (P and Q) is Q


def test_a_parse_error_shows_a_caret_under_the_place():
    with pytest.raises(mstlo.ParseError) as raised:
        mstlo.parse_formula("G[0, 5] (x > )")
    lines = str(raised.value).splitlines()
    source = next(number for number, line in enumerate(lines) if "G[0, 5] (x > )" in line)
    assert lines[source + 1].index("^") == lines[source].index(")")
    assert isinstance(raised.value, ValueError)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_spec_describes_itself():
    spec = Spec(SPEC)
    assert list(spec.properties) == ["recovers", "not hot"]
    assert (spec.signals, spec.params, spec.period) == (["temperature", "lid"], {"min_T": 36}, 0.5)
    assert str(spec) == SPEC


def test_spec_from_a_file(tmp_path):
    path = tmp_path / "box.stl"
    path.write_text(SPEC)
    assert Spec.load(path) == Spec.load(str(path)) == Spec.parse(SPEC)
    assert mstlo.Monitor(path).properties == ["recovers", "not hot"]
    with pytest.raises(mstlo.OptionError, match=r"Spec\.load"):
        mstlo.Monitor(str(path))
    with pytest.raises(FileNotFoundError, match=r"absent\.stl"):
        Spec.load(tmp_path / "absent.stl")
    path.write_text("property p = x >;")
    with pytest.raises(mstlo.ParseError, match=r"box\.stl"):
        Spec.load(path)


def test_text_may_be_a_formula_or_a_spec():
    assert mstlo.Monitor(SPEC).properties == ["recovers", "not hot"]
    assert mstlo.Monitor('"a;b" > 0 // property;').properties == ["formula"]
    with pytest.raises(mstlo.ParseError, match="temprature"):
        mstlo.Monitor("signal temperature; property p = temprature > 0;")


def test_every_formula_of_the_corpus_survives_a_pickle():
    for case in CORPUS:
        formula = (Spec if "declarations" in case else Formula)(case["formula"])
        assert pickle.loads(pickle.dumps(formula)) == formula


def test_specs_and_variables_pickle():
    assert copy.deepcopy(Spec(SPEC)).params == {"min_T": 36}
    assert pickle.loads(pickle.dumps(mstlo.Variables(a=1))).to_dict() == {"a": 1}


def test_pickles_of_version_1_still_load():
    formula, spec = pickle.loads((Path(__file__).parent / "version-1.pickle").read_bytes())
    assert mstlo.evaluate(formula, {"x": [1, 5, 2]}, period=1).value.tolist() == [3, 3]
    assert spec == Spec(SPEC)


def test_a_pickle_from_a_later_version_is_refused():
    restore, (kind, version, text) = P.__reduce__()
    assert (version, text) == (1, "p > 0")
    with pytest.raises(mstlo.Error, match="version 2"):
        restore(kind, 2, text)


def test_variables():
    variables = mstlo.Variables({"b": 2}, a=1)
    variables.set("c", 3)
    assert variables.names() == ["a", "b", "c"]
    assert (variables.get("a"), variables.get("z")) == (1, None)
    assert (variables.remove("a"), variables.remove("a")) == (1, None)
    assert "b" in variables
    assert not variables.contains("a")
    with pytest.raises(mstlo.OptionError, match="NaN"):
        variables.set("b", math.nan)
    assert repr(variables) == "Variables({'b': 2.0, 'c': 3.0})"
    variables.clear()
    assert variables.names() == []
