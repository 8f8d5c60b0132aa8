#!/bin/bash
# The scripts of every page.
set -euo pipefail
eslint --config web/assets/eslint.config.cjs web/assets --ignore-pattern '**/*.cjs'
for page in web/assets/*/jsconfig.json; do
    tsc --project "$page"
done
