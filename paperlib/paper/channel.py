"""Who is on air, Eq. (9), and how likely a packet is to arrive, Lemma 1."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from paperlib.base.arrays import FloatArray, Floats, in_pieces
from paperlib.base.policy import Access, share_on_air
from paperlib.base.scenario import Scenario, require_scenario
from paperlib.base.validation import probabilities

# Both exponents are built from logarithms and capped here, so no valid scenario overflows.
_LARGEST_LOG = 690.0


def active_fraction(never: Floats, ever: Floats, access: Access) -> Floats:
    """λ_eff/λ of Eq. (9), when the share ``ever`` has been controllable and ``never`` has not."""
    before = share_on_air(access.block_access, access.slot_access)
    after = share_on_air(access.post_block_access, access.post_access)
    return never * before + ever * after


def load(scenario: Scenario) -> float:
    """The load number a = λπr₀²γ^(2/α)·(2π/α)/sin(2π/α): Lemma 1's integral in closed form."""
    if scenario.density == 0:
        return 0.0
    alpha = scenario.path_loss_exponent
    # sin(x) = sin(π - x), and the smaller angle keeps its digits as α nears 2.
    sine = math.sin(math.pi * (min(2, alpha - 2) / alpha))
    log_area = 2 * math.log(scenario.link_distance) + 2 / alpha * math.log(scenario.sinr_threshold)
    log_load = (
        math.log(scenario.density) + log_area + math.log(math.pi * (2 * math.pi / alpha) / sine)
    )
    return math.exp(min(log_load, _LARGEST_LOG))


def noise_exponent(scenario: Scenario) -> float:
    """γN₀r₀^α/ξ, with ξ in watts."""
    if scenario.noise_power_w == 0:
        return 0.0
    log_power = (scenario.transmit_power_dbm - 30) / 10 * math.log(10)
    log_loss = scenario.path_loss_exponent * math.log(scenario.link_distance)
    log_needed = math.log(scenario.sinr_threshold) + math.log(scenario.noise_power_w)
    return math.exp(min(log_needed + log_loss - log_power, _LARGEST_LOG))


def outage_exponent(scenario: Scenario, active: Floats) -> Floats:
    """-log ϱ, from which both ϱ and 1 - ϱ follow without cancellation."""
    return noise_exponent(scenario) + load(scenario) * active


def slot_success(scenario: Scenario, active_fraction: ArrayLike) -> FloatArray:
    """The chance that a sent packet arrives, in spite of the noise and the other senders: Lemma 1.

    Parameters
    ----------
    scenario : Scenario
        The parameters of the network.
    active_fraction : array_like
        The share of the controllers that send in the slot (λ_eff/λ), from 0 to 1.

    Returns
    -------
    numpy.ndarray
        The chance (ϱ), in the shape of ``active_fraction``.

    Examples
    --------
    >>> from paperlib import Scenario, slot_success
    >>> slot_success(Scenario(), [0, 0.5, 1]).round(3).tolist()
    [1.0, 0.585, 0.342]
    """
    require_scenario(scenario)
    shares = probabilities("active_fraction", active_fraction)
    return in_pieces(lambda active: np.exp(-outage_exponent(scenario, active)), shares)
