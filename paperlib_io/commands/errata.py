"""Read the manual's errata, which the report quotes so that the two cannot disagree."""

import re
from functools import cache
from typing import NamedTuple

from paperlib.base.locations import ROOT
from paperlib.base.reading import naming
from paperlib.base.validation import InputError, one_of
from paperlib.notebook.statements import STATEMENTS_FILE, Statement, statements

ERRATA_FILE, WITHDRAWN_FILE = ROOT / "docs/errata.md", ROOT / "docs/withdrawn.md"
# The gravest comes first. An entry of the errata that states none of these has no severity.
SEVERITIES = ("changes a result", "needs a condition", "a slip of the pen")
# Each entry ends with one of these labels.
OUTCOMES = ("Our objection stands", "Our objection stands in part", "We withdraw the objection")
# The report's first page and its details quote these of every error that changes a result.
_NEEDED_IF_GRAVE = ("In short", "Printed", "Corrected", "Counter-example")


class Erratum(NamedTuple):
    key: str
    title: str
    severity: str | None
    parts: dict[str, str]
    """Markdown, under labels such as "Printed" and "Best reading". A label may be a link."""

    @property
    def changes_a_result(self) -> bool:
        return self.severity == SEVERITIES[0]

    @property
    def outcome(self) -> str:
        """The label that says whether our objection stands."""
        return next((label for label in OUTCOMES if label in self.parts), OUTCOMES[0])


def _split(heading: str, text: str) -> list[tuple[str, str]]:
    _, *pieces = re.split(heading, text, flags=re.MULTILINE)
    return list(zip(pieces[::2], map(str.strip, pieces[1::2]), strict=True))


def _noted(label: str, text: str) -> str:
    """The value of a comment such as <!-- key: eq-20 -->, which a reader does not see."""
    comment = re.search(rf"<!-- *{label}: *(.+?) *-->", text)
    return comment[1] if comment else ""


@cache
def errata() -> list[Erratum]:
    return [
        Erratum(
            _noted("key", entry),
            title,
            _noted("severity", text) or None,
            dict(_split(r"^\*\*\[?([^][*]+)(?:\]\(.+?\))?\.\*\*", entry)),
        )
        for file in (ERRATA_FILE, WITHDRAWN_FILE)
        for _, text in _split("^## (.+)", file.read_text("utf-8"))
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
    for entry in filter(None, map(erratum_of, statements().values())):
        with naming(f"{ERRATA_FILE.name}, entry {entry.key}"):
            if entry.severity:
                one_of("severity", entry.severity, SEVERITIES)
            further = _NEEDED_IF_GRAVE if entry.changes_a_result else ()
            for label in ("Best reading", entry.outcome, *further):
                if label not in entry.parts:
                    raise InputError(f"has no paragraph that begins with **{label}.**; add one")
            first = next(each for each in statements().values() if each.erratum == entry.key)
            if entry.changes_a_result and not first.short_name:
                raise InputError(
                    f"the report's verdict must name it, so give '{first.says}' a short_name in "
                    f"{STATEMENTS_FILE.name}"
                )
    named = {statement.erratum for statement in statements().values()}
    for entry in errata():
        if entry.key not in named - {""}:
            raise InputError(
                f"the report would leave out the erratum '{entry.title}'; give its statement in "
                f"{STATEMENTS_FILE.name} the option {{erratum: {entry.key or 'KEY'}}}"
            )
