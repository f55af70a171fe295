"""No served link is held back for nothing."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from paperlib import Layout, Plant, Scenario
from paperlib.base.locations import DATA
from paperlib_extensions.design import site_report, spare_capacity
from paperlib_extensions.design.site_report import SiteDesign
from paperlib_extensions.network.arrivals import Arrivals, sent_success
from paperlib_extensions.network.interference import of_site
from paperlib_extensions.network.link_policy import LinkAccess
from tests.oracles import plain_site
from tools.benchmarks.sites import scattered

pytestmark = pytest.mark.tooling

REACTOR = Plant.from_file(DATA / "plants/batch_reactor.yaml")
MADE_UP = Layout.from_file(DATA / "layouts/made_up_site.csv")
LAWS = ["paper", "loss_aware"]


@pytest.fixture
def at_one_rate(monkeypatch):
    """The table of links before any spare capacity is spent."""

    def links(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(site_report, "with_least_error", lambda *given: given[-1])
            return SiteDesign(*arguments).links

    return links


def measured(layout):
    delivery = np.random.default_rng(0).uniform(0.6, 1, len(layout))
    return Layout(layout.controllers, layout.actuators, delivery=delivery)


def least_mean_error(design, before):
    """By SLSQP on the access itself, with the oracle's rates and no interpolation or gradient."""
    layout, size, stable = design.layout, design.error_size, before["stable"].to_numpy()
    delivery = 1 if layout.delivery is None else layout.delivery
    safe, worst = design.criteria[design.law.name].needed_rate, before["error_ratio"][stable].max()

    def rates(on_air):
        access = np.zeros(len(layout))
        access[stable] = on_air
        return (delivery * plain_site.rates(layout, access))[stable]

    def ratios(of_rates):
        return size.ratios(size.of(Arrivals(np.maximum(of_rates, safe - 0.01))))

    at_cap = optimize.brentq(lambda p: ratios(np.array([p]))[0] - 1.1 * worst, safe - 0.01, 1)
    best = optimize.minimize(
        lambda on_air: ratios(rates(on_air)).mean(),
        before["slot_access"][stable],
        method="SLSQP",
        bounds=optimize.Bounds(0, 1),
        constraints={"type": "ineq", "fun": lambda on_air: rates(on_air) - max(safe, at_cap)},
    )
    assert best.success
    return best.fun


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("layout", [MADE_UP, measured(scattered(12, 3))], ids=["made", "measured"])
def test_the_mean_error_is_within_a_twentieth_of_the_optimum(layout, law, at_one_rate):
    before = at_one_rate(REACTOR, Scenario(), layout, 0, law)
    design = SiteDesign(REACTOR, Scenario(), layout, 0, law)
    mean = design.links.query("stable")["error_ratio"].mean()
    assert mean == pytest.approx(least_mean_error(design, before), rel=0.05)
    assert mean < 0.95 * before.query("stable")["error_ratio"].mean()


@pytest.mark.parametrize("law", LAWS)
def test_the_same_links_are_served_within_their_limits_and_simulation_agrees(law, at_one_rate):
    layout = measured(scattered(60, cluster=3))
    before = at_one_rate(REACTOR, Scenario(), layout, 0, law).query("stable")
    design = SiteDesign(REACTOR, Scenario(), layout, 0, law)
    after = design.links.query("stable")
    assert after.index.equals(before.index)
    assert not design.cautions
    rates = layout.delivery * plain_site.rates(layout, design.links["slot_access"].to_numpy())
    assert rates[after.index].min() >= design.law.needed_rate + 0.02
    assert after["error_ratio"].max() <= 1.1 * before["error_ratio"].max()
    [[_, called, confirmed, error_of_rate]] = design.simulated().to_numpy()
    assert confirmed == called
    assert error_of_rate < 0.005


@pytest.mark.parametrize("law", LAWS)
def test_a_link_far_from_the_others_always_sends(law):
    layout = Layout([[0, 0], [25, 0], [9000, 0]], [[21, 0], [6, 0], [9030, 0]])
    links = SiteDesign(REACTOR, Scenario(), layout, 0, law).links
    assert links.loc[2, ["slot_access", "error_ratio"]].tolist() == pytest.approx([1, 1], abs=1e-3)
    assert links["slot_access"].min() < 0.9


def test_the_gradient_is_that_of_the_lumped_success():
    lumped, _ = of_site(Scenario(), scattered(200), 24)
    rng = np.random.default_rng(0)
    logs, weights = -rng.random(200), rng.normal(size=200)
    expected = optimize.approx_fprime(
        logs, lambda at: weights @ np.log(sent_success(lumped, np.exp(at)))
    )
    gradient = spare_capacity._harm_gradient(lumped, np.exp(logs), weights)
    np.testing.assert_allclose(gradient, expected, atol=1e-5)


def test_without_convergence_the_access_stays_and_the_report_says_so(monkeypatch, at_one_rate):
    monkeypatch.setattr(spare_capacity, "_MOST_ROUNDS", 1)
    design = SiteDesign(REACTOR, Scenario(), MADE_UP, 0)
    pd.testing.assert_frame_equal(design.links, at_one_rate(REACTOR, Scenario(), MADE_UP, 0))
    assert "converge" in design.cautions[0]


def test_block_access_is_left_as_it_is(monkeypatch):
    access = {
        "paper": LinkAccess(np.full(2, 0.9), np.zeros(2)),
        "loss_aware": LinkAccess(np.zeros(2), np.full(2, 0.9)),
    }
    monkeypatch.setattr(site_report, "allocate", lambda criterion, *_: access[criterion.law.name])
    design = SiteDesign(REACTOR, Scenario(), scattered(2), 0)
    assert design.links["block_access"].tolist() == [0.9, 0.9]
    assert "slot access" in design.cautions[0]


def test_the_peer_of_the_benchmark_has_the_largest_sum_of_logarithms():
    layout = scattered(8)
    best = optimize.minimize(
        lambda access: -np.log(plain_site.rates(layout, access)).sum(),
        np.full(8, 0.5),
        bounds=optimize.Bounds(0.01, 1),
    )
    assert plain_site.proportionally_fair(layout) == pytest.approx(best.x, abs=1e-3)
