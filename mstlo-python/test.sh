#!/usr/bin/env bash
# Builds the wheel, installs it in a virtual environment, and tests it. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")"
source environment.sh

# The dev profile and the workspace's target folder share what `cargo test` has built.
rm -rf .venv/wheels
maturin build --quiet --locked --profile dev --out .venv/wheels
python -m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps \
    .venv/wheels/*.whl

# The command's tests leave their logs here, for tests/test_command.py. ../test.sh has run them.
if [ -z "${MSTLO_CASES:-}" ]; then
    export MSTLO_CASES="$PWD/.venv/cases"
    rm -rf "$MSTLO_CASES"
    cargo test --quiet --locked --package mstlo-cli --test cli
fi

python -m mypy.stubtest --mypy-config-file pyproject.toml mstlo._native
python -m pytest "$@"
