#!/usr/bin/env bash
# Builds the wheel, installs it in a virtual environment, and checks it against its type stubs.
set -euo pipefail
cd "$(dirname "$0")"
source environment.sh

# The dev profile and the workspace's target folder share what `cargo test` has built.
rm -rf .venv/wheels
maturin build --quiet --locked --profile dev --out .venv/wheels
python -m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps \
    .venv/wheels/*.whl
python -m mypy.stubtest --mypy-config-file pyproject.toml mstlo._native
