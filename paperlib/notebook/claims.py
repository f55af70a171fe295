"""Set the paper's statements about a figure beside what was computed."""

from paperlib.checks.comparison import Check
from paperlib.notebook.cells import say
from paperlib.notebook.verdicts import NOT_REPRODUCED, Finding, decide, show_findings
from paperlib.studies.claims import (
    CLAIMS,
    LATER_BLOCKS,
    PAPER_CLAIMS,
    access_trends,
    can_judge,
    gaps_to_limit_later,
)
from paperlib.studies.corrections import sending_in_block_1
from paperlib.studies.figures import Study


def _trends_in_steady_state(study: Study) -> Check:
    weakest = float(access_trends(study)[:, -1].min())
    return Check("weakest of the three trends at the last block", weakest, 0.1, "≥")


def _limit_is_kept(study: Study) -> tuple[Check, Check]:
    """A curve may end on its dashed line just because it is crossing it."""
    gaps, allowed = gaps_to_limit_later(study), CLAIMS["5-limit"].threshold
    return (
        Check(f"the same for v = 5, {LATER_BLOCKS:,} blocks later", float(gaps[-1]), allowed),
        Check("its largest gap from the last block on", float(gaps.max()), allowed),
    )


def _finding(study: Study, double_count: Study, other_start: Study, key: str) -> Finding:
    """The verdict on the figure as it is drawn, and the choices of ours that could reverse it."""
    claim, last = CLAIMS[key], study.scenario.blocks
    check = claim.check(study)
    checks, condition = [check], None
    if key not in PAPER_CLAIMS:
        condition = _trends_in_steady_state(study)
    elif key == "5-limit" and check.passed and last <= LATER_BLOCKS:
        in_the_end, condition = _limit_is_kept(study)
        checks.append(in_the_end)
    finding = decide(key, checks, without_condition=condition, otherwise=NOT_REPRODUCED)
    tried = {
        "tie-break": claim.dissent(study),
        "block": claim.dissent_in(study, study.showing(last), f"at block {last}"),
        "P(Z=1)": claim.dissent_in(study, double_count, "with P(Z=1) from Eq. (19)"),
        "δ_C in block 1": claim.dissent_in(study, other_start, "with δ_C = 1 in block 1"),
    }
    reversals = {choice: other for choice, other in tried.items() if other}
    return finding._replace(
        checks=[*finding.checks, *(("but", other) for other in reversals.values())],
        undecidable=not check.passed and "tie-break" in reversals,
        rests_on=tuple(reversals) if check.passed else (),
    )


def show_claims(study: Study, figure: str) -> None:
    """``figure`` is "4ab", "4c" or "5"."""
    if not can_judge(study):
        say("The statements need v = 2 to 5 and 200 blocks or more, which this scenario lacks.")
        return
    from_eq19 = study.scenario.replace(block_success_reading="eq19")
    double_count = (
        study if from_eq19 == study.scenario else Study(from_eq19).showing(study.panel_block)
    )
    other_start = Study(study.scenario, sending_in_block_1(1.0)).showing(study.panel_block)
    keys = [key for key in CLAIMS if key.startswith(f"{figure}-")]
    findings = [_finding(study, double_count, other_start, key) for key in keys]
    show_findings(findings)
