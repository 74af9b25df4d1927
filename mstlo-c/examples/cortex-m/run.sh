#!/usr/bin/env bash
# Runs the pump on this machine, then on a Cortex-M4F in QEMU. Fails if the verdicts differ.
#
#     run.sh [CMAKE_OPTION...]
set -euo pipefail
cd "$(dirname "$0")"
source ../../toolchain.sh

# `build FOLDER CMAKE_OPTION...`
build() {
    cmake -S . -B "$WORK/$1" --log-level=WARNING -DMSTLO_BUILD_DIR="$WORK/cargo" "${@:2}"
    cmake --build "$WORK/$1"
}

build pump-host "$@"
build pump-firmware "$@" --toolchain "$PWD/cortex-m4f.cmake" -DMSTLO_CARGO="$CROSS_CARGO"

"$WORK/pump-host/pump" >"$WORK/host.txt"
timeout 300 qemu-system-arm -M mps2-an386 -display none -monitor none -serial none \
    -semihosting-config enable=on,target=native -kernel "$WORK/pump-firmware/pump" |
    tee "$WORK/firmware.txt"
diff "$WORK/host.txt" "$WORK/firmware.txt"
echo "The firmware's verdicts equal the host's."
