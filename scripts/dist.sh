#!/usr/bin/env bash
# Builds this platform's archive and wheel into target/dist, and tries both. The release workflow runs it.
#
#     scripts/dist.sh [PROFILE]
#
# It needs maturin, and on Linux cargo-zigbuild and ziglang, which link against the oldest glibc that Rust supports.
set -euo pipefail
cd "$(dirname "$0")/.."
glibc=2.17
profile=${1:-release}
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
triple=$(rustc --print host-tuple)
binary=$target/$triple/${profile/#dev/debug}/mombo
flags=(--locked --profile "$profile" --target-dir "$target")

# The wheel takes it in, as one of pyproject.toml's license-files.
scripts/licenses.sh mombo-python >LICENSE-THIRD-PARTY
trap 'rm -f LICENSE-THIRD-PARTY' EXIT
rm -rf "$target/dist"

if [[ $triple == *linux* ]]; then
    cargo zigbuild "${flags[@]}" --package mombo --target "$triple.$glibc"
    needed=$(objdump --dynamic-syms "$binary" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -1)
    echo "The binary needs $needed."
    printf '%s\n' "$needed" "GLIBC_$glibc" | sort -V --check
    maturin build "${flags[@]}" --target "$triple" --out "$target/dist" --zig --compatibility "manylinux_${glibc/./_}"
else
    [[ $triple == *windows* ]] && binary+=.exe
    cargo build "${flags[@]}" --package mombo --target "$triple"
    maturin build "${flags[@]}" --target "$triple" --out "$target/dist"
fi
# The archive has a list of its own.
rm LICENSE-THIRD-PARTY

"$binary" solve examples/plant.xlsx --evaluations 2000 | grep 'recommended sequence'
scripts/release.sh "$binary"
scripts/try-package.sh "$target"/dist/*.whl
