"""Where the input data are, in a checkout and in an installed package."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (PACKAGE / "bundled").is_dir()
ROOT = PACKAGE.parent if IS_CHECKOUT else PACKAGE / "bundled"
DATA = ROOT / "data"
PAPER_SCENARIO = DATA / "scenarios/paper.yaml"


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as typed. A shell leaves the ~ of ``--out=~/x`` as it is, and so does a notebook."""
    # Path.expanduser would raise for a name such as ~draft.yaml.
    return Path(os.path.expanduser(path))  # noqa: PTH111
