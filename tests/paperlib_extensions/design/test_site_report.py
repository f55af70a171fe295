import html
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from paperlib import Layout, Plant, Scenario, evaluate, read_policy
from paperlib.base.locations import DATA
from paperlib.plots.images import image
from paperlib_extensions.design.common_access import Choice, Loops
from paperlib_extensions.design.criterion import Criterion, WithMargin
from paperlib_extensions.design.plots import service_map
from paperlib_extensions.design.simulation_check import arrivals_on_site
from paperlib_extensions.design.site_report import SiteDesign
from paperlib_extensions.network.interference import of_site
from paperlib_extensions.network.link_policy import positions_table
from paperlib_extensions.plants.plant import law_for
from paperlib_io.commands.cli import main
from tests.oracles import plain_site
from tests.oracles.exact_loop import enumerated_radius
from tools.benchmarks.sites import scattered

pytestmark = pytest.mark.tooling

REACTOR, TANK, CART = (
    Plant.from_file(DATA / f"plants/{name}.yaml")
    for name in ("batch_reactor", "quadruple_tank", "double_integrator")
)
# Where the batch reactor turns stable under the paper's law. The optimiser leaves some links right
# on their margin, so this needs many digits.
EDGE = 0.395798557


def test_the_edge_is_right_to_its_last_digit():
    below, above = (
        enumerated_radius(REACTOR.A, REACTOR.B, 2, EDGE + step, 5) for step in (-5e-10, 5e-10)
    )
    assert below > 1 > above


@pytest.mark.parametrize("seed", range(3))
def test_access_for_each_link_serves_far_more_loops_with_a_margin(seed):
    layout = scattered(500, seed)
    links = SiteDesign(REACTOR, Scenario(), layout, 0).links
    rates = plain_site.rates(layout, links["slot_access"].to_numpy())
    assert not links["block_access"].any()
    assert_allclose(links["arrival_rate"], rates, rtol=1e-9)
    assert_allclose(links["radius"], REACTOR.mean_square_radius(rates, 5), rtol=1e-8)
    assert (links["stable"] == (rates > EDGE + 0.02)).all()
    assert (links["stable"] == (rates > 0)).all()
    common = max((plain_site.rates(layout, np.full(500, s / 20)) > EDGE).sum() for s in range(21))
    assert links["stable"].sum() >= 1.4 * common
    harms = plain_site.harms(layout) * links["slot_access"].to_numpy()
    assert links["worst_neighbour"].tolist() == harms.argmax(axis=1).tolist()
    assert_allclose(links["neighbour_harm"], harms.max(axis=1))


def test_a_links_radius_under_block_access_is_that_of_its_own_strings():
    layout = scattered(4)
    interference, order = of_site(Scenario(), layout, 24)
    loops = Loops(Criterion(law_for(CART, 5)), interference)
    chances = (partial(plain_site.string_chance, layout, 0.6, 0.8, link) for link in order)
    expected = np.array([enumerated_radius(CART.A, CART.B, 2, chance, 5) for chance in chances])
    assert_allclose(loops.law.radius(loops.arrivals(Choice(0.6, 0.8))), expected, rtol=1e-9)
    assert loops.stable(Choice(0.6, 0.8)).tolist() == (expected < 1).tolist()
    assert 0 < (expected < 1).sum() < 4


def test_simulated_strings_follow_their_law():
    layout, block, slot = scattered(3), np.array([0.5, 0, 1]), np.array([0.2, 0.7, 0])
    links = positions_table(layout).assign(block_access=block, slot_access=slot).rename_axis("link")
    arrived = arrivals_on_site(Scenario(blocks=30_000, block_length=3), layout, links, 0)
    for link, string in [(0, (1, 1, 1)), (0, (0, 0, 0)), (1, (1, 0, 1)), (2, (0, 1, 1))]:
        chance = plain_site.string_chance(layout, block, slot, link, string)
        seen = (arrived[:, :, link] == string).all(axis=1).mean()
        assert abs(seen - chance) < 4.5 * np.sqrt(chance * (1 - chance) / 30_000)


@pytest.mark.parametrize("law", ["paper", "loss_aware"])
def test_simulation_confirms_the_design_and_not_one_for_a_kinder_channel(law):
    design = SiteDesign(REACTOR, Scenario(), scattered(60), 0, law)
    [[_, called, confirmed, error]] = design.simulated().to_numpy()
    assert confirmed == called > 40
    assert error < 0.005
    design.scenario = design.scenario.replace(sinr_threshold=0.3)
    assert design.simulated().iloc[0, 2] < called / 2


def test_each_remedy_serves_enough_loops():
    layout = scattered(200)
    design = SiteDesign(REACTOR, Scenario(), layout, 0)
    threshold = design.largest("sinr_threshold").value
    assert design.share("paper") < 0.95
    assert (
        0.95
        <= SiteDesign(REACTOR, Scenario(sinr_threshold=threshold), layout, 0).share("paper")
        < 0.99
    )


def test_a_plant_that_is_stable_by_itself_is_never_made_worse():
    links = SiteDesign(TANK, Scenario(), scattered(100), 0).links
    assert links["stable"].all()
    assert links["radius"].max() <= TANK.mean_square_radius(0, 5) + 1e-12
    assert 0 < (links["arrival_rate"] > 0).sum() < 100


@pytest.mark.parametrize("law", ["paper", "loss_aware"])
@pytest.mark.parametrize(("noise", "stable"), [(0, True), (1, False)])
def test_one_link_alone(law, noise, stable, tmp_path):
    layout = Layout([[0, 0]], [[80, 0]])
    design = SiteDesign(REACTOR, Scenario(noise_power_w=noise), layout, 0, law)
    design.save(str(tmp_path))
    [row] = pd.read_csv(tmp_path / "links.csv").itertuples()
    assert (row.stable, row.slot_access, np.isnan(row.worst_neighbour)) == (stable, stable, True)
    assert design.unserved()["worst_neighbour"].tolist() == ["none"] * (not stable)
    assert image(service_map(layout, design.links))


def test_the_command_with_an_index_above_the_block_length(write, tmp_path, capsys):
    rows = ["<b>$a$</b>,0,0,80,0", "crane é,81,0,500,0", "far,5000,0,5010,0"]
    layout = write(
        "name,controller_x,controller_y,actuator_x,actuator_y\n" + "\n".join(rows), "s.csv"
    )
    plant, out = DATA / "plants/pendulum.yaml", tmp_path / "out"
    flags = [f"--plant={plant}", f"--scenario={write('block_length: 2')}", f"--out={out}"]
    assert main(["design", *flags, f"--layout={layout}", "--control-law=loss_aware"]) == 0
    printed = capsys.readouterr()
    assert "3 of 3" in printed.out
    assert "index (4)" in printed.out
    assert "3 links" in printed.err
    links, gains = (pd.read_csv(out / name) for name in ("links.csv", "gain.csv"))
    assert links["name"].tolist() == gains["name"].tolist() == ["<b>$a$</b>", "crane é", "far"]
    A, B = Plant.from_file(plant).A, Plant.from_file(plant).B
    rates = plain_site.rates(Layout.from_file(layout), links["slot_access"].to_numpy())
    for p, K, radius in zip(
        rates, gains.filter(like="k_").to_numpy(), links["radius"], strict=True
    ):
        mean = (1 - p) * np.kron(A, A) + p * np.kron(*[A - B * K] * 2)
        assert np.abs(np.linalg.eigvals(mean)).max() ** 2 == pytest.approx(radius, rel=1e-5)
    assert (
        len(read_policy(out / "policy.csv"))
        == Scenario.from_file(out / "policy_scenario.yaml").blocks
    )
    page = (out / "report.html").read_text()
    assert "<b>$a" not in page
    assert "crane é" in html.unescape(page)


def test_a_bad_layout_is_refused_before_any_work(write, tmp_path, capsys):
    plant, layout = DATA / "plants/pendulum.yaml", write("x,y\n1,2", "nodes.csv")
    assert (
        main(["design", f"--plant={plant}", f"--layout={layout}", f"--out={tmp_path / 'o'}"]) == 2
    )
    assert "nodes.csv: lists nodes" in capsys.readouterr().err
    assert not (tmp_path / "o").exists()
    with pytest.raises(ValueError, match="5,001"):
        SiteDesign(CART, Scenario(), scattered(5001), 0)


@pytest.mark.parametrize("law", ["paper", "loss_aware"])
def test_a_plant_that_needs_a_perfect_link_is_served_nowhere(law):
    assert (
        SiteDesign(Plant(1e9, 1, discrete=True), Scenario(), scattered(10), 0, law).share(law) == 0
    )


def test_the_margin_is_one_of_rate_where_the_radius_is_not_monotone():
    A = [[0, -1.1, -1.1], [-0.6, -0.7, 1.1], [1.4, 0.9, 0.4]]
    plant = Plant(A, [[-0.4, 0.1], [0.9, 2.1], [0.9, -0.3]], sample_time=0.3)
    law = law_for(plant, 5, "loss_aware")
    needed = WithMargin(law).needed_rate
    lower, higher = plant.mean_square_radius([needed, 0.52], 5, control_law="loss_aware")
    assert lower < higher < 1
    assert needed == pytest.approx(law.needed_rate + 0.02)


def test_the_links_of_a_design_are_not_run_in_another_scenario_by_oversight(tmp_path, capsys):
    site = DATA / "layouts/made_up_site.csv"
    SiteDesign(CART, Scenario(sinr_threshold=0.5), Layout.from_file(site), 0).save(str(tmp_path))
    command = ["predict", f"--policy={tmp_path / 'links.csv'}", f"--layout={site}"]
    assert main(command) == 2
    assert f"--scenario {tmp_path / 'policy_scenario.yaml'}" in capsys.readouterr().err
    assert main([*command, f"--scenario={tmp_path / 'policy_scenario.yaml'}"]) == 0


def test_links_are_not_read_as_the_blocks_of_a_policy(tmp_path):
    SiteDesign(CART, Scenario(), scattered(3), 0).save(str(tmp_path))
    with pytest.raises(ValueError, match=r"policy\.csv"):
        evaluate(Scenario(), read_policy(tmp_path / "links.csv"))
