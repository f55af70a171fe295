"""Where the notebooks are, and which files their names promise."""

from pathlib import Path

from paperlib.base.locations import ROOT
from paperlib.base.outputs import PAPER_FIGURES

NOTEBOOKS = ROOT / "notebooks"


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


def named_outputs(notebook: str) -> list[Path]:
    """The files that a notebook's name says it writes."""
    forms = "figures/{}.pdf", "figures/{}.png", "data/{}.csv"
    figures = PAPER_FIGURES.get(notebook, [Path(notebook).name])
    return [Path(form.format(figure)) for figure in figures for form in forms]
