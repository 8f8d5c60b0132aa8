#!/usr/bin/env bash
# Lints every shell and Python file, and checks the types of the Python.
set -euo pipefail

git ls-files -z '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck --external-sources
python3 -m ruff check --quiet .
python3 -m ruff format --quiet --check .
# The package has a stricter check of its own.
git ls-files -z '*.py' ':!python' | xargs -0 -r python3 -m mypy --disallow-untyped-defs --ignore-missing-imports --explicit-package-bases
