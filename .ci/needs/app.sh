# shellcheck shell=bash
# The second browser of the app's tests, and the socket that drives it. report.sh has the first.
apt_needs firefox-esr
python3 -c 'import websockets' 2>/dev/null || python3 -m pip install -q websockets
