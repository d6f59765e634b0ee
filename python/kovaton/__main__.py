"""The `kovaton` command."""

import signal
import sys

from . import _core


def main() -> None:
    # Python's own handler would hold Ctrl-C back until the command returns.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.main(["kovaton", *sys.argv[1:]], [sys.executable, "-m", "kovaton"]))


if __name__ == "__main__":
    main()
