#!/usr/bin/env bash
# Checks the style of all Python in the repository, and the types of the package.
set -euo pipefail
cd "$(dirname "$0")"
source environment.sh

ruff check ..
ruff format --check ..
mypy
