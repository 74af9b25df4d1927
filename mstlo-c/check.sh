#!/usr/bin/env bash
# Everything that mstlo promises to C and C++, on the host and on a Cortex-M. CI runs it.
set -euo pipefail
cd "$(dirname "$0")"
source ./toolchain.sh

# The whole workspace, so that what `test.sh` has built is used. The first line builds the command.
cargo test --locked --workspace --test cli --no-run
cargo test --locked --workspace --test c -- --ignored
examples/cortex-m/run.sh -DMSTLO_COMMAND="${CARGO_TARGET_DIR:-$ROOT/target}/debug/mstlo"
tests/flash/compare.sh
