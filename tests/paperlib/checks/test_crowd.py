import numpy as np
import pandas as pd
import pytest

from paperlib.base.locations import DATA
from paperlib.checks.crowd import crowd_latencies


def crowd(policy, success, watched):
    rng = np.random.default_rng(0)
    return crowd_latencies(policy, lambda on_air: success, (2, 400_000), 2, watched, rng)


def test_the_two_counter_examples():
    gaps = crowd([(1, 0, 0.5)] * 2, 0.5, [2])["control_latency", 2]
    assert gaps.mean() == pytest.approx(25 / 13, abs=5 * gaps.std() / len(gaps) ** 0.5)
    waits = crowd([(0.5, 0.5, 0)], 1, [1])["current_latency", 1]
    assert waits.mean() == pytest.approx(1 / 7, abs=5 * waits.std() / len(waits) ** 0.5)


def test_the_stored_figure_has_both_formulas_at_both_indices():
    table = pd.read_csv(DATA / "corrections.csv", index_col=[0, 1, 2])
    assert table.index.names == ["quantity", "controllability_index", "block"]
    assert len(table) == 2 * 2 * 400
    last = table.loc["control_latency", 5, 400]
    assert last[["printed", "corrected"]].astype(float).round().tolist() == [213, 176]
    drawn = table[table["simulated_se"] > 0]
    for equations, is_right in {"corrected": True, "printed": False}.items():
        misses = (drawn[equations] - drawn["simulated"]).abs() / drawn["simulated_se"]
        assert (misses.groupby(level=[0, 1]).max() < 5).tolist() == [is_right] * 4
