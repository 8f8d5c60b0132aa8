#!/usr/bin/env bash
# The Python package's Rust and its types, and the release workflow. scripts.sh runs ruff on all Python.
set -euo pipefail
cargo clippy --locked --package mombo-python --all-targets -- -D warnings
(cd python && python3 -m mypy --strict --config-file ../pyproject.toml mombo)
actionlint
