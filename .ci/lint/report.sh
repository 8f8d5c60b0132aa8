#!/bin/bash
# The scripts of every page. tsc holds them to web/assets/types, and `cargo test` holds those to the Rust types.
set -euo pipefail
eslint --config web/assets/eslint.config.cjs web/assets --ignore-pattern '**/*.cjs'
tsc --project web/assets/jsconfig.json
