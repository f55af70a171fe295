"""A rule with no search: first runs while many still wait, and then fresh information."""

import numpy as np
from scipy import optimize

from paperlib.base.arrays import FloatArray
from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario
from paperlib.paper.block import Past
from paperlib.paper.channel import load, noise_exponent
from paperlib.paper.horizon import walk
from paperlib.paper.runs import chi
from paperlib.paper.search import NEAR_ONE


def best_crowding(scenario: Scenario) -> float:
    """The load on air, x, that gives the most runs if those on air take the whole block.

    Their number is in proportion to x, and each has a run with the chance χ(exp(−noise − x)).
    """
    T, v = scenario.block_length, scenario.controllability_index
    # The maximum lies in this range for every allowed T. Each round of the grid search zooms in.
    low, high = 1e-5, 20.0
    for _ in range(5):
        loads = np.geomspace(low, high, 101)
        best = int(np.argmax(loads * chi(np.exp(-noise_exponent(scenario) - loads), T, v)))
        low, high = loads[max(best - 1, 0)], loads[min(best + 1, 100)]
    return float(loads[best])


def freshest_in_mean_field(scenario: Scenario) -> float:
    """The slot access δ with the least age in the mean-field model, which has the most δ·ϱ."""
    return 1 / max(1.0, load(scenario))


def freshest_if_static(scenario: Scenario) -> float:
    """The slot access δ with the least mean age over the links of a static network.

    That mean is T + exp(a·δ·(1 − δ)^(s − 1))/δ with s = 2/α, and we find where its slope is 0.
    """
    a, s = load(scenario), 2 / scenario.path_loss_exponent

    def slope(delta: float) -> float:
        return float(a * delta * (1 - s * delta) - (1 - delta) ** (2 - s))

    rising_from = 1 / max(1.0, a * (1 - s) / 2)
    return float(optimize.brentq(slope, 0, rising_from, xtol=1e-14 * rising_from))


def two_phases(scenario: Scenario, later_access: float) -> FloatArray:
    """A row (δ_B, δ_S, δ_C) for each block. The finished return with δ_C = ``later_access``."""
    crowding, a = best_crowding(scenario), load(scenario)

    def choose(past: Past) -> Access:
        if past.never > 1 - NEAR_ONE:
            return Access(crowding / max(crowding, a * float(past.never)), 0.0, 0.0)
        return Access(1.0, 0.0, later_access)

    return np.column_stack(walk(scenario, choose).access[:3])
