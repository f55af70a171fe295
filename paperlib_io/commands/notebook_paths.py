"""What a notebook's name stands for, in every command: its path, and the files that it writes."""

from collections.abc import Sequence
from pathlib import Path

from paperlib.base.locations import ROOT
from paperlib.base.outputs import PAPER_FIGURES
from paperlib.base.validation import require_known

NOTEBOOKS = ROOT / "notebooks"
# Fig. 4 has two notebooks.
_PANELS = {
    "figure4": ["figure4ab", "figure4c"],
    "figure4a": ["figure4ab"],
    "figure4b": ["figure4ab"],
}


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


def notebooks_named(typed: Sequence[str], known: Sequence[str]) -> list[str]:
    """Those of ``known`` that were typed, with or without folder and suffix. All if none was."""
    stems = [Path(name).name.removesuffix(".ipynb") for name in typed]
    stems = [each for stem in stems for each in _PANELS.get(stem, [stem])]
    require_known("notebook", stems, [Path(name).name for name in known])
    return [name for name in known if not typed or Path(name).name in stems]


def named_outputs(notebook: str) -> list[Path]:
    """The files that a notebook's name says it writes."""
    forms = "figures/{}.pdf", "figures/{}.png", "data/{}.csv"
    figures = PAPER_FIGURES.get(notebook, [Path(notebook).name])
    return [Path(form.format(figure)) for figure in figures for form in forms]
