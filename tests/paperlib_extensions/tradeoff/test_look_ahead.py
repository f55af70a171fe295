"""The dynamic programme, and the table that it gives."""

import numpy as np
import pandas as pd
import pytest

from paperlib import Scenario, optimize
from paperlib.base.locations import DATA
from paperlib_extensions.tradeoff.look_ahead import (
    best_constant,
    look_ahead,
    one_block,
    values_to_come,
    waiting_shares,
    with_small_weights,
)
from paperlib_extensions.tradeoff.measures import judged

STORED = pd.read_csv(DATA / "extensions/look_ahead.csv", index_col=[0, 1])
# The total score and the mean blocks to a first run, from a separate program.
EXPECTED = {
    3: [(426.18, 10.8), (429.72, 6.23), (433.35, 3.46), (433.47, 3.24), (433.47, 3.26)],
    5: [(254.32, 182), (412.19, 16.5), (385.33, 50.2), (427.03, 7.94), (427.06, 7.86)],
}


@pytest.mark.parametrize("v", EXPECTED)
def test_the_five_policies_and_their_stored_table(v):
    scenario = Scenario.paper().replace(controllability_index=v)
    policies = {
        "always_send": (0, 1, 1),
        "best_constant": best_constant(scenario),
        "algorithm_1": optimize(scenario),
        "small_weights": with_small_weights(scenario),
        "look_ahead": look_ahead(scenario),
    }
    table = pd.DataFrame({name: judged(scenario, policy) for name, policy in policies.items()})
    totals, first_runs = np.transpose(EXPECTED[v])
    np.testing.assert_allclose(table.loc["total_score"], totals, atol=0.005)
    np.testing.assert_allclose(table.loc["mean_first_run"], first_runs, rtol=0.005)
    np.testing.assert_allclose(STORED.loc[v].loc[table.columns, table.index], table.T, rtol=1e-9)


@pytest.mark.parametrize("optimistic", [False, True])
@pytest.mark.parametrize("v", [2, 5])
def test_dropping_the_beaten_candidates_changes_no_value(v, optimistic):
    scenario = Scenario.paper().replace(controllability_index=v, blocks=40)
    states, value = waiting_shares(30), np.zeros(30)
    scores, left = one_block(scenario, states, optimistic)
    for _ in range(40):
        value = (scores + np.interp(left, states, value)).max(axis=1)
    np.testing.assert_allclose(values_to_come(scenario, states, optimistic)[0], value, rtol=1e-12)
