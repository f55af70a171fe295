"""The statements that the notebooks check, as data/statements.yaml lists them."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import yaml

from paperlib.base.locations import DATA

STATEMENTS_FILE = DATA / "statements.yaml"
# Each section of the paper: its subject, and how the names of its notebooks begin.
SECTIONS = {
    "I": ("introduction", ()),
    "II": ("the plant and the network", ("derivations/control_law",)),
    "III": ("definitions", ()),
    "III-A": ("controllability", ("derivations/lemma", "derivations/theorem1")),
    "III-B": ("latency and age", ("derivations/theorem",)),
    "III-C": ("choosing the access probabilities", ("derivations/",)),
    "IV": ("numerical results", ("figures/",)),
}


class Statement(NamedTuple):
    says: str
    notebook: str
    verdict: str
    section: str = ""
    erratum: str = ""
    ours: bool = False
    undecidable: bool = False
    where: str = ""
    figure: str = ""
    rests_on: Sequence[str] = ()
    varies: str = ""


@cache
def statements_yaml() -> Any:
    return yaml.safe_load(STATEMENTS_FILE.read_text(encoding="utf-8"))


@cache
def statements() -> dict[str, Statement]:
    """What is to be checked, where, and the verdict that the docs give it."""
    return {
        key: _statement(notebook, *row)
        for notebook, rows in statements_yaml()["statements"].items()
        for key, row in rows.items()
    }


def _statement(
    notebook: str, verdict: str, says: str, details: dict[str, Any] | None = None
) -> Statement:
    drawn = re.match(r"figures/(figure\d+|.+)", notebook)
    usual = Statement(says, notebook, verdict, _section(notebook), figure=drawn[1] if drawn else "")
    is_claim = usual.figure in ("figure4", "figure5")
    statement = usual._replace(varies="verdict" if is_claim else "")._replace(**(details or {}))
    return statement._replace(where=statement.where or f"Section {statement.section}")


def _section(notebook: str) -> str:
    return next((name for name, (_, own) in SECTIONS.items() if notebook.startswith(own)), "")
