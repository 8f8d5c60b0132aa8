#!/usr/bin/env bash
# Prints every crate that is linked into PACKAGE, with the licence files that it ships.
#
#     scripts/licenses.sh [PACKAGE]
set -euo pipefail
cd "$(dirname "$0")/.."

cargo tree --locked --package "${1:-mombo}" --edges normal,no-proc-macro --prefix none --no-dedupe --format '{p} {l}' |
    grep -v '^mombo[ -]' | sort -u | while read -r crate version terms; do
    sources=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$crate-${version#v}")
    printf '\n======== %s %s: %s\n\n' "$crate" "${version#v}" "$terms"
    (cd "${sources[0]}" && find . -type f -iregex '.*/\(licen[cs]e\|copying\|notice\)[^/]*' ! -name '*.rs' -print0 |
        sort -z | xargs -0 -r cat)
done
