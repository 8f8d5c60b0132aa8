#!/usr/bin/env bash
# No crate lists a dependency that it does not use, and a program that only solves compiles nothing of the cluster's.
set -euo pipefail
python3 .ci/lint/dependencies.py

library=$(cargo tree --locked --package mombo --no-default-features --edges normal,build --prefix none)
if grep -E '^(tokio|tonic|rusqlite|libsqlite3-sys) ' <<<"$library"; then
    echo "The library needs these without its feature cli." >&2
    exit 1
fi
