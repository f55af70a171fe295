"""Tables as CSV, and the rule that keeps another scenario out of the paper's figures."""

import re
from pathlib import Path

import pandas as pd

from paperlib.base.locations import IS_CHECKOUT, ROOT
from paperlib.base.scenario import Scenario, differences
from paperlib.base.validation import InputError

# A folder that has this file holds the paper's outputs.
PAPER_MARK = Path("data/scenarios/paper.yaml")
# The notebooks of the paper's figures, and what each draws. Any other draws the figure of its name.
PAPER_FIGURES = {f"figures/figure{n}": [f"figure{n}"] for n in ("1", "2", "3", "4c", "5")}
PAPER_FIGURES["figures/figure4ab"] = ["figure4", "figure4a", "figure4b"]
PAPER_FIGURES["figures/corrections"] = ["corrections"]


def csv_bytes(table: pd.DataFrame, scenario: Scenario | None = None) -> bytes:
    """The table as CSV, with columns that say which equations produced it.

    Before those stands a column for each value of ``scenario`` that is not the default.
    """
    last = [key for key in ("equations", "cdf_reading", "method") if key in table.attrs]
    changed = differences(scenario, Scenario()) if scenario else {}
    named = [*table.index.names, *table.columns, *last]
    labels = {key: value for key, (value, _) in changed.items() if key not in named}
    labels |= {key: table.attrs[key] for key in last}
    if "name" in table:
        table = table.assign(name=table["name"].map(as_spreadsheet_text))
    return table.assign(**labels).to_csv(float_format="%.12g", lineterminator="\n").encode()


def as_spreadsheet_text(name: str) -> str:
    """A name with an apostrophe in front, if a spreadsheet would otherwise run it as a formula."""
    return f"'{name}" if re.match(r"'*\s*[=+@-]", name) else name


def from_spreadsheet_text(cell: str) -> str:
    """The name that ``as_spreadsheet_text`` was given."""
    return cell[1:] if re.match(r"'+\s*[=+@-]", cell) else cell


def protect_paper_outputs(folder: Path, scenario: Scenario) -> None:
    """Refuse to put the figures of another scenario where those of the paper are."""
    holds_paper = (folder / PAPER_MARK).exists() or (IS_CHECKOUT and folder.resolve() == ROOT)
    if holds_paper and scenario != Scenario.paper():
        raise InputError(
            f"{folder} holds the paper's outputs and this is another scenario; "
            "choose another folder"
        )
