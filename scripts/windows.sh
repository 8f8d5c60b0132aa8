#!/usr/bin/env bash
# Builds mombo.exe on Linux with mingw, and tries it under Wine: it solves the example plant, and plans it in the app.
#
#     scripts/windows.sh [CARGO'S FLAGS, such as --release]
#
# It needs Debian's gcc-mingw-w64-x86-64, wine, wine64 and curl, and Rust's target x86_64-pc-windows-gnu. Where that
# target cannot be had, the component rust-src will do, and the standard library is built too.
set -euo pipefail
cd "$(dirname "$0")/.."
triple=x86_64-pc-windows-gnu
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
sysroot=$(rustc --print sysroot)

flags=(--locked --package mombo --bin mombo --target "$triple" --target-dir "$target" "$@")
if [[ ! -d $sysroot/lib/rustlib/$triple ]]; then
    export RUSTC_BOOTSTRAP=1
    # -Zbuild-std leaves out the two objects that a program begins and ends with.
    startup=$target/$triple/startup
    mkdir -p "$startup"
    for object in rsbegin rsend; do
        rustc --target "$triple" --emit obj -O -o "$startup/$object.o" "$sysroot/lib/rustlib/src/rust/library/rtstartup/$object.rs"
    done
    export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS="-L native=$startup"
    flags+=(-Zbuild-std)
fi
exe=$(cargo build "${flags[@]}" --message-format json-render-diagnostics | sed -n 's/.*"executable":"\([^"]*mombo.exe\)".*/\1/p')

scratch=$(mktemp -d)
export WINEPREFIX=$scratch/wine WINEDEBUG=-all,err+module
# This ends every process of that prefix, and no other.
trap 'wineserver --kill || true; rm -rf "$scratch"' EXIT
cp "$exe" examples/plant.xlsx "$scratch"
cd "$scratch"

# Rust takes its random numbers from a library of Windows 10 that Wine 8 lacks. This one passes the call on.
wine wineboot --init 2>/dev/null
[[ -e $WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll ]] ||
    x86_64-w64-mingw32-gcc -shared -o bcryptprimitives.dll -x c - <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
C

wine mombo.exe solve plant.xlsx --evaluations 2000 --output result.json --report report.html --schedule plan.xlsx >table.txt
grep 'recommended sequence' table.txt
wine mombo.exe study --sizes 8x3 --instances 1 --replications 2 --algorithms neh,mombo --seconds 0.05 --output study >/dev/null
[[ $(grep -c ',done,' study/runs.csv) == 4 ]]

# As when a workbook is dropped on the program: the app prints its plan's address, and then plans it.
wine mombo.exe plant.xlsx --no-open --state state --listen 127.0.0.1:0 >address.txt &
for _ in {1..300}; do
    [[ -s address.txt ]] || sleep 0.2
done
link=$(tr -d '\r' <address.txt)
page=${link%%#*}
ask() {
    curl --silent --show-error --fail --header @<(echo "Authorization: Bearer ${link#*#token=}") "$@"
}
api=${page/\/plans\//\/api\/plans\/}
ask --output page.html "$page"
ask --output /dev/null --json '{}' "$api/search"
for _ in {1..120}; do
    [[ $(ask "$api") == *'"state":"ready"'* ]] && break
    sleep 1
done
ask --output dispatch.xlsx "$page/dispatch.xlsx"
[[ $(head -c 2 dispatch.xlsx) == PK ]]
echo "$exe solves the plant, runs a study and plans in the app."
