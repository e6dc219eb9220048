"""The `parsewood` command, which is also `python -m parsewood`."""

import signal
import sys

from ._native import run_command


def main() -> int:
    # Python's handler would only take note of Ctrl-C until the command had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["parsewood", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
