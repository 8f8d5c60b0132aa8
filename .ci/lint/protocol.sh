#!/usr/bin/env bash
# A client that was generated from a released protocol still compiles and works against today's.
set -euo pipefail
cd proto
rules='{"version": "v1", "breaking": {"use": ["PACKAGE"]}}'
for released in ../tests/compatibility/protocol-*; do
    "$OLDEST_RUST/bin/buf" breaking --against "$released" --config "$rules"
done
