"""Where the notebooks and input data are, in a checkout and in an installed package."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (PACKAGE / "bundled").is_dir()
ROOT = PACKAGE.parent if IS_CHECKOUT else PACKAGE / "bundled"
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as typed. A shell leaves the ~ of ``--out=~/x`` as it is, and so does a notebook."""
    # Path.expanduser would raise for a name such as ~draft.yaml.
    return Path(os.path.expanduser(path))  # noqa: PTH111


def notebook_path(name: str) -> Path:
    """``name`` is a path below ``notebooks/`` without the suffix, such as "figures/figure5"."""
    return NOTEBOOKS / f"{name}.ipynb"


def notebook_names(folder: str = "") -> list[str]:
    paths = (path.relative_to(NOTEBOOKS) for path in (NOTEBOOKS / folder).rglob("*.ipynb"))
    return sorted(
        p.with_suffix("").as_posix() for p in paths if ".ipynb_checkpoints" not in p.parts
    )
