# shellcheck shell=bash
# The peers that the study's indicators, tests, PDF files and NSGA-II are checked against, and the simulator of a line.
python3 -c 'import moocore, openpyxl, pymoo, pypdfium2, scipy, simpy' 2>/dev/null ||
    python3 -m pip install -q moocore openpyxl pymoo pypdfium2 simpy 'scipy>=1.15'
