"""The first page of the reviewer's report, which an editor can act on without reading further."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from paperlib.base.wording import with_and
from paperlib.notebook.cells import typeset
from paperlib.notebook.statements import statements
from paperlib.notebook.verdicts import CONDITIONAL, HOLDS, UNDECIDABLE
from paperlib_io.commands.report_rows import Row
from paperlib_io.commands.report_text import (
    METHOD_KEYS,
    TITLE,
    checks_not_run,
    claims_about_figures,
    effect_of,
    findings,
    last_line,
    other_values,
    other_verdicts,
)

_CHECKED = (
    "We derived each lemma, theorem and numbered equation again. We compared them with symbolic "
    "algebra, exact enumeration or Monte Carlo, and the model with a simulated network. We redrew "
    "Figs. 1 to 5, and compared them with their captions and with the text of Section IV."
)
_NOT_CHECKED = (
    "We have seen neither the published images nor the authors' code for them, and the authors "
    "have not reviewed these findings. We did not judge the paper's novelty or its "
    "account of earlier work."
)


_HOW_OFTEN = {HOLDS: "for every length of a run", CONDITIONAL: "only for some lengths of a run"}


def _on_the_method(rows: Sequence[Row]) -> str:
    verdicts = [row.verdict for row in rows if row.key in METHOD_KEYS]
    if len(verdicts) != len(METHOD_KEYS):
        return ""
    averaged, static = (_HOW_OFTEN.get(verdict, "for no length of a run") for verdict in verdicts)
    opening = f"Its adaptive policy scores at least as well as the best constant one {averaged}"
    if averaged == static:
        return f"{opening}, both in its averaged model and on a network that stays put."
    return f"{opening} in its averaged model, and {static} on a network that stays put."


def _on_the_analysis(rows: Sequence[Row]) -> str:
    names = [
        statements()[own[0].key].short_name
        for erratum, own in findings(rows)
        if erratum.changes_a_result
    ]
    if not names:
        return "We found no error in the analysis that changes a result."
    errors = "an error" if len(names) == 1 else "errors"
    return (
        f"The paper's analysis is sound apart from {errors} in {with_and(names)}, which we correct."
    )


def _on_the_figures(rows: Sequence[Row], is_ours: bool) -> str:
    claims = claims_about_figures(rows)
    if not claims:
        return ""
    verdicts = [row.shown_verdict for row in claims]
    # An undecidable claim holds under another tie-break, so it does not count against the paper.
    missed = sum(verdict not in (HOLDS, CONDITIONAL, UNDECIDABLE) for verdict in verdicts)
    result = f"miss {missed or 'none'} of its {len(claims)} claims"
    if UNDECIDABLE in verdicts:
        result += f", and leave {verdicts.count(UNDECIDABLE)} undecidable"
    elif not missed:
        result = "show what it describes"
    if not is_ours:
        return f"At these values, Figs. 4 and 5 {result}."
    return (
        "Figs. 4 and 5 cannot be reproduced from the paper alone, because it omits several "
        f"parameters; with values that we chose to fit its text, they {result}."
    )


def _verdict(report: dict[str, Any]) -> str:
    """A few sentences that can be quoted. The tally has the counts."""
    rows = report["rows"]
    scope = "This run covered only a part of the paper." if report["only"] else ""
    figures = _on_the_figures(rows, not report["differences"])
    return " ".join(filter(None, [scope, _on_the_analysis(rows), _on_the_method(rows), figures]))


def _other_scenario(report: dict[str, Any]) -> str:
    """The values that differ from ours, and the verdicts that differ for that reason."""
    if not report["differences"]:
        return ""
    groups = defaultdict(list)
    for row in other_verdicts(report["rows"]):
        groups[row.shown_verdict, row.documented].append(typeset(row.statement))
    items = "".join(
        f"<li><b>{here.capitalize()}</b> (at our values: {there}). {'; '.join(statements)}.</li>"
        for (here, there), statements in groups.items()
    )
    changes = "These verdicts differ from ours:" if items else "No verdict differs from ours."
    return (
        f"<h2>Your values</h2><p>{escape(other_values(report))} Every other value is ours. "
        f'{changes}</p><ul class="differences">{items}</ul>'
    )


def _findings(report: dict[str, Any]) -> str:
    """The objections that survive and that the errata sum up, and then the test of the method."""
    rows = report["rows"]
    items = [
        f"<b>{escape(erratum.title)}.</b> {typeset(erratum.parts['In short'])} "
        f"<i>{typeset(effect_of(own))}</i>"
        for erratum, own in findings(rows)
        if erratum.severity and "In short" in erratum.parts
    ]
    if method := effect_of([row for row in rows if row.key in METHOD_KEYS and row.accepted]):
        items.append(
            "<b>How good Algorithm 1 is.</b> The paper compares its policy with no other policy, "
            f"so we made that comparison. <i>{typeset(method)}</i>"
        )
    if not items:
        return ""
    values = "your values" if report["differences"] else "the parameters that we inferred"
    return (
        "<h2>The findings that matter</h2><p>The paper divides time into <i>blocks</i> of "
        f"{report['scenario']['block_length']} slots. A <i>link</i> is a controller with its "
        "machine. It needs a <i>run</i> of v packets in a row, and the <i>control latency</i> is "
        "the time between runs. The <i>current latency</i> is the wait for a block's first packet. "
        "Before each block, the paper's Algorithm 1 picks the chances of sending with the best "
        "<i>score</i>. That counts the links that have had a run, and adds rewards for a packet "
        "and for a run in this block. The paper's <i>averaged model</i> gives every link the same "
        f"luck. The sizes, in italics, are for {values}.</p>"
        f"<ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>"
    )


def _small_figure(plots: Mapping[str, str]) -> str:
    if "figure5" not in plots:
        return ""
    return (
        f'<figure><img alt="Fig. 5, small" src="data:image/png;base64,{plots["figure5"]}">'
        "<figcaption>Fig. 5, as this run redrew it: the mean number of blocks between runs."
        "</figcaption></figure>"
    )


def first_page(report: dict[str, Any], plots: Mapping[str, str]) -> str:
    paper = report["paper"]
    if report["passed"]:
        verdict = f'<p class="verdict">{_verdict(report)}</p>'
    else:
        verdict = f'<p class="wrong"><b>{last_line(report)}</b> Do not rely on this report.</p>'
        verdict += "".join(f'<pre class="wrong">{escape(x)}</pre>' for x in report["failures"])
    checked = f"Only these notebooks: {', '.join(report['only'])}." if report["only"] else _CHECKED
    if partial := len(checks_not_run(report["rows"])):
        checked += f" For {partial} of the statements, the tables name a check that could not run."
    target = "make verify SCENARIO=file" if report["differences"] else "make verify"
    return (
        f'<section class="first-page"><h1>{TITLE}</h1>'
        f"<p><i>{paper['title']}</i>, by {paper['authors']}. {paper['version']}. This independent "
        f"check was run on {report['date']}, and judges each statement by its most favourable "
        f"reading.</p>{_other_scenario(report)}<h2>Verdict</h2>{verdict}{_findings(report)}"
        f"{_small_figure(plots)}"
        f"<h2>Scope</h2><p><b>Checked.</b> {escape(checked)}</p>"
        f"<p><b>Not checked.</b> {_NOT_CHECKED}</p>"
        f"<h2>To repeat the run</h2><p>In a checkout, type <code>{target}</code>, which installs "
        f"what it needs. This run was <code>{escape(report['command'])}</code>, at commit "
        f"{escape(report['commit'])}, and took {report['seconds']:.0f} s. {last_line(report)}</p>"
        "</section>"
    )
