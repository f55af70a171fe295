import numpy as np
import pytest
from scipy import stats

from paperlib import Scenario
from paperlib.checks.comparison import FALSE_ALARM, within_draws
from paperlib.checks.sampling import sinr_success


class WideCounts(np.random.Generator):
    """Its counts do not fit the platform's index type, as on a 32-bit build."""

    def poisson(self, *arguments):
        return super().poisson(*arguments).astype(np.uint64)


def test_counts_wider_than_an_index():
    wide, plain = (kind(np.random.PCG64(0)) for kind in (WideCounts, np.random.Generator))
    assert sinr_success(Scenario(), 1, 100, wide) == sinr_success(Scenario(), 1, 100, plain)


@pytest.mark.parametrize("trials", [50, 1000, 100_000])
@pytest.mark.parametrize("expected_hits", [1e-6, 0.5, 5, 14, 40])
def test_a_right_chance_is_almost_never_rejected_however_rare_its_outcome(trials, expected_hits):
    chance, hits = expected_hits / trials, np.arange(min(trials, 120) + 1)
    rejected = [not within_draws("", [np.arange(trials) < n], chance).passed for n in hits]
    assert stats.binom.pmf(hits, trials, chance) @ rejected < FALSE_ALARM


def test_a_wrong_chance_is_rejected_and_an_empty_sample_decides_nothing():
    assert not within_draws("", [np.zeros(10_000)], 0.002).passed
    assert not within_draws("", [np.arange(100_000) % 2, []], [0.51, 0.3]).passed
    assert not within_draws("", [[]], 0.3).ran
