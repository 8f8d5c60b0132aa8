# shellcheck shell=bash
apt_needs shellcheck qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
python3 -m ruff --version >/dev/null 2>&1 || python3 -m pip install --quiet ruff
python3 -m mypy --version >/dev/null 2>&1 || python3 -m pip install --quiet mypy

# The oldest Rust that Cargo.toml states, for this machine, Arm and wasm32, and buf. They come from conda-forge, since
# rustup may not be able to fetch another toolchain here.
oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1.0/p' Cargo.toml)
export OLDEST_RUST=/opt/mombo-ci/rust-$oldest
[ -x "$OLDEST_RUST/bin/buf" ] || micromamba create -qy -p "$OLDEST_RUST" -c conda-forge \
    "rust=$oldest" "rust-std-aarch64-unknown-linux-gnu=$oldest" "rust-std-wasm32-unknown-unknown=$oldest" buf
