"""How far the corrections move the paper's curves."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from paperlib.base.policy import COLUMNS, Access
from paperlib.base.scenario import CHOICES, Scenario
from paperlib.base.validation import whole
from paperlib.checks.crowd import crowd_latencies
from paperlib.checks.printed import lemma1
from paperlib.checks.sampling import estimate
from paperlib.paper.block import Past
from paperlib.paper.horizon import walk
from paperlib.paper.search import chooser, search_grid
from paperlib.paper.table import evaluate
from paperlib.studies.figures import Study

LATENCIES = ("control_latency", "current_latency")
# The second bound keeps the simulation to a few seconds, however many blocks there are.
_MOST_CONTROLLERS, _MOST_SLOTS = 100_000, 200_000_000


def both_ways(study: Study, column: str) -> pd.DataFrame:
    """One metric under the policy that the figures draw: as printed, and its true value."""

    def under(equations: str, v: int) -> pd.Series:
        if equations == study.scenario.equations:
            return study.table(v)[column]
        # No metric but the objective depends on the reading, and this one is the quickest.
        scenario = study.at(v).replace(equations=equations, cdf_reading="threshold")
        return evaluate(scenario, study.table(v))[column]

    names = CHOICES["equations"]
    return study.stacked([pd.DataFrame({n: under(n, v) for n in names}) for v in study.indices])


def with_simulation(study: Study, seed: int) -> tuple[pd.DataFrame, dict[tuple[Any, ...], Any]]:
    """The table ``corrections.csv``, and the samples behind each of its simulated rows."""
    T, K = study.scenario.block_length, study.scenario.blocks
    table = pd.concat({name: both_ways(study, name) for name in LATENCIES}, names=["quantity"])
    worst: Any = printed_error(table).abs().fillna(0).unstack("block").idxmax(axis=1)
    samples: dict[tuple[Any, ...], Any] = {}
    rng = np.random.default_rng(whole("seed", seed, 0))
    for v in study.indices:
        # Evenly spaced on a logarithmic axis, and wherever a printed formula is furthest off.
        watched = {*np.geomspace(1, K, 14).round(), *worst.xs(v, level=1)}
        policy = study.table(v)[list(COLUMNS[:3])].to_numpy().tolist()
        # Shorter runs are commoner, so a smaller crowd sees enough of them.
        controllers = min(_MOST_CONTROLLERS, _MOST_SLOTS // (T * K)) // 2 ** max(0, 5 - v)
        seen = crowd_latencies(policy, lemma1(study.scenario), (T, controllers), v, watched, rng)
        samples |= {(name, v, k): sample for (name, k), sample in seen.items()}
    simulated = pd.DataFrame(
        [estimate(sample) for sample in samples.values()], pd.MultiIndex.from_tuples(list(samples))
    )
    table[["simulated", "simulated_se"]] = simulated.reindex(table.index).to_numpy()
    return table, samples


def printed_error(curves: pd.DataFrame) -> pd.Series:
    """From ``both_ways``: the share by which the printed value exceeds the corrected one."""
    return curves["printed"] / curves["corrected"] - 1


def effect_range(curves: pd.DataFrame) -> tuple[float, float]:
    """The least and the greatest of printed / corrected − 1. NaN if no block has both."""
    error = printed_error(curves)
    return float(error.min()), float(error.max())


def error_in_words(curves: pd.DataFrame) -> str:
    """Such as "up to 23% too low, and up to 38% too high"."""
    least, greatest = effect_range(curves)
    if math.isnan(least):
        return "undefined in every block"
    parts = [
        f"up to {size:.{0 if size >= 0.05 else 1}%} {way}"
        for way, size in {"too low": -least, "too high": greatest}.items()
        if size >= 0.0005
    ]
    return ", and ".join(parts) or "within 0.05% of the truth"


def sending_in_block_1(post_access: float) -> Callable[[Scenario], pd.DataFrame]:
    """Algorithm 1, with this δ_C in block 1.

    Nobody uses δ_C there, so all its values tie, and our grid's order picks 0. But the printed
    Eq. (14) depends on it in every later block.
    """

    def search(scenario: Scenario) -> pd.DataFrame:
        best = chooser(scenario, search_grid(scenario))

        def choose(past: Past) -> Access:
            return best(past)._replace(post_access=post_access) if past.block == 1 else best(past)

        return evaluate(scenario, np.column_stack(walk(scenario, choose).access))

    return search
