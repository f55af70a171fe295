"""What the docs say of each statement: data/statements.yaml, and its entry in docs/errata.md."""

import re
import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import yaml

from paperlib.base.locations import DATA, ROOT
from paperlib.base.reading import naming
from paperlib.base.validation import InputError, one_of

STATEMENTS_FILE, ERRATA_FILE = DATA / "statements.yaml", ROOT / "docs/errata.md"
# The gravest comes first. An entry of the errata that states none of these has no severity.
SEVERITIES = ("changes a result", "needs a condition", "a slip of the pen")
_ALWAYS_NEEDED = ("Best reading", "Survives")
# The report's first page and its details quote these of every error that changes a result.
_NEEDED_IF_GRAVE = ("In short", "Printed", "Corrected", "Counter-example")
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


class Erratum(NamedTuple):
    key: str
    title: str
    severity: str | None
    parts: dict[str, str]
    """Markdown, under labels such as "Printed" and "Best reading". A label may be a link."""

    @property
    def changes_a_result(self) -> bool:
        return self.severity == SEVERITIES[0]


@cache
def statements() -> dict[str, Statement]:
    """What is to be checked, where, and the verdict that the docs give it."""
    entries = yaml.safe_load(STATEMENTS_FILE.read_text(encoding="utf-8"))
    return {
        key: _statement(notebook, *row)
        for notebook, rows in entries.items()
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


def _split(heading: str, text: str) -> list[tuple[str, str]]:
    _, *pieces = re.split(heading, text, flags=re.MULTILINE)
    return list(zip(pieces[::2], map(str.strip, pieces[1::2]), strict=True))


def _noted(label: str, text: str) -> str:
    """The value of a comment such as <!-- key: eq-20 -->, which a reader does not see."""
    comment = re.search(rf"<!-- *{label}: *(.+?) *-->", text)
    return comment[1] if comment else ""


@cache
def errata() -> list[Erratum]:
    """The manual's own entries, so that it and the report cannot disagree."""
    return [
        Erratum(
            _noted("key", entry),
            title,
            _noted("severity", text) or None,
            dict(_split(r"^\*\*\[?([^][*]+)(?:\]\(.+?\))?\.\*\*", entry)),
        )
        for _, text in _split("^## (.+)", ERRATA_FILE.read_text("utf-8"))
        for title, entry in _split("^### (.+)", text)
    ]


def open_choices() -> dict[str, str]:
    """The points that the paper leaves open, as the errata list them, by their short names."""
    items = re.findall(r"(?m)^- \*\*(.+?)\.\*\*(.*)", ERRATA_FILE.read_text("utf-8"))
    return {_noted("choice", rest): lead[0].lower() + lead[1:] for lead, rest in items}


def erratum_of(statement: Statement) -> Erratum | None:
    if not statement.erratum:
        return None
    found = [entry for entry in errata() if entry.key == statement.erratum]
    if len(found) != 1:
        raise InputError(
            f"{ERRATA_FILE.name} has {len(found)} entries with the key {statement.erratum}, which "
            f"{STATEMENTS_FILE.name} names; put <!-- key: {statement.erratum} --> under one heading"
        )
    return found[0]


def require_errata() -> None:
    """Fail now, and not after the notebooks have run, if the report lacks what it needs."""
    choices = {choice for statement in statements().values() for choice in statement.rests_on}
    if lost := choices - set(open_choices()):
        raise InputError(f"{ERRATA_FILE.name} has no point marked <!-- choice: {min(lost)} -->")
    named = {statement.erratum for statement in statements().values()}
    for entry in errata():
        if entry.changes_a_result and entry.key not in named:
            warnings.warn(
                f"{ERRATA_FILE.name}: the report leaves out '{entry.title}', because no statement "
                f"of {STATEMENTS_FILE.name} names its key with {{erratum: {entry.key or 'KEY'}}}",
                stacklevel=1,
            )
    for entry in filter(None, map(erratum_of, statements().values())):
        with naming(f"{ERRATA_FILE.name}, entry {entry.key}"):
            if entry.severity:
                one_of("severity", entry.severity, SEVERITIES)
            further = _NEEDED_IF_GRAVE if entry.changes_a_result else ()
            for label in (*_ALWAYS_NEEDED, *further):
                if label not in entry.parts:
                    raise InputError(f"has no paragraph that begins with **{label}.**; add one")
