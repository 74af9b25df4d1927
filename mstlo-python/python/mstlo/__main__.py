"""The `mstlo` command."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Runs this process's command line, and gives the exit status."""
    # Python's own handler would act on Ctrl-C only once the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["mstlo", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
