"""Keep a reader's personal settings out of the notebooks, whose outputs must repeat anywhere."""

import os
from collections.abc import Mapping
from pathlib import Path

from paperlib.base.standard_library import STANDARD_LIBRARY

# These change what a cell prints, or whether its assertions run.
_PERSONAL = (
    *("MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE"),
    *("PYTHONDEVMODE", "PYTHONINSPECT", "PYTHONWARNDEFAULTENCODING"),
)


def without_personal_settings(environment: Mapping[str, str], scratch: Path) -> dict[str, str]:
    """An environment in which IPython and Matplotlib find only empty settings, in ``scratch``."""
    empty = scratch / "matplotlibrc"
    empty.touch()
    kept = {name: value for name, value in environment.items() if name not in _PERSONAL}
    return kept | {"IPYTHONDIR": str(scratch / "ipython"), "MATPLOTLIBRC": str(empty)}


def python_path(checkout: Path) -> str:
    """A PYTHONPATH that finds this checkout, in which a random.py does not hide Python's own."""
    return os.pathsep.join([*STANDARD_LIBRARY, str(checkout)])
