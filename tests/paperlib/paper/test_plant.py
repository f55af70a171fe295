"""Eqs. (1) to (5) on cases that can be worked by hand."""

import numpy as np
import pytest

from paperlib import Scenario
from paperlib.paper.plant import (
    LinearPlant,
    arrives,
    controllability_index,
    drive,
    integrators,
    sinr,
)


def test_a_push_and_a_brake_stop_the_cart():
    path = drive(integrators(2), [[True, True, False]], start=[1, 0])
    assert path.inputs.ravel() == pytest.approx([-1, 1, 0])
    assert path.states[:, 0, 0] == pytest.approx([1, 0.5, 0, 0])


def test_a_plan_does_not_outlive_its_block():
    path = drive(integrators(2), [[False, True], [True, True]], start=[1, 0])
    # From position 1/2 at speed -1, the new plan begins with -1/2 + 3/2.
    assert path.inputs.ravel() == pytest.approx([0, -1, 1, 0])


def test_the_controller_learns_of_the_noise_only_as_a_block_begins():
    noise = np.array([1.0, 0, 0, 0]).reshape(4, 1, 1)
    path = drive(LinearPlant(2, 1), [[False, True], [True, True]], start=0, noise=noise)
    assert path.states.ravel() == pytest.approx([0, 1, 2, 0, 0])
    assert path.estimates.ravel() == pytest.approx([0, 0, 0, 0, 0])


def test_a_plant_with_no_plan_is_refused():
    with pytest.raises(ValueError, match="reach"):
        controllability_index(LinearPlant(np.eye(2), [1, 0]))


def test_the_ratio_and_its_threshold():
    scenario = Scenario(transmit_power_dbm=30, noise_power_w=1 / 8, sinr_threshold=0.4)
    fading, distances = np.array([1, 1, 5]), np.array([2.0, 2, 1])
    ratios = [
        sinr(scenario, np.array(on_air, bool), fading, distances)
        for on_air in ([1, 1, 0], [1, 1, 1], [0, 1, 0])
    ]
    assert ratios == pytest.approx([1 / 2, 1 / 42, 0])
    assert [arrives(scenario, ratio) for ratio in ratios] == [True, False, False]
