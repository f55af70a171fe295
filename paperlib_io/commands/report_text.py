"""The reviewer's summary in words: ASCII within 80 columns, so that any terminal shows it."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from paperlib.base.wording import in_place_of, with_and
from paperlib.checks.comparison import NOT_RUN
from paperlib.notebook.verdicts import CONDITIONAL, FAILS, HOLDS, VERDICTS
from paperlib_io.commands.errata import SEVERITIES, Erratum, errata, open_choices
from paperlib_io.commands.report_rows import Row

PAPER = {
    "title": "Information Age-Controllability Trade-offs in Communication-Constrained Networks",
    "authors": "S. Das, G. Ghatak, C. Quan and G. Joseph",
    "version": "arXiv:2605.28399v1, 27 May 2026",
}
TITLE = "What holds in arXiv:2605.28399"
GROUPS = {
    "analysis": "The paper's analysis",
    "figures": "Its account of Figs. 4 and 5",
    "ours": "Our own additions",
}
METHOD_KEYS = ("adaptive-is-effective", "adaptive-is-effective-static")
# A statement that fails as printed is one of these two, and people should not add them up.
ERRORS, MISPRINTS = "errors", "misprints"
_SINGULARS = {ERRORS: "error", MISPRINTS: "misprint"}
_PLURALS = {HOLDS: "hold", CONDITIONAL: "hold under a condition"}
SEARCH_CAVEAT = (
    "We found this scenario by searching against the same claims. So it shows that the paper's "
    "account is consistent, not that the authors chose these values. We have not seen the "
    "published images."
)


def _group(row: Row) -> str:
    if row.ours:
        return "ours"
    is_from_figure = row.notebook.startswith("notebooks/figures/")
    return "figures" if is_from_figure and row.figure in ("figure4", "figure5") else "analysis"


def tally(rows: Sequence[Row]) -> dict[str, dict[str, int]]:
    """By group, how many rows have each verdict that occurs."""
    order = dict.fromkeys([*VERDICTS, *(row.shown_verdict for row in rows)])
    counts = Counter((_group(row), row.shown_verdict) for row in rows)
    groups = {g: {name: counts[g, name] for name in order if counts[g, name]} for g in GROUPS}
    return {group: counted for group, counted in groups.items() if counted}


def counts_for_people(report: dict[str, Any]) -> dict[str, dict[str, int]]:
    """The tally, with errors apart from misprints, and each counted once however many rows fail."""
    groups = {}
    for group, counts in report["tally"].items():
        failing = [r for r in report["rows"] if _group(r) == group and r.verdict == FAILS]
        severities = {row.erratum or row.key: row.severity for row in failing}
        misprints = sum(severity == SEVERITIES[-1] for severity in severities.values())
        split = {ERRORS: len(severities) - misprints, MISPRINTS: misprints}
        others = {name: count for name, count in counts.items() if name != FAILS}
        groups[group] = others | {name: count for name, count in split.items() if count}
    return groups


def claims_about_figures(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if _group(row) == "figures"]


def what_claims_rest_on(rows: Sequence[Row]) -> str:
    """A sentence on the claims that hold only because of a choice of ours, or "" for none."""
    resting = [row.rests_on for row in rows if row.rests_on and not row.ours]
    if not resting:
        return ""
    points = [words for key, words in open_choices().items() if any(key in r for r in resting)]
    return (
        f"{len(resting)} of the claims {'rests' if len(resting) == 1 else 'rest'} on how a point "
        f"is settled that the paper leaves open: {with_and(points)}."
    )


def findings(rows: Sequence[Row]) -> list[tuple[Erratum, list[Row]]]:
    """The errata that this report bears out, each with its rows, in the manual's order."""
    known = errata() if any(row.erratum for row in rows) else []
    pairs = [(entry, [row for row in rows if row.erratum == entry.title]) for entry in known]
    return [(entry, own) for entry, own in pairs if own and all(row.accepted for row in own)]


def effect_of(rows: Sequence[Row]) -> str:
    return " ".join(row.effect for row in rows if row.effect)


def other_values(report: dict[str, Any]) -> str:
    """A sentence on the values that are not ours, or "" in our own scenario."""
    changes = report["differences"]
    return f"This report is for {in_place_of(changes)}." if changes else ""


def other_verdicts(rows: Sequence[Row]) -> list[Row]:
    """The claims on which this scenario gives another verdict than ours does."""
    return [r for r in rows if r.accepted and r.shown_verdict != r.documented]


def checks_not_run(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if any(check["role"] == NOT_RUN for check in row.checks)]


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


def _wrapped(text: str, first: str = "", later: str = "  ") -> str:
    return textwrap.fill(text, 79, initial_indent=first, subsequent_indent=later)


def report_text(report: dict[str, Any], page: Path) -> str:
    lines = [_wrapped(f"{PAPER['title']} ({PAPER['version']})", later=""), ""]
    if report["differences"]:
        lines += [_wrapped(other_values(report), later=""), ""]
    if changed := other_verdicts(report["rows"]):
        lines.append("Verdicts that differ from ours")
        for row in changed:
            change = f"{row.key}: {row.shown_verdict}; at our values: {row.documented}"
            lines.append(_wrapped(change, "  - ", "    "))
        lines.append("")
    for group, counts in counts_for_people(report).items():
        words = [
            f"{n} {(_SINGULARS if n == 1 else _PLURALS).get(name, name)}"
            for name, n in counts.items()
        ]
        lines += [f"{GROUPS[group]}:", _wrapped(", ".join(words), "  ")]
        if group == "figures":
            ours = ["The scenario is data/scenarios/paper.yaml.", SEARCH_CAVEAT]
            notes = [*([] if report["differences"] else ours), what_claims_rest_on(report["rows"])]
            lines += [_wrapped(" ".join(notes).strip(), "  ")] if any(notes) else []
    if any(row.undecidable for row in report["rows"]):
        lines.append("Undecidable: it turns on a tie-break that the paper does not give.")
    for severity in SEVERITIES:
        graded = [pair for pair in findings(report["rows"]) if pair[0].severity == severity]
        lines += ["", severity.capitalize()] if graded else []
        for erratum, rows in graded:
            lines.append(_wrapped(erratum.title, "  - ", "    "))
            lines += [_wrapped(effect_of(rows), " " * 6, " " * 6)] if effect_of(rows) else []
    if method := effect_of([row for row in report["rows"] if row.key in METHOD_KEYS]):
        lines += ["", "The method itself", _wrapped(method, "  ")]
    if partial := checks_not_run(report["rows"]):
        keys = ", ".join(row.key for row in partial)
        lines += ["", _wrapped(f"Some checks could not run, as the report explains: {keys}.")]
    if wrong := [row for row in report["rows"] if not row.accepted]:
        lines += ["", "Not as documented"]
    for row in wrong:
        change = f"{row.key}: {row.shown_verdict}; documented: {row.documented}"
        lines.append(_wrapped(change, "  - ", "    "))
    return "\n".join([*lines, "", "The report is", f"  {page}", last_line(report)])
