#!/usr/bin/env bash
# Tests mstlo.spark on a local Spark. It needs Java 17 or later, and the wheel that install.sh installs.
set -euo pipefail
cd "$(dirname "$0")"
source environment.sh

python -m pip install --quiet --disable-pip-version-check --no-compile "pyspark>=4.3"
python -m pytest spark-tests "$@"
