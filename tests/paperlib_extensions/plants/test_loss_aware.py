from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from paperlib import Plant
from paperlib.base.locations import DATA
from paperlib_extensions.plants.closed_loop import drive
from paperlib_extensions.plants.plant import law_for, needed_success

SHIPPED = {path.stem: Plant.from_file(path) for path in sorted(DATA.glob("plants/*"))}


def radius(plant, p, T=5):
    return plant.mean_square_radius(p, T, control_law="loss_aware")


def gain(plant, p):
    return law_for(plant, 1, "loss_aware").gains(np.array([p], float))[0]


def driven_radius(plant, K, p, T):
    strings = np.array(list(product([False, True], repeat=T)))
    runs = [drive(plant, strings.T[None], unit, gain=K).states[-1] for unit in np.eye(len(plant.A))]
    chances = np.where(strings, p, 1 - p).prod(axis=1)
    mean = sum(w * np.kron(M, M) for w, M in zip(chances, np.stack(runs, axis=2), strict=True))
    return np.abs(np.linalg.eigvals(mean)).max()


@pytest.mark.parametrize("seed", range(12))
def test_the_known_thresholds(seed):
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(2 + seed % 4,) * 2)
    A *= 1.3 / np.abs(np.linalg.eigvals(A)).max()
    sizes = np.maximum(np.abs(np.linalg.eigvals(A)), 1)
    for inputs, edge in [(1, 1 - sizes.prod() ** -2), (len(A), 1 - 1.3**-2)]:
        plant = Plant(A, rng.normal(size=(len(A), inputs)), discrete=True)
        assert needed_success(plant, 1, control_law="loss_aware") == pytest.approx(edge, abs=1e-6)
        below, above = radius(plant, [edge - 1e-4, edge + 1e-4], 1)
        assert below > 1 > above


@pytest.mark.filterwarnings("ignore:.*ill-conditioned")
@pytest.mark.parametrize("sample_time", [0.01, 3])
def test_integrators_need_only_some_arrivals_whatever_their_index(sample_time):
    plant = Plant(np.eye(6, k=1), np.eye(6)[-1], sample_time=sample_time)
    assert (radius(plant, [1e-6, 1e-3, 0.1, 1], 2) < 1).all()
    with pytest.raises(ValueError, match=r"index \(6\) exceeds.*loss_aware"):
        plant.mean_square_radius(0.5, 2)


@pytest.mark.parametrize("name", SHIPPED)
@pytest.mark.parametrize("p", [0.4, 1])
def test_the_gain_is_the_limit_of_the_riccati_iteration(name, p):
    A, B, P = SHIPPED[name].A, SHIPPED[name].B, np.eye(len(SHIPPED[name].A))
    for _ in range(5000):
        K = np.linalg.solve(np.eye(B.shape[1]) + B.T @ P @ B, B.T @ P @ A)
        P = np.eye(len(A)) + A.T @ P @ (A - p * B @ K)
        P = (P + P.T) / 2
    assert_allclose(gain(SHIPPED[name], p), K, rtol=1e-7)


@pytest.mark.parametrize("name", SHIPPED)
@pytest.mark.parametrize("p", [0.05, 0.35, 0.9])
def test_the_radius_is_that_of_driven_trajectories(name, p):
    plant = SHIPPED[name]
    assert radius(plant, p) == pytest.approx(driven_radius(plant, gain(plant, p), p, 5), rel=1e-6)


@pytest.mark.parametrize("name", SHIPPED)
def test_a_gain_stays_stable_at_every_higher_rate(name):
    plant = SHIPPED[name]
    lowest = needed_success(plant, 5, control_law="loss_aware") + 0.01
    K = gain(plant, lowest)
    assert all(driven_radius(plant, K, p, 1) < 1 for p in np.linspace(lowest, 1, 12))


def test_a_target_is_reached_and_held_through_losses():
    plant = Plant(1.1, 2, target=5, discrete=True)
    arrived = np.random.default_rng(0).random((60, 5, 20)) < 0.6
    assert_allclose(drive(plant, arrived, [0], gain=gain(plant, 0.6)).states[-1], 5)


def test_shapes_and_a_misspelt_law():
    plant = SHIPPED["pendulum"]
    assert (radius(plant, 0.5).shape, radius(plant, [[0.5] * 3] * 2).shape) == ((), (2, 3))
    assert radius(plant, []).shape == plant.mean_square_radius([], 5).shape == (0,)
    with pytest.raises(ValueError, match=r"control_law.*loss_aware"):
        plant.mean_square_radius(0.5, 5, control_law="lqr")


@pytest.mark.filterwarnings("ignore:.*ill-conditioned")
@pytest.mark.parametrize("input_unit", [1e-6, 1e7])
@pytest.mark.parametrize("copies", [1, 3])
def test_units_and_redundant_inputs_do_not_move_the_threshold(input_unit, copies):
    A, B = SHIPPED["pendulum"].A, SHIPPED["pendulum"].B
    units = np.array([1e4, 1, 1e-4, 1e2])
    plant = Plant(
        A * units / units[:, None], np.tile(B / units[:, None] * input_unit, copies), discrete=True
    )
    edge = 1 - np.abs(np.linalg.eigvals(A)).max() ** -2
    assert needed_success(plant, 5, control_law="loss_aware") == pytest.approx(edge, abs=1e-3)
