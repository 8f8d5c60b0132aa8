# shellcheck shell=bash
# What builds, checks and tests the Python package, runs its notebook, and lints the release workflow.
python3 -m pip install -q maturin pytest cloudpickle pandas pandas-stubs polars matplotlib nbclient ipykernel
[ -x /opt/mombo-actionlint/bin/actionlint ] || micromamba create -qy -p /opt/mombo-actionlint -c conda-forge actionlint
export PATH="$PATH:/opt/mombo-actionlint/bin"
