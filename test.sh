#!/usr/bin/env bash
# Runs the Rust and Python tests. It needs Rust and Python, and sets up the rest itself.
set -euo pipefail
cd "$(dirname "$0")"

# The command's tests leave their logs here, and Python's tests check them again.
MSTLO_CASES="$(mktemp -d)"
trap 'rm -rf "$MSTLO_CASES"' EXIT
export MSTLO_CASES

workspace() {
    cargo test --locked --workspace
    for example in live_threshold two_sensors; do
        "${CARGO_TARGET_DIR:-target}/debug/examples/$example" >/dev/null
    done
}

single_core_work() {
    (cd mstlo-python && source environment.sh)
    cargo test --locked --manifest-path tests/generated/Cargo.toml --target-dir target
}

# The two run side by side, and the pipe holds the output of one until the other has ended.
single_core_work 2>&1 | {
    workspace </dev/null
    cat
}

if command -v "${CHROMIUM:-chromium}" >/dev/null; then
    cargo test --locked --workspace --test cli report:: -- --ignored
else
    echo "Chromium is not installed, so the HTML report is not tested in a browser." >&2
fi
mstlo-python/test.sh --numprocesses=2 --dist=loadfile
