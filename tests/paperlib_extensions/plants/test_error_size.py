"""The rms error against noisy trajectories, and the weights of the loss-aware gain."""

import pickle

import control
import numpy as np
import pytest
from numpy.testing import assert_allclose

from paperlib import Plant
from paperlib.base.locations import DATA
from paperlib_extensions.network.arrivals import Arrivals, binomial
from paperlib_extensions.plants.closed_loop import drive
from paperlib_extensions.plants.plant import law_for

T = 5
CART = [[1, 1], [0, 1]], [0.5, 1]
# The mode at 0.8 is hidden from the input, is no single state, and pushes the other states.
MIXING = np.array([[1, 0.3, 0.5], [-0.4, 1, 0.7], [0.6, 0.2, 1]])
HIDDEN_A = MIXING @ [[1.05, 1, 0.9], [0, 0.7, 0.5], [0, 0, 0.8]] @ np.linalg.inv(MIXING)
PLANTS = {
    "cart": Plant(*CART, noise_covariance=[[2, 0.5], [0.5, 1]], target=[3, 0], discrete=True),
    "weighted": Plant(
        *CART, noise_covariance=1, state_weight=[1, 0], input_weight=30, discrete=True
    ),
    "reactor": Plant.from_file(DATA / "plants/batch_reactor.yaml"),
    "stabilisable": Plant(HIDDEN_A, MIXING @ [0, 1, 0], noise_covariance=[1, 2, 3], discrete=True),
    "no input acts": Plant([[0.9, 1], [0, 0.5]], [0, 0], noise_covariance=1, discrete=True),
}


def gain(plant, p):
    return law_for(plant, T, "loss_aware").gains(np.array([p], float))[0]


def driven_squares(plant, arrived, K=None):
    rng = np.random.default_rng(1)
    last = drive(plant, arrived, plant.target, rng, gain=K).states[-1]
    return ((last - plant.target) ** 2).sum(axis=1)


def assert_is_mean_square(error, squares):
    standard_error = squares.std() / np.sqrt(len(squares))
    assert abs(squares.mean() - error**2) < 4.5 * standard_error < 0.15 * error**2


@pytest.mark.parametrize("law", ["paper", "loss_aware"])
@pytest.mark.parametrize("name", PLANTS)
def test_the_error_is_that_of_noisy_trajectories(name, law):
    plant, p = PLANTS[name], 0.9 if law == "paper" else 0.7
    arrived = np.random.default_rng(0).random((12, T, 20_000)) < p
    squares = driven_squares(plant, arrived, gain(plant, p) if law == "loss_aware" else None)
    assert_is_mean_square(plant.rms_error(p, T, control_law=law), squares)


def test_the_error_under_block_access_is_that_of_noisy_trajectories():
    plant, rng = PLANTS["stabilisable"], np.random.default_rng(0)
    arrived = (rng.random((15, 1, 60_000)) < 0.8) & (rng.random((15, T, 60_000)) < 0.95)
    counts = 0.8 * binomial(np.array([0.95]), T) + 0.2 * binomial(np.zeros(1), T)
    [error] = law_for(plant, T).rms_error(
        Arrivals(np.array([0.76]), counts), plant.noise_covariance
    )
    assert_is_mean_square(error, driven_squares(plant, arrived))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_modes_that_die_within_a_slot_leave_just_one_slots_noise():
    lags = Plant(np.diag([-300, -400, -500]), [1, 1, 1], sample_time=0.2, noise_covariance=1)
    assert list(lags.rms_error([0, 0.5, 1], T)) == pytest.approx([np.sqrt(3)] * 3)


def test_one_state_by_hand():
    plant = Plant(1.2, 1, noise_covariance=1, discrete=True)
    block_noise = sum(1.44**j for j in range(T))
    assert plant.rms_error(0.5, T) == pytest.approx(np.sqrt(block_noise / (1 - 0.72**T)))
    K = gain(plant, 0.5).item()
    slot = 0.5 * 1.44 + 0.5 * (1.2 - K) ** 2
    errors = plant.rms_error([0.3, 0.5], T, control_law="loss_aware")
    assert list(errors) == pytest.approx([np.inf, np.sqrt(block_noise / (1 - slot**T))])
    assert (K, errors[1]) == pytest.approx((1.02255, 3.87846), abs=1e-5)


def test_the_pendulum_is_stable_long_before_it_is_controlled_well():
    pendulum = Plant.from_file(DATA / "plants/pendulum.yaml")
    errors = pendulum.rms_error([0.227, 0.125, 0.107, 1], T, control_law="loss_aware")
    assert list(errors[:3] / errors[3]) == pytest.approx([1.5, 3.7, 40], rel=0.04)


def test_a_plant_with_no_noise_has_no_error_and_says_so():
    with pytest.warns(UserWarning, match="no noise_covariance"):
        assert list(Plant(2, 1, discrete=True).rms_error([0.5, 0.9], T)) == [np.inf, 0]


@pytest.mark.parametrize(
    ("Q", "R"),
    [
        (1e4, 1e-3),
        ([1, 0, 0, 0], [2, 0.1]),
        (np.ones((4, 4)) + np.diag([0, 1, 2, 3]), [[2, 1], [1, 3]]),
    ],
)
def test_on_a_perfect_link_the_gain_is_that_of_dlqr(Q, R):
    A, B = PLANTS["reactor"].A, PLANTS["reactor"].B
    plant = pickle.loads(pickle.dumps(Plant(A, B, state_weight=Q, input_weight=R, discrete=True)))
    Q, R = (np.eye(n) * W if np.ndim(W) < 2 else np.array(W) for W, n in [(Q, 4), (R, 2)])
    assert_allclose(gain(plant, 1), control.dlqr(A, B, Q, R)[0], rtol=1e-6, atol=1e-9)


def test_on_a_lossy_link_the_gain_solves_the_riccati_equation():
    plant, p, Q, R = PLANTS["weighted"], 0.4, np.diag([1, 0]), 30
    A, B, cost = plant.A, plant.B, np.eye(2)
    for _ in range(2000):
        K = B.T @ cost @ A / (R + B.T @ cost @ B)
        cost = Q + A.T @ cost @ A - p * A.T @ cost @ B @ K
    assert_allclose(gain(plant, p), K, rtol=1e-7)


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ({"state_weight": [1, 2, 3]}, "state_weight must be 2×2"),
        ({"state_weight": [1, -1]}, "state_weight must be symmetric and positive"),
        ({"state_weight": [[1, 1], [0, 1]]}, "state_weight must be symmetric"),
        ({"state_weight": 0}, "state_weight is all zero"),
        ({"state_weight": [0, 1]}, "state_weight gives no weight to a mode"),
        ({"input_weight": [1, 1]}, "input_weight must be 1×1"),
        ({"input_weight": 0}, "input_weight must be positive definite"),
        ({"input_weight": -1}, "input_weight must be symmetric and positive"),
    ],
)
def test_wrong_weights_are_refused_by_name(weights, words):
    with pytest.raises(ValueError, match=words):
        Plant(*CART, **weights, discrete=True)


def test_a_plant_file_may_give_the_weights(write):
    plant = Plant.from_file(
        write("A: [[1,1],[0,1]]\nB: [.5,1]\nstate_weight: [1,0]\ninput_weight: 30"), discrete=True
    )
    assert_allclose(gain(plant, 0.4), gain(PLANTS["weighted"], 0.4))
