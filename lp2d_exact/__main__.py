"""`python -m lp2d_exact` is the command `lp2d`."""

import sys

from lp2d_exact.cli import main

if __name__ == "__main__":
    sys.exit(main())
