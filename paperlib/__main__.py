import sys

from paperlib.base.standard_library import STANDARD_LIBRARY

# python -m puts the current folder first, where a random.py would hide Python's own.
sys.path[:0] = STANDARD_LIBRARY

from paperlib_io.commands.cli import main  # noqa: E402

raise SystemExit(main())
