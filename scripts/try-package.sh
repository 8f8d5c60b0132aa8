#!/usr/bin/env bash
# Installs the Python package in a new virtual environment, and solves the example plant from Python and by the command.
#
#     scripts/try-package.sh /PATH/TO/WHEEL | git+URL
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$(dirname "$0")/../examples/plant.xlsx" "$scratch"
cd "$scratch"
unset PYTHONPATH

python3 -m venv environment
programs=environment/bin
[[ -d $programs ]] || programs=environment/Scripts
"$programs/python" -m pip install --quiet --disable-pip-version-check "$1"
"$programs/mombo" solve plant.xlsx --evaluations 1000 --output result.json >/dev/null 2>log || { cat log; exit 1; }
"$programs/python" -W error - <<'PYTHON'
import importlib.metadata, json, pathlib, sys
import mombo

installed = {package.name for package in importlib.metadata.distributions()} - {"pip", "setuptools"}
assert installed == {"mombo", "numpy"} | (set() if sys.platform == "linux" else {"cloudpickle"}), installed
plan = mombo.solve(mombo.read("plant.xlsx"), evaluations=1000)
assert json.loads(plan.to_json())["front"] == json.loads(pathlib.Path("result.json").read_text())["front"]
assert list(plan.jobs["name"]) == plan.order == plan.front["order"][plan.front["recommended"]][0]
assert set(plan.timetable()["job"]) == set(plan.order)
study = mombo.study(algorithms={"rows": lambda evaluator, seed: [0, 1, 2]}, sizes="3x2", instances=1, evaluations=1)
assert set(study.runs["status"]) == {"done"}
print("Python and the command agree:", repr(plan))
PYTHON
