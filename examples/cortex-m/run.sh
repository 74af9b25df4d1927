#!/usr/bin/env bash
# Runs the motor loop on this machine, then on a Cortex-M4F in QEMU. Fails if the verdicts differ.
#
#     run.sh          the same input for both
#     run.sh TICK     disturbs one of the host's readings, so the firmware should fail
set -euo pipefail
cd "$(dirname "$0")"
source ./toolchain.sh
need qemu-system-arm qemu-system-arm

native run --bin host -- "$@" >host.txt
cross run --bin firmware
