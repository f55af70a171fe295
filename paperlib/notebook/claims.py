"""Set the paper's statements about a figure beside what was computed."""

from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario
from paperlib.checks.comparison import Check
from paperlib.notebook.cells import say
from paperlib.notebook.verdicts import NOT_REPRODUCED, Finding, decide, show_findings
from paperlib.paper.block import Block
from paperlib.paper.objective import TIE, objective
from paperlib.studies.claims import CLAIMS, access_trends, can_judge
from paperlib.studies.figures import Study


def _without_tie_break(study: Study) -> Check:
    """Whether the drop of δ_B is a gain in J, or only a choice between equals."""
    v, last = 3, study.scenario.blocks
    chosen, past = study.table(v).iloc[-1], study.past(v, last)
    twin = objective(Block(study.at(v), past, Access(1.0, 0.0, chosen["post_access"])))
    gain = chosen["objective"] - float(twin)
    return Check("gain in J over δ_B = 1, which only the tie-break rejects", gain, TIE, "≥")


def _in_steady_state(study: Study) -> Check:
    weakest = float(access_trends(study)[:, -1].min())
    return Check("weakest of the three trends at the last block", weakest, 0.1, "≥")


_CONDITIONS = {
    "4ab-block-access-drops": _without_tie_break,
    "4c-trends-at-some-block": _in_steady_state,
}


def _finding(study: Study, key: str) -> Finding:
    """The verdict is that of our figure. Another tie-break may leave it undecidable."""
    finding = decide(
        key,
        [CLAIMS[key].check(study)],
        without_condition=_CONDITIONS[key](study) if key in _CONDITIONS else None,
        otherwise=NOT_REPRODUCED,
    )
    if dissent := CLAIMS[key].dissent(study):
        return finding._replace(checks=[*finding.checks, ("but", dissent)], undecidable=True)
    return finding


def show_claims(study: Study, figure: str) -> None:
    """``figure`` is "4ab", "4c" or "5". Only the paper's scenario counts for the report."""
    if not can_judge(study):
        say("The statements need v = 2 to 5 and 200 blocks or more, which this scenario lacks.")
        return
    findings = [_finding(study, key) for key in CLAIMS if key.startswith(f"{figure}-")]
    show_findings(findings, for_report=study.scenario == Scenario())
