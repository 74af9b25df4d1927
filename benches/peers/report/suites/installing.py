"""What installing costs a user, beside the last release: seconds, and megabytes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from .. import build
from ..results import REPOSITORY, Measurement, Results, is_selected
from ..suite import Grid, Suite, at_most


def _pip(sources: Path, into: Path) -> list[str | Path]:
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    return [*install, "--no-deps", f"--target={into}", sources / "mstlo-python"]


def _cargo(sources: Path, into: Path) -> list[str | Path]:
    install = ["cargo", "install", "--quiet", "--locked"]
    return [*install, f"--root={into}", "--path", sources / "mstlo-cli"]


INSTALLERS: dict[str, Callable[[Path, Path], list[str | Path]]] = {"pip": _pip, "cargo": _cargo}


def _key(installer: str, figure: str, side: str) -> str:
    return f"install/{installer}/cold/{figure}/{side}"


def _install(installer: str, sources: Path) -> dict[str, float]:
    """Installs with every download at hand, and nothing built."""
    subprocess.run(["cargo", "fetch", "--quiet", "--locked"], cwd=sources, check=True)
    with tempfile.TemporaryDirectory() as folder:
        into = Path(folder, "installed")
        environment = os.environ | {"CARGO_TARGET_DIR": str(Path(folder, "target"))}
        start = time.perf_counter()
        subprocess.run(INSTALLERS[installer](sources, into), env=environment, check=True)
        seconds = time.perf_counter() - start
        size = sum(path.stat().st_size for path in into.rglob("*") if path.is_file())
    return {"seconds": seconds, "megabytes": size / 1e6}


def _measure(patterns: list[str]) -> Results:
    found: Results = {}
    for installer in INSTALLERS:
        for side, sources in (("today", REPOSITORY), ("released", build.released())):
            keys = {figure: _key(installer, figure, side) for figure in ("seconds", "megabytes")}
            if any(is_selected(key, patterns) for key in keys.values()):
                figures = _install(installer, sources)
                found |= {key: Measurement(key, [figures[it]]) for it, key in keys.items()}
    return found


SUITES = [
    Suite(
        "install",
        measure=_measure,
        targets=[
            at_most(
                f"A cold install over release {build.RELEASE}'s",
                installer,
                _key(installer, "seconds", "today"),
                _key(installer, "seconds", "released"),
                2 / 3,
            )
            for installer in INSTALLERS
        ],
        grids=[
            Grid(
                "install",
                "A cold install",
                ["seconds", "megabytes"],
                {
                    "`pip install ./mstlo-python`": _key("pip", "{}", "today"),
                    "`cargo install --path mstlo-cli`": _key("cargo", "{}", "today"),
                },
            )
        ],
    )
]
