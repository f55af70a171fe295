"""Repeated poles, modes that no input reaches, and stiff plants."""

import math
import warnings

import numpy as np
import pytest
from scipy import linalg, stats

from paperlib import Plant, Scenario
from paperlib_extensions.design.network_report import Design
from paperlib_extensions.network.arrivals import Arrivals
from paperlib_extensions.plants.closed_loop import drive
from paperlib_extensions.plants.plant import law_for
from tests.oracles.exact_loop import enumerated_radius

pytestmark = pytest.mark.filterwarnings("ignore:.*ill-conditioned")
LAWS = ["paper", "loss_aware"]


def chain(n, pole=0.0, sample_time=0.01):
    return Plant(pole * np.eye(n) + np.eye(n, k=-1), np.eye(n)[0], sample_time=sample_time)


def companion(*poles):
    return Plant(linalg.companion(np.poly(poles).real), np.eye(len(poles))[0], discrete=True)


def turned(A, B, seed=0):
    turn = stats.ortho_group.rvs(len(A), random_state=seed)
    return Plant(turn @ A @ turn.T, turn @ B, discrete=True)


def two_swings():
    A = np.kron(np.eye(2), [[-1e-3, 1], [-1, -1e-3]]) + np.eye(4, k=2)
    return Plant(A, [0, 0, 0, 1], sample_time=0.5)


HARD = {
    "slow lags": lambda: chain(4, -0.02),
    "slow lags, turned": lambda: turned(chain(3, -0.02).A, chain(3, -0.02).B),
    "integrators as a polynomial": lambda: companion(1, 1, 1),
    "clustered poles": lambda: Plant(np.diag([0.9999, 0.9998, 0.9997]), np.ones(3), discrete=True),
    "a repeated complex pair": two_swings,
}


@pytest.mark.parametrize("p", [0, 1e-18, 1e-9])
@pytest.mark.parametrize("name", HARD)
def test_small_p_against_high_precision(name, p):
    plant = HARD[name]()
    expected = enumerated_radius(plant.A, plant.B, plant.controllability_index, p, 4, digits=100)
    law = law_for(plant, 4)
    assert law.radius(Arrivals(np.array([p]))) == pytest.approx(expected, rel=1e-10)
    assert law.stable(Arrivals(np.array([p]))) == (expected < 1 - 1e-10)


@pytest.mark.filterwarnings("error:.*round-off")
@pytest.mark.parametrize("law", LAWS)
def test_silence_is_the_open_loop(law):
    for n, sample_time in [(2, 1), (5, 30), (8, 0.01)]:
        assert chain(n, 0, sample_time).mean_square_radius(0, 8, control_law=law) == pytest.approx(
            1, abs=1e-13
        )
    silent = chain(4, -0.02).mean_square_radius(0, 5, control_law=law)
    assert silent == pytest.approx(math.exp(-0.002), rel=1e-13)


@pytest.mark.parametrize("law", LAWS)
def test_a_verdict_within_its_error_is_refused(law):
    plant = companion(*[0.9999] * 5)
    with pytest.raises(ValueError, match=r"at p = 0 the radius is .* ± .* within round-off"):
        plant.mean_square_radius([0.5, 0], 5, control_law=law)
    with warnings.catch_warnings(action="error"):
        plant.mean_square_radius(0.5, 5, control_law=law)


def test_the_report_says_so_too():
    with pytest.raises(ValueError, match=r"100\.0% of loops the verdict is within round-off"):
        len(Design(companion(*[0.9999] * 5), Scenario(), 0).cautions)
    assert Design(chain(4, -0.02), Scenario(), 0).cautions == []


def partly_reached(seed, hidden_poles):
    rng = np.random.default_rng(seed)
    A, B = np.triu(rng.normal(size=(5, 5))), np.append(rng.normal(size=3), [0, 0])[:, None]
    A[:3, :3], A[[3, 4], [3, 4]] = rng.normal(size=(3, 3)) / 2, hidden_poles
    return A, B


@pytest.mark.parametrize("seed", range(8))
def test_a_stabilisable_plant_is_designed_on_its_controllable_part(seed):
    A, B = partly_reached(seed, [0.9, -0.5])
    plant = turned(A, B, seed) if seed % 4 else Plant(A, B, discrete=True)
    assert plant.controllability_index == 3
    for p in (0.4, 1):
        expected = max(enumerated_radius(A[:3, :3], B[:3], 3, p, 4), 0.9**8)
        assert plant.mean_square_radius(p, 4) == pytest.approx(expected, rel=1e-7)
    always = np.ones((100, 4, 1), bool)
    [gain] = law_for(plant, 1, "loss_aware").gains(np.ones(1))
    for options in ({}, {"gain": gain}):
        assert np.abs(drive(plant, always, np.ones(5), **options).states[-1]).max() < 1e-6


def test_a_state_that_no_input_feeds_leaves_a_chain_exact():
    A = linalg.block_diag(np.eye(4, k=-1) - 0.02 * np.eye(4), -1)
    A[2, 4] = 1
    plant = Plant(A, np.eye(5)[0], sample_time=0.01)
    assert plant.mean_square_radius(0, 5) == pytest.approx(math.exp(-0.002), rel=1e-13)


@pytest.mark.parametrize("law", LAWS)
def test_a_stable_plant_with_no_input_at_all(law):
    assert (
        Plant(0.5, 0, discrete=True).mean_square_radius([0, 0.5, 1], 2, control_law=law).tolist()
        == [0.5**4] * 3
    )


@pytest.mark.parametrize("seed", range(20))
def test_an_unstable_mode_out_of_reach_is_named_in_any_coordinates(seed):
    with pytest.raises(
        ValueError, match=r"not controllable.*3 of 5.*mode at 1.25 in state.*add an input"
    ):
        turned(*partly_reached(seed, [0.5, 1.25]), seed)


@pytest.mark.parametrize(
    ("A", "B", "sample_time", "message"),
    [
        ([[-1, 1], [0, 2]], [1, 0], 0.1, "at 1.2214, 2 before sampling, in state 2; add an input"),
        ([[0.5, 1], [0, 1]], [1, 0], None, "mode at 1 in state 2; add an input"),
        (
            linalg.block_diag(-1, [[0, 3], [-3, 0]]),
            [1, 0, 0],
            0.1,
            "0 ± 3i before.*states 2, 3; add an input",
        ),
        ([[0, math.pi], [-math.pi, 0]], [0, 1], 1, "sample faster"),
        (np.diag([0.1, 0.2, 60]), [1, 1, 1], 1, "sample faster"),
        (np.eye(3, k=1) - np.eye(3), [0, 0, 1], 1e-14, "use a longer sample_time"),
    ],
)
def test_a_refusal_gives_the_right_cure(A, B, sample_time, message):
    with pytest.raises(ValueError, match=message) as refusal:
        Plant(A, B, sample_time=sample_time, discrete=not sample_time)
    assert ("add an input" in str(refusal.value)) == ("add an input" in message)


def test_a_stiff_plant_is_accepted_and_its_cure_works():
    A, B = np.diag([0.1, -1e3, -2e3]), [1, 1, 1]
    with pytest.warns(UserWarning, match="sample_time.* 0.0005"):
        slow = Plant(A, B, sample_time=1)
    assert slow.mean_square_radius(0, 5) == pytest.approx(math.e)
    assert Plant(A, B, sample_time=0.0005).controllability_index == 3


def test_a_gain_that_barely_acts_gets_a_caution():
    [caution] = Design(Plant(1, 1e-8, discrete=True), Scenario(), 0, "loss_aware").cautions
    assert "input_weight" in caution


@pytest.mark.filterwarnings("error:.*sample faster")
@pytest.mark.parametrize("unit", [1, 1e8])
@pytest.mark.parametrize("sample_time", np.geomspace(0.01, 1, 7))
def test_a_fast_actuator_does_not_hide_the_plant_behind_it(sample_time, unit):
    plant = Plant([[0.5, unit], [0, -1e3]], [0, 1e3], sample_time=sample_time)
    expected = enumerated_radius(plant.A, plant.B, 2, 0.5, 3)
    assert plant.mean_square_radius(0.5, 3) == pytest.approx(expected)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("n", [8, 12])
def test_a_pole_of_high_order_in_companion_form(n, law):
    silence = Arrivals(np.zeros(1))
    assert law_for(companion(*[1] * n), n, law).radius(silence) == pytest.approx(1)


@pytest.mark.parametrize("n", [6, 10])
def test_long_plans_give_one_radius_in_any_coordinates(n):
    # With one input the plan is unique, so plants with the same poles are one loop.
    forms = companion(*[1] * n), chain(n, 0, 1e-3), chain(n, 0, 1)
    first, *others = (plant.mean_square_radius([0.9, 0.99999], n) for plant in forms)
    assert others == [pytest.approx(first, rel=1e-4)] * 2
