"""A design never gives a loop a larger error than it would have with no control."""

import numpy as np
import pytest
from scipy.linalg import solve_discrete_lyapunov

from paperlib import Layout, Plant, Scenario, read_policy
from paperlib.base.locations import DATA
from paperlib_extensions.design.network_report import Design
from paperlib_extensions.design.site_report import SiteDesign
from tools.benchmarks.sites import scattered

pytestmark = pytest.mark.tooling

TANK = Plant.from_file(DATA / "plants/quadruple_tank.yaml")
# The weights ignore the second state, so the gain cancels the first one at that state's cost.
NEGLECTED = Plant(
    np.diag([0.9, 0.85]), [1, 50], noise_covariance=1, state_weight=[100, 0], discrete=True
)


def silent_error(plant):
    return np.sqrt(np.trace(solve_discrete_lyapunov(plant.A, plant.noise_covariance)))


def one_link(delivery):
    return Layout([[0, 0]], [[5, 0]], delivery=[delivery])


@pytest.mark.parametrize(("plant", "law"), [(TANK, "paper"), (NEGLECTED, "loss_aware")])
def test_a_link_with_a_smaller_radius_but_a_larger_error_stays_silent(plant, law):
    sending, silence = plant.mean_square_radius([0.9, 0], 5, control_law=law)
    assert sending < silence
    assert plant.rms_error(0.9, 5, control_law=law) > 1.2 * silent_error(plant)
    design = SiteDesign(plant, Scenario(), one_link(0.9), 0, law)
    [link] = design.links.itertuples()
    assert (link.block_access, link.slot_access, link.stable) == (0, 0, True)
    assert link.rms_error == pytest.approx(silent_error(plant))
    assert design.results[law].common == (0, 0)
    assert "left alone" in design.headline()


def test_a_link_that_beats_silence_goes_on_air():
    design = SiteDesign(TANK, Scenario(), one_link(1), 0)
    assert design.links["slot_access"].item() == 1
    assert design.links["rms_error"].item() < 0.7 * silent_error(TANK)
    assert "left alone" not in design.headline()


@pytest.mark.parametrize("law", ["paper", "loss_aware"])
def test_no_link_of_a_site_is_worse_off_than_in_silence(law):
    layout = scattered(40, 0)
    links = SiteDesign(TANK, Scenario(sinr_threshold=0.01), layout, 0, law).links
    assert (links["arrival_rate"] > 0).any()
    assert links["rms_error"].max() <= silent_error(TANK) * (1 + 1e-9)


@pytest.mark.parametrize(("plant", "law"), [(TANK, "paper"), (NEGLECTED, "loss_aware")])
def test_a_poisson_network_is_left_alone_although_sending_would_be_stable(plant, law):
    design = Design(plant, Scenario(density=1e-7, link_distance=5, noise_power_w=0.08), 0, law)
    assert design.policies().loc["always on air", "stable_links"] == 1
    assert design.stable_errors.max() <= silent_error(plant) * (1 + 1e-9)
    assert design.best.choice == (0, 0)
    assert "left alone" in design.headline()


# A ball under a magnet, which falls away at 31 per second.
LEVITATOR = Plant([[0, 1, 0], [980, 0, -2.8], [0, 0, -100]], [0, 0, 100], sample_time=0.005)


def test_where_no_loop_is_stable_the_policy_is_silence(tmp_path):
    design = Design(LEVITATOR, Scenario(), 0)
    design.save(tmp_path)
    table = design.policies()
    assert design.best.share == 0
    assert "recommended" not in table.index
    assert table["radius"].iloc[0] == pytest.approx(np.exp(2 * 980**0.5 * 0.025))
    assert table["radius"]["always on air"] > 2 * table["radius"].iloc[0]
    assert not read_policy(tmp_path / "policy.csv").to_numpy().any()


def test_where_no_loop_of_a_site_is_stable_both_files_hold_silence(tmp_path):
    site = Layout([[0, 0], [60, 0]], [[0, 20], [60, 20]], delivery=[0.3, 0.3])
    SiteDesign(LEVITATOR, Scenario(), site, 0).save(tmp_path)
    for name in ("policy.csv", "links.csv"):
        assert not read_policy(tmp_path / name).filter(like="access").to_numpy().any()
