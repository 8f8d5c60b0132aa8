# shellcheck shell=bash
# The peers that the study's indicators, tests and NSGA-II are checked against, and the simulator of a general line.
python3 -c 'import moocore, openpyxl, pymoo, scipy, simpy' 2>/dev/null || python3 -m pip install -q moocore openpyxl pymoo simpy 'scipy>=1.15'
