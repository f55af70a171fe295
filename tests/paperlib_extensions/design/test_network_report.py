import html
import io
import math
import re
import sys

import numpy as np
import pandas as pd
import pytest

from paperlib import Plant, Scenario, slot_success
from paperlib.base.locations import DATA
from paperlib.checks.enumeration import strings
from paperlib_extensions.design import common_access, remedies
from paperlib_extensions.design.common_access import Choice, Loops
from paperlib_extensions.design.criterion import Criterion
from paperlib_extensions.design.network_report import Design
from paperlib_extensions.design.plots import density_figure
from paperlib_extensions.design.report import percent
from paperlib_extensions.design.simulation_check import stable_shares
from paperlib_extensions.network.arrivals import Arrivals
from paperlib_extensions.network.interference import of_unrelated_links, poisson_distances
from paperlib_extensions.network.moments import share_of_links_below
from paperlib_extensions.network.simulation import Experiment
from paperlib_extensions.plants.plans import sampled_map
from paperlib_extensions.plants.plant import dynamics_of, law_for, needed_success
from paperlib_io.commands.cli import main
from tests.oracles.exact_loop import enumerated_radius

pytestmark = pytest.mark.tooling

SCALAR, MASS = Plant(1.2, 1, discrete=True), Plant([[0, 1], [0, 0]], [0, 1], sample_time=1)
REACTOR, TANK = (
    Plant.from_file(DATA / f"plants/{name}.yaml") for name in ("batch_reactor", "quadruple_tank")
)


def test_the_success_that_a_plant_needs():
    assert needed_success(SCALAR, 5) == pytest.approx(1 - 1 / 1.2**2)
    assert needed_success(MASS, 5) == pytest.approx(2 / 3)
    assert needed_success(Plant(0.5, 1, discrete=True), 5) == 0
    assert needed_success(REACTOR, 5) == pytest.approx(0.3958, abs=5e-6)
    for plant in (TANK, REACTOR):
        assert enumerated_radius(plant.A, plant.B, 2, needed_success(plant, 5), 5) == pytest.approx(
            1
        )


@pytest.mark.parametrize("T", [2, 5, 40])
def test_the_quick_verdicts_are_those_of_the_radius(T):
    rates = np.append(np.geomspace(1e-8, 0.01, 50), np.linspace(0, 1, 300))
    for plant in (TANK, REACTOR, MASS):
        stable = plant.mean_square_radius(rates, T) < 1 - 1e-9
        assert (law_for(plant, T).stable(Arrivals(rates)) == stable).all()


def test_the_mean_fields_largest_density_for_a_scalar_plant():
    # The best slot success at load a > 1 is 1/(ae), and the plant needs 1 - 1/A².
    load_per_density = -math.log(slot_success(Scenario(), 1)) / 1e-4
    expected = 1 / (math.e * (1 - 1 / 1.44)) / load_per_density
    assert Design(SCALAR, Scenario(), 0).mean_field_limit.value == pytest.approx(expected, rel=0.01)


def test_limits_that_do_not_exist():
    assert Design(Plant(0.5, 1, discrete=True), Scenario(), 0).density_limit == math.inf
    assert Design(SCALAR, Scenario(noise_power_w=1), 0).density_limit == 0


def test_a_mixed_policy_of_a_scalar_plant_in_the_mean_field():
    rho = slot_success(Scenario(), 0.3 + 0.7 * 0.4)
    expected = 1.44**5 * (0.3 * (1 - rho) ** 5 + 0.7 * (1 - 0.4 * rho) ** 5)
    arrivals = common_access.in_mean_field(Scenario(), [Choice(0.3, 0.4)])
    assert law_for(SCALAR, 5).radius(arrivals) == pytest.approx([expected])


@pytest.mark.parametrize(
    ("plant", "density"), [(REACTOR, 2e-5), (MASS, 1e-4), (Plant(1.02, 1, discrete=True), 5e-4)]
)
def test_the_search_finds_the_most_stable_loops_on_the_whole_grid(plant, density):
    distances = poisson_distances(256, np.random.default_rng(0))
    loops = Loops(
        Criterion(law_for(plant, 5)), of_unrelated_links(Scenario(density=density), distances, 24)
    )
    counts = {choice: loops.stable(choice).sum() for choice in common_access.choices(loops.law)}
    assert counts[loops.best()] == max(counts.values()) < 256


def test_the_share_on_air_is_the_meta_distributions():
    row = Design(REACTOR, Scenario(), 0).policies().loc["always on air"]
    assert row["stable_links"] == pytest.approx(
        1 - share_of_links_below(Scenario(), 0.3958), abs=0.015
    )


@pytest.mark.parametrize("law", ["paper", "loss_aware"])
def test_each_remedy_gives_95_percent_in_simulation(law):
    rows = (
        Design(REACTOR, Scenario(), 0, law).remedies().drop_duplicates("Change").set_index("Change")
    )
    for field in ("density", "link_distance", "sinr_threshold"):
        scenario = Scenario(**{field: float(rows.loc[field, "Stable at"].split()[0])})
        choice = Choice(*map(float, re.findall(r"[\d.]+", rows.loc[field, "With"])))
        experiment = Experiment(scenario, choice.policy, "static", 1000, 3, 1)
        share = stable_shares(law_for(REACTOR, 5, law), experiment).mean()
        assert share == pytest.approx(0.95, abs=4 * math.sqrt(0.95 * 0.05 / 3000))


def test_the_nearest_block_length_and_sample_time_that_work():
    def at_a_rate_of_35_percent(criterion, _):
        return "yes" if criterion.stable(Arrivals(np.array([0.35]))) else None

    def in_the_mean_field(criterion, _):
        scenario = Scenario(block_length=criterion.law.block_length, controllability_index=1)
        arrivals = common_access.in_mean_field(scenario, common_access.choices(criterion.law))
        return "yes" if criterion.stable(arrivals).any() else None

    criterion = Criterion(law_for(MASS, 5))
    length, _ = remedies.block_length(MASS, criterion, Scenario(), in_the_mean_field)
    assert in_the_mean_field(Criterion(law_for(MASS, length - 1)), None) is None
    assert in_the_mean_field(Criterion(law_for(MASS, length)), None) == "yes"
    # e^(2·t)·(1 - 0.35) < 1 first holds at t = 1/8 among the halvings of 1.
    plant = Plant(1, 1, sample_time=1)
    criterion = Criterion(law_for(plant, 5))
    assert (
        remedies.sample_time(plant, criterion, Scenario(), at_a_rate_of_35_percent).value == 1 / 8
    )


def test_the_other_law_is_offered_as_a_remedy():
    report = Design(MASS, Scenario(), 0)
    assert not report.best.stable
    assert "Under the loss-aware law, 100% of loops are stable" in report.headline()
    assert report.remedies().iloc[0].tolist()[1:4] == ["control_law", "paper", "loss_aware"]
    by_density = report.over_density()
    assert list(by_density) == [
        "block_access",
        "slot_access",
        "radius",
        "stable_links",
        "stable_links_se",
    ]
    assert (
        (by_density["stable_links"] >= 0.95) == (by_density.index <= report.density_limit)
    ).all()
    assert density_figure(by_density, report.scenario.density, report.density_limit).axes


def test_if_neither_law_is_enough_both_get_remedies():
    rows = Design(REACTOR, Scenario(), 0).remedies().set_index(["Under", "Change"])["Stable at"]
    sample_time = float(rows["the loss-aware law", "sample_time"])
    faster = Plant.from_file(DATA / "plants/batch_reactor.yaml", sample_time=sample_time)
    assert Design(faster, Scenario(), 0, "loss_aware").best.stable
    assert rows["the paper's law", "sample_time"].startswith("none")


def test_the_gains_start_at_the_edge():
    rates = Design(SCALAR, Scenario(), 0).gains().index
    assert (rates[0], rates[-1]) == (math.ceil(1e4 * (1 - 1 / 1.44)) / 1e4, 1)
    assert np.diff(rates).max() == pytest.approx(0.01)


def test_a_share_is_never_rounded_up_to_a_promise():
    shares = [0, 0.4516, 0.94999, 0.95, 0.99999, 1]
    assert [percent(share) for share in shares] == ["0%", "45.2%", "94.9%", "95%", "99.9%", "100%"]


def test_a_link_that_had_each_string_once_has_the_radius_of_a_fair_coin():
    words = np.array([[bit == "1" for bit in word] for word, _ in strings(0.5, 9)])
    radius = np.abs(np.linalg.eigvals(sampled_map(dynamics_of(MASS).loop, words))).max()
    assert radius == pytest.approx(enumerated_radius(MASS.A, MASS.B, 2, 0.5, 9))


@pytest.mark.parametrize(("success", "share"), [(0.2, 0), (0.5, 1)])
def test_identical_links_are_all_stable_or_all_not(success, share):
    noise = -math.log(success) * 10 / (0.1 * 81**3)
    experiment = Experiment(Scenario(density=0, noise_power_w=noise), (1, 1, 1), "static", 60, 2, 0)
    assert stable_shares(law_for(SCALAR, 5), experiment).tolist() == [share] * 2


def test_the_report_keeps_names_as_text_and_its_policy_evaluates(write, tmp_path, capsys):
    name = "<script>alert(1)</script> $x$ {0} [a](b)"
    plant = write(f"name: '{name}'\nA: 1.05\nB: 1\ndiscrete: true", "it's a $(plant) {1}.yaml")
    scenario = write("block_length: 2\ndensity: 2e-4")
    out = tmp_path / "design"
    assert (
        main(["design", "--plant", str(plant), "--scenario", str(scenario), "--out", str(out)]) == 0
    )
    assert re.search(r"\b9\d(\.\d)?%", capsys.readouterr().out)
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
    assert main(["evaluate", "--policy", str(out / "policy.csv")]) == 2
    assert f"--scenario {out / 'policy_scenario.yaml'}" in capsys.readouterr().err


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


def test_a_file_name_that_is_not_utf8_is_refused_before_the_notebook(write, tmp_path, capsys):
    plant = write("A: 1.2\nB: 1\ndiscrete: true", "M\udcfcller.yaml")
    sys.stderr.reconfigure(errors="backslashreplace")
    assert main(["design", f"--plant={plant}", f"--out={tmp_path}"]) == 2
    assert "UTF-8" in capsys.readouterr().err
