"""The lemmas and theorems against enumeration in exact fractions."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from paperlib import (
    Scenario,
    control_latency_pmf,
    evaluate,
    peak_age,
    peak_latency,
    run_probability,
    slot_success,
)  # fmt: skip
from paperlib.checks.enumeration import fixed_history_peaks, protocol, run_chance
from paperlib.checks.printed import equation23, lemma1, printed_rows, realised_peaks
from paperlib.checks.witnesses import with_slot_success
from paperlib.paper.runs import printed_run_probability, run_coefficients
from paperlib_extensions.network.tallies import RATIOS

chances = st.sampled_from([0.0, 1.0, 2.0**-40, 1 - 2.0**-30]) | st.integers(1, 15).map(
    lambda n: n / 16
)
sizes = st.integers(1, 5).flatmap(lambda T: st.tuples(st.just(T), st.integers(1, T)))


def policies(width):
    return st.lists(st.tuples(*[chances] * width), min_size=1, max_size=4)


@mpmath.workdps(50)
def precise_success(s, active):
    """Lemma 1 in 50 digits, because a float near 1 cannot hold a tiny chance of failure."""
    alpha, gamma, r0 = map(mpmath.mpf, (s.path_loss_exponent, s.sinr_threshold, s.link_distance))
    noise = gamma * s.noise_power_w * r0**alpha * 1000 / 10 ** (s.transmit_power_dbm / 10)
    area = mpmath.pi * r0**2 * gamma ** (2 / alpha) / mpmath.sincpi(2 / alpha)
    return Fraction(str(mpmath.exp(-noise - s.density * area * float(active))))


def oracle(rows_of, scenario, policy):
    exact = [[Fraction(value) for value in row] for row in policy]
    T, v = scenario.block_length, scenario.controllability_index
    return rows_of(exact, T, v, lambda active: precise_success(scenario, active))


def assert_matches(table, rows, columns):
    for column in columns:
        expected = [float(row[column]) for row in rows]
        defined = ~np.isnan(expected) | (column != "first_controllable")
        assert_allclose(
            table[column][defined], np.array(expected)[defined], rtol=1e-10, err_msg=column
        )


# OEIS A008466 (v = 2) and A050231 (v = 3).
@pytest.mark.parametrize(
    ("T", "v", "count"), [(5, 2, 19), (30, 2, 1071563515), (10, 3, 520), (30, 3, 974791728)]
)
def test_run_counts(T, v, count):
    assert run_probability(0.5, T, v) == pytest.approx(count / 2**T, rel=1e-14)


@given(chances, st.integers(1, 9).flatmap(lambda T: st.tuples(st.just(T), st.integers(1, T))))
def test_run_probability_and_its_coefficients(x, size):
    expected = run_chance(Fraction(x), *size)
    assert_allclose(run_probability(x, *size), float(expected), rtol=1e-13)
    assert sum(c * Fraction(x) ** n for n, c in enumerate(run_coefficients(*size))) == expected


@pytest.mark.parametrize("v", [1, 2, 7, 40, 1000])
@pytest.mark.parametrize("x", [2.0**-20, 1 / 32, 5 / 8, 1 - 2.0**-10])
def test_long_blocks_keep_their_relative_accuracy(x, v):
    expected = float(printed_run_probability(Fraction(x), 1000, v))
    assert_allclose(run_probability(x, 1000, v), expected, rtol=1e-12)


def test_run_probability_broadcasts():
    assert run_probability([[0, 0.5], [1, 0.25]], 2, 2).tolist() == [[0, 0.25], [1, 0.0625]]
    assert isinstance(run_probability(0.5, 2, 2), float)


@pytest.mark.parametrize("alpha", [2.05, 2.2, 3, 4, 7])
def test_slot_success_is_the_printed_integral(alpha):
    scenario = Scenario(path_loss_exponent=alpha, noise_power_w=1e-12)
    assert_allclose(
        slot_success(scenario, [0, 0.3, 1]), [*map(lemma1(scenario), [0, 0.3, 1])], rtol=1e-10
    )


@given(st.lists(chances, min_size=1, max_size=3), st.integers(1, 3))
def test_peaks_for_a_fixed_history(history, T):
    expected = [float(x) for x in fixed_history_peaks([*map(Fraction, history)], T)]
    assert_allclose([peak_latency(history, T), peak_age(history, T)], expected, rtol=1e-12)


@given(sizes, policies(4), st.sampled_from([20, 80, 200]), st.sampled_from([0, 0.3, 1.3, 3, 9]))
def test_corrected_equations_are_exact(size, policy, distance, eta):
    scenario = Scenario(
        block_length=size[0], controllability_index=size[1], link_distance=distance,
        latency_threshold=eta, control_latency_weight=0.7, equations="corrected",
    )  # fmt: skip
    rows, table = oracle(protocol, scenario, policy), evaluate(scenario, policy)
    assert_matches(table, rows, RATIOS)
    assert_allclose(table["objective"], [equation23(scenario, row) for row in rows], atol=1e-10)
    expected = [float(x) for x in rows[-1]["control_latency_pmf"]]
    assert_allclose(control_latency_pmf(scenario, policy), expected, rtol=1e-10)


@given(sizes, policies(3))
def test_printed_equations_are_as_printed(size, policy):
    scenario = Scenario.paper().replace(block_length=size[0], controllability_index=size[1])
    scenario = scenario.replace(block_success_reading="eq19")
    rows, table = oracle(printed_rows, scenario, policy), evaluate(scenario, policy)
    assert_matches(table, rows, set(rows[0]) & set(table))
    expected = [float(x) for x in rows[-1]["control_latency_pmf"]]
    assert_allclose(control_latency_pmf(scenario, policy), expected, rtol=1e-10)


@given(st.integers(1, 3).flatmap(lambda T: st.tuples(st.just(T), st.integers(1, T))), policies(3))
def test_printed_peaks_are_means_over_the_realised_histories(size, policy):
    scenario = Scenario.paper().replace(block_length=size[0], controllability_index=size[1])
    expected = np.array(oracle(realised_peaks, scenario, policy), float)
    assert_allclose(evaluate(scenario, policy)[["peak_latency", "peak_age"]], expected, rtol=1e-10)


def test_a_history_that_leaks_its_outcomes():
    # After 11, with chance 1/4, the history is (1/2, 1). Otherwise it is (1/2, 1/2).
    scenario = with_slot_success(1, block_length=2, controllability_index=2, blocks=2)
    printed = evaluate(scenario.replace(equations="printed"), (0, 0.5, 1))["peak_latency"][2]
    assert printed == pytest.approx((1 / 4 * 7 / 4 + 9 / 16 * 25 / 12) / (1 / 4 + 9 / 16))


def test_a_tiny_share_that_missed_its_run_is_kept():
    loss = Fraction(1, 10**12)
    scenario = with_slot_success(1, block_length=4, controllability_index=2, equations="corrected")
    scenario = scenario.replace(noise_power_w=-math.log1p(-float(loss)))
    policy = [(1, 0, 0), (1, 0, 0)]
    rows = protocol(policy, 4, 2, lambda active: 1 - loss)
    assert 0 < rows[1]["controllable"] < 1e-22
    assert_matches(evaluate(scenario, policy), rows, RATIOS)


@pytest.mark.parametrize("equations", ["printed", "corrected"])
@pytest.mark.parametrize(
    "fields",
    [
        {"link_distance": 1e200, "path_loss_exponent": 500},
        {"link_distance": 1e-200},
        {"density": 0, "noise_power_w": 0},
        {"path_loss_exponent": 2 + 1e-14, "transmit_power_dbm": -1e6},
        {"block_length": 1000, "controllability_index": 1000},
        {"block_length": 1000, "controllability_index": 1},
    ],
)
def test_extremes_give_probabilities_and_no_warning(fields, equations):
    table = evaluate(Scenario(**fields, equations=equations), [(0, 0, 0), (1, 1, 1), (0.5, 0.5, 0)])
    shares = table.loc[:, "slot_success":"block_success"]
    assert ((shares >= 0) & (shares <= 1)).all(axis=None)
    assert table.loc[1, "current_latency":"control_latency"].isna().all()
    assert np.isfinite(table["objective"]).all()


def test_the_fourth_probability():
    scenario = Scenario(blocks=6, equations="corrected")
    assert evaluate(scenario, (0.5, 0.2, 0.7, 0)).equals(evaluate(scenario, (0.5, 0.2, 0.7)))
    with pytest.raises(ValueError, match=r"post_block_access.*'corrected'"):
        evaluate(Scenario.paper(), (0.5, 0.2, 0.7, 0.1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: run_probability(1.5, 5, 3), "x must be a probability"),
        (lambda: run_probability(0.5, 2, 3), "run_length"),
        (lambda: run_probability(0.5, 10**9, 3), "past the limit"),
        (lambda: slot_success(Scenario(), math.nan), "active_fraction"),
        (lambda: peak_age([], 5), "history"),
        (lambda: evaluate(Scenario(), (0.5, 0.5)), "shape"),
        (lambda: evaluate(Scenario(), [(0, 0, 0), (0, 2, 0)]), "block 2: slot_access"),
        (lambda: evaluate(Scenario(), [(0, 0, 0), (0, 1)]), "equal length"),
        (lambda: evaluate(Scenario(), ["policy.csv"]), "real numbers"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_one_formula_is_not_held_to_a_scenarios_block_length():
    assert run_probability(0.5, 10**6, 20) == pytest.approx(0.379254, abs=5e-7)
    assert peak_latency([0.25], 10**4) == pytest.approx(4)
