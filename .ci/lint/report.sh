#!/bin/bash
# The scripts of the report and of the live page.
set -euo pipefail
eslint --config web/assets/eslint.config.cjs web/assets --ignore-pattern '**/*.cjs'
tsc --project web/assets/report/jsconfig.json
tsc --project web/assets/live/jsconfig.json
