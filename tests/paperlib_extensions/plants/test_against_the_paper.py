"""The extension's ``Plant`` and the paper's plain module, which share no code."""

from itertools import product

import numpy as np
import pytest

from paperlib import Plant
from paperlib.paper import plant as plain
from paperlib_extensions.plants.closed_loop import drive
from paperlib_extensions.plants.plant import needed_success

STRINGS = np.array(list(product([False, True], repeat=5)))


def both(order, inputs):
    """A random plant, with a target that some input holds."""
    rng = np.random.default_rng([order, inputs])
    A, B = 0.7 * rng.normal(size=(order, order)), rng.normal(size=(order, inputs))
    target = np.linalg.solve(np.eye(order) - A, B @ rng.normal(size=inputs))
    return Plant(A, B, target=target, discrete=True), plain.LinearPlant(A, B, target)


each_size = pytest.mark.parametrize("size", [(1, 1), (2, 1), (2, 2), (3, 1), (3, 2), (4, 2)])


@each_size
def test_both_follow_the_same_path_through_every_string(size):
    plant, simple = both(*size)
    assert plant.controllability_index == plain.controllability_index(simple)
    arrived, start = np.array([STRINGS.T, STRINGS[::-1].T]), np.arange(size[0]) + 1
    theirs = drive(plant, arrived, start)
    for string in range(len(STRINGS)):
        ours = plain.drive(simple, arrived[:, :, string], start)
        for name in ours._fields:
            expected = getattr(ours, name)[:, :, 0]
            assert getattr(theirs, name)[:, string] == pytest.approx(expected, rel=1e-7, abs=1e-7)


@each_size
@pytest.mark.parametrize("p", [0.35, 0.8])
def test_the_radius_is_the_growth_over_every_string(size, p):
    plant, simple = both(*size)
    at_zero = plain.LinearPlant(simple.A, simple.B)
    moment_map = 0
    for string in STRINGS:
        block_map = plain.drive(at_zero, [string], np.eye(size[0])).states[-1]
        moment_map += np.where(string, p, 1 - p).prod() * np.kron(block_map, block_map)
    growth = np.abs(np.linalg.eigvals(moment_map)).max()
    assert plant.mean_square_radius(p, 5) == pytest.approx(growth, rel=1e-9)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_integrators_are_the_sampled_chain(count):
    sampled = Plant(np.eye(count, k=1), np.eye(count)[-1], sample_time=1)
    np.testing.assert_allclose(plain.integrators(count).A, sampled.A, atol=1e-15)
    np.testing.assert_allclose(plain.integrators(count).B, sampled.B)


def test_a_doubling_plant_needs_three_packets_in_four():
    assert needed_success(Plant(2, 1, discrete=True), 1) == pytest.approx(0.75, abs=1e-3)
