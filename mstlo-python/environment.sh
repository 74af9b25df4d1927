# Sourced by the other scripts of this folder: makes and enters the virtual environment.

if ! cmp -s requirements-dev.txt .venv/requirements-dev.txt; then
    "${PYTHON:-python3}" -m venv .venv
    .venv/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
        --requirement requirements-dev.txt
    cp requirements-dev.txt .venv/
fi
source .venv/bin/activate
# Dask's workers would otherwise compile pandas and Dask again at every start.
unset PYTHONDONTWRITEBYTECODE
