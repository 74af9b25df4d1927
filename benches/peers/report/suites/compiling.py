"""What compiling costs a user, in seconds of debug builds."""

import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from ..results import REPOSITORY, Measurement, Results, is_selected
from ..suite import Grid, Suite, under

COLD = "compile/cold/debug"
EDIT = "compile/spec-edit/debug"
EXPRESSIONS = "compile/expressions/debug"
REPETITIONS = 3


def measure(patterns: list[str]) -> Results:
    """Builds a copy of the incubator example, outside the checkout and with no build cache."""
    if not any(is_selected(key, patterns) for key in (COLD, EDIT, EXPRESSIONS)):
        return {}
    with tempfile.TemporaryDirectory() as folder:
        crate = _copy_example(Path(folder))
        subprocess.run(["cargo", "fetch", "--quiet"], cwd=crate, check=True)
        samples = {COLD: [_build(crate)]}
        samples[EDIT] = _repeat(lambda k: _edit_spec(crate, k))
        _expressions(crate, 1, 0)  # Builds the interpreter, which the example goes without.
        samples[EXPRESSIONS] = _repeat(
            lambda k: _expressions(crate, 100, k) - _expressions(crate, 0, k)
        )
    return {key: Measurement(key, values) for key, values in samples.items()}


def build_spec(folder: Path, spec: str) -> float:
    """The seconds to build a program around `spec`, once its dependencies are built in `folder`."""
    crate = folder / "incubator"
    if not crate.exists():
        _build(_copy_example(folder))
        (crate / "examples").mkdir()
    name = f"spec_{len(list((crate / 'examples').iterdir()))}"
    (crate / "examples" / f"{name}.rs").write_text(
        f"""
        use mstlo::prelude::*;
        stl! {{ mod spec {{ {spec} }} }}
        fn main() {{
            let mut monitor = Box::new(spec::Monitor::<DelayedQualitative>::new());
            let row = spec::Row::from_array(Default::default());
            monitor.tick(row, |verdict| println!("{{verdict:?}}")).unwrap();
        }}
        """
    )
    return _build(crate, f"--example={name}")


def _repeat(sample: Callable[[int], float]) -> list[float]:
    return [sample(repetition) for repetition in range(REPETITIONS)]


def _copy_example(folder: Path) -> Path:
    crate = folder / "incubator"
    example = REPOSITORY / "examples" / "incubator"
    shutil.copytree(example, crate, ignore=shutil.ignore_patterns("target"))
    shutil.copy(REPOSITORY / "Cargo.lock", crate)
    manifest = crate / "Cargo.toml"
    text = manifest.read_text().replace('"../..', f'"{REPOSITORY.as_posix()}')
    manifest.write_text(f"{text}\n[workspace]\n")
    return crate


def _build(crate: Path, *arguments: str) -> float:
    start = time.perf_counter()
    command = ["cargo", "build", "--quiet", "--target-dir=target", *arguments]
    subprocess.run(command, cwd=crate, check=True)
    return time.perf_counter() - start


def _edit_spec(crate: Path, repetition: int) -> float:
    """Changes a window, and so the types of the generated code."""
    spec = next(crate.glob("specs/*.stl"))
    text, count = re.subn(r"G\[0, *\w+\]", f"G[0, {40 + repetition}]", spec.read_text())
    if count == 0:
        raise ValueError(f"{spec.name} has no G[0, b] to edit")
    spec.write_text(text)
    return _build(crate)


def _expressions(crate: Path, count: int, repetition: int) -> float:
    """Builds a new program that monitors `count` different expressions."""
    shapes = [
        "G[0, {b}] x > {k}",
        "x > {k} -> F[0, {b}] y < 0",
        "G[0, {b}] (x > {k} -> F[0, 10] y < 0)",
        "x < {k} U[0, {b}] y < 0",
    ]
    formulas = "".join(f"stl!({shapes[k % 4].format(k=k, b=k + 1)})," for k in range(count))
    name = f"expressions_{count}_{repetition}"
    (crate / "examples").mkdir(exist_ok=True)
    (crate / "examples" / f"{name}.rs").write_text(
        f"""
        use mstlo::prelude::*;
        fn main() {{
            let formulas: Vec<Formula> = vec![{formulas}];
            for formula in formulas {{
                let mut monitor = StlMonitor::builder().formula(formula).build().unwrap();
                println!("{{}}", monitor.update(&Step::new("x", 1.0, Time::ZERO)));
            }}
        }}
        """
    )
    return _build(crate, f"--example={name}", "--features=mstlo/interpreter")


_TITLES = {
    COLD: "Cold build of the incubator example, dependencies included",
    EDIT: "Rebuild after a change to a window in its spec",
    EXPRESSIONS: "Added by 100 `stl!` expressions in one file",
}

SUITES = [
    Suite(
        "compile",
        targets=[
            under(_TITLES[EDIT], "debug", EDIT, 2, "s"),
            under(_TITLES[EXPRESSIONS], "debug", EXPRESSIONS, 10, "s"),
        ],
        measure=measure,
        grids=[Grid("compile", "Seconds", ["debug"], {v: k for k, v in _TITLES.items()})],
    )
]
