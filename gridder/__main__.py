"""``python -m gridder``."""

import sys

from gridder.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
