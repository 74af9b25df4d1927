#!/usr/bin/env bash
# Installs the package in a virtual environment, and tests it. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")"
source environment.sh

# The command's tests leave their logs here, for tests/test_command.py. ../test.sh has done all this.
if [ -z "${MSTLO_CASES:-}" ]; then
    ./install.sh
    export MSTLO_CASES="$PWD/.venv/cases"
    rm -rf "$MSTLO_CASES"
    cargo test --quiet --locked --package mstlo-cli --test cli
fi

python -m pytest "$@"
