"""The program that the package carries, and the `relocus` script that pip installs for it."""

import os
import signal
import sys
from typing import NoReturn

PROGRAM = os.path.join(os.path.dirname(__file__), "relocus")


def environment() -> dict[str, str]:
    """Without the data and plugins of a GDAL or PROJ in this Python's own prefix, as conda has
    them. The program uses the system's libraries."""
    return {name: value for name, value in os.environ.items()
            if not (name.startswith(("GDAL_", "PROJ_")) and sys.prefix != "/usr"
                    and value.startswith(sys.prefix + os.sep))}


def main() -> NoReturn:
    # Python ignores these two, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    os.execve(PROGRAM, [PROGRAM, *sys.argv[1:]], environment())
