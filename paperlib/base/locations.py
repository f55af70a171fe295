"""Where the notebooks and input data are, in a checkout and in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (PACKAGE / "bundled").is_dir()
ROOT = PACKAGE.parent if IS_CHECKOUT else PACKAGE / "bundled"
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"


def notebook_path(name: str) -> Path:
    """``name`` is a path below ``notebooks/`` without the suffix, such as "figures/figure5"."""
    return NOTEBOOKS / f"{name}.ipynb"


def notebook_names(folder: str = "") -> list[str]:
    paths = (path.relative_to(NOTEBOOKS) for path in (NOTEBOOKS / folder).rglob("*.ipynb"))
    return sorted(
        p.with_suffix("").as_posix() for p in paths if ".ipynb_checkpoints" not in p.parts
    )
