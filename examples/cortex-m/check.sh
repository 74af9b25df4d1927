#!/usr/bin/env bash
# Everything that mstlo promises to firmware, and this folder's lints. CI runs it.
set -euo pipefail
cd "$(dirname "$0")"
source ./toolchain.sh
passed=0

check() {
    echo "== $1"
    "${@:2}"
    passed=$((passed + 1))
}

# `fails_with TEXT COMMAND...`
fails_with() {
    local output
    if output=$("${@:2}" 2>&1); then
        printf '%s\nerror: that should have failed\n' "$output" >&2
        return 1
    fi
    grep -F -A 1 -- "$1" <<<"$output" && return
    printf '%s\nerror: that should have failed with: %s\n' "$output" "$1" >&2
    return 1
}

# `fits SPEC SEMANTICS FLASH RAM`
fits() {
    local sizes flash ram
    sizes=$(./size.sh "size-probe/specs/$1.stl" "$2")
    echo "$sizes"
    read -r _ _ flash _ ram <<<"$sizes"
    ((0 < flash && flash < $3 && 0 < ram && ram < $4)) && return
    echo "error: it must take under $3 bytes of flash and $4 of RAM" >&2
    return 1
}

lint() {
    cargo fmt --check
    cross clippy --lib --bin firmware --bin size-probe --bin worst-tick \
        --features motor/defmt -- -D warnings
    native clippy --bin host -- -D warnings
}

check "the firmware agrees with the host" ./run.sh
check "it fails when one reading differs" \
    fails_with "the verdicts differ from the host's" ./run.sh 50000
check "realtime bounds the worst tick" ./worst-tick.sh
check "robustness is small" fits phi2 DelayedQuantitative 4096 10240
check "realtime robustness is small" fits phi2-realtime DelayedQuantitative 4096 14336
check "Booleans take bits" fits phi2 DelayedQualitative 4096 256
check "eager responses take bits" fits phi2 EagerQualitative 5000 2000
check "a spec with states can be measured" ./size.sh motor/specs/drive.stl DelayedQualitative
check "the battery pack has a fixed size" ./size.sh ../battery/battery.stl EagerQualitative
check "init_in keeps a monitor with params out of flash" \
    fits phi2-param DelayedQuantitative 4096 10240
check "a spec that grows is refused without alloc" \
    fails_with "so it needs a heap" ./size.sh size-probe/specs/growable.stl DelayedQuantitative
check "errors and verdicts can be logged with defmt" cross build --lib --features motor/defmt
check "the manual's examples run without alloc" native test --doc
check "format and lints" lint
echo "$passed passed, 0 failed"
