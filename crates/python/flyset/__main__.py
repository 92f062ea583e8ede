"""The `flyset` command."""

import signal
import sys

from flyset import _native


def main() -> None:
    # Python's own handler would only note the signal until the command is over.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(sys.argv))


if __name__ == "__main__":
    main()
