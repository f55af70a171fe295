"""Where the notebooks and input data are, in a checkout and in an installed package."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (PACKAGE / "bundled").is_dir()
ROOT = PACKAGE.parent if IS_CHECKOUT else PACKAGE / "bundled"
DATA = ROOT / "data"
PAPER_SCENARIO = DATA / "scenarios/paper.yaml"
NOTEBOOKS = ROOT / "notebooks"


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as typed. A shell leaves the ~ of ``--out=~/x`` as it is, and so does a notebook."""
    # Path.expanduser would raise for a name such as ~draft.yaml.
    return Path(os.path.expanduser(path))  # noqa: PTH111


def is_checkout(folder: Path) -> bool:
    return (folder / "paperlib/paper").is_dir() and (folder / "notebooks/figures").is_dir()


def notebook_path(name: str) -> Path:
    """``name`` is a path below ``notebooks/`` without the suffix, such as "figures/figure5"."""
    return NOTEBOOKS / f"{name}.ipynb"


def notebook_names(folder: str = "") -> list[str]:
    """Without hidden files, such as Jupyter's checkpoints and the ._ files of macOS."""
    paths = filter(Path.is_file, (NOTEBOOKS / folder).rglob("*.ipynb"))
    names = (path.relative_to(NOTEBOOKS).with_suffix("").as_posix() for path in paths)
    return sorted(name for name in names if "/." not in f"/{name}")
