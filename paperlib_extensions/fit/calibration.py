"""Scan the parameters that the paper omits, and test the claims of Section IV at each setting.

There are two scans. The described one varies ``Scenario.paper()``, and lets Fig. 4(c) show
whichever block suits it. The second takes the chance of an arrival from Eq. (19), and draws
Fig. 4(c) at the last block.
"""

from collections.abc import Callable, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from paperlib.base.locations import DATA
from paperlib.base.scenario import CHOICES, INFERRED, Scenario
from paperlib.paper.search import optimize
from paperlib.paper.table import tabulate
from paperlib.studies.claims import CLAIMS, PAPER_CLAIMS, panel_c_by_block
from paperlib.studies.figures import Study
from paperlib_extensions.fit.quick_search import quick_search
from paperlib_extensions.network.parallel import in_order, progress_bar

SCAN_FILE = DATA / "calibration_scan.csv"
EQ19_SCENARIO = DATA / "scenarios/literal.yaml"
SCANNED = [*INFERRED, *CHOICES]
DISTANCES = range(10, 151, 10)
WEIGHTS = (0.01, 0.1, 0.9)
OTHER_STEPS = (0.25, 0.1, 0.02, 0.01)
NEARBY_DISTANCES = range(70, 93)


def settings() -> list[dict[str, Any]]:
    """Everything crossed at the default step; then other steps; then r₀ metre by metre."""
    paper = Scenario.paper()
    weights = [paper.latency_weight], [paper.control_latency_weight]
    crossed = product(DISTANCES, WEIGHTS, WEIGHTS, [paper.grid_step], *CHOICES.values())
    steps = product(DISTANCES, *weights, OTHER_STEPS, CHOICES["equations"], [paper.cdf_reading])
    fine = product(
        range(10, 151), *weights, [paper.grid_step], [paper.equations], [paper.cdf_reading]
    )
    return [dict(zip(SCANNED, row, strict=True)) for row in sorted({*crossed, *steps, *fine})]


def described_settings() -> list[dict[str, Any]]:
    """Every tenth metre with all weights and CDF terms, then every metre near the figures' own."""
    paper = Scenario.paper()
    step, equations, reading = [paper.grid_step], [paper.equations], [paper.cdf_reading]
    weights = [paper.latency_weight], [paper.control_latency_weight]
    rows = {
        *product(DISTANCES, WEIGHTS, WEIGHTS, step, equations, CHOICES["cdf_reading"]),
        *product(range(10, 151), *weights, step, equations, reading),
        *product(NEARBY_DISTANCES, WEIGHTS, WEIGHTS, step, equations, reading),
        *product(NEARBY_DISTANCES, *weights, OTHER_STEPS, equations, reading),
        *product(NEARBY_DISTANCES, *weights, step, ["corrected"], reading),
        *product(NEARBY_DISTANCES, *weights, step, equations, CHOICES["cdf_reading"]),
    }
    return [dict(zip(SCANNED, row, strict=True)) for row in sorted(rows)]


def _quick_table(scenario: Scenario) -> pd.DataFrame:
    # Ranks jump, so under that reading the policy can change after any number of constant blocks.
    if scenario.cdf_reading == "rank":
        return optimize(scenario)
    # No claim reads J.
    return tabulate(quick_search(scenario), np.full(scenario.blocks, np.nan))


def judge(setting: dict[str, Any], quick: bool = False) -> dict[str, Any]:
    """The setting, and 1 or 0 for each claim; None if it depends on the tie-break."""
    study = Study(
        Scenario.from_file(EQ19_SCENARIO).replace(**setting), _quick_table if quick else optimize
    )
    return setting | {
        key: None if claim.dissent(study) else int(claim.check(study).passed)
        for key, claim in CLAIMS.items()
    }


def judge_described(setting: dict[str, Any], quick: bool = False) -> dict[str, Any]:
    """The setting, the first block that suits Fig. 4(c) best, and 1 or 0 for each claim there."""
    study = Study(Scenario.paper().replace(**setting), _quick_table if quick else optimize)
    study = study.showing(int(panel_c_by_block(study).sum(axis=1).argmax()) + 1)
    holds = {key: int(CLAIMS[key].check(study).passed) for key in PAPER_CLAIMS}
    return setting | {"panel_block": study.panel_block} | holds


def scan(
    chosen: Sequence[dict[str, Any]],
    workers: int | None = None,
    progress: bool = False,
    quick: bool = False,
    judge: Callable[[dict[str, Any], bool], dict[str, Any]] = judge,
) -> pd.DataFrame:
    """A row for each setting, with what ``judge`` says of it."""
    results = in_order(judge, [(setting, quick) for setting in chosen], workers)
    rows = list(progress_bar(len(chosen), "setting", progress, results))
    return pd.DataFrame(rows).set_index(SCANNED).astype(float)


def varying(table: pd.DataFrame, *free: str) -> pd.DataFrame:
    """The rows of a scan in which all but the ``free`` parameters are those of our figures."""
    for name in SCANNED:
        if name not in free:
            table = pd.DataFrame(table.xs(getattr(Scenario.paper(), name), level=name))
    return table


def never_together(table: pd.DataFrame) -> list[tuple[str, str]]:
    """An undecidable claim gets the benefit of the doubt."""
    may_hold = table != 0
    return [
        (a, b) for a, b in combinations(table.columns, 2) if not may_hold[[a, b]].all(axis=1).any()
    ]
