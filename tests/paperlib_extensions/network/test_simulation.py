"""Statistical bounds come from ``within_error``, which fixes the false-alarm rate in advance."""

import math
import tracemalloc

import joblib
import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from paperlib import Scenario, evaluate, predict, simulate, simulate_links, slot_success
from paperlib.checks.comparison import within_error
from paperlib_extensions.network import moments
from paperlib_extensions.network.field import FAR_FIELD_VARIANCE, TILE, Network
from paperlib_extensions.network.moments import per_block_controllability
from paperlib_extensions.network.tallies import RATIOS
from tests.oracles.plain_simulator import plain_simulation

POLICY = [(0.5, 0.25, 0, 0), (0.25, 0.5, 0.75, 0.2), (0.75, 0.25, 0.25, 0.5)]
SHARES = ["first_controllable", "ever_controllable", "controllable"]
NETWORKS = {
    "default": {},
    "slow decay": {"path_loss_exponent": 2.2, "link_distance": 55},
    "dense": {"density": 2.5e-4},
    "sparse": {"density": 1e-5},
    "noise dominates": {"density": 1e-6, "noise_power_w": 1.5e-4},
}
QUIET = {"workers": 1, "progress": False}


def assert_within_error(table, exact, columns, replications):
    errors = table[[f"{name}_se" for name in columns]]
    check = within_error("simulation", table[columns], errors, exact[columns], replications)
    assert check.passed, check


@pytest.mark.parametrize("fields", NETWORKS.values(), ids=NETWORKS)
def test_each_geometry_against_its_theory(fields):
    scenario = Scenario(**fields, controllability_index=2, equations="corrected")
    size = {"links": 600, "replications": 32, **QUIET}
    per_slot = simulate(scenario, POLICY, geometry="per_slot", **size)
    assert_within_error(per_slot, evaluate(scenario, POLICY), list(RATIOS), 32)
    exact = per_block_controllability(scenario, POLICY)
    assert_within_error(simulate(scenario, POLICY, geometry="per_block", **size), exact, SHARES, 32)
    first = simulate(scenario, POLICY[:1], links=TILE + 900, replications=32, **QUIET)
    assert_within_error(first, exact.loc[:1], SHARES, 32)


def test_static_against_a_fading_draw_for_each_pair():
    scenario, policy, rng = Scenario(blocks=12), (0.8, 0.3, 0.9), np.random.default_rng(0)
    plain = np.array([plain_simulation(scenario, policy, 250, rng)[:, :2] for _ in range(40)])
    fast = simulate(scenario, policy, links=2000, replications=40, **QUIET)
    columns = ["controllable", "ever_controllable"]
    error = np.hypot(plain.std(axis=0, ddof=1) / 40**0.5, fast[[f"{name}_se" for name in columns]])
    assert within_error("static", fast[columns], error, plain.mean(axis=0), 40).passed
    # The same comparison must be able to tell another geometry apart.
    redrawn = per_block_controllability(scenario, policy)[columns]
    assert not within_error("per block", redrawn, error, plain.mean(axis=0), 40).passed


def test_standard_errors_match_the_spread_between_seeds():
    scenario = Scenario(blocks=3)
    runs = pd.DataFrame(
        simulate(scenario, (1, 1, 1), links=100, replications=5, seed=seed, **QUIET).loc[3]
        for seed in range(150)
    )
    for name in RATIOS:
        # The spread of 150 runs is itself known to 6%, so this allows five standard errors.
        assert runs[name].std() == pytest.approx((runs[f"{name}_se"] ** 2).mean() ** 0.5, rel=0.3)


@pytest.mark.parametrize(
    "fields", [*NETWORKS.values(), {"density": 1e-2}, {"path_loss_exponent": 8}]
)
def test_the_far_field_and_its_variance_bound(fields):
    scenario = Scenario(**fields)
    network, alpha = Network(scenario, 10**5), scenario.path_loss_exponent
    edge = math.log(network.radius / math.sqrt(scenario.density))

    def beyond(power):
        def ring(log_r):
            r = mpmath.exp(log_r)
            lost = 1 / (1 + (r / scenario.link_distance) ** alpha / scenario.sinr_threshold)
            return 2 * math.pi * scenario.density * r * r * lost**power

        return float(mpmath.quad(ring, [edge, edge + 1, edge + 20, mpmath.inf]))

    assert network.far_field == pytest.approx(beyond(1), rel=1e-7)
    assert beyond(2) <= network.far_variance * (1 + 1e-6)
    assert network.far_variance <= FAR_FIELD_VARIANCE * 1.001 or network.neighbours == 512


def test_joint_moments_against_their_integral():
    scenario = Scenario(block_length=2, controllability_index=2, noise_power_w=0)

    def ring(r):
        return 2 * math.pi * 1e-4 * r * (1 - (1 - 0.6 / (1 + (r / 81) ** 3 / 0.1)) ** 2)

    expected = 0.36 * math.exp(-mpmath.quad(ring, [0, 40, 400, mpmath.inf]))
    assert per_block_controllability(scenario, [(0, 0.6, 0)])["controllable"][1] == pytest.approx(
        expected
    )


@pytest.mark.parametrize("fields", NETWORKS.values(), ids=NETWORKS)
@pytest.mark.parametrize("v", [1, 2, 5])
def test_doubles_suffice_up_to_the_stated_length(monkeypatch, fields, v):
    scenario = Scenario(
        **fields, block_length=moments.LONGEST_BLOCK_IN_DOUBLES, controllability_index=v
    )
    in_doubles = per_block_controllability(scenario, POLICY)
    monkeypatch.setattr(moments, "LONGEST_BLOCK_IN_DOUBLES", 0)
    assert_allclose(in_doubles, per_block_controllability(scenario, POLICY), rtol=0, atol=1e-11)


def test_long_blocks_use_extended_precision():
    scenario = Scenario(block_length=120, controllability_index=4)
    table = simulate(scenario, [(0.7, 0.5, 0)], links=1000, replications=24, **QUIET)
    assert_within_error(table, per_block_controllability(scenario, [(0.7, 0.5, 0)]), SHARES, 24)


def small(**options):
    return simulate(Scenario(), POLICY, links=200, replications=5, progress=False, **options)


def test_the_seed_alone_fixes_the_result():
    assert_frame_equal(small(seed=7, workers=1), small(seed=7, workers=2), check_exact=True)
    assert not small(seed=7, workers=1).equals(small(seed=8, workers=1))


def test_a_dask_cluster_gives_identical_numbers():
    from distributed import Client, LocalCluster, get_task_stream

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster):
        with get_task_stream() as stream, joblib.parallel_config(backend="dask"):
            on_cluster = small(seed=7)
        assert stream.data
    assert_frame_equal(on_cluster, small(seed=7, workers=1), check_exact=True)


def test_per_link_results_are_those_of_the_table():
    size = {"links": 300, "replications": 3, **QUIET}
    table, links = (
        run(Scenario(blocks=9), (1, 1, 1), **size) for run in (simulate, simulate_links)
    )
    by_block = [(links["first_controllable_block"] <= k).mean() for k in table.index]
    assert_allclose(by_block, table["ever_controllable"])
    assert_allclose(
        links[["slot_success", "controllable"]].mean(),
        table[["slot_success", "controllable"]].mean(),
    )
    assert 0.98 < links["x"].max() / math.sqrt(299 / 1e-4) < 1


def test_memory_does_not_grow_with_links_times_blocks():
    peaks = []
    for blocks in (10, 200):
        tracemalloc.start()
        simulate(Scenario(blocks=blocks), (1, 1, 1), links=10_000, replications=1, **QUIET)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_silence_and_a_perfect_channel():
    size = {"links": 20, "replications": 2, **QUIET}
    silent = simulate(Scenario(blocks=2), (0, 0, 0), **size)
    assert silent[["slot_success", "peak_age", "control_latency"]].isna().all(axis=None)
    perfect = simulate(Scenario(blocks=2, density=0, noise_power_w=0), (1, 1, 1), **size)
    assert perfect.loc[2, ["controllable", "peak_latency", "peak_age", "peak_age_se"]].tolist() == [
        1,
        1,
        6,
        0,
    ]


@pytest.mark.parametrize("model", [simulate, predict])
def test_too_few_links_are_refused_and_the_number_that_is_named_is_within_one_percent(model):
    crowded, size = Scenario(blocks=1, density=2e-4), {"replications": 200, **QUIET}
    with pytest.raises(ValueError, match="at least 231"):
        model(crowded, (1, 1, 1), links=230, **size)
    first = model(crowded, (1, 1, 1), links=231, **size).loc[1]
    exact = slot_success(crowded, 1)
    assert abs(first["slot_success"] - exact) < 0.01 * exact + 3 * first["slot_success_se"]
    with pytest.raises(ValueError, match="load"):
        model(Scenario(link_distance=1e200), (1, 1, 1))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"geometry": "moving"}, "geometry"), ({"links": 1}, "links"), ({"seed": -1}, "seed"),
        ({"replications": 0}, "replications"), ({"workers": 0}, "workers"),
        ({"links": 10**9}, "past the limit"),
        ({"links": 10**6, "replications": 10**3}, "past the limit"),
        ({"links": 10**6, "geometry": "per_slot"}, "past the limit"),
    ],
)  # fmt: skip
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        simulate(Scenario(), (1, 1, 1), **options)
