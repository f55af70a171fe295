"""Tables as CSV, and the rule that keeps another scenario out of the paper's figures."""

import re
from pathlib import Path

import pandas as pd

from paperlib.base.locations import IS_CHECKOUT, ROOT
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError

# A folder that has this file holds the paper's outputs.
PAPER_MARK = Path("data/scenarios/paper.yaml")
# The notebooks of the paper's figures, and what each draws. Any other draws the figure of its name.
PAPER_FIGURES = {f"figures/figure{n}": [f"figure{n}"] for n in ("1", "2", "3", "4c", "5")}
PAPER_FIGURES["figures/figure4ab"] = ["figure4", "figure4a", "figure4b"]


def csv_bytes(table: pd.DataFrame) -> bytes:
    """The table as CSV, with columns that say which equations produced it."""
    labels = {
        key: table.attrs[key]
        for key in ("equations", "cdf_reading", "method")
        if key in table.attrs
    }
    if "name" in table:
        table = table.assign(name=table["name"].map(as_spreadsheet_text))
    return table.assign(**labels).to_csv(float_format="%.12g", lineterminator="\n").encode()


def as_spreadsheet_text(name: str) -> str:
    """A name with an apostrophe in front, if a spreadsheet would otherwise run it as a formula."""
    return f"'{name}" if re.match(r"'*\s*[=+@-]", name) else name


def from_spreadsheet_text(cell: str) -> str:
    """The name that ``as_spreadsheet_text`` was given."""
    return cell[1:] if re.match(r"'+\s*[=+@-]", cell) else cell


def holds_literal_figures(folder: Path) -> bool:
    """Whether an earlier release marked this folder, when its figures were ``Scenario()``'s."""
    mark = folder / PAPER_MARK
    if not mark.exists() or (IS_CHECKOUT and folder.resolve() == ROOT):
        return False
    return Scenario.from_file(mark) == Scenario()


def protect_paper_outputs(folder: Path, scenario: Scenario) -> None:
    """Refuse to put the figures of another scenario where those of the paper are."""
    holds_paper = (folder / PAPER_MARK).exists() or (IS_CHECKOUT and folder.resolve() == ROOT)
    is_own = scenario == Scenario() and holds_literal_figures(folder)
    if holds_paper and scenario != Scenario.paper() and not is_own:
        raise InputError(
            f"{folder} holds the paper's outputs and this is another scenario; "
            "choose another folder"
        )
