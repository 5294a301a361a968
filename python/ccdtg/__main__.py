"""Starts the ccdtg command that a wheel has inside the package."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    program = Path(__file__).with_name("ccdtg")
    if not program.exists():
        sys.exit("ccdtg: only the wheel has the command inside the package; run ccdtg itself")
    # Python ignores these, and the command would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    os.execv(program, ["ccdtg", *sys.argv[1:]])


if __name__ == "__main__":
    main()
