# shellcheck shell=bash
# Sourced by this folder's scripts. Installs what is missing, and sets ROOT, the checkout, WORK, a
# folder to build in, and CROSS_CARGO, a Cargo that can build for the Cortex-M.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
WORK=$ROOT/target/c
mkdir -p "$WORK"

CROSS_CARGO=$(
    source "$ROOT/examples/cortex-m/toolchain.sh"
    need cmake cmake
    need make make
    need ninja ninja-build
    need g++ g++
    need qemu-system-arm qemu-system-arm
    need arm-none-eabi-gcc gcc-arm-none-eabi
    [ "$(arm-none-eabi-gcc -print-file-name=rdimon.specs)" != rdimon.specs ] ||
        apt_install libnewlib-arm-none-eabi
    if [ -n "${BUILD_CORE:-}" ]; then echo /usr/bin/cargo; else command -v cargo; fi
)
