"""Measures mstlo beside its peers and judges every speed target.

With no argument it runs everything, with and without LTO, and rewrites docs/performance.md.
With arguments it prints the tables and targets of what they select, and leaves the page alone:

  run paper signals                  two groups
  run paper phi2/chirp/robustness    the keys of a group that contain this
  run signals 'phi3 noise' phig      the keys with both phi3 and noise, and those with phig

A key is group/formula/signal/mode/engine, as in paper/phi2/chirp/eager/timed.
"""

import argparse
import subprocess
import sys
import time

from . import groups, page, results, tables, targets
from .groups import BINARIES, GROUPS
from .results import Results

PROFILES = {"lto": ["lto"], "default": ["release"], "both": ["lto", "release"]}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="run", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("words", nargs="*", help=f"groups ({' '.join(GROUPS)}) and parts of keys")
    parser.add_argument(
        "--profile",
        choices=PROFILES,
        help="fat LTO, Cargo's default release profile (only what the targets need), or both; "
        "a selection takes lto unless told otherwise",
    )
    parser.add_argument(
        "--write",
        action="store_true",
        help="rewrite the page, from the newest whole run of each group",
    )
    return parser.parse_args()


def measure(chosen: list[str], patterns: list[str], profiles: list[str]) -> dict[str, Results]:
    """Builds all first, so that no compiler runs beside a measurement."""
    judged = [group for group in chosen if group in BINARIES and targets.keys(group)]
    plan = {profile: chosen if profile == "lto" else judged for profile in profiles}
    for profile, planned in plan.items():
        groups.build_rust(planned, profile)
        if "python" in planned:
            groups.build_python()
    measured: dict[str, Results] = {"lto": {}, "release": {}}
    for profile, planned in plan.items():
        for group in planned:
            selection = patterns
            if profile == "release":
                selection = [k for k in targets.keys(group) if results.is_selected(k, patterns)]
                if not selection:
                    continue
            start = time.perf_counter()
            found = groups.measure(group, selection, profile)
            print(f"{group} ({profile}): {time.perf_counter() - start:.0f} s", file=sys.stderr)
            measured[profile] |= found
            if not patterns:
                results.save(f"{group}-{profile}", found)
    return measured


def write_page() -> None:
    stored: dict[str, Results] = {"lto": {}, "release": {}}
    for group in GROUPS:
        if not results.load(f"{group}-lto"):
            sys.exit(f"the page needs every group, and `{group}` has not run yet")
        for profile, found in stored.items():
            found.update(results.load(f"{group}-{profile}"))
    page.write(stored["lto"], stored["release"])
    print(f"wrote {page.PAGE}", file=sys.stderr)


def main() -> None:
    arguments = parse_arguments()
    chosen = [group for group in GROUPS if group in arguments.words]
    patterns = [word for word in arguments.words if word not in GROUPS]
    profiles = PROFILES[arguments.profile or ("lto" if arguments.words else "both")]
    measured = measure(chosen or GROUPS, patterns, profiles)
    if not any(measured.values()):
        sys.exit("nothing matches; see --help")
    for place, text in tables.render(measured["lto"] or measured["release"]).items():
        if text:
            print(f"## {place}\n\n{text}\n")
    print(targets.render(measured["lto"], measured["release"]))
    if arguments.write or not arguments.words:
        write_page()


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        sys.exit(f"{failure.cmd[0]} failed with status {failure.returncode}")
