"""The policies that Algorithm 1 is compared with."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from paperlib.base import limits
from paperlib.base.arrays import Floats
from paperlib.base.policy import Access, Policy, policy_table, schedule
from paperlib.base.scenario import Scenario, require_scenario
from paperlib.base.validation import one_of
from paperlib.paper.objective import Grid
from paperlib.paper.search import optimize, require_arrivals, search_grid
from paperlib_extensions.tradeoff.look_ahead import best_constant, constant_totals, look_ahead
from paperlib_extensions.tradeoff.measures import as_scored
from paperlib_extensions.tradeoff.two_phases import (
    freshest_if_static,
    freshest_in_mean_field,
    two_phases,
)

# The rows that compare always has.
BUILT_IN: dict[str, Callable[[Scenario], Policy]] = {
    "always_send": lambda scenario: (0, 1, 1),
    "best_constant": best_constant,
    "algorithm_1": optimize,
    "look_ahead": look_ahead,
    "two_phases": lambda scenario: two_phases(scenario, freshest_in_mean_field(scenario)),
    "two_phases_static": lambda scenario: two_phases(scenario, freshest_if_static(scenario)),
}
ALOHAS: dict[str, Callable[[Floats], Access]] = {
    "slot_aloha": lambda access: Access(0.0, access, access),
    "block_aloha": lambda access: Access(access, 0.0, 0.0, access),
}


def baseline(scenario: Scenario, name: str) -> pd.DataFrame:
    """One of the policies that we compare, as a table that ``evaluate`` and ``simulate`` take.

    Parameters
    ----------
    scenario : Scenario
        The parameters of the network. "Best" below means the largest sum of the corrected J over
        the blocks, on the scenario's grid and in the mean-field model.
    name : str
        - ``always_send``: everyone sends in every slot.
        - ``best_constant``: the point of the grid with the best total, if kept in every block.
        - ``algorithm_1``: what ``optimize`` gives for this scenario.
        - ``look_ahead``: a dynamic programme on the grid, for the first two terms of J.
        - ``two_phases``: only those with no run send, until they are 1% of all. Then the others
          return, with the chance that gives the least age in the mean-field model.
        - ``two_phases_static``: the same, with the δ_C for a static network.
        - ``slot_aloha``: everyone sends in each slot with the same, best probability.
        - ``block_aloha``: everyone takes each whole block with the same, best probability. It uses
          ``post_block_access``, which the printed equations do not cover.

    Returns
    -------
    pandas.DataFrame
        The access probabilities, with a row for each block.

    Examples
    --------
    >>> from paperlib import Scenario, baseline
    >>> baseline(Scenario.paper(), "slot_aloha").loc[1].tolist()
    [0.0, 0.95, 0.95]
    """
    require_scenario(scenario)
    if one_of("name", name, [*BUILT_IN, *ALOHAS]) in BUILT_IN:
        require_comparable(scenario)
        policy = BUILT_IN[name](scenario)
    else:
        require_arrivals(scenario)
        values = Grid.of(scenario).post_access
        policy = ALOHAS[name](values[np.argmax(constant_totals(scenario, ALOHAS[name](values)))])
    return policy_table(schedule(scenario, policy)[1])


def require_comparable(scenario: Scenario) -> None:
    search_grid(scenario)
    # The best constant policy is found by scoring every candidate in every block.
    Grid.of(scenario).require_affordable(as_scored(scenario), limits.SEARCH_PLAIN)
