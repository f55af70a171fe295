"""Which files of a folder are not known to be ours, and so must not be replaced unasked."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from paperlib_io.commands.freshness import as_written

RECORDS = Path("build/executed")
# Any other notebook draws one figure, which has the notebook's name.
_FIGURES_OF = {"figure4ab": ("figure4", "figure4a", "figure4b")}


def record_of(folder: Path, notebook: str) -> Path:
    return folder / RECORDS / f"{notebook}.json"


def is_checkout(folder: Path) -> bool:
    return (folder / "paperlib/paper").is_dir() and (folder / "notebooks/figures").is_dir()


def foreign_figures(folder: Path, notebooks: Iterable[str]) -> list[Path]:
    """The existing files of these notebooks that do not have the checksum of our last run.

    A checkout's figures are always ours.
    """
    foreign = []
    for name in [] if is_checkout(folder) else notebooks:
        recorded, stem = as_written(record_of(folder, name), folder), Path(name).name
        for figure in _FIGURES_OF.get(stem, [stem]):
            forms = f"figures/{figure}.pdf", f"figures/{figure}.png", f"data/{figure}.csv"
            present = [folder / form for form in forms if (folder / form).exists()]
            foreign += [path for path in present if not recorded.get(path)]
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
