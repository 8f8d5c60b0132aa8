#!/usr/bin/env bash
# Installs the last commit with cargo and from the release archive, which share one build, and uses each away from here.
# That build has the tests' profile, since an optimised one would take a third of all the time that CI has.
set -euo pipefail
project=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# main_job PREFIX SHEET
main_job() (
    export PATH=$1/bin:$PATH
    cd "$(mktemp -d -p "$scratch")"
    cp "$2" line.xlsx
    [[ $(command -v mombo) == "$1/bin/mombo" ]]
    mombo solve line.xlsx --evaluations 20000 --output result.json --report report.html --schedule plan.csv >table.txt
    grep -q 'recommended' table.txt
    grep -q Baguette plan.csv
    grep -q Baguette report.html
    mombo study --preset starts --sizes 30x5 --instances 1 --replications 2 --alpha 0.1 --output study >/dev/null
    [[ $(grep -c ',done,' study/runs.csv) == 6 ]]
)

# A repository of its own, since cargo cannot fetch from a shallow clone.
git init --quiet --initial-branch main "$scratch/source"
git archive HEAD | tar --extract --directory "$scratch/source"
git -C "$scratch/source" add --all --force
git -C "$scratch/source" -c user.name=ci -c user.email= commit --quiet --message source
# Cargo takes its own git checkouts to be unchanged, and would install whatever was last built from the working tree.
cargo tree --locked --workspace --depth 0 --prefix none | awk 'NF { print "--package=" $1 }' | xargs cargo clean --quiet
cargo install --debug --quiet --locked --git "file://$scratch/source" --root "$scratch/cargo" --target-dir "${CARGO_TARGET_DIR:-target}"
main_job "$scratch/cargo" "$project/examples/bakery.xlsx"

archive=$(scripts/release.sh "$scratch/cargo/bin/mombo")
rm -r "$scratch/cargo"
cd "$(dirname "$archive")"
sha256sum --check --quiet "$archive.sha256"
mkdir "$scratch/local"
tar --extract --file "$archive" --directory "$scratch/local" --strip-components 1
share=$scratch/local/share
main_job "$scratch/local" "$share/doc/mombo/examples/bakery.xlsx"

cd "$share"
man --local-file man/man1/mombo-solve.1 >"$scratch/page.txt"
grep -q evaluations "$scratch/page.txt"
bash -c 'source bash-completion/completions/mombo; COMP_WORDS=(mombo sol) COMP_CWORD=1; _mombo mombo sol mombo; [[ $COMPREPLY == solve ]]'
grep -q '^======== tonic .*: MIT' doc/mombo/THIRD-PARTY-LICENSES
grep -q 'Permission is hereby granted' doc/mombo/THIRD-PARTY-LICENSES
cmp doc/mombo/LICENSE-MIT "$project/LICENSE-MIT"
echo "Both installs work; the archive has $(du --apparent-size -h "$archive" | cut -f1)."
