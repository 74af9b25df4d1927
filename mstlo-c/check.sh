#!/usr/bin/env bash
# Everything that mstlo promises to C and C++, on the host and on a Cortex-M. CI runs it.
set -euo pipefail
cd "$(dirname "$0")"
source ./toolchain.sh

cargo test --locked --package mstlo-c --test c -- --ignored
examples/cortex-m/run.sh
tests/flash/compare.sh
