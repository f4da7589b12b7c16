"""Runs the command that comes with the package, as ``parnes`` or ``python -m parnes``."""

import os
import signal
import subprocess
import sys

from ._command import PROGRAM


def main() -> int:
    arguments = [str(PROGRAM), *sys.argv[1:]]
    if os.name == "posix":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # which Python ignores
        os.execv(PROGRAM, arguments)
    signal.signal(signal.SIGINT, lambda *_: None)  # the command gets Ctrl-C too, and ends tidily
    return subprocess.call(arguments)


if __name__ == "__main__":
    sys.exit(main())
