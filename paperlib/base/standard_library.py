"""Where Python's own modules are. This imports none that a user's file could have hidden."""

import os

_FOLDER = os.__file__.removesuffix("os.py")
STANDARD_LIBRARY = [_FOLDER, f"{_FOLDER}lib-dynload"]
