#!/usr/bin/env bash
# Builds the wheel as pip does, in the tests' profile so that little is compiled again, and tests it once it is installed.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cargo build --locked --quiet
MOMBO_BINARY=$(realpath "${CARGO_TARGET_DIR:-target}/debug/mombo")
export MOMBO_BINARY

MATURIN_PEP517_ARGS="--profile dev" python3 -m pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$scratch" .
scripts/try-package.sh "$scratch"/*.whl

python3 -m pip install --quiet --no-deps --target "$scratch/installed" "$scratch"/*.whl
export PYTHONPATH=$scratch/installed
python3 -m mypy.stubtest --mypy-config-file pyproject.toml mombo._native
python3 -m pytest --quiet
