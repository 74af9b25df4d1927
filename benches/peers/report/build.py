"""Builds what the suites measure, and runs it."""

import io
import os
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from .results import PEERS, REPOSITORY, Results, parse

TARGET = PEERS / "target"
RELEASE = "d46a426"
"""The commit of the last release."""
RELEASED = TARGET / RELEASE
"""Its sources, from git, and all that is built of them."""
COMMAND = TARGET / "command" / "release" / "mstlo"
RELEASED_COMMAND = RELEASED / "target" / "release" / "mstlo"
RELEASED_PYTHON = RELEASED / "site"
"""As `PYTHONPATH`, it makes `import mstlo` the release."""


def profile() -> str:
    """Cargo's profile for the Rust suites."""
    return os.environ.get("PEERS_PROFILE", "release")


def binary(name: str, target: Path = TARGET) -> Path:
    return target / profile() / name


def run(command: Sequence[str | Path], environment: dict[str, str] | None = None) -> Results:
    """Runs a program that prints a measurement a line."""
    variables = os.environ | (environment or {})
    done = subprocess.run(
        command, cwd=PEERS, env=variables, stdout=subprocess.PIPE, text=True, check=True
    )
    return parse(done.stdout.splitlines())


def arguments(suite: str, patterns: list[str]) -> list[str]:
    """`patterns`, kept to one suite of a program that has several."""
    return [f"{suite}/ {pattern}".strip() for pattern in patterns or [""]]


def in_python(module: str, suite: str) -> Callable[[list[str]], Results]:
    """Measures by a module of this package, in a process of its own."""
    command = [sys.executable, "-m", f"report.{module}"]
    return lambda patterns: run([*command, *arguments(suite, patterns)])


def binaries(names: Iterable[str], crate: Path = PEERS, target: Path = TARGET) -> None:
    if chosen := [f"--bin={name}" for name in sorted(set(names))]:
        command = ["cargo", "build", f"--profile={profile()}", f"--target-dir={target}"]
        subprocess.run([*command, *chosen], cwd=crate, check=True)


def _command(sources: Path, built: Path) -> None:
    command = ["cargo", "build", "--release", "--package=mstlo-cli"]
    subprocess.run([*command, f"--target-dir={built.parent.parent}"], cwd=sources, check=True)


def _package(sources: Path, target: Path, *options: str) -> None:
    """Installs the Python package as a user does, so with the profile that its wheel has."""
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    install += ["--no-build-isolation", "--no-deps", "--force-reinstall", *options]
    environment = os.environ | {"CARGO_TARGET_DIR": str(target / "python")}
    subprocess.run([*install, sources / "mstlo-python"], env=environment, check=True)


def released() -> Path:
    """The sources of the last release."""
    if not RELEASED.exists():
        command = ["git", "archive", RELEASE]
        archive = subprocess.run(command, cwd=REPOSITORY, stdout=subprocess.PIPE, check=True)
        partial = RELEASED.with_suffix(".partial")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(partial, filter="data")
        partial.rename(RELEASED)
    return RELEASED


def _released_programs() -> None:
    """The release's own programs, but with today's timing loop and checksum."""
    crate = released() / "benches" / "peers"
    ours, theirs = PEERS / "src" / "engine.rs", crate / "src" / "engine.rs"
    if ours.read_bytes() != theirs.read_bytes():
        theirs.write_bytes(ours.read_bytes())
    binaries(["paper", "past"], crate, RELEASED / "target")


STEPS: dict[str, Callable[[], None]] = {
    "python": lambda: _package(REPOSITORY, TARGET),
    "command": lambda: _command(REPOSITORY, COMMAND),
    "programs": lambda: binaries(["paper", "past"]),
    "released-python": lambda: _package(
        released(), RELEASED / "target", "--upgrade", f"--target={RELEASED_PYTHON}"
    ),
    "released-command": lambda: _command(released(), RELEASED_COMMAND),
    "released-programs": _released_programs,
}
