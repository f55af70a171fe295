import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from paperlib import Scenario, predict_links, slot_success
from paperlib_extensions.network.arrivals import mean_field_arrivals, static_arrivals
from paperlib_extensions.network.interference import of_site, of_unrelated_links, poisson_distances
from paperlib_extensions.network.moments import share_of_links_below
from tests.oracles.plain_site import string_chance
from tools.benchmarks.sites import scattered

QUIET = Scenario(noise_power_w=0)


@pytest.mark.parametrize(("T", "length"), [(5, 80), (20, 80), (20, 8)])
def test_each_count_keeps_its_digits_with_access_for_each_link(T, length):
    layout, rng = scattered(5, length=length), np.random.default_rng(0)
    block, slot = np.array([1, 0, 0.3, 0.6, 0.9]), rng.random(5)
    interference, order = of_site(QUIET, layout, 24)
    rate, counts = static_arrivals(interference, block[order], slot[order], T)
    expected = [
        [
            math.comb(T, k) * string_chance(layout, block, slot, link, np.arange(T) < k)
            for k in range(T + 1)
        ]
        for link in order
    ]
    assert_allclose(counts, expected, rtol=1e-8)
    assert_allclose(rate, counts @ np.arange(T + 1) / T)


def test_a_lumped_site_agrees_with_predict():
    scenario = Scenario(blocks=1, controllability_index=5, noise_power_w=1e-5)
    layout = scattered(300)
    interference, order = of_site(scenario, layout, 24)
    counts = static_arrivals(interference, 0.3, 0.2, 5).counts
    predicted = predict_links(scenario, (0.3, 0.2, 0.2, 0.3), layout=layout).iloc[order]
    assert_allclose(counts[:, 5], predicted["controllable"], rtol=1e-4)
    assert_allclose(1 - counts[:, 0], predicted["block_success"], rtol=1e-4)


@pytest.mark.parametrize("alpha", [2.5, 4])
def test_unrelated_links_follow_the_meta_distribution(alpha):
    scenario = Scenario(path_loss_exponent=alpha, noise_power_w=1e-6 if alpha < 3 else 0)
    interference = of_unrelated_links(
        scenario, poisson_distances(8192, np.random.default_rng(0)), 24
    )
    rates = static_arrivals(interference, 0, 1, 5).rate
    for success in (0.01, 0.2, 0.6):
        share = share_of_links_below(scenario, success)
        # Four standard errors of independent draws, which Sobol points only improve on.
        assert abs((rates < success).mean() - share) <= 4 * math.sqrt(
            abs(share * (1 - share)) / 8192
        )


def test_the_mean_field():
    rate, [counts] = mean_field_arrivals(Scenario(), np.array([0.3]), np.array([0.4]))
    rho = slot_success(Scenario(), 0.58)
    assert rate == pytest.approx(0.58 * rho)
    assert counts[0] == pytest.approx(0.3 * (1 - rho) ** 5 + 0.7 * (1 - 0.4 * rho) ** 5)
