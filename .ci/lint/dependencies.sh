#!/usr/bin/env bash
# No crate lists a dependency that it does not use.
set -euo pipefail
python3 .ci/lint/dependencies.py
