#!/usr/bin/env bash
# The links between the pages of the manual.
set -euo pipefail
python3 .ci/lint/links.py
