"""The reviewer's report as a web page with its pictures, and as a few lines for the terminal."""

import math
import re
from base64 import b64decode
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from markupsafe import Markup

from paperlib.base.wording import in_place_of, with_and
from paperlib.checks.comparison import Check
from paperlib.notebook.cells import figure_title, typeset
from paperlib.notebook.statements import SECTIONS, statements_yaml
from paperlib.notebook.verdicts import check_in_words, rests_on_in_words
from paperlib_io.commands import report_summary
from paperlib_io.commands.errata import SEVERITIES
from paperlib_io.commands.html_pages import TEMPLATES, markdown
from paperlib_io.commands.report_rows import Exhibit


def _check_in_words(record: dict[str, Any]) -> tuple[str, str, str]:
    deviation = math.nan if record["deviation"] is None else record["deviation"]
    check = Check(record["method"], deviation, record["tolerance"], record["relation"])
    return check_in_words(record["role"], check)[:3]


def _prose(text: str, label: str) -> Markup:
    """A part of an erratum, without the manual's links, which lead nowhere from the report."""
    text = re.sub(r"\[([^][]+)\]\((?!https:).+?\)", r"\1", text)
    return Markup(markdown(f"**{label}.** {text}"))


TEMPLATES.filters |= {
    "typeset": lambda text: Markup(typeset(text)),
    "prose": _prose,
    "check_in_words": _check_in_words,
    "rests_on_in_words": rests_on_in_words,
    "figure_title": figure_title,
    "in_place_of": in_place_of,
    "with_and": with_and,
}


def _render(template: str, report: dict[str, Any], **others: object) -> str:
    return TEMPLATES.get_template(template).render(
        report | others,
        verdict=report_summary.verdict(report),
        last_line=report_summary.last_line(report),
        findings=report_summary.findings(report["rows"]),
        other_verdicts=report_summary.other_verdicts(report["rows"]),
        groups=report_summary.GROUPS,
        choices=statements_yaml()["choices"],
        severities=SEVERITIES,
        sections=SECTIONS,
    )


def report_files(report: dict[str, Any], exhibits: Mapping[str, Exhibit]) -> dict[Path, bytes]:
    """The page holds its pictures, and links to a copy of each, which a browser can enlarge."""
    page = _render("report.html", report, exhibits=exhibits)
    pictures = {f"pictures/{name}.png": each.picture for name, each in exhibits.items()}
    copies = {Path(file): b64decode(png) for file, png in pictures.items() if file in page}
    return copies | {Path("report.html"): page.encode()}


def report_text(report: dict[str, Any], page: Path) -> str:
    """ASCII within 80 columns, so that any terminal shows it."""
    return _render("terminal.jinja", report, page=page)
