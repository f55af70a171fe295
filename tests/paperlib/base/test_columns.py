from paperlib import Scenario, evaluate, optimize, simulate
from paperlib.base.columns import METRICS


def test_one_entry_adds_a_column_to_the_result_and_to_the_candidates(monkeypatch):
    monkeypatch.setitem(METRICS, "active_fraction", None)
    scenario = Scenario(blocks=2)
    table = evaluate(scenario, (0, 0.25, 0.25))
    assert table["active_fraction"].tolist() == [0.25, 0.25]
    assert optimize(scenario, score=lambda c: -c["active_fraction"])["slot_access"][1] == 0
    # The longer table is still a policy, and so is its row.
    row = table.loc[1, ["active_fraction", "post_access", "slot_access", "block_access"]]
    assert evaluate(scenario, table).equals(table)
    assert evaluate(scenario, row).equals(table)
    assert "active_fraction" not in simulate(scenario, table, replications=1, workers=1)
