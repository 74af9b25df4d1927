#!/usr/bin/env bash
# Prints the bytes of flash and of RAM that a monitor adds to an empty firmware.
#
#     size.sh SPEC.stl [SEMANTICS...]     all four semantics, unless some are named
#
# The monitor is a `static` built by `init_in`, or with PROBE_INIT=new, by `new`.
set -euo pipefail
if [ ! -f "${1:-}" ]; then
    echo "usage: $0 SPEC.stl [SEMANTICS...]" >&2
    exit 2
fi
PROBE_SPEC=$(realpath "$1")
export PROBE_SPEC
shift
[ $# -gt 0 ] || set -- DelayedQuantitative DelayedQualitative EagerQualitative Rosi
cd "$(dirname "$0")"
source ./toolchain.sh
need size binutils

# Sets `flash` and `ram`. The first values of `.data` are kept in flash, so it counts in both.
measure() {
    PROBE_SEMANTICS=$1 cross build --quiet --bin size-probe
    local sizes text data bss
    sizes=$(size "$CARGO_TARGET_DIR/$TARGET/release/size-probe" | tail -n 1)
    read -r text data bss _ <<<"$sizes"
    flash=$((text + data)) ram=$((data + bss))
}

measure none
empty_flash=$flash empty_ram=$ram
for semantics; do
    measure "$semantics"
    printf '%-19s flash %6d  RAM %6d\n' "$semantics" $((flash - empty_flash)) $((ram - empty_ram))
done
