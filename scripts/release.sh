#!/usr/bin/env bash
# Builds the release archive for this machine's platform, with its checksum, and prints its path.
#
#     scripts/release.sh [BINARY]
#
# Given a BINARY that was built from this source, it builds none. It needs GNU's tar, coreutils and findutils.
set -euo pipefail
binary=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")

if [[ -z $binary ]]; then
    cargo build --release --locked --target-dir "$target"
    binary=$target/release/mombo
fi
name=mombo-$("$binary" --version | cut -d ' ' -f 2)-$(rustc --print host-tuple)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
share=$stage/$name/share

# A planner on Windows gets a zip, with the program at its top.
if [[ $binary == *.exe ]]; then
    mkdir -p "$stage/$name" "$target/dist"
    cp -R "$binary" LICENSE-* README.md docs examples "$stage/$name"
    # A double click on the program itself would print its help, and close the window.
    printf '%s\r\n' '@"%~dp0mombo.exe" app %* || pause' >"$stage/$name/Plan in the browser.cmd"
    scripts/licenses.sh >"$stage/$name/THIRD-PARTY-LICENSES"
    cd "$target/dist"
    python3 -m zipfile --create "$name.zip" "$stage/$name"
    sha256sum "$name.zip" >"$name.zip.sha256"
    echo "$PWD/$name.zip"
    exit
fi

install -D "$binary" "$stage/$name/bin/mombo"
mkdir -p "$share"/{man/man1,doc/mombo,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d}
"$binary" manual "$share/man/man1" >&2
"$binary" completions bash >"$share/bash-completion/completions/mombo"
"$binary" completions zsh >"$share/zsh/site-functions/_mombo"
"$binary" completions fish >"$share/fish/vendor_completions.d/mombo.fish"
cp -R --parents LICENSE-* ./*.md docs examples deploy proto/mombo study/presets "$share/doc/mombo"
scripts/licenses.sh >"$share/doc/mombo/THIRD-PARTY-LICENSES"

# The same files give the same archive.
mkdir -p "$target/dist"
cd "$target/dist"
tar --create --directory "$stage" --sort=name --owner=0 --group=0 --numeric-owner --mode=go=u-w \
    --mtime="@${SOURCE_DATE_EPOCH:-946684800}" "$name" | gzip -9n >"$name.tar.gz"
sha256sum "$name.tar.gz" >"$name.tar.gz.sha256"
echo "$PWD/$name.tar.gz"
