"""The numbers behind the README's findings, at each link distance that fits the paper's text."""

from typing import Any

import numpy as np
import pandas as pd

from paperlib.base.locations import DATA
from paperlib.base.scenario import Scenario
from paperlib.checks.sampling import estimate
from paperlib.paper.channel import load
from paperlib.paper.table import evaluate
from paperlib.studies.corrections import both_ways, effect_range, printed_error
from paperlib.studies.figures import PAPER_INDICES, Study
from paperlib_extensions.network.moments import per_block_controllability
from paperlib_extensions.network.simulation import simulate_links
from paperlib_extensions.tradeoff.comparison import Comparison
from paperlib_extensions.tradeoff.two_phases import freshest_if_static

REACH_FILE = DATA / "extensions/findings.csv"
# The ends of the range that the calibration allows, our own distance, and two between them.
FITTING_DISTANCES = (79, 80, 81, 85, 89)
# This one does not fit the text. It shows which findings need a crowded network.
QUIET_DISTANCE = 50
# A smaller difference between two totals is round-off.
_LEAST_LEAD = 1e-6


def exact_findings(scenario: Scenario) -> dict[str, float]:
    """The columns that need no simulation."""
    study = Study(scenario)
    gaps, waits = both_ways(study, "control_latency"), both_ways(study, "current_latency")
    is_off = printed_error(gaps).loc[5].abs() > 0.1
    # After so many blocks, the age has settled for every access that is worth trying.
    settled = scenario.replace(equations="corrected", blocks=40)
    accesses = np.arange(30, 101) / 100
    by_access = pd.DataFrame([evaluate(settled, (0, d, d)).iloc[-1] for d in accesses], accesses)
    # A static network has the same share of runs in every block as in its first.
    first = settled.replace(blocks=1)
    static_runs = [per_block_controllability(first, (0, d, d))["controllable"][1] for d in accesses]
    return {
        "load": load(scenario),
        **dict(zip(("theorem4_least", "theorem4_greatest"), effect_range(gaps), strict=True)),
        "theorem4_blocks_off_v5": int(is_off.sum()),
        "eq20_least": effect_range(waits.loc[list(study.pair)])[0],
        "access_for_least_age": float(by_access.index[int(by_access["peak_age"].argmin())]),
        "access_for_most_runs": float(by_access.index[int(by_access["controllable"].argmax())]),
        "static_access_for_least_age": round(freshest_if_static(scenario), 2),
        "static_access_for_most_runs": float(accesses[np.argmax(static_runs)]),
    }


def share_of_gap_closed(totals: pd.Series) -> float:
    """How much of the way from the best constant policy to looking ahead Algorithm 1 goes.

    It is NaN if looking ahead gains nothing, so that there is no way to go.
    """
    gap = totals["look_ahead"] - totals["best_constant"]
    return (totals["algorithm_1"] - totals["best_constant"]) / gap if gap > _LEAST_LEAD else np.nan


def findings_at(scenario: Scenario, **size: Any) -> dict[str, float]:
    """One row of the stored table. ``size`` is that of the simulated networks."""
    by_index = {v: Comparison(Study(scenario).at(v), **size) for v in PAPER_INDICES}
    row = exact_findings(scenario)
    for v, comparison in by_index.items():
        table = comparison.table
        runs = table["static_runs_per_link"]
        # The two policies ran on the same networks, so the difference is taken network by network.
        static = comparison.static
        lead = estimate(static["algorithm_1"].totals - static["best_constant"].totals)
        row |= {
            f"gap_closed_v{v}": share_of_gap_closed(table["total_score"]),
            f"static_lead_v{v}": float(lead.mean),
            f"static_lead_v{v}_se": float(lead.error),
            f"static_runs_ratio_v{v}": runs["algorithm_1"] / runs["best_constant"],
        }
    hardest = by_index[5]
    for column in (
        *("mean_first_run", "early_age", "static_mean_first_run", "static_early_age"),
        *("static_no_run", "static_no_late_run"),
    ):
        row[f"{column}_v5"] = hardest.table[column]["algorithm_1"]
        row[f"{column}_v5_two_phases"] = hardest.table[column]["two_phases"]
    links = simulate_links(Study(scenario).at(5), hardest.by_block["algorithm_1"], **size)
    without_a_run = links[links["first_controllable_block"].isna()]
    return row | {"static_packets_without_a_run_v5": without_a_run["block_success"].mean()}


def findings_table(**size: Any) -> pd.DataFrame:
    """A row for each distance. Every other value is that of ``Scenario.paper()``."""
    rows = {
        distance: findings_at(Scenario.paper().replace(link_distance=distance), **size)
        for distance in (QUIET_DISTANCE, *FITTING_DISTANCES)
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("link_distance")
