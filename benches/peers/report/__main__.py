"""Measures mstlo beside its peers, and judges every speed target.

  run                                just what the targets need; prints each ratio and its target
  run --page                         that, and what docs/performance.md shows, which it rewrites
  run paper signals                  all of two suites
  run paper phi2/chirp/robustness    the keys of a suite that contain this
  run signals 'phi3 noise' phig      the keys with both phi3 and noise, and those with phig
  run --page python                  measures one suite again, and keeps the others' last results

A key is suite/formula/signal/mode/engine, as in paper/phi2/chirp/eager/timed.
"""

import argparse
import os
import subprocess
import sys
import time

from . import build, page, results, suites, tables
from .results import Results
from .suite import Suite

SUITES = suites.find()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="run", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    names = " ".join(suite.name for suite in SUITES)
    parser.add_argument("words", nargs="*", help=f"suites ({names}) and parts of keys")
    parser.add_argument("--targets", action="store_true", help="only what the targets need")
    parser.add_argument("--page", action="store_true", help="rewrite the page's tables and figure")
    parser.add_argument("--build", action="store_true", help="build, and measure nothing")
    parser.add_argument("--lto", action="store_true", help="fat LTO, not Cargo's release profile")
    return parser.parse_args()


def select(arguments: argparse.Namespace) -> list[tuple[Suite, list[str]]]:
    """The suites to run, each with its patterns. No pattern selects all."""
    named = [suite for suite in SUITES if suite.name in arguments.words]
    patterns = [word for word in arguments.words if all(word != suite.name for suite in named)]
    if arguments.words and not (arguments.targets or arguments.page):
        return [(suite, patterns) for suite in named or SUITES]
    plan = []
    for suite in named or SUITES:
        keys = suite.target_keys() | (suite.page_keys() if arguments.page else set())
        if selected := sorted(key for key in keys if results.is_selected(key, patterns)):
            plan.append((suite, selected))
    return plan


def measure(suite: Suite, patterns: list[str]) -> Results:
    start = time.perf_counter()
    if suite.measure:
        found = suite.measure(patterns)
    else:
        program = build.binary(suite.binary or suite.name)
        found = build.run([program, *build.arguments(suite.name, patterns)])
    print(f"{suite.name}: {time.perf_counter() - start:.0f} s", file=sys.stderr)
    return found


def main() -> None:
    arguments = parse_arguments()
    if arguments.lto:
        os.environ["PEERS_PROFILE"] = "lto"
    plan = select(arguments)
    # All is built first, so that no compiler runs beside a measurement.
    build.binaries(suite.binary for suite, _ in plan if suite.binary)
    for step in dict.fromkeys(step for suite, _ in plan for step in suite.needs):
        build.STEPS[step]()
    if arguments.build:
        return
    measured: Results = {}
    for suite, patterns in plan:
        found = measure(suite, patterns)
        measured |= found
        if arguments.page:
            results.save(suite.name, results.load(suite.name) | found)
        elif found and arguments.words:
            print(f"## {suite.name}\n\n{tables.everything(found)}\n")
    if not measured:
        sys.exit("nothing matches; see --help")
    print(tables.targets((target for suite in SUITES for target in suite.targets), measured))
    if arguments.page:
        page.write(SUITES)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        sys.exit(f"{failure.cmd[0]} failed with status {failure.returncode}")
