"""Which files of a folder are not known to be ours, and so must not be replaced unasked."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from paperlib.base.locations import notebook_names
from paperlib.base.outputs import PAPER_FIGURES
from paperlib_io.commands.freshness import as_written

RECORDS = Path("build/executed")


def record_of(folder: Path, notebook: str) -> Path:
    return folder / RECORDS / f"{notebook}.json"


def is_checkout(folder: Path) -> bool:
    return (folder / "paperlib/paper").is_dir() and (folder / "notebooks/figures").is_dir()


def named_outputs(notebook: str) -> list[Path]:
    """The files that a notebook's name says it writes."""
    forms = "figures/{}.pdf", "figures/{}.png", "data/{}.csv"
    figures = PAPER_FIGURES.get(notebook, [Path(notebook).name])
    return [Path(form.format(figure)) for figure in figures for form in forms]


def owners_of_outputs(folder: Path) -> dict[Path, str]:
    """Each file belongs to the notebook that it is named after, or else to one that wrote it."""
    names = notebook_names("figures")
    wrote = {path: name for name in names for path in as_written(record_of(folder, name), folder)}
    # The paper's notebooks come last, so that they keep their files whatever another is called.
    named = {
        folder / path: name for name in [*names, *PAPER_FIGURES] for path in named_outputs(name)
    }
    return wrote | named


def foreign_figures(folder: Path, notebooks: Iterable[str]) -> list[Path]:
    """The existing files of these notebooks that do not have the checksum of our last run.

    A checkout's figures are always ours.
    """
    foreign = []
    for name in [] if is_checkout(folder) else notebooks:
        recorded = as_written(record_of(folder, name), folder)
        paths = [folder / path for path in named_outputs(name)]
        foreign += [path for path in paths if path.exists() and not recorded.get(path)]
    return foreign


def earlier_report(folder: Path) -> dict[str, Any] | None:
    """The ``report.json`` of this folder, if ``verify`` of any release wrote it."""
    try:
        report = json.loads((folder / "report.json").read_bytes())
    except (OSError, ValueError):
        return None
    is_ours = isinstance(report, dict) and {"passed", "seed", "versions", "rows"} <= set(report)
    return report if is_ours else None


def foreign_reports(folder: Path, notebooks: Iterable[str]) -> list[Path]:
    """The existing files that ``verify`` would replace, unless the folder holds our report."""
    names = ["report.json", "report.html"]
    names += [f"notebooks/{name}.{kind}" for name in notebooks for kind in ("ipynb", "html")]
    return [] if earlier_report(folder) else [folder / n for n in names if (folder / n).exists()]
