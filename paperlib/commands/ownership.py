"""Which files of a folder are not known to be ours, and so must not be replaced unasked."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from paperlib.base.outputs import PAPER_MARK, holds_literal_figures
from paperlib.commands.freshness import as_written

RECORDS = Path("build/executed")
# Any other notebook draws one figure, which has the notebook's name.
_FIGURES_OF = {"figure4ab": ("figure4", "figure4a", "figure4b")}


def record_of(folder: Path, notebook: str) -> Path:
    return folder / RECORDS / f"{notebook}.json"


def is_checkout(folder: Path) -> bool:
    return (folder / "paperlib/commands").is_dir() and (folder / "notebooks/figures").is_dir()


def _has_our_mark(folder: Path) -> bool:
    """Every release has dumped its mark in one way. A user's copy has comments, or other forms."""
    try:
        text = (folder / PAPER_MARK).read_text("utf-8")
        return bool(text == yaml.safe_dump(yaml.safe_load(text), sort_keys=False))
    except (OSError, ValueError, yaml.YAMLError):
        return False


def foreign_figures(folder: Path, notebooks: Iterable[str]) -> list[Path]:
    """The existing files that these notebooks would replace, unless we can tell that we wrote them.

    A checkout's figures are ours. Elsewhere the record of the last run has each file's checksum.
    If ``build/`` was deleted with that record, a marked folder's figure counts when it is whole.
    """
    if is_checkout(folder):
        return []
    is_marked = _has_our_mark(folder)
    foreign = [folder / PAPER_MARK] if holds_literal_figures(folder) and not is_marked else []
    for name in notebooks:
        recorded, stem = as_written(record_of(folder, name), folder), Path(name).name
        for figure in _FIGURES_OF.get(stem, [stem]):
            forms = f"figures/{figure}.pdf", f"figures/{figure}.png", f"data/{figure}.csv"
            present = [folder / form for form in forms if (folder / form).exists()]
            is_whole = is_marked and len(present) == len(forms)
            foreign += [path for path in present if not recorded.get(path, is_whole)]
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
