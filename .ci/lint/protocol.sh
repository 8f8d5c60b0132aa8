#!/usr/bin/env bash
# A client that was generated from the released coordinator.proto still compiles and works against today's.
# workers.proto is not held to this: a worker of another protocol is refused.
set -euo pipefail
cd proto
rules='{"version": "v1", "breaking": {"use": ["PACKAGE"]}}'
"$OLDEST_RUST/bin/buf" breaking --against ../tests/compatibility/374e4f9/protocol --config "$rules"
