"""A row of the reviewer's report for each statement, from the outputs of the notebooks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from paperlib.notebook.cells import FIGURE_KEY
from paperlib.notebook.statements import statements
from paperlib.notebook.verdicts import EFFECT_KEY, RANGE_KEY, RECORD_KEY, UNDECIDABLE, VERDICTS
from paperlib_io.commands.errata import errata
from paperlib_io.commands.kernels import Run, fresh_outputs

_NOT_REACHED = {"verdict": "missing", "undecidable": False, "rests_on": [], "checks": []}


@dataclass(frozen=True)
class Row:
    """A row of ``report.json``. docs/verification.md explains each field."""

    key: str
    statement: str
    verdict: str
    documented: str
    matches: bool
    accepted: bool
    varies: str | None
    undecidable: bool
    rests_on: list[str]
    where: str | None
    figure: str | None
    ours: bool
    section: str | None
    severity: str | None
    erratum: str | None
    best_reading: str | None
    survives: str | None
    effect: str | None
    effect_range: list[float] | None
    checks: list[dict[str, Any]]
    notebook: str

    @property
    def shown_verdict(self) -> str:
        return UNDECIDABLE if self.undecidable else self.verdict

    @property
    def group(self) -> str:
        """The part of the tally that counts this row."""
        if self.ours:
            return "ours"
        is_drawn = self.notebook.startswith("notebooks/figures/")
        return "figures" if is_drawn and self.figure in ("figure4", "figure5") else "analysis"


class Exhibit(NamedTuple):
    """A picture, as a PNG in base 64, or else a table, as HTML."""

    description: str
    picture: str = ""
    table: str = ""


def collect_rows(runs: Sequence[Run], is_ours: bool) -> tuple[list[Row], dict[str, Exhibit]]:
    """A row for each documented statement of the notebooks that were run, and their exhibits.

    An exhibit is filed under the key of the statement whose effect it shows, or under its own name.
    ``is_ours`` says whether the scenario is ours.
    """
    found: dict[tuple[str, str], Any] = {}
    effects, exhibits = {}, {}
    for run in runs:
        for output in fresh_outputs(run):
            found |= {(run.name, r["key"]): r for r in output.metadata.get(RECORD_KEY, [])}
            key = output.metadata.get(EFFECT_KEY) or output.metadata.get(FIGURE_KEY)
            if key and "image/png" in output.data:
                exhibits[key] = Exhibit(output.data["text/plain"], output.data["image/png"])
            elif FIGURE_KEY in output.metadata:
                exhibits[key] = Exhibit(output.data["text/plain"], table=output.data["text/html"])
            elif key:
                effects[key] = output.data["text/plain"], output.metadata.get(RANGE_KEY)
    rows = [
        _row(
            key,
            found.get((statement.notebook, key), _NOT_REACHED),
            *effects.get(key, (None, None)),
            is_ours,
        )
        for key, statement in statements().items()
        if statement.notebook in {run.name for run in runs}
    ]
    return rows, exhibits


def _row(
    key: str,
    record: dict[str, Any],
    effect: str | None,
    effect_range: list[float] | None,
    is_ours: bool,
) -> Row:
    statement = statements()[key]
    erratum = errata().get(statement.erratum)
    documented = statement.verdict, statement.undecidable, list(statement.rests_on)
    found = record["verdict"], record["undecidable"], list(record["rests_on"])
    # At a reviewer's own values, a claim that misses is a finding, and no failure of the report.
    is_result = not is_ours and statement.varies == "verdict" and record["verdict"] in VERDICTS
    return Row(
        key=key,
        statement=statement.says,
        verdict=record["verdict"],
        documented=statement.verdict,
        matches=found == documented,
        accepted=found == documented or is_result,
        varies=statement.varies or None,
        undecidable=record["undecidable"],
        rests_on=list(record["rests_on"]),
        where=None if statement.ours else statement.where,
        figure=statement.figure or None,
        ours=statement.ours,
        section=None if statement.ours else statement.section,
        severity=erratum.severity if erratum and not statement.ours else None,
        erratum=erratum.heading if erratum else None,
        best_reading=erratum.best_reading if erratum else None,
        survives=f"Our objection {erratum.objection}. {erratum.because}" if erratum else None,
        effect=effect,
        effect_range=effect_range,
        checks=[{**c, "deviation": _json_number(c["deviation"])} for c in record["checks"]],
        notebook=f"notebooks/{statement.notebook}.html",
    )


def _json_number(text: str) -> float | None:
    return float(text) if math.isfinite(float(text)) else None
