"""The reviewer's report as one page: the tally, the findings that matter, then every statement."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from paperlib.commands.html_pages import markdown, page
from paperlib.commands.report_text import (
    GROUPS,
    TITLE,
    VERDICTS,
    Row,
    count_by_severity,
    effect_of,
    findings,
    last_line,
    shown_verdict,
)
from paperlib.notebook.statements import SECTIONS, SEVERITIES, Erratum


def _table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = ["".join(f"<th>{name}</th>" for name in headings)]
    lines += ["".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows]
    return "<table>" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _tally(report: dict[str, Any]) -> str:
    names = list(dict.fromkeys([*VERDICTS, *map(shown_verdict, report["rows"])]))
    rows = [
        [GROUPS[group], *(counts.get(name, "–") for name in names)]
        for group, counts in report["tally"].items()
    ]
    return _table(["", *map(str.capitalize, names)], rows)


def _tag(severity: str | None) -> str:
    grave = " grave" if severity == SEVERITIES[0] else ""
    return f'<span class="tag{grave}">{severity}</span>' if severity else ""


def _parts(erratum: Erratum, *labels: str) -> str:
    """Without the manual's links, which lead nowhere from here."""
    texts = [f"**{name}.** {erratum.parts[name]}" for name in labels if name in erratum.parts]
    return markdown(re.sub(r"\[([^][]+)\]\(\.\./.+?\)", r"\1", "\n\n".join(texts)))


def _finding(erratum: Erratum, rows: Sequence[Row], plots: Mapping[str, str]) -> str:
    pictures = "".join(
        f'<a href="{row["notebook"]}"><img alt="{escape(row["effect"] or "")}" '
        f'src="data:image/png;base64,{plots[row["key"]]}"></a>'
        for row in rows
        if row["key"] in plots
    )
    return (
        f'<section class="finding"><h3>{escape(erratum.title)} {_tag(erratum.severity)}</h3>'
        f"<p><b>Effect.</b> {escape(effect_of(rows))}</p>"
        f'<div class="pair"><div>{_parts(erratum, "Printed")}</div>'
        f"<div>{_parts(erratum, 'Corrected')}</div></div>"
        f"{_parts(erratum, 'Counter-example', 'Best reading', 'Survives')}{pictures}</section>\n"
    )


def _statement(row: Row, erratum: Erratum | None) -> str:
    checks = [
        (
            ": ".join(filter(None, (check["role"].capitalize(), check["method"]))),
            "undefined" if check["deviation"] is None else f"{check['deviation']:.3g}",
            f"{check['relation']}\u00a0{check['tolerance']:.3g}",
            "yes" if check["passed"] else "no",
        )
        for check in row["checks"]
    ]
    folded = _table(("Method", "Measured", "Needs", "Met"), checks)
    verdict = f"<b>{shown_verdict(row)}</b> {_tag(row['severity'])}"
    if not row["matches"]:
        verdict += f"<br>documented: {row['documented']}"
    reading = (
        _parts(erratum, *(name for name in erratum.parts if name != "Effect")) if erratum else ""
    )
    return (
        f'<div class="statement{"" if row["matches"] else " wrong"}">'
        f'<a href="{row["notebook"]}">{escape(row["statement"])}</a><span>{verdict}</span>'
        f"<details><summary>{'Best reading and checks' if erratum else 'Checks'}</summary>{reading}"
        f"{folded if checks else '<p>The notebook did not reach this check.</p>'}</details></div>\n"
    )


def report_page(report: dict[str, Any], plots: Mapping[str, str]) -> bytes:
    rows, found = report["rows"], findings(report["rows"])
    body = [f"<h1>{TITLE}</h1>"]
    if not report["passed"]:
        body.append(f'<p class="wrong"><b>{last_line(report)}</b></p>')
        body += [f'<pre class="wrong">{escape(failure)}</pre>' for failure in report["failures"]]
    body += [
        _tally(report),
        f"<p>Findings by severity: {count_by_severity(rows) or 'none'}.</p>",
        "<p>This is an independent check, and each statement is judged by the reading most "
        "favourable to the authors. A claim is <i>undecidable</i> if it turns on whether their "
        "search reports “always on air” as block access or as slot access.</p>",
    ]
    if featured := [_finding(entry, own, plots) for entry, own in found if effect_of(own)]:
        body += ["<h2>The findings that matter</h2>", *featured]

    lesser = {row["key"]: entry for entry, own in found if not effect_of(own) for row in own}
    headings = {name: f"Section {name}: {subject}" for name, (subject, _) in SECTIONS.items()}
    for section in dict.fromkeys([*SECTIONS, *(row["section"] for row in rows)]):
        if own := [row for row in rows if row["section"] == section]:
            body.append(f"<h2>{headings.get(section, GROUPS['ours'])}</h2>")
            body += [_statement(row, lesser.get(row["key"])) for row in own]

    versions = ", ".join(f"{name} {number}" for name, number in report["versions"].items())
    body.append(
        "<p>Each statement links to the notebook that checked it in this run. A check marked “as "
        "printed” or “without the condition” is a counter-example, and is meant to miss. "
        f"Seed {report['seed']}; commit {escape(report['commit'])}; {escape(versions)}.</p>"
        f"<p>{last_line(report)}</p>"
    )
    return page(TITLE, "".join(body))
