import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from paperlib import Layout, Scenario, evaluate, predict, predict_links, simulate, simulate_links
from paperlib.base.locations import DATA
from paperlib.checks.comparison import within_error
from paperlib_extensions.network.enumeration import site_metrics
from paperlib_extensions.network.moments import per_block_controllability
from paperlib_extensions.network.tallies import RATIOS
from paperlib_io.commands.cli import main
from tools.benchmarks.sites import scattered

SHORT = Scenario(block_length=3, controllability_index=2, noise_power_w=3e-4)
TWO = Layout([[0, 0], [30, 5]], [[25, 0], [8, 9]])
# Two links on one gateway, and a third whose controller stands on an actuator.
THREE = Layout([[0, 0, 5], [0, 0, 5], [20, 0, 1]], [[20, 0, 1], [-9, 4, 1], [9, 9, 9]])
QUIET = {"workers": 1, "progress": False}


def assert_enumerated(layout, policy, method):
    table, truth = predict(SHORT, policy, layout=layout), site_metrics(SHORT, layout, policy)
    assert table.attrs["method"] == method
    assert len(truth) == 7
    assert table.iloc[-1][list(truth)].to_dict() == pytest.approx(truth, rel=1e-10)


@pytest.mark.parametrize("layout", [TWO, THREE])
def test_exact_when_access_ignores_earlier_runs(layout):
    assert_enumerated(layout, [(0.3, 0.6, 0, 0), (0.5, 0.25, 0.25, 0.5), (1, 0, 1, 0)], "exact")


def test_a_pair_under_block_access_has_its_true_shares():
    policy = [(0.9, 0, 0, 0.2), (1, 1, 0, 0), (0.6, 0, 0, 0.3)]
    table, truth = predict(SHORT, policy, layout=TWO), site_metrics(SHORT, TWO, policy)
    assert table.attrs["method"] == "pair approximation"
    for name in ("ever_controllable", "controllable", "block_success", "current_latency"):
        assert table[name][3] == pytest.approx(truth[name], rel=1e-10)


@pytest.mark.parametrize("T", [1, 7, 20])
@pytest.mark.parametrize("noise", [0, 1e-4, 2e-3])
def test_a_lone_link_obeys_the_corrected_equations_at_any_block_length(T, noise):
    scenario = Scenario(
        block_length=T, controllability_index=min(T, 3), density=0, noise_power_w=noise, blocks=9,
        equations="corrected",
    )  # fmt: skip
    policy, lone = (0.5, 0.25, 0.75, 0.1), Layout([[0, 0]], [[81, 0]])
    expected = evaluate(scenario, policy)[list(RATIOS)]
    for where in ({"layout": lone}, {"links": 10, "replications": 2}):
        assert_allclose(
            predict(scenario, policy, **where, **QUIET)[list(RATIOS)], expected, rtol=1e-6
        )


def test_longer_blocks_and_other_mistakes_are_refused():
    with pytest.raises(ValueError, match="use simulate"):
        predict(Scenario(block_length=21), (1, 1, 1), layout=TWO)
    with pytest.raises(ValueError, match=r"Layout\.from_file"):
        predict(Scenario(), (1, 1, 1), layout="site.csv")
    with pytest.raises(ValueError, match="static"):
        simulate(Scenario(), (1, 1, 1), layout=TWO, geometry="per_slot")


def test_every_column_against_the_simulator_on_a_clustered_site():
    layout, policy = scattered(60, cluster=10), (0.4, 0.3, 0.3, 0.4)
    scenario = Scenario(blocks=4, controllability_index=2, noise_power_w=1e-4)
    table = predict(scenario, policy, layout=layout)
    truth = simulate(scenario, policy, layout=layout, replications=400, **QUIET)
    assert list(table) == list(truth)
    errors = [f"{name}_se" for name in RATIOS]
    assert within_error("", truth[list(RATIOS)], truth[errors], table[list(RATIOS)], 400).passed
    assert not table[errors].to_numpy().any()


def test_links_come_in_the_layouts_order_with_the_simulators_columns():
    layout, scenario = Layout.from_file(DATA / "layouts/made_up_site.csv"), Scenario(blocks=6)
    table = predict_links(scenario, (1, 1, 1), layout=layout)
    runs = simulate_links(scenario, (1, 1, 1), layout=layout, replications=400, **QUIET)
    assert list(table.drop(columns="ever_controllable")) == list(runs)
    assert (tuple(table["name"]), table["x"].tolist()) == (
        layout.names,
        list(layout.actuators[:, 0]),
    )
    shares = runs["controllable"].groupby("link")
    error = np.sqrt(table["controllable"] * (1 - table["controllable"]) / 2400)
    assert within_error("", shares.mean(), error, table["controllable"]).passed
    chance, blocks = table["controllable"].to_numpy()[:, None], np.arange(1, 7)
    law = chance * (1 - chance) ** (blocks - 1)
    assert_allclose(table["ever_controllable"], law.sum(axis=1))
    assert_allclose(table["first_controllable_block"], law @ blocks / law.sum(axis=1))


@pytest.mark.parametrize("alpha", [2.5, 4])
def test_lumping_distant_controllers_costs_little(alpha):
    layout, scenario = scattered(6000, cluster=10), Scenario(path_loss_exponent=alpha, blocks=1)
    table = predict_links(scenario, (1, 1, 1), layout=layout)[::60]
    apart = np.linalg.norm(layout.actuators[::60, None] - layout.controllers, axis=2)
    own = np.linalg.norm(layout.actuators - layout.controllers, axis=1)[::60, None]
    every_pair = 1.1 / (1 + 0.1 * (own / apart) ** alpha).prod(axis=1)
    assert_allclose(table["slot_success"], every_pair, rtol=0.005)


@pytest.mark.parametrize("alpha", [2.5, 4])
def test_the_mean_over_poisson_layouts_has_its_far_field_and_its_error(alpha):
    scenario, policy = Scenario(path_loss_exponent=alpha), [(0.5, 0.25, 0)]
    table = predict(scenario, policy, links=500, replications=24, **QUIET)
    exact = per_block_controllability(scenario, policy)["controllable"]
    assert within_error("", table["controllable"], table["controllable_se"], exact, 24).passed
    assert 0 < table["controllable_se"][1] < 0.002


def test_the_workers_change_nothing_and_a_site_ignores_the_scenarios_geometry():
    size, scenario = {"links": 60, "replications": 3, "progress": False}, Scenario(blocks=3)
    one, two = (predict_links(scenario, (1, 1, 0), workers=n, **size) for n in (1, 2))
    assert one.equals(two)
    assert one.index.names == ["replication", "link"]
    other = scenario.replace(density=0, link_distance=1)
    for function in (predict_links, simulate_links):
        first, second = (function(s, (1, 1, 0), layout=TWO, **QUIET) for s in (scenario, other))
        assert first.equals(second)


@pytest.mark.parametrize(
    ("arguments", "rows"),
    [("predict", 5), ("predict --per-link", 16), ("simulate --replications 2", 5),
     ("simulate --per-link --replications 2", 32)],
)  # fmt: skip
def test_the_commands(write, capsys, arguments, rows):
    files = {
        "policy": write("block_access,slot_access,post_access\n1,1,0", "p.csv"),
        "scenario": write("blocks: 5"),
        "layout": DATA / "layouts/made_up_site.csv",
    }
    assert main([*arguments.split(), *(f"--{name}={path}" for name, path in files.items())]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert len(table) == rows
    assert set(table.get("method", [])) == (
        {"pair approximation"} if "predict" in arguments else set()
    )
