import html
import io
import math
import re

import numpy as np
import pandas as pd
import pytest

from paperlib import Plant, Scenario, slot_success
from paperlib.base.locations import DATA
from paperlib.checks.enumeration import strings
from paperlib.commands.cli import main
from paperlib.network.simulation import Experiment
from paperlib.plants import design
from paperlib.plants.link_stability import link_radii, stable_share
from paperlib.studies.tradeoff import mean_field_costs, on_front, static_costs
from tests.oracles.exact_loop import enumerated_radius

SCALAR, MASS = Plant(1.2, 1), Plant([[0, 1], [0, 0]], [0, 1], sample_time=1)


def test_the_success_that_a_plant_needs():
    assert design.needed_success(SCALAR, 5) == pytest.approx(1 - 1 / 1.2**2)
    assert design.needed_success(MASS, 5) == pytest.approx(2 / 3)
    assert design.needed_success(Plant(0.5, 1), 5) == 0
    tank = Plant.from_file(DATA / "plants/quadruple_tank.yaml")
    edge = design.needed_success(tank, 5)
    assert enumerated_radius(tank.A, tank.B, 2, edge, 5) == pytest.approx(1)


def test_the_largest_density_of_a_scalar_plant():
    # The best slot success at load a > 1 is 1/(ae), and the plant needs 1 - 1/A².
    load_per_density = -math.log(slot_success(Scenario(), 1)) / 1e-4
    expected = 1 / (math.e * (1 - 1 / 1.44)) / load_per_density
    assert design.largest("density", SCALAR, Scenario()) == pytest.approx(expected, rel=2e-3)
    assert design.largest("density", Plant(0.5, 1), Scenario()) == math.inf
    assert design.largest("density", SCALAR, Scenario(noise_power_w=1)) == 0


def test_a_mixed_policy_of_a_scalar_plant():
    rho = slot_success(Scenario(), 0.3 + 0.7 * 0.4)
    expected = 1.44**5 * (0.3 * (1 - rho) ** 5 + 0.7 * (1 - 0.4 * rho) ** 5)
    assert design.fixed_choice(SCALAR, Scenario(), 0.3, 0.4).radius == pytest.approx(expected)


def test_remedies_work():
    assert not design.best_choice(MASS, Scenario()).stable
    length = design.stabilising_block_length(MASS, Scenario())
    assert design.best_choice(MASS, Scenario(block_length=length)).stable
    assert not design.best_choice(MASS, Scenario(block_length=length - 1)).stable
    # e^(2·t)·(1 - 0.351) < 1 first holds at t = 1/8 among the halvings of 1.
    assert design.stabilising_sample_time(Plant(1, 1, sample_time=1), Scenario()) == 1 / 8


def test_a_link_that_had_each_string_once_has_the_radius_of_a_fair_coin():
    words = np.array([[bit == "1" for bit in word] for word, _ in strings(0.5, 9)])
    arrived = np.stack([words, np.ones_like(words)], axis=2)
    expected = enumerated_radius(MASS.A, MASS.B, 2, 0.5, 9)
    assert link_radii(MASS, arrived).tolist() == pytest.approx([expected, 0])


@pytest.mark.parametrize(("success", "share"), [(0.2, 0), (0.5, 1)])
def test_identical_links_are_all_stable_or_all_not(success, share):
    noise = -math.log(success) * 10 / (0.1 * 80**3)
    experiment = Experiment(Scenario(density=0, noise_power_w=noise), (1, 1, 1), "static", 60, 2, 0)
    assert stable_share(SCALAR, experiment) == (share, 0)


def test_the_report_keeps_names_as_text_and_its_policy_evaluates(write, tmp_path, capsys):
    name = "<script>alert(1)</script> $x$ {0} [a](b)"
    plant = write(f"name: '{name}'\nA: 1.05\nB: 1", "it's a $(plant) {1}.yaml")
    scenario = write("block_length: 2\ndensity: 2e-4")
    out = tmp_path / "design"
    assert (
        main(["design", "--plant", str(plant), "--scenario", str(scenario), "--out", str(out)]) == 0
    )
    assert "Stable in the mean-field model" in capsys.readouterr().out
    page = (out / "report.html").read_text()
    assert "<script" not in page
    assert name in html.unescape(re.sub("</?span>", "", page))
    assert (
        main(
            [
                "evaluate",
                "--policy",
                str(out / "policy.csv"),
                "--scenario",
                str(out / "policy_scenario.yaml"),
            ]
        )
        == 0
    )
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert (1 - table["block_success"].iloc[-1]) * 1.05**4 < 1


def test_a_plant_that_does_not_fit_the_block_exits_2(write, capsys):
    assert (
        main(
            [
                "design",
                "--plant",
                str(DATA / "plants/pendulum.yaml"),
                "--scenario",
                str(write("block_length: 3")),
            ]
        )
        == 2
    )
    assert "pendulum.yaml: the plant's controllability index (4) exceeds" in capsys.readouterr().err


def test_a_front_keeps_the_unbeaten_and_the_first_of_equals():
    costs = np.array([[2, 2], [1, 3], [3, 3], [2, 2], [np.nan, 5], [9, 1]])
    assert on_front(costs) == [0, 1, 5]


def test_both_kinds_of_cost_agree_where_slots_are_independent():
    scenario = Scenario(density=0, noise_power_w=1e-4, blocks=40, equations="corrected")
    policy = (0.3, 0.2, 0.5, 0.4)
    static = static_costs(Experiment(scenario, policy, "static", 2000, 30, 0), workers=1)
    for name, expected in mean_field_costs(scenario, policy).items():
        assert abs(static[f"static_{name}"] - expected) < 6 * static[f"static_{name}_se"], name
