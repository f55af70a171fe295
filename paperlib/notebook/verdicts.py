"""From checks to verdicts, and their record in a notebook's output for ``make verify``."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from paperlib.checks.comparison import NOT_RUN, Check
from paperlib.notebook.cells import emit, show_folded, table_html, typeset
from paperlib.notebook.statements import statements
from paperlib.plots.images import image

HOLDS = "holds"
CONDITIONAL = "holds under a condition"
FAILS = "fails as printed"
NOT_REPRODUCED = "not reproduced"
CHECK_FAILED = "check failed"
# Shown in place of "not reproduced" for a claim that would hold under another tie-break.
UNDECIDABLE = "undecidable"
VERDICTS = (HOLDS, CONDITIONAL, FAILS, NOT_REPRODUCED, UNDECIDABLE)
RECORD_KEY = "paperlib_verdicts"
EFFECT_KEY = "paperlib_effect"
RANGE_KEY = "paperlib_effect_range"
CHECK_HEADINGS = ["Method", "Measured", "Pass mark", "Met"]
_ROUND_OFF = 1e-12


class Finding(NamedTuple):
    key: str
    verdict: str
    checks: list[tuple[str, Check]]
    """Each with its role: "" supports the statement, and so would one that is "not run".

    Any other role is a counter-example.
    """
    undecidable: bool = False
    rests_on: tuple[str, ...] = ()
    """For a claim that holds: each choice of ours under which it could be made to miss."""

    def as_record(self) -> dict[str, Any]:
        checks = [
            # As text, because a notebook is JSON and JSON has no infinity.
            check._asdict()
            | {"deviation": repr(float(check.deviation)), "role": role, "passed": check.passed}
            for role, check in self.checks
        ]
        return self._asdict() | {"checks": checks}


def decide(
    key: str,
    checks: Sequence[Check],
    as_printed: Check | None = None,
    without_condition: Check | None = None,
    otherwise: str = CHECK_FAILED,
) -> Finding:
    """A counter-example changes the verdict only if it is seen to miss its tolerance."""
    counters = {"as printed": as_printed, "without the condition": without_condition}
    ran = [check for check in checks if check.ran]
    if not ran or not all(check.passed for check in ran):
        verdict = otherwise
    elif as_printed and not as_printed.passed:
        verdict = FAILS
    elif without_condition and not without_condition.passed:
        verdict = CONDITIONAL
    else:
        verdict = HOLDS
    roles = [("" if check.ran else NOT_RUN, check) for check in checks]
    return Finding(key, verdict, roles + [(role, c) for role, c in counters.items() if c])


def measured_in_words(check: Check) -> str:
    """The measured value, shown on the same side of its bound as it really is.

    Round-off differs between machines and nbval compares this text, so a value that is only
    round-off is shown as a bound.
    """
    if math.isnan(check.deviation):
        return "undefined"
    is_round_off = abs(check.deviation) < _ROUND_OFF <= check.tolerance
    if is_round_off:
        is_plain_zero = check.deviation == 0 and check.tolerance >= 1e-3
        return "0" if is_plain_zero else f"below {_ROUND_OFF:g}"
    if check.relation == "≤" and check.passed and 0 < check.tolerance <= 1e-6:
        return f"below {check.tolerance:g}"
    digits = 3 if abs(check.deviation) > 1e-6 else 1
    # Rounding must not carry a value across its bound, as from 0.8996 to 0.9.
    while check._replace(deviation=float(f"{check.deviation:.{digits}g}")).passed != check.passed:
        digits += 1
    return f"{check.deviation:.{digits}g}"


def check_in_words(role: str, check: Check) -> tuple[str, str, str, str]:
    """A row under ``CHECK_HEADINGS``."""
    method = f"{role.capitalize()}: {check.method}" if role else check.method
    if not check.ran:
        return method, "–", "–", "–"
    return (
        method,
        measured_in_words(check),
        f"{check.relation} {check.tolerance:.3g}",
        "yes" if check.passed else "no",
    )


def rests_on_in_words(choices: Sequence[str]) -> str:
    return f"rests on our {' and our '.join(choices)}" if choices else ""


def show_findings(findings: Sequence[Finding]) -> None:
    """A line for each verdict, which opens to show its checks."""
    for finding in findings:
        verdict = UNDECIDABLE if finding.undecidable else finding.verdict
        if finding.rests_on:
            verdict += f", but {rests_on_in_words(finding.rests_on)}"
        if skipped := sum(not check.ran for _, check in finding.checks):
            verdict += f" ({skipped} of its checks could not run)"
        rows = [check_in_words(role, check) for role, check in finding.checks]
        table = pd.DataFrame(rows, columns=CHECK_HEADINGS)
        lines = [f"  {method}: {measured}, needs {bound}" for method, measured, bound, _ in rows]
        show_folded(
            f"{typeset(statements()[finding.key].says)}: <b>{verdict}</b>",
            table_html(table),
            "\n".join([f"{statements()[finding.key].says}: {verdict}", *lines]),
            {RECORD_KEY: [finding.as_record()]},
        )


def conclude(
    key: str,
    *checks: Check,
    as_printed: Check | None = None,
    without_condition: Check | None = None,
) -> None:
    """Show and record a statement's verdict, and stop the notebook if a supporting check fails."""
    show_findings([decide(key, checks, as_printed, without_condition)])
    failed = [check.method for check in checks if check.ran and not check.passed]
    if failed:
        raise AssertionError(f"{key}: not met: {'; '.join(failed)}")


def show_effect(
    key: str,
    text: str,
    figure: Figure | None = None,
    description: str = "",
    effect_range: Sequence[float] = (),
) -> None:
    """How much a finding matters, here and in the report. ``text`` also goes to terminals.

    ``effect_range`` is the least and the greatest of printed / corrected − 1.
    """
    if figure is not None:
        picture = {"image/png": image(figure), "text/plain": description}
        emit(picture, {"image/png": {"alt": description}, EFFECT_KEY: key})
    is_measured = len(effect_range) and all(map(math.isfinite, effect_range))
    sizes = {RANGE_KEY: list(effect_range)} if is_measured else {}
    emit({"text/markdown": text, "text/plain": text}, {EFFECT_KEY: key} | sizes)
