"""`Evaluator`, and psy-taliro on top of it."""

import pickle
import random
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from cases import random_formula, random_signals

import mstlo
from mstlo import Evaluator, evaluate


@pytest.mark.filterwarnings("ignore:robustness is the value at the first row")
@pytest.mark.parametrize("gaps", [[1], [0.25, 1, 2.5]])
def test_robustness_is_the_first_value_of_evaluate(gaps):
    for seed in range(100):
        formula = random_formula(random.Random(seed), 3)
        times = np.cumsum(np.random.default_rng(seed).choice(gaps, 12), dtype=float)
        arrays = random_signals(seed, 12)
        lists = {name: column.tolist() for name, column in arrays.items()}
        expected = evaluate(formula, arrays, times, end="truncate").value
        evaluator = Evaluator(formula)
        found = [evaluator.robustness(arrays, times), evaluator.robustness(lists, list(times))]
        assert found == [expected[0]] * 2, formula
        assert {*map(type, found)} == {float}
        assert evaluator(arrays, times).value.tolist() == expected.tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", [np.array, list, lambda x: np.array([x, x])])
@pytest.mark.parametrize("timing", [{"period": 1}, {"time": np.arange(3.0)}])
def test_a_worse_row_that_the_first_does_not_see_is_told_once(form, timing):
    for formula in ("x < 5", "G[0, 1] x < 5", "x < 5 && F (x < 7)"):
        evaluator = Evaluator(formula, **timing)
        assert np.all(evaluator.robustness(form([1.0, 1, 0])) == 4)
        with pytest.warns(mstlo.InputWarning, match="only part of the trace"):
            assert np.all(evaluator.robustness(form([1.0, 1, 9])) == 4)
        assert np.all(evaluator.robustness(form([1.0, 1, 9])) == 4)
    for formula in ("F (x < 5)", "F[0, 2] x < 5"):
        assert np.all(Evaluator(formula, **timing).robustness(form([1.0, 1, 9])) == 4)


def test_many_traces_many_properties_and_shared_variables():
    shared = mstlo.Variables(top=5)
    spec = "property low = G (x < $top); property high = G (x > 0);"
    evaluator = Evaluator(spec, period=1, variables=shared)
    assert evaluator.robustness([[1, 2], [3, 4.5]]).tolist() == [1, 0.5]
    assert evaluator.robustness(np.zeros((0, 2))).shape == (0,)
    shared.set("top", 2)
    for each in (evaluator, pickle.loads(pickle.dumps(evaluator))):
        assert each.robustness(np.array([1.0, 3])) == -1


def test_the_options_hold_for_plain_arrays_too():
    data = {"t": np.array([0.0, 500, 2000]), "x": np.array([1, -1, np.nan])}
    evaluator = Evaluator("G[0, 1] x > 0", time="t", time_unit="ms", missing="hold")
    assert evaluator.robustness(data) == -1
    masked = np.ma.array([1.0, -9], mask=[0, 1])
    assert Evaluator("G (x > 0)", period=1, missing="hold").robustness(masked) == 1


@pytest.mark.parametrize(
    ("x", "times", "options", "message"),
    [
        ([1, np.nan], [0, 9], {}, "row 1"),
        ([1, 1], [0, 0], {}, "row 1"),
        ([1, 1], [0, np.nan], {}, "row 1"),
        ([1, 1], [0], {}, "2 rows"),
        ([1, 1], None, {}, "no times"),
        ([], [], {}, "no rows"),
        ([1, 1], [0, 1], {"end": "open"}, "ends before"),
    ],
)
def test_a_bad_trace_has_no_robustness(x, times, options, message):
    times = None if times is None else np.array(times, float)
    with pytest.raises(mstlo.Error, match=message):
        Evaluator("G[0, 2] x > 0", **options).robustness({"x": np.array(x, float)}, times)


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="psy-taliro needs Python 3.12 or earlier")
class TestStaliro:
    @pytest.fixture(autouse=True)
    def _import(self):
        self.staliro = __import__("staliro.optimizers")
        self.Specification = __import__("mstlo.staliro").staliro.Specification

    def test_a_search_finds_the_damping_that_overshoots(self):
        def step_response(damping):
            position, speed, states = 0.0, 0.0, []
            for _ in range(150):
                states.append([position, speed])
                speed += 0.1 * (1 - position - 2 * damping * speed)
                position += 0.1 * speed
            return states

        @self.staliro.model
        def spring(inputs):
            states = step_response(inputs.static["damping"])
            return self.staliro.Trace(times=np.arange(150) / 10, states=states)

        [run] = self.staliro.staliro(
            spring,
            self.Specification("G[0, 15] position < 1.5", {"position": 0}),
            self.staliro.optimizers.DualAnnealing(min_cost=0),
            self.staliro.TestOptions(static_inputs={"damping": (0.1, 2)}, iterations=300, seed=1),
        )
        costs = [evaluation.cost for evaluation in run.evaluations]
        assert costs[0] > 0 > min(costs)
        found = run.evaluations[np.argmin(costs)].inputs.static["damping"]
        assert min(costs) == 1.5 - max(position for position, _ in step_response(found))

    def test_of_steps_within_a_nanosecond_the_last_counts(self):
        trace = self.staliro.Trace(times=[0, 1, 1 + 1e-12, 1 + 2e-12, 2], states=[1, 9, 8, 3, 2])
        assert self.Specification("G (x < 5)").evaluate(trace).value == 2
        with pytest.raises(mstlo.InputError, match="row"):
            self.Specification("G (x < 5)").evaluate(SimpleNamespace(times=[1, 0], states=[1, 1]))

    def test_forms_of_state(self):
        def cost(states, columns=None):
            specification = pickle.loads(pickle.dumps(self.Specification("F (x > 1)", columns)))
            return specification.evaluate(self.staliro.Trace(times=[0, 1], states=states)).value

        assert cost([{"x": 0}, {"x": 3}]) == cost([0, 3]) == cost(np.eye(2) * 3, ["y", "x"]) == 2
        with pytest.raises(mstlo.InputError, match="columns="):
            cost([[0], [3]])
        with pytest.raises(mstlo.OptionError, match="no column `x`"):
            cost([], {"y": 0})
