#!/usr/bin/env bash
# With the oldest Rust that is stated: the workspace compiles, its lower crates do for wasm32, and the kernel works on Arm.
set -euo pipefail

export PATH="$OLDEST_RUST/bin:$PATH"
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/oldest
export CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc
rustc --version

cargo check --quiet --locked
cargo check --quiet --locked --package mombo --lib --no-default-features
cargo check --quiet --locked --package=mombo-{model,kernel,search,notation,plan,formats,sheets,present} --target wasm32-unknown-unknown

# Under emulation: NEON against plain, and the same draws as on x86.
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
cargo test --locked --package mombo-kernel --test kernel --target aarch64-unknown-linux-gnu -- --skip hundreds_of_sublots
