"""The first page of the reviewer's report, which an editor can act on without reading further."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from paperlib.base.wording import with_and
from paperlib.notebook.cells import typeset
from paperlib.notebook.statements import statements
from paperlib.notebook.verdicts import CONDITIONAL, HOLDS, NOT_REPRODUCED, UNDECIDABLE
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

# The label under which an erratum says how it changes over the distances that fit the paper.
IN_THE_RANGE = "From 79 to 89 m"
_CHECKED = (
    "We derived each lemma, theorem and numbered equation again, and compared it with symbolic "
    "algebra, exact enumeration or simulation. We redrew Figs. 1 to 5."
)
_NOT_CHECKED = (
    "We have seen neither the published images nor the authors' code, and the authors have not "
    "reviewed these findings. We did not judge the paper's novelty."
)
_TERMS = (
    "Time is divided into <i>blocks</i> of slots. The paper derives <i>block controllability</i>, "
    "the probability that a block brings a link a <i>run</i> of v packets in a row. It also "
    "derives the latency and the <i>peak age</i> of information. Before each block, Algorithm 1 "
    "searches a grid of <i>access probabilities</i>, which say how often to send. Its "
    "<i>objective</i> rewards first runs and short latencies. The analysis uses a <i>mean-field "
    "model</i>, in which all links have one success probability, but the paper describes a "
    "<i>static network</i>, in which each link keeps its neighbours."
)
_READINGS = (
    "<b>Four readings of Algorithm 1.</b> The objective either tests each latency against a "
    "<i>threshold</i>, as the equations suggest, or <i>ranks</i> the grid's points by latency, as "
    "the text says. The access is either <i>planned</i> from the formulas, or chosen with "
    "<i>feedback</i> from the network."
)
_CLAIM_IN_WORDS = {HOLDS: "holds", CONDITIONAL: "fails at some v", NOT_REPRODUCED: "fails"}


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
        f"Most of the paper's analysis holds. We found {errors} in {with_and(names)}, which we "
        "correct."
    )


def _what_holds(rows: Sequence[Row]) -> str:
    named = [(statements()[row.key].short_name, row.verdict) for row in rows]
    sentences = ""
    for verdict, label in ((HOLDS, "Right as printed"), (CONDITIONAL, "Right under a condition")):
        if names := [name for name, found in named if name and found == verdict]:
            sentences += f"<b>{label}:</b> {with_and(names)}. "
    return f"<p>{sentences}</p>"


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
    scope = "This report covers only a part of the paper." if report["only"] else ""
    figures = _on_the_figures(rows, not report["differences"])
    return " ".join(filter(None, [scope, _on_the_analysis(rows), figures]))


def _values(report: dict[str, Any]) -> str:
    """What the paper omits and we inferred, or else the values and verdicts that are not ours."""
    if not report["differences"]:
        return (
            "<p><b>Inferred values.</b> We inferred links of {link_distance:g} m (79 to 89 m fit "
            "the paper's text nearly as well), the weights {latency_weight:g} and "
            "{control_latency_weight:g} in the objective, and a grid step of {grid_step:g}. The "
            "other values are from Section IV. Our figures use the threshold reading, planned, "
            "because no other matches the paper's account of its figures. We fitted our values to "
            "that account, so the match is no independent evidence.</p>"
        ).format(**report["scenario"])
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
    """The objections that stand, and that the errata sum up."""
    items = ""
    for erratum, own in findings(report["rows"]):
        if erratum.severity and "In short" in erratum.parts:
            in_range = not report["differences"] and erratum.parts.get(IN_THE_RANGE)
            items += (
                f'<li><a href="#{own[0].key}"><b>{escape(erratum.title)}.</b></a> '
                f"{typeset(erratum.parts['In short'])} {typeset(effect_of(own))}"
                + (f" <i>{IN_THE_RANGE}:</i> {in_range}</li>" if in_range else "</li>")
            )
    return f"<h2>What does not hold</h2><ul>{items}</ul>" if items else ""


def _method(rows: Sequence[Row], exhibits: Mapping[str, str]) -> str:
    own = [row for row in rows if row.key in METHOD_KEYS and row.accepted]
    if "against-aloha" not in exhibits or not own:
        return ""
    verdicts = ""
    for row in own:
        verdict = _CLAIM_IN_WORDS[row.verdict]
        # An effect begins by naming the model and its most favourable reading.
        best_reading = effect_of([row]).partition(". ")[0]
        verdicts += f' {best_reading}, and the claim <a href="#{row.key}"><b>{verdict}</b></a>.'
    table = exhibits["against-aloha"]
    stars = " A star marks an outcome that changes with the distance, from 79 to 89 m."
    return (
        "<h2>Is Algorithm 1 effective?</h2><p>The abstract claims so, but the paper compares it "
        "with nothing. The table sets Algorithm 1's objective, summed over the blocks, against "
        "that of the best <i>plain Aloha</i>, which keeps one tuned access probability, for slots "
        "or for whole blocks. Higher is better. We count the claim as met unless Algorithm 1 is "
        "lower, and we judge by the reading that is lower in the fewest rows."
        f"{verdicts}</p>{table}"
        "<p><small>An unresolved difference is within the simulation's error."
        f"{stars if '*' in table else ''}</small></p>"
    )


def _small_figure(exhibits: Mapping[str, str]) -> str:
    caption = "Fig. 5, redrawn: the <i>control latency</i>, or mean number of blocks between runs."
    picture = exhibits.get("figure5")
    return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>" if picture else ""


def first_page(report: dict[str, Any], exhibits: Mapping[str, str]) -> str:
    paper = report["paper"]
    if report["passed"]:
        verdict = f'<p class="verdict">{_verdict(report)}</p>{_what_holds(report["rows"])}'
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
        f"reading.</p>{_small_figure(exhibits)}<h2>Verdict</h2>{verdict}<p>{_TERMS}</p>"
        f"<p>{_READINGS}</p>{_values(report)}{_findings(report)}"
        f"{_method(report['rows'], exhibits)}"
        f"<h2>Scope</h2><p>{escape(checked)} {_NOT_CHECKED} To repeat this report, type "
        f"<code>{target}</code> in the project. It was made by "
        f"<code>{escape(report['command'])}</code>. {last_line(report)}</p>"
        "</section>"
    )
