"""The reviewer's report as one web page: a summary, the findings, the figures, every statement."""

import math
import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from paperlib.base.scenario import INFERRED, WORD_KEYS
from paperlib.checks.comparison import Check
from paperlib.notebook.cells import figure_title, typeset
from paperlib.notebook.statements import SECTIONS
from paperlib.notebook.verdicts import CHECK_HEADINGS, check_in_words, rests_on_in_words
from paperlib_io.commands.errata import OUTCOMES, SEVERITIES, Erratum
from paperlib_io.commands.html_pages import markdown, page
from paperlib_io.commands.report_rows import Row
from paperlib_io.commands.report_summary import IN_THE_RANGE, first_page
from paperlib_io.commands.report_text import (
    GROUPS,
    METHOD_KEYS,
    TITLE,
    claims_about_figures,
    counts_for_people,
    effect_of,
    findings,
    other_verdicts,
    what_claims_rest_on,
)

_TWO_COLUMN_FIGURES = ("figure3", "figure4")
_FIXED_EXAMPLE = "Counter-example, with fixed numbers"
_ON_OUR_SCENARIO = ("Effect", "At our values", IN_THE_RANGE)
_AFTER_THE_FORMULAS = (
    "Counter-example",
    _FIXED_EXAMPLE,
    "Best reading",
    *OUTCOMES,
    *_ON_OUR_SCENARIO[1:],
)
_STATEMENT_HEADINGS = ("Statement", "What is measured", "Value", "Pass mark", "Verdict")


def _table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = ["".join(f"<th>{name}</th>" for name in headings)]
    lines += ["".join(f"<td>{typeset(str(cell))}</td>" for cell in row) for row in rows]
    return "<table>" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _tally(report: dict[str, Any]) -> str:
    groups = counts_for_people(report)
    names = list(dict.fromkeys(name for counts in groups.values() for name in counts))
    rows = [
        [GROUPS[group], *(counts.get(name, "–") for name in names)]
        for group, counts in groups.items()
    ]
    return _table(["", *map(str.capitalize, names)], rows)


def _tag(severity: str | None) -> str:
    grave = " grave" if severity == SEVERITIES[0] else ""
    return f'<span class="tag{grave}">{severity}</span>' if severity else ""


def _parts(erratum: Erratum, *labels: str) -> str:
    """Without the manual's links, which lead nowhere from here."""
    texts = [f"**{name}.** {erratum.parts[name]}" for name in labels if name in erratum.parts]
    return markdown(re.sub(r"\[([^][]+)\]\((?!https:).+?\)", r"\1", "\n\n".join(texts)))


def _without_our_values(erratum: Erratum) -> Erratum:
    """For a report on another scenario: the entry, less what it says of ours."""
    kept = {name: text for name, text in erratum.parts.items() if name not in _ON_OUR_SCENARIO}
    labels = {"Counter-example": _FIXED_EXAMPLE}
    return erratum._replace(parts={labels.get(name, name): kept[name] for name in kept})


def _finding(erratum: Erratum, rows: Sequence[Row], exhibits: Mapping[str, str]) -> str:
    pictures = "".join(exhibits.get(row.key, "") for row in rows)
    links = "; ".join(f'<a href="#{row.key}">{typeset(row.statement)}</a>' for row in rows)
    return (
        f'<section class="finding" id="finding-{erratum.key}">'
        f"<h3>{escape(erratum.title)} {_tag(erratum.severity)}</h3>"
        f"<p><b>Effect.</b> {typeset(effect_of(rows))}</p>"
        f'<div class="pair"><div>{_parts(erratum, "Printed")}</div>'
        f"<div>{_parts(erratum, 'Corrected')}</div></div>"
        f"{_parts(erratum, *_AFTER_THE_FORMULAS)}"
        f"<p><b>Checks.</b> {links}.</p>{pictures}</section>\n"
    )


def _check_in_words(record: dict[str, Any]) -> tuple[str, str, str, str]:
    deviation = math.nan if record["deviation"] is None else record["deviation"]
    check = Check(record["method"], deviation, record["tolerance"], record["relation"])
    method, measured, needs, met = check_in_words(record["role"], check)
    # JSON has no infinity, so whether a check was met is taken from the record.
    return method, measured, needs, ("yes" if record["passed"] else "no") if check.ran else met


def _deciding_checks(row: Row) -> list[dict[str, Any]]:
    """The first supporting check, or the first that failed, and then those with another role."""
    supporting = [check for check in row.checks if not check["role"]]
    counters = [check for check in row.checks if check["role"] not in ("", "but")]
    if row.key in METHOD_KEYS:
        # Each of these is the verdict at one v.
        return list(row.checks)
    return sorted(supporting, key=lambda check: check["passed"])[:1] + counters


def _verdict(row: Row) -> str:
    verdict = f"<b>{row.shown_verdict}</b>"
    if row.rests_on:
        verdict += f"<br><small>{typeset(rests_on_in_words(row.rests_on))}</small>"
    elif row.severity:
        verdict += f"<br><small>{row.severity}</small>"
    if not row.accepted:
        return f"{verdict}<br>documented: {row.documented}"
    if other_verdicts([row]):
        return f"{verdict}<br><small>at our values: {row.documented}</small>"
    return verdict


def _statement(row: Row, erratum: Erratum | None, is_ours: bool) -> str:
    """The statement's lines of its table. The fold with all its checks is not printed."""
    deciding = [_check_in_words(check)[:3] for check in _deciding_checks(row)]
    first, *others = (
        "".join(f"<td>{typeset(cell)}</td>" for cell in cells)
        for cells in deciding or [("The notebook did not reach this check.", "", "")]
    )
    where = f"<br><small>{escape(row.where)}</small>" if row.where else ""
    where += "" if is_ours or row.varies else "<br><small>Checked on a fixed example</small>"
    span = f'rowspan="{1 + len(others)}"'
    labels = [name for name in (erratum.parts if erratum else ()) if name != "In short"]
    fold = _parts(erratum, *labels) if erratum else ""
    if erratum and row.effect and not is_ours:
        fold += f"<p><b>Effect.</b> {typeset(row.effect)}</p>"
    fold += _table(CHECK_HEADINGS, [*map(_check_in_words, row.checks)])
    return (
        f'<tbody id="{row.key}" class="{"" if row.accepted else "wrong"}"><tr><th {span}>'
        f'<a href="{row.notebook}">{typeset(row.statement)}</a>{where}</th>'
        f'{first}<td {span} class="verdict">{_verdict(row)}</td></tr>'
        + "".join(f"<tr>{cells}</tr>" for cells in others)
        + '<tr class="fold"><td colspan="5"><details><summary>'
        f"{'Best reading and all checks' if erratum else 'All checks'}</summary>{fold}"
        "</details></td></tr></tbody>\n"
    )


def _scenario(report: dict[str, Any]) -> str:
    if report["differences"]:
        values = ", ".join(f"<code>{k}:&nbsp;{v}</code>" for k, v in report["scenario"].items())
        return (
            "<p><b>Scenario.</b> Figs. 4 and 5, the claims about them, the size of each effect and "
            f"the verdict on the method are for these values: {values}. So are the checks of the "
            "main formulas. A counter-example to a formula keeps its fixed numbers, and so does "
            "each statement that is marked as checked on a fixed example. The linked notebooks "
            "compute for your values too, but their written prose describes ours.</p>"
        )
    ours = [*INFERRED, "early_block", *WORD_KEYS]
    values = ", ".join(f"<code>{name}:&nbsp;{report['scenario'][name]}</code>" for name in ours)
    return (
        "<p><b>Scenario.</b> Figs. 4 and 5, and the size of each effect, use the parameters of "
        "Section IV. For what the paper leaves open they use these values, which are also in "
        f"<code>data/scenarios/paper.yaml</code>: {values}.</p>"
    )


def _figure(name: str, exhibits: Mapping[str, str]) -> str:
    """A figure as the notebooks just drew it, under its heading."""
    title, picture = figure_title(name), exhibits.get(name, "")
    layout = "wide" if name in _TWO_COLUMN_FIGURES else "narrow"
    return f'<div class="figure {layout}"><h3>{title}</h3>{picture}</div>\n'


def _search(report: dict[str, Any]) -> str:
    claims = claims_about_figures(report["rows"])
    if not report["search"]:
        marks = "We chose the pass marks for words such as “rapidly”."
        return f"<p>{marks} {what_claims_rest_on(claims)}</p>" if claims else ""
    return (
        "<p>We chose the omitted parameters by searching against the paper's claims about Figs. 4 "
        "and 5, and we chose the pass marks for words such as “rapidly”. "
        f"{what_claims_rest_on(claims)} So the paper's account is consistent, but we cannot say "
        "that the authors used our values.</p>"
    )


def _record(report: dict[str, Any]) -> str:
    facts = {
        "Command": report["command"],
        "Date": report["date"],
        "Commit": report["commit"],
        "Platform": report["platform"],
        "Versions": ", ".join(f"{name} {number}" for name, number in report["versions"].items()),
        "Duration": f"{report['seconds']:.0f} s",
    }
    return (
        f"<h2>The record of this report</h2>{_table((), list(facts.items()))}"
        "<p>The command <b>read</b> these files. Their SHA-256 checksums are given with "
        "their paths from the top of the project. It neither read nor checked the committed "
        "figures and their data, which <code>make figures</code> does.</p>"
        f"{_checksums(report['checksums'])}"
        "<p>The command <b>wrote</b> these executed notebooks, beside this report.</p>"
        f"{_checksums(report['output_checksums'])}"
    )


def _checksums(by_file: Mapping[str, str]) -> str:
    """In the layout that ``sha256sum --check`` reads."""
    lines = "\n".join(f"{digest}  {file}" for file, digest in by_file.items())
    return f'<pre class="checksums">{escape(lines)}</pre>'


def report_page(report: dict[str, Any], exhibits: Mapping[str, str]) -> bytes:
    rows, found = report["rows"], findings(report["rows"])
    is_ours = not report["differences"]
    found = [(entry if is_ours else _without_our_values(entry), own) for entry, own in found]
    body = [
        "<h2>The tally</h2>",
        _scenario(report),
        _tally(report),
        "<p>An <i>error</i> changes a result, and a <i>misprint</i> changes none. Each is counted "
        "once, even if several statements share it.</p>",
        _search(report),
        "<p>Each statement below links to the notebook that checked it. Its table shows one check "
        "that supports it, or supports its corrected form. A check marked “As printed” or “Without "
        "the condition” is a counter-example, and is meant to miss its pass mark.</p>",
    ]
    featured = [(entry, own) for entry, own in found if entry.severity and effect_of(own)]
    if "versions" in exhibits:
        body += ["<h2>Algorithm 1 against four baselines</h2>", exhibits["versions"]]
    if featured:
        body += [
            "<h2>The findings in detail</h2>",
            *(_finding(*pair, exhibits) for pair in featured),
        ]

    lesser = {row.key: entry for entry, own in found if (entry, own) not in featured for row in own}

    def listed(chosen: Sequence[Row]) -> str:
        headings = "".join(f"<th>{name}</th>" for name in _STATEMENT_HEADINGS)
        lines = "".join(_statement(row, lesser.get(row.key), is_ours) for row in chosen)
        return f'<table class="statements"><thead><tr>{headings}</tr></thead>{lines}</table>'

    if figures := sorted({row.figure for row in rows if row.figure}):
        body.append("<h2>The figures, and what the paper says of them</h2>")
    for name in figures:
        body += [_figure(name, exhibits), listed([row for row in rows if row.figure == name])]

    others = [row for row in rows if not row.figure]
    headings = {name: f"Section {name}: {subject}" for name, (subject, _) in SECTIONS.items()}
    for section in dict.fromkeys([*SECTIONS, *(row.section for row in others)]):
        if own := [row for row in others if row.section == section]:
            body += [f"<h2>{headings.get(section, GROUPS['ours'])}</h2>", listed(own)]
    body.append(_record(report))
    return page(TITLE, first_page(report, exhibits) + _with_contents("".join(body)))


def _with_contents(body: str) -> str:
    items = ""
    for number, title in enumerate(re.findall("<h2>(.*?)</h2>", body), start=1):
        body = body.replace(f"<h2>{title}</h2>", f'<h2 id="part-{number}">{title}</h2>')
        items += f'<li><a href="#part-{number}">{title}</a></li>'
    return f"<nav><h2>Contents</h2><ul>{items}</ul></nav>{body}"
