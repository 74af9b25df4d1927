#!/usr/bin/env bash
# Prints the flash that φ2 adds to a firmware in C and to one in Rust. Fails if C's is 1 kB more.
#
#     compare.sh [SEMANTICS...]     all four, unless some are named
set -euo pipefail
cd "$(dirname "$0")"
source ../../toolchain.sh
[ $# -gt 0 ] || set -- DelayedQuantitative DelayedQualitative EagerQualitative Rosi
spec=$ROOT/examples/cortex-m/size-probe/specs/phi2.stl
out=$WORK/flash

# `flash COMPILER_OPTION...`
flash() {
    arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -Os "$@" \
        -I "$out" probe.c "$out/libphi2.a" -T ../../examples/cortex-m/mps2.ld -nostartfiles \
        -Wl,--gc-sections,-z,noexecstack -o "$out/probe" || return
    arm-none-eabi-size "$out/probe" | awk 'NR == 2 { print $1 + $2 }'
}

in_rust=$("$ROOT/examples/cortex-m/size.sh" "$spec" "$@")
while read -r semantics _ rust _; do
    cargo run --quiet --locked --package mstlo-c -- "$spec" --semantics "$semantics" --out "$out" \
        --target thumbv7em-none-eabihf --cargo "$CROSS_CARGO" --build-dir "$WORK/cargo"
    empty=$(flash) full=$(flash -DWITH_MONITOR "-D$semantics")
    c=$((full - empty))
    printf '%-19s C %6d  Rust %6d  more %5d\n' "$semantics" "$c" "$rust" $((c - rust))
    if ((c <= 0 || c - rust > 1000)); then
        echo "error: C must take some flash, and at most 1,000 bytes more than Rust" >&2
        exit 1
    fi
done <<<"$in_rust"
