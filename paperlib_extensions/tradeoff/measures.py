"""How a policy is measured in the mean-field model: its first run, its runs and its peak age."""

import math

import pandas as pd

from paperlib.base.arrays import FloatArray, ratio
from paperlib.base.policy import Policy
from paperlib.base.scenario import Scenario
from paperlib.paper.search import NEAR_ONE
from paperlib.paper.table import evaluate

# The blocks over which the early age is taken: those that Fig. 4 shows.
EARLY_BLOCKS = 25


def as_scored(scenario: Scenario) -> Scenario:
    """The one way in which every policy is measured, however it was chosen."""
    return scenario.replace(equations="corrected", cdf_reading="threshold")


def late_blocks(scenario: Scenario) -> slice:
    """The last quarter of the blocks, which stands for the long run."""
    return slice(scenario.blocks * 3 // 4, None)


def covers_the_time(scenario: Scenario, gaps: FloatArray) -> list[bool]:
    """Whether the early and the late mean peak age speak for the links.

    A peak is counted only when a packet arrives, so a link that falls silent drops out of the
    mean. ``gaps`` has, by block and per link, the slots since the last arrival that end there.
    They must add up to 90% of the time.
    """
    windows = gaps[:EARLY_BLOCKS], gaps[late_blocks(scenario)]
    return [bool(window.mean() >= 0.9 * scenario.block_length) for window in windows]


def _mean_age(table: pd.DataFrame) -> float:
    """The mean peak age over these blocks, each weighted by its chance of an arrival."""
    heard = table["block_success"]
    return float(ratio((table["peak_age"] * heard).sum(), heard.sum()))


def measures(scenario: Scenario, table: pd.DataFrame) -> dict[str, float]:
    """From a table of ``evaluate``: the mean-field columns of ``compare``."""
    ever = table["ever_controllable"]
    # By Eq. (8), the rest of a peak age is the time since the last block with an arrival.
    gaps = (table["peak_age"] - table["current_latency"] - 1) * table["block_success"]
    early, late = covers_the_time(scenario, gaps.fillna(0).to_numpy())
    return {
        "total_score": table["objective"].sum(),
        "mean_first_run": 1 + (1 - ever.iloc[:-1]).sum(),
        "runs_per_link": table["controllable"].sum(),
        "blocks_to_99_percent": table.index[ever >= NEAR_ONE].min(),
        "early_age": _mean_age(table.iloc[:EARLY_BLOCKS]) if early else math.nan,
        "late_age": _mean_age(table.iloc[late_blocks(scenario)]) if late else math.nan,
    }


def judged(scenario: Scenario, policy: Policy) -> pd.Series:
    """One policy's row of ``compare``, in the mean-field model."""
    return pd.Series(measures(scenario, evaluate(as_scored(scenario), policy)))
