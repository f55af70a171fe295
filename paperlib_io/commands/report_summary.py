"""What the rows of the reviewer's report add up to: the tally, the findings and the verdict."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from paperlib.base.wording import with_and
from paperlib.notebook.verdicts import NOT_REPRODUCED, UNDECIDABLE, VERDICTS
from paperlib_io.commands.errata import GRAVE, LEFT_OPEN, Erratum, errata
from paperlib_io.commands.report_rows import Row

GROUPS = {
    "analysis": "The paper's analysis",
    "figures": "Its account of Figs. 4 and 5",
    "ours": "Our own additions",
}


class Finding(NamedTuple):
    """An erratum that this report bears out, and the rows that do so."""

    erratum: Erratum
    rows: list[Row]

    @property
    def effect(self) -> str:
        return " ".join(row.effect for row in self.rows if row.effect)


def tally(rows: Sequence[Row]) -> dict[str, dict[str, int]]:
    """By group, how many rows have each verdict that occurs."""
    order = dict.fromkeys([*VERDICTS, *(row.shown_verdict for row in rows)])
    counts = Counter((row.group, row.shown_verdict) for row in rows)
    groups = {g: {name: counts[g, name] for name in order if counts[g, name]} for g in GROUPS}
    return {group: counted for group, counted in groups.items() if counted}


def findings(rows: Sequence[Row]) -> list[Finding]:
    """In the paper's order. What the paper leaves open is a finding about its figures."""
    found, judges_figures = [], any(row.group == "figures" for row in rows)
    for erratum in errata().values():
        own = [row for row in rows if row.erratum == erratum.heading]
        if erratum.severity == LEFT_OPEN:
            found += [Finding(erratum, [])] if judges_figures else []
        elif own and all(row.accepted for row in own):
            found.append(Finding(erratum, own))
    return found


def _on_the_formulas(found: Sequence[Finding], is_partial: bool) -> str:
    wrong = [each.erratum.place for each in found if each.erratum.severity == GRAVE]
    if is_partial:
        errors = f"an error in {with_and(wrong)}" if wrong else "no error that changes a result"
        return f"This report covers only a part of the paper, and finds {errors}."
    exceptions = f" but for {with_and(wrong)}, which we correct" if wrong else ""
    return f"Within the paper's own model, its formulas are right{exceptions}."


def _on_the_figures(rows: Sequence[Row], is_ours: bool) -> str:
    verdicts = [row.shown_verdict for row in rows if row.group == "figures"]
    if not verdicts:
        return ""
    text = "Figs. 4 and 5 cannot be reproduced from the paper alone."
    if is_ours:
        return text
    # An undecidable claim holds under another tie-break, so it does not count against the paper.
    undecidable = verdicts.count(UNDECIDABLE)
    return (
        f"{text} At the values of this report, they miss {verdicts.count(NOT_REPRODUCED) or 'none'}"
        f" of its {len(verdicts)} claims about them"
        + (f", and leave {undecidable} undecidable." if undecidable else ".")
    )


def verdict(report: dict[str, Any]) -> str:
    """A few sentences that an editor can quote."""
    found = findings(report["rows"])
    on_the_formulas = _on_the_formulas(found, bool(report["only"]))
    on_the_method = [each.effect for each in found if each.erratum.key == "abstract"]
    on_the_figures = _on_the_figures(report["rows"], not report["differences"])
    return " ".join([on_the_formulas, *on_the_method, on_the_figures]).strip()


def other_verdicts(rows: Sequence[Row]) -> list[Row]:
    """The claims on which this scenario gives another verdict than ours does."""
    return [row for row in rows if row.accepted and row.shown_verdict != row.documented]


def last_line(report: dict[str, Any]) -> str:
    rows, wrong = report["rows"], sum(not row.accepted for row in report["rows"])
    scope = " in these notebooks" if report["only"] else ""
    if report["passed"] and report["differences"]:
        count = len(other_verdicts(rows))
        return f"No check failed{scope}. Verdicts unlike ours: {count} of {len(rows)}."
    if report["passed"]:
        return f"This report matches the documented verdicts{scope} ({len(rows)} in all)."
    cause = f"{wrong} of {len(rows)} rows differ" if wrong else "a notebook failed"
    return f"This report does NOT match the documented verdicts: {cause}."
