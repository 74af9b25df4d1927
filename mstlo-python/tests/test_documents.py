"""The examples in the manual, the docstrings and the notebook."""

import doctest
import os
import re

import matplotlib
import matplotlib.pyplot as plt
import nbformat
import pytest
from cases import REPOSITORY, import_rtamt
from nbclient import NotebookClient

import mstlo
from mstlo import Formula, Monitor, Spec

matplotlib.use("Agg")


def run_examples(name, text):
    examples = doctest.DocTestParser().get_doctest(
        text, {"mstlo": mstlo, **vars(mstlo)}, name, name, 0
    )
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("page", ["python.md", "migrating.md", "../README.md"])
def test_the_manual(page, tmp_path, monkeypatch):
    if page == "migrating.md":
        import_rtamt()
    monkeypatch.chdir(tmp_path)
    text = (REPOSITORY / "docs" / page).read_text(encoding="utf-8")
    assert "```python" not in text, "write examples as pycon, so that they are run"
    run_examples(page, "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL)))
    plt.close("all")


@pytest.mark.parametrize(
    "item",
    [
        mstlo,
        mstlo.allow,
        mstlo.check,
        mstlo.evaluate,
        mstlo.Evaluator,
        mstlo.Number,
        mstlo.tune,
        mstlo.Watch,
        Monitor,
        Formula,
        Spec,
    ],
)
def test_docstring_examples(item):
    run_examples(item.__name__, item.__doc__)


def test_everything_public_has_a_docstring():
    for name in set(mstlo.__all__) - {"__version__"}:
        item = getattr(mstlo, name)
        assert item.__doc__, name
        for member, value in vars(item).items() if isinstance(item, type) else ():
            if not member.startswith("_") and value is not None:
                assert getattr(item, member).__doc__, f"{name}.{member}"


# What the notebook's prose claims.
CLAIMS = """
assert [summary.verdict for summary in result.summary()] == ["violated", "holds"]
[fault] = result.violations()
assert 2300 < fault.start < 2450 and fault.end < 2900
for history in map(np.array, bounds.values()):
    assert (history[1:, 1] >= history[:-1, 1]).all() and (history[1:, 2] <= history[:-1, 2]).all()
    assert history[-1, 1] == history[-1, 2]
assert next(elapsed for elapsed, lower, _ in bounds["lid closed"] if lower > 0) < 45
assert next(elapsed for elapsed, _, upper in bounds["lid open"] if upper < 0) >= 360
assert kibibytes[hours < 1].max() == kibibytes.max()
"""


def test_the_notebook(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", os.fspath(tmp_path))
    notebook = nbformat.read(REPOSITORY / "examples" / "incubator.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS))
    NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    assert not [output for output in outputs if output.get("name") == "stderr"]
