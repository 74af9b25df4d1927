"""A tick from C, beside the same tick from Rust."""

import subprocess
from pathlib import Path

from .. import build
from ..names import name
from ..results import PEERS, REPOSITORY, Measurement, Results, is_selected
from ..suite import Suite, under

ROUNDS = 7
SEMANTICS = {
    "robustness": "DelayedQuantitative",
    "boolean": "DelayedQualitative",
    "eager": "EagerQualitative",
    "rosi-finals": "Rosi",
}


def _program(semantics: str) -> Path:
    """`c/tick.c`, with the library that a user gets."""
    out, sources = build.TARGET / "c" / semantics, PEERS / "c"
    generator = ["cargo", "run", "--quiet", "--package=mstlo-c", "--", f"--build-dir={out.parent}"]
    options = [f"--semantics={semantics}", f"--out={out}", str(sources / "phi2.stl")]
    subprocess.run([*generator, *options], cwd=REPOSITORY, check=True)
    inputs = [sources / "tick.c", out / "libphi2.a"]
    subprocess.run(["cc", "-O2", f"-I{out}", *inputs, "-lm", "-o", out / "tick"], check=True)
    return out / "tick"


def _measure(patterns: list[str]) -> Results:
    """Runs the two programs in turns, and keeps the quickest turn of each."""
    results = []
    for mode, semantics in SEMANTICS.items():
        key, theirs = f"c/phi2/chirp/{mode}", f"paper/phi2/chirp/{mode}/clocked"
        if not is_selected(f"{key}/extra", patterns):
            continue
        program, from_c, from_rust = _program(semantics), [], []
        for _ in range(ROUNDS):
            samples = [float(line) for line in subprocess.check_output(program).split()]
            from_c.append(Measurement(f"{key}/c", samples, checked=False))
            found = build.run([build.binary("paper"), theirs])[theirs]
            from_rust.append(Measurement(f"{key}/clocked", found.samples, found.rows))
        c, rust = (min(turns, key=lambda turn: turn.median) for turns in (from_c, from_rust))
        results += [c, rust, Measurement(f"{key}/extra", [c.median - rust.median], checked=False)]
    return {result.key: result for result in results}


SUITES = [
    Suite(
        "c",
        targets=[
            under("φ2 from C, beyond Rust's tick", name(m), f"c/phi2/chirp/{m}/extra", 5, "ns")
            for m in SEMANTICS
        ],
        measure=_measure,
        needs=["programs"],
    )
]
