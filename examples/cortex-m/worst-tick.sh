#!/usr/bin/env bash
# Prints the instructions of the worst tick. Fails if, with `realtime`, they grow with the window.
set -euo pipefail
cd "$(dirname "$0")"
source ./toolchain.sh
need qemu-system-arm qemu-system-arm

cross run --bin worst-tick -- -icount shift=7
