"""`python -m hypframe` is the `hypframe` command."""

import sys

from hypframe.cli import main

if __name__ == "__main__":
    sys.exit(main())
