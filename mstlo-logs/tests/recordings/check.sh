#!/usr/bin/env bash
# Compares the command's readers with each format's usual Python library, on seeded files.
# MSTLO names the command, and MSTLO_SEEDS how many files of each kind to make.
# `check.sh python ARGUMENTS` runs Python instead, with those libraries and the modules here.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
target=${CARGO_TARGET_DIR:-$here/../../../target}

if [[ -z ${MSTLO:-} ]]; then
    cargo build --locked --workspace --bin mstlo --manifest-path "$here/../../../Cargo.toml"
    export MSTLO=$target/debug/mstlo
fi

venv=$target/recordings-venv
if ! cmp -s "$here/requirements.txt" "$venv/requirements.txt"; then
    python3 -m venv --clear "$venv"
    "$venv/bin/pip" install --quiet --no-compile --disable-pip-version-check -r "$here/requirements.txt"
    cp "$here/requirements.txt" "$venv"
fi

if [[ ${1:-} == python ]]; then
    PYTHONPATH=$here exec "$venv/bin/python" "${@:2}"
fi
"$venv/bin/python" -m pytest --quiet -p no:cacheprovider "$here" "$@"
