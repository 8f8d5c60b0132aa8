"""The `mombo` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the command on this process's arguments, and exits with its status."""
    # The command handles Ctrl-C itself, or ends at it. Python's handler would wait for it to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["mombo", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
