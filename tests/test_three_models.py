"""The formulas, the simulator and the prediction share no code, so each must use every field."""

import dataclasses

import pytest

from paperlib import Layout, Scenario, evaluate, predict, simulate

# Noise matters here, as it does not at the paper's values.
BASE = Scenario(blocks=1, noise_power_w=4e-5, link_distance=60, equations="corrected")
CHANGES = {
    "block_length": 12,
    "controllability_index": 2,
    "density": 2e-4,
    "path_loss_exponent": 3.3,
    "sinr_threshold": 0.2,
    "transmit_power_dbm": 35,
    "noise_power_w": 1.5e-4,
    "link_distance": 75,
}
# These steer the search or the drawing, and change nothing that happens on the channel.
NOT_PHYSICAL = {
    *("blocks", "latency_threshold", "latency_weight", "control_latency_weight", "grid_step"),
    *("equations", "cdf_reading", "early_block", "block_success_reading", "tie_break"),
}
POLICY, METRICS = (0.5, 0.5, 0), ["slot_success", "controllable"]
SIZE = {"links": 1000, "replications": 16, "workers": 1, "progress": False}
SITE = Layout([[0, 0], [50, 0], [0, 70]], [[0, 55], [50, 60], [40, 30]])


def assert_agrees(simulated, expected):
    """Five standard errors, with 15 degrees of freedom, fail on about one seed in 6,000."""
    for name in METRICS:
        error = (simulated[f"{name}_se"] ** 2 + expected.get(f"{name}_se", 0) ** 2) ** 0.5
        assert abs(simulated[name] - expected[name])[1] < 5 * error[1], name


def test_every_field_of_the_scenario_is_changed_here_or_is_known_not_to_be_physical():
    fields = {field.name for field in dataclasses.fields(Scenario)}
    assert fields == set(CHANGES) | NOT_PHYSICAL, "list the new field in CHANGES or NOT_PHYSICAL"


@pytest.mark.parametrize("field", CHANGES)
def test_a_physical_field_moves_the_three_models_together(field):
    scenario = BASE.replace(**{field: CHANGES[field]})
    by_formulas = evaluate(scenario, POLICY)
    moved = (by_formulas - evaluate(BASE, POLICY))[METRICS].abs()
    assert moved.max(axis=None) > 0.08, "this change is too small to show a model that ignores it"
    assert_agrees(simulate(scenario, POLICY, geometry="per_slot", **SIZE), by_formulas)
    assert_agrees(simulate(scenario, POLICY, **SIZE), predict(scenario, POLICY, **SIZE))
    on_site = simulate(scenario, POLICY, layout=SITE, **SIZE | {"replications": 1000})
    assert_agrees(on_site, predict(scenario, POLICY, layout=SITE))
