#!/usr/bin/env bash
# Runs the Rust and Python tests. It needs Rust and Python, and sets up the rest itself.
set -euo pipefail
cd "$(dirname "$0")"

# The command's tests leave their logs here, and Python's tests check them again.
MSTLO_CASES="$(mktemp -d)"
trap 'rm -rf "$MSTLO_CASES"' EXIT
export MSTLO_CASES

# These make a first build quicker, also that of the crate which holds the mistakes of `stl!`.
export CARGO_INCREMENTAL="${CARGO_INCREMENTAL:-0}" CARGO_PROFILE_DEV_DEBUG=false

workspace() {
    cargo test --locked --workspace
    for example in live_threshold two_sensors; do
        "${CARGO_TARGET_DIR:-target}/debug/examples/$example" >/dev/null
    done
}

# The two run side by side, and the pipe holds the output of one until the other has ended.
mstlo-python/install.sh 2>&1 | {
    workspace </dev/null
    cat
}

if command -v "${CHROMIUM:-chromium}" >/dev/null; then
    cargo test --locked --workspace --test cli report:: -- --ignored
else
    echo "Chromium is not installed, so the HTML report is not tested in a browser." >&2
fi
mstlo-python/test.sh --numprocesses=2 --dist=loadfile
