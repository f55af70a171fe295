"""Every number in both design reports, under both laws, against a value found in another way."""

import re
from functools import cache, partial
from itertools import product
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, optimize

from paperlib import Plant, Scenario
from paperlib.base.locations import DATA
from paperlib_extensions.design import cells
from paperlib_extensions.design.network_report import Design
from paperlib_extensions.design.site_report import SiteDesign
from tests.oracles import plain_design as plain
from tests.oracles import plain_site
from tools.benchmarks.sites import scattered

pytestmark = pytest.mark.tooling

# One pole is unstable, and the two laws need quite different channels for it.
F, G, SAMPLE_TIME = np.array([[1.5, 1], [0, -0.5]]), np.array([[0], [1]]), 0.1
PLANT = Plant(F, G, sample_time=SAMPLE_TIME)
TITLES = {"paper": "the paper's law", "loss_aware": "the loss-aware law"}
VALUES = np.array([0, 0.01, 0.02, *np.arange(1, 21) / 20])
LOAD = plain.load(1e-4, 81, 0.1)
LAYOUT = scattered(40, density=4e-4)
each_law = pytest.mark.parametrize("law", TITLES)


def sampled(sample_time=SAMPLE_TIME):
    A = linalg.expm(F * sample_time)
    return A, np.linalg.solve(F, (A - np.eye(2)) @ G)


A, B = sampled()


def edge(law, sample_time=SAMPLE_TIME, T=5):
    if law == "loss_aware":
        return 1 - np.exp(-2 * 1.5 * sample_time)
    system = sampled(sample_time)
    return optimize.brentq(lambda p: plain.radii(*system, plain.independent(p, T)) - 1, 0.05, 1)


def radius(law, moments):
    gain = plain.riccati_gain(A, B, float(moments[1])) if law == "loss_aware" else None
    return float(plain.radii(A, B, moments, gain))


def is_stable(law, moments, sample_time=SAMPLE_TIME):
    if law == "loss_aware":
        return moments[1] > edge(law, sample_time)
    return plain.radii(*sampled(sample_time), moments) < 1


def assert_share(shown, law, block, slot, a=LOAD, sample_time=SAMPLE_TIME, T=5):
    """To four standard errors of the report's 2,048 links and the oracle's 4,000."""
    share = is_stable(law, plain.poisson_moments(a, block, slot, T=T), sample_time).mean()
    error = np.sqrt(max(share * (1 - share), 1e-3) * (1 / 2048 + 1 / 4000))
    assert shown == pytest.approx(share, abs=4 * error)


def grid(law):
    blocks = VALUES if law == "paper" else [0]
    return np.array([(block, slot) for block in blocks for slot in VALUES]).T


def numbers(text):
    return [float(number) for number in re.findall(r"\d+\.?\d*(?:e-?\d+)?", text)]


def results_in(report):
    """The headline without its sentences on errors, which have tests of their own."""
    return re.sub(r"But .*? times, for unit noise\.|Its median .*", "", report.headline())


def error_of(law, rate):
    """For unit noise, by repeating the step of the covariance over every slot string."""
    gain = plain.riccati_gain(A, B, rate) if law == "loss_aware" else None
    words = list(product([0, 1], repeat=5))
    chances = [rate ** sum(word) * (1 - rate) ** (5 - sum(word)) for word in words]
    maps = np.array([plain.block_matrix(A, B, word, gain) for word in words])
    noise = sum(power @ power.T for power in map(partial(np.linalg.matrix_power, A), range(5)))
    covariance = noise
    for _ in range(3000):
        covariance = np.tensordot(chances, maps @ covariance @ maps.mT, 1) + noise
    return np.sqrt(covariance.trace())


def facts(report):
    return report.facts().set_index("Quantity")["Value"]


@cache
def network(law):
    return Design(PLANT, Scenario(), 0, law)


@cache
def site(law):
    return SiteDesign(PLANT, Scenario(), LAYOUT, 0, law)


@each_law
@pytest.mark.parametrize("report", [network, site])
def test_the_facts_about_the_plant(report, law):
    shown = facts(report(law))
    assert (shown["States, inputs"], shown["Controllability index"]) == ("2, 1", "2")
    assert float(shown["Radius with no control"]) == pytest.approx(np.exp(1.5), rel=5e-4)
    for name, title in TITLES.items():
        assert numbers(shown[f"Arrival rate needed by {title}"]) == [round(edge(name), 4)]
        curve = report(law).radii()[title]
        for rate in curve.index[[30, 60, 90]]:
            assert curve[rate] == pytest.approx(radius(name, plain.independent(rate)), rel=1e-6)


@each_law
def test_the_headline_and_the_policies_of_the_network(law):
    [other] = set(TITLES) - {law}
    own_share, *own_access, other_share, other_block, other_slot = numbers(results_in(network(law)))
    assert_share(own_share / 100, law, *own_access)
    assert_share(other_share / 100, other, other_block, other_slot)

    table = network(law).policies()
    for name, row in table.iterrows():
        row_law = other if name.startswith("best under") else law
        access = row["block_access"], row["slot_access"]
        assert_share(row["stable_links"], row_law, *access)
        moments = plain.mean_field_moments(LOAD, *access)
        if is_stable(row_law, moments) or row_law == "paper":
            assert row["radius"] == pytest.approx(radius(row_law, moments), rel=1e-6)
        else:
            assert row["radius"] > 1
        # Evenly spread draws do no worse than independent ones, and four batches are few.
        assert 0 <= row["stable_links_se"] < 3 * np.sqrt(0.25 / 2048)
    assert table.loc["recommended", "stable_links"] == table["stable_links"][:3].max()
    candidates = [plain.mean_field_moments(LOAD, *access) for access in grid(law).T]
    least = min(radius(law, m) for m in candidates if law == "paper" or is_stable(law, m))
    assert table.loc["best in the mean field", "radius"] == pytest.approx(least, rel=1e-5)


@each_law
def test_the_densities_of_the_network(law):
    shown = facts(network(law))
    assert numbers(shown["Mean arrival rate with everyone on air"]) == [round(np.exp(-LOAD), 4)]
    [limit] = numbers(shown["Density that the mean field would allow, for comparison"])
    for factor, any_is_stable in ((1, True), (1.02, False)):
        moments = plain.mean_field_moments(plain.load(factor * limit, 81, 0.1), *grid(law))
        assert is_stable(law, moments).any() == any_is_stable
    [static] = numbers(shown["Density at which 95% of loops are stable"])
    assert static == network(law).density_limit

    for density, row in network(law).over_density()[::3].iterrows():
        a = plain.load(density, 81, 0.1)
        assert_share(row["stable_links"], law, row["block_access"], row["slot_access"], a)


def test_the_mean_field_limit_of_the_readmes_example_is_that_of_its_own_law():
    pendulum = Plant.from_file(DATA / "plants/pendulum.yaml")
    needed = 1 - np.abs(np.linalg.eigvals(pendulum.A)).max() ** -2
    # At a load a above 1, the best arrival rate is 1/(ae).
    expected = 1 / (np.e * needed) / plain.load(1, 81, 0.1)
    found = Design(pendulum, Scenario(), 0, "loss_aware").mean_field_limit.value
    assert found == pytest.approx(expected, rel=0.01)


@each_law
def test_each_remedy_for_the_network(law):
    rows = network(law).remedies()
    rows = rows[rows["With"] != ""]
    assert {"density", "link_distance", "sinr_threshold"} <= set(rows["Change"])
    for title, change, now, stable_at, access in rows.itertuples(index=False):
        row_law = next(name for name in TITLES if TITLES[name] == title)
        values = {"density": 1e-4, "link_distance": 81, "sinr_threshold": 0.1}
        values |= {"sample_time": SAMPLE_TIME, "block_length": 5}
        assert now == values[change]
        values[change] = numbers(stable_at)[0]
        *radio, sample_time, T = values.values()
        moments = plain.poisson_moments(plain.load(*radio), *numbers(access), T=int(T))
        share = is_stable(row_law, moments, sample_time).mean()
        error = np.sqrt(0.95 * 0.05 * (1 / 2048 + 1 / 4000))
        assert share > 0.95 - 4 * error
        # The three that are searched by bisection are also as large as they can be.
        assert share < 0.95 + 4 * error or change in ("sample_time", "block_length")


@each_law
def test_the_simulation_of_the_network(law):
    for name, title in TITLES.items():
        row, result = network(law).simulated().loc[title], network(law).results[name]
        assert (row["predicted"], row["predicted_se"]) == (result.share, result.error)
        assert_share(row["simulated"], name, *result.choice)


@each_law
@pytest.mark.parametrize("report", [network, site])
def test_the_gain_that_is_shown_and_the_gains_that_are_saved(report, law, tmp_path):
    with mock.patch.object(cells, "say") as say, mock.patch.object(cells, "show_table") as table:
        cells.show_gain(report(law))
    found = re.search(r"arrival rate ([\d.]+) and the radius ([\d.]+\d)", say.call_args.args[0])
    rate, shown_radius = map(float, found.groups())
    if report is network:
        rates = plain.poisson_moments(LOAD, *report(law).results["loss_aware"].choice)[1]
    else:
        rates = plain_site.rates(LAYOUT, site("loss_aware").links["slot_access"].to_numpy())
    assert rate == pytest.approx(np.median(rates[rates > edge("loss_aware")]), abs=0.02)
    assert_allclose(table.call_args.args[0], plain.riccati_gain(A, B, rate), rtol=1e-6)
    assert shown_radius == pytest.approx(radius("loss_aware", plain.independent(rate)), rel=1e-3)

    report(law).save(str(tmp_path))
    gains = pd.read_csv(tmp_path / "gain.csv")
    assert gains["arrival_rate"].min() > edge("loss_aware")
    for _, row in gains[11::20].iterrows():
        [expected] = plain.riccati_gain(A, B, row["arrival_rate"])
        assert_allclose(row[["k_1_1", "k_1_2"]], expected, rtol=1e-6)


@each_law
def test_the_links_of_the_site(law):
    links = site(law).links
    access = links["slot_access"].to_numpy()
    rates, harms = plain_site.rates(LAYOUT, access), plain_site.harms(LAYOUT) * access
    assert 0 < links["stable"].sum() < 40
    assert not links["block_access"].any()
    assert_allclose(links["arrival_rate"], rates, rtol=1e-9)
    assert_allclose(links["slot_success"], (1 - harms).prod(axis=1), rtol=1e-9)
    assert_allclose(links["neighbour_harm"], harms.max(axis=1), rtol=1e-9)
    assert links["worst_neighbour"].tolist() == harms.argmax(axis=1).tolist()
    assert links["stable"].tolist() == (rates >= edge(law) + 0.02).tolist()
    expected = [radius(law, plain.independent(p)) if p else np.exp(1.5) for p in rates]
    assert_allclose(links["radius"], expected, rtol=1e-6)

    largest = links["radius"][links["stable"]].max()
    in_words = [edge(law), edge(law) + 0.02, rates[rates > 0].min(), largest]
    assert numbers(site(law).margin()) == pytest.approx(in_words, abs=1e-4)
    unserved = site(law).unserved()
    assert unserved.index.tolist() == np.flatnonzero(rates == 0).tolist()
    assert_allclose(unserved["length_m"], 80)


@each_law
def test_the_headline_and_the_common_access_of_the_site(law):
    table, harms = site(law).policies(), plain_site.harms(LAYOUT)
    for name, title in TITLES.items():
        each, common, block, slot = table.loc[title]
        assert each == site(name).links["stable"].sum()
        assert common == is_stable(name, plain.static_moments(harms, block, slot)).sum()
        counts = [is_stable(name, plain.static_moments(harms, *a)).sum() for a in grid(name).T]
        assert common == max(counts)
    [other] = set(TITLES) - {law}
    (own, common), others = table.loc[TITLES[law]].iloc[:2], table.loc[TITLES[other]].iloc[0]
    expected = [own, 40, 2.5 * own, common, others, 40, 2.5 * others]
    assert numbers(results_in(site(law))) == pytest.approx(expected)


@each_law
def test_the_remedies_and_the_simulation_of_the_site(law):
    rows = site(law).remedies().set_index(["Under", "Change"])["Stable at"]
    gamma, decibels = numbers(rows[TITLES[law], "sinr_threshold"])
    assert -decibels == pytest.approx(10 * np.log10(gamma), abs=0.05)
    kinder = SiteDesign(PLANT, Scenario(sinr_threshold=gamma), LAYOUT, 0, law).links
    rates = plain_site.rates(LAYOUT, kinder["slot_access"].to_numpy(), gamma=gamma)
    assert (rates >= edge(law) + 0.02).mean() >= 0.95

    [[blocks, called, confirmed, error]] = site(law).simulated().to_numpy()
    assert called == confirmed == site(law).links["stable"].sum()
    # The largest of about 20 errors lies between one and five standard errors.
    rate = site(law).links["arrival_rate"].max()
    assert 1 < error / np.sqrt(rate * (1 - rate) / (5 * blocks)) < 5


@each_law
def test_the_errors_and_the_delays_of_the_site(law):
    served = site(law).links.query("stable").sort_values("arrival_rate")
    poorest, perfect = served.iloc[0], error_of(law, 1)
    rate = poorest["arrival_rate"]
    assert poorest["rms_error"] == pytest.approx(error_of(law, rate), rel=1e-6)
    assert poorest["rms_error_on_perfect_link"] == pytest.approx(perfect, rel=1e-6)
    assert poorest["error_ratio"] == pytest.approx(error_of(law, rate) / perfect, rel=1e-6)
    assert poorest["noise"] == "unit"
    assert site(law).errors().iloc[-1, 0] == served["rms_error"].max()
    assert ("rms error over 3" in site(law).headline()) == (poorest["error_ratio"] > 3)
    assert np.isinf(site(law).links.query("not stable")["rms_error"]).all()
    # In the long run, the peak age of independent slots is one block and the wait for a packet.
    assert poorest["peak_age"] == pytest.approx(5 + 1 / rate, rel=1e-3)


@each_law
def test_the_errors_of_the_network(law):
    block, slot = network(law).best.choice
    assert block == 0
    moments = plain.poisson_moments(LOAD, block, slot)
    rates = np.sort(moments[1][is_stable(law, moments)])
    ratios = network(law).errors().iloc[:, 1]
    # The median of n loops lies within three standard errors, which is 1.5/√n, of the quantile ½.
    spread = 1.5 / np.sqrt(len(network(law).stable_errors))
    least, most = (error_of(law, np.quantile(rates, 0.5 + way * spread)) for way in (1, -1))
    assert least <= ratios["the median stable loop"] * error_of(law, 1) <= most

    large_below = optimize.brentq(
        lambda rate: error_of(law, rate) - 3 * error_of(law, 1), edge(law) + 0.002, 1, xtol=1e-4
    )
    [share] = re.findall(r"But (\d+)% of the stable loops", network(law).headline())
    assert int(share) / 100 == pytest.approx((rates < large_below).mean(), abs=0.03)


@pytest.mark.parametrize("report", [network, site])
def test_a_recommended_law_comes_with_the_errors_that_it_would_give(report):
    assert "Its median" not in report("loss_aware").headline()
    _, said = report("paper").headline().split("run again with the control law loss_aware.")
    perfect = error_of("loss_aware", 1)
    ratios = np.sort(report("loss_aware").stable_errors) / perfect
    expected = [ratios[len(ratios) // 2], ratios[-1], perfect / error_of("paper", 1)]
    assert numbers(said) == pytest.approx(expected, rel=5e-3)
